"""Stated factors as a summary like a study's, in every unit that follows from their fuel."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from roadplume import carbon
from roadplume.factor_units import factor_unit
from roadplume.inventory.settings.stated import Factor
from roadplume.species import Species
from roadplume.statistics.distribution import lognormal_of
from roadplume.statistics.intervals import student_half_width
from roadplume.statistics.summary import with_carbon_shares
from roadplume.study.balance import Balance
from roadplume.study.fuels import Fuel
from roadplume.tables import Row

_SCALED = ("mean", "sd", "ci_low", "ci_high", "t_low", "t_high")
# Where a species is stated in several units, the others follow from the first of these.
_ORIGINS = ("ppm", "kg", "L")


def summary(
    factors: Sequence[Factor],
    fuel: Fuel | None,
    species: Mapping[str, Species],
    carbon_species: Sequence[str],
) -> list[Row]:
    """A unit that is stated is never replaced by one that is converted."""
    stated = {(f.group, f.species, f.unit): _row(f) for f in factors}
    if fuel is None:
        return [stated[key] for key in sorted(stated)]
    rows = {
        (r["group"], r["species"], r["unit"]): r
        for r in _converted(list(stated.values()), fuel, species, carbon_species)
    }
    rows |= stated
    return with_carbon_shares([rows[key] for key in sorted(rows)], species, fuel.carbon_fraction)


def _row(factor: Factor) -> Row:
    row = factor.model_dump(exclude={"error"}) | {"n_excluded": 0}
    row["carbon_species"] = "CO2" if factor.unit == "ppb/ppm" else None
    half = factor.error
    if factor.sd is not None and factor.n and factor.n > 1:
        student = student_half_width(factor.sd, factor.n)
        row |= {"t_low": factor.mean - student, "t_high": factor.mean + student}
        if half is None and factor.ci_low is None:
            row |= {"ci_low": row["t_low"], "ci_high": row["t_high"], "ci_method": "student_t"}
            return row | {"ci_note": "the stated observations are taken as independent"}
    if half is not None:
        row |= {"ci_low": factor.mean - half, "ci_high": factor.mean + half}
    return row | {"ci_method": None if row["ci_low"] is None else "stated"}


def _converted(
    rows: list[Row], fuel: Fuel, species: Mapping[str, Species], carbon_species: Sequence[str]
) -> Iterator[Row]:
    """Through the carbon balance (as in Zavala et al. 2006), with the means as one observation."""
    origins: dict[tuple[str, str], tuple[Row, float]] = {}
    for per in _ORIGINS if fuel.density else _ORIGINS[:2]:
        for row in (row for row in rows if row["unit"].endswith(f"/{per}")):
            scale = factor_unit(row["species"], row["unit"], species[row["species"]]).scale
            litres = 1000 / fuel.density if fuel.density and per == "L" else 1
            origins.setdefault((row["group"], row["species"]), (row, scale * litres))
    if not origins:
        return
    observations = pl.DataFrame(
        {
            **{"observation": "", "group": group, "species": name, "status": carbon.OK, "weight": 1.0},
            "per": carbon.PER_CO2 if row["unit"] == "ppb/ppm" else carbon.PER_FUEL,
            "amount": row["mean"] * scale,
            # One stated unit, which comes out as the scale of each conversion.
            "amount_se": scale,
        }
        for (group, name), (row, scale) in origins.items()
    )
    for new in (
        Balance(fuel, species, carbon_species).factors(observations).filter(status=carbon.OK).to_dicts()
    ):
        row = origins[new["group"], new["species"]][0]
        scaled = {key: row[key] * new["standard_error"] for key in _SCALED if row.get(key) is not None}
        yield row | scaled | {key: new[key] for key in ("unit", "carbon_species")}


def implied(rows: Sequence[Row], sizes: Sequence[int]) -> tuple[list[Row], list[Row]]:
    """The lognormal and the sample-size table that follow from each mean and sd."""
    shapes, table = [], []
    for row in (row for row in rows if row["sd"] is not None and row["mean"]):
        key = {name: row[name] for name in ("group", "species", "unit", "mean")}
        shapes.append(key | {"n": row["n"]} | lognormal_of(row["mean"], row["sd"]))
        spread = row["sd"] / abs(row["mean"])
        table += [
            key | {"sample_size": size, "relative_sd": spread / size**0.5} for size in sorted(set(sizes))
        ]
    return shapes, table
