"""Analysis of variance of the periods' factors, by bore and traffic level."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from roadplume.carbon import OK
from roadplume.tables import Row
from roadplume.units import Array

# Residuals this small beside the values themselves are rounding.
_ROUNDING = 1e-20


def by_bore_and_traffic(factors: pl.DataFrame, traffic: Mapping[str, str | None]) -> list[Row]:
    """For each species, per kilogram and per kilometre. `traffic` is each period's level."""
    rows = []
    counted = factors.filter(pl.col("status") == OK, "in_all", pl.col("unit").str.contains("/k[gm]$"))
    for (name, unit), own in sorted(counted.partition_by("species", "unit", as_dict=True).items()):
        levels = [traffic[period] or "" for period in own["observation"]]
        terms = two_way(own["value"].to_numpy(), {"bore": own["group"].to_list(), "traffic": levels})
        rows += [{"species": name, "unit": unit, "n": len(own), **term} for term in terms]
    return rows


def two_way(values: Array, factors: Mapping[str, Sequence[str]]) -> list[Row]:
    """Two factors and their interaction, with type II sums of squares, which hold for unequal cells.

    A factor's sum of squares is what it explains beyond the other. A term without a degree of freedom
    is left out, so a factor with one level gives the one-way analysis of the other.
    """
    from scipy.special import fdtrc

    (first, a), (second, b) = factors.items()
    codes = [np.unique(labels, return_inverse=True)[1] for labels in (a, b)]
    cells = codes[0] * (codes[1].max() + 1) + codes[1]
    only_a, only_b, both, full = (
        _residual(values, model) for model in (codes[:1], codes[1:], codes, [cells])
    )
    error, freedom = full[0], len(values) - full[1]
    testable = freedom > 0 and error > _ROUNDING * float((values * values).sum())
    rows = []
    for term, less, more in (
        (first, only_b, both),
        (second, only_a, both),
        (f"{first}:{second}", both, full),
    ):
        squares, degrees = max(less[0] - more[0], 0.0), more[1] - less[1]
        if degrees:
            row: Row = {"term": term, "df": degrees, "sum_of_squares": squares}
            if testable:
                row["f"] = squares / degrees / (error / freedom)
                row["p"] = float(fdtrc(degrees, freedom, row["f"]))
            rows.append(row)
    return [*rows, {"term": "residual", "df": freedom, "sum_of_squares": error}] if rows else []


def _residual(values: Array, model: Sequence[Any]) -> tuple[float, int]:
    """The residual sum of squares with a mean for each level of these factors, and the model's rank."""
    design = np.hstack([codes[:, None] == np.unique(codes) for codes in model]).astype(float)
    centred = values - values.mean()
    effects, _, rank, _ = np.linalg.lstsq(design, centred, rcond=1e-9)
    return float(((centred - design @ effects) ** 2).sum()), int(rank)
