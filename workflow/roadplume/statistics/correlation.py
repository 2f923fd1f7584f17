"""How species go together, and with speed (Ban-Weiss et al. 2009, fig. 4)."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import polars as pl

from roadplume.statistics.distribution import varies
from roadplume.tables import Row
from roadplume.units import Array

SPEED = "speed"
FEWEST_PAIRS = 10


def correlations(columns: Mapping[str, Array]) -> Iterator[Row]:
    """For each two columns, over the observations that have both: correlations, and shared high emitters."""
    known = {name: ~np.isnan(values) for name, values in columns.items()}
    whole = {name: _prepared(values[known[name]]) for name, values in columns.items()}
    for pair in combinations(columns, 2):
        both = known[pair[0]] & known[pair[1]]
        n = int(both.sum())
        x, y = (whole[name] if known[name].sum() == n else _prepared(columns[name][both]) for name in pair)
        if x is None or y is None:
            continue
        pearson, spearman = np.clip((x[:2] * y[:2]).sum(axis=1), -1, 1)
        row: Row = {"species": pair[0], "other": pair[1], "n": n, "pearson": pearson, "spearman": spearman}
        if SPEED not in pair:
            top = int(x[2].sum())
            row |= {"top10_n": top, "top10_in_both": int((x[2] * y[2]).sum()), "top10_by_chance": top**2 / n}
        yield row


def _prepared(values: Array) -> Array | None:
    """The values and their ranks, each centred and of length 1, and 1 for those in the highest 10 %."""
    order = np.argsort(values)
    if len(values) < FEWEST_PAIRS or not varies(values[order]):
        return None
    rows = np.array([values / np.abs(values).max(), pl.Series(values).rank().to_numpy()])
    rows -= rows.mean(axis=1, keepdims=True)
    top = np.zeros(len(values))
    top[order[-((len(values) + 5) // 10) :]] = 1
    return np.vstack([rows / np.sqrt((rows * rows).sum(axis=1, keepdims=True)), top])
