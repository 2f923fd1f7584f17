"""The shape of one species' factors (Jiang et al. 2005, fig. 2; Ban-Weiss et al. 2009, figs. 2 and 5).

Every function takes the values in ascending order. Negative values stay, except under a logarithm.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from roadplume.clock import Integers
from roadplume.statistics.intervals import TAILS
from roadplume.tables import Row
from roadplume.units import Array

PERCENTILES = (0, 5, 10, 25, 50, 75, 90, 95, 100)
_MOST_POINTS = 300
_MOST_BINS = 40
_HANDFUL = 10


def normal_scores(probabilities: ArrayLike) -> Array:
    from scipy.special import ndtri

    return ndtri(probabilities)


def percentiles(ordered: Array, percents: ArrayLike) -> Array:
    """Interpolated between neighbouring values, as numpy and spreadsheets do."""
    place = np.asarray(percents) / 100 * (len(ordered) - 1)
    low, high = ordered[np.floor(place).astype(int)], ordered[np.ceil(place).astype(int)]
    return low + (high - low) * (place % 1)


def describe(ordered: Array) -> Row:
    """Percentiles, skewness, the lognormal fits, and what the highest 10 and 20 % contribute.

    Skewness is the adjusted coefficient √(n(n − 1)) / (n − 2) · m₃ / m₂^1.5.
    """
    n, mean = len(ordered), float(ordered.mean())
    row: Row = {"n": n, "mean": mean}
    row |= {f"p{p}": float(x) for p, x in zip(PERCENTILES, percentiles(ordered, PERCENTILES), strict=True)}
    if n > 2 and varies(ordered):
        scaled = (ordered - mean) / (ordered[-1] - ordered[0])
        squares = scaled * scaled
        moments = (squares * scaled).mean() / squares.mean() ** 1.5
        row["skewness"] = float(moments * math.sqrt(n * (n - 1)) / (n - 2))
    for percent in (10, 20):
        whole, part = divmod(n * (100 - percent), 100)
        rest = float(ordered[:whole].sum() + ordered[whole] * part / 100) / n
        row[f"mean_without_top{percent}"] = rest / (1 - percent / 100)
        row[f"top{percent}_share"] = 1 - rest / mean if mean > 0 else None
    logs = np.log(ordered[np.searchsorted(ordered, 0, side="right") :])
    row |= {"n_positive": len(logs), "geometric_mean": math.exp(logs.mean()) if len(logs) else None}
    if len(logs) > 1:
        row["geometric_sd"] = math.exp(logs.std(ddof=1))
    if len(logs) > 2 and varies(logs):
        ranks = evenly(len(logs), _MOST_POINTS)
        scores = normal_scores((ranks + n - len(logs) + 0.5) / n)
        row["lognormal_r2"] = float(np.corrcoef(scores, logs[ranks])[0, 1] ** 2)
    return row | (lognormal_of(mean, float(ordered.std(ddof=1))) if n > 1 else {})


def lognormal_of(mean: float, sd: float) -> Row:
    """The lognormal of this mean and spread: σ² = ln(1 + sd²/mean²). Its top 10 % emit Φ(σ − 1.28)."""
    if mean <= 0:
        return {}
    sigma = math.sqrt(math.log1p((sd / mean) ** 2))
    share = math.erfc((float(normal_scores(0.9)) - sigma) / math.sqrt(2)) / 2
    return {"lognormal_sigma": sigma, "lognormal_top10_share": share}


def varies(ordered: Array) -> bool:
    """Whether the values differ by more than rounding."""
    return bool(ordered[-1] - ordered[0] > 1e-9 * max(-ordered[0], ordered[-1]))


def evenly(count: int, most: int) -> Integers:
    """Up to `most` evenly spaced indices, the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def curves(ordered: Array) -> dict[str, Array]:
    """Points of the probability plot and of the Lorenz curve."""
    n, totals = len(ordered), np.cumsum(ordered)
    ranks = evenly(n, _MOST_POINTS)
    return {
        "value": ordered[ranks],
        "normal_score": normal_scores((ranks + 0.5) / n),
        "share_of_observations": (ranks + 1) / n,
        "share_of_emissions": totals[ranks] / (totals[-1] if totals[-1] > 0 else np.nan),
    }


def histogram(ordered: Array, logarithmic: bool = False) -> dict[str, Array]:
    """Equal bins between the 0.1th and 99.9th percentiles, and one bin for each tail beyond."""
    shown = ordered[np.searchsorted(ordered, 0, side="right") :] if logarithmic else ordered
    if len(shown) < 2 or not varies(shown):
        return dict.fromkeys(["low", "high", "share"], np.empty(0))
    cut = len(shown) // 1000
    bins = min(math.ceil(2 * len(shown) ** 0.4), _MOST_BINS)
    inner = (np.geomspace if logarithmic else np.linspace)(shown[cut], shown[-1 - cut], bins + 1)
    edges = np.unique(np.concatenate([shown[:1], inner, shown[-1:]]))
    counts = np.diff(np.searchsorted(shown, edges[:-1]), append=len(shown))
    return {"low": edges[:-1], "high": edges[1:], "share": counts / len(ordered)}


def resampled_means(ordered: Array, sizes: Sequence[int], resamples: int, seed: int) -> Iterator[Array]:
    """For each size, the means of that many values drawn with replacement, in ascending order.

    Sums of ten values are drawn first, and a large sample is then drawn from those: a tenth of the work.
    """
    rng = np.random.default_rng(seed)

    def values(count: int) -> Array:
        return ordered[rng.integers(len(ordered), size=(count, resamples), dtype=np.int32)].sum(axis=0)

    tens = values(_HANDFUL)
    # Or their own sampling error would add up over a large sample.
    tens += _HANDFUL * ordered.mean() - tens.mean()
    for size in sizes:
        total = values(size % _HANDFUL) + (tens if size >= _HANDFUL else 0)
        for turn in range(1, size // _HANDFUL):
            total += tens[_picks(resamples, seed, turn)]
        yield np.sort(total / size)


@lru_cache(maxsize=32)
def _picks(resamples: int, seed: int, turn: int) -> Integers:
    return np.random.default_rng([seed, turn]).integers(resamples, size=resamples)


def of_means(means: Array, true_mean: float) -> Row:
    """How far the means of repeated samples stray."""
    low, high = percentiles(means, np.multiply(TAILS, 100))
    return {
        "mean": float(means.mean()),
        "relative_sd": float(means.std()) / abs(true_mean) if true_mean else None,
        "low": float(low),
        "high": float(high),
        "chance_low": int(np.searchsorted(means, true_mean)) / len(means),
    }
