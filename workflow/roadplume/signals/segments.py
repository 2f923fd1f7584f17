"""The fewest straight lines that account for a row of measurements."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from roadplume.units import Array

# What each must take off χ² to be believed.
COST_OF_A_LINE = 28.0
COST_OF_A_SLOPE = 14.0
OUTLYING = 2.5
"""Standard errors from the median of a measurement and its neighbours."""


@dataclass(frozen=True)
class Line:
    first: int
    last: int
    """The measurements that it covers, both included."""
    time: float
    value: float
    slope: float

    def at(self, time: Any) -> Any:
        return self.value + self.slope * (time - self.time)


def fewest_lines(time: Array, value: Array, error: Array) -> list[Line]:
    """Weighted least squares, in the pieces that give the least χ² plus costs."""
    weight = _believable(time, value, error) ** -2
    hours, level = (time - time.mean()) / 3600, value - value.mean()
    # Element [j, i] is of the measurements from i up to j.
    sums = (np.cumsum(weight * term) for term in (1, hours, level, hours**2, hours * level, level**2))
    total, x, y, xx, xy, yy = (own[:, None] - np.append(0, own[:-1]) for own in sums)
    counts = np.arange(len(time))[:, None] - np.arange(len(time)) + 1
    total = np.where(counts > 0, total, 1)
    xx, xy, yy = xx - x * x / total, xy - x * y / total, yy - y * y / total
    slope = xy / np.where(counts > 2, xx, np.inf)
    slope = np.where(slope * xy > COST_OF_A_SLOPE, slope, 0)
    cost = yy - slope * xy + COST_OF_A_SLOPE * (slope != 0) + COST_OF_A_LINE
    least, firsts = np.zeros(len(time) + 1), []
    for last in range(len(time)):
        options = least[: last + 1] + cost[last, : last + 1]
        firsts.append(int(options.argmin()))
        least[last + 1] = options[firsts[-1]]
    lines, last = [], len(time) - 1
    while last >= 0:
        own = last, firsts[last]
        centre = time.mean() + 3600 * x[own] / total[own], value.mean() + y[own] / total[own]
        lines.append(Line(firsts[last], last, *centre, slope[own] / 3600))
        last = firsts[last] - 1
    return lines[::-1]


def _believable(time: Array, value: Array, error: Array) -> Array:
    """The errors, widened to the scatter between neighbours, and further for a value that stands alone."""
    if len(time) < 3:
        return error
    share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    off = value[1:-1] - (1 - share) * value[:-2] - share * value[2:]
    expected = np.sqrt(error[1:-1] ** 2 + ((1 - share) * error[:-2]) ** 2 + (share * error[2:]) ** 2)
    if len(time) > 6:  # With fewer, one step would be most of the scatter.
        error = error * max(1.0, 1.48 * float(np.median(np.abs(off) / expected)))
    alone = np.pad(np.abs(value[1:-1] - np.median([value[:-2], value[1:-1], value[2:]], axis=0)), 1)
    return np.asarray(np.where(alone > OUTLYING * error, alone, error))
