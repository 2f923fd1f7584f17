"""The 95 % interval of a whole drive's factor. docs/methods/fleet.md gives its measured coverage."""

from dataclasses import replace

import numpy as np

from roadplume.clock import Integers
from roadplume.statistics.blocks import Blocks
from roadplume.statistics.intervals import FEWEST_TO_RESAMPLE, Interval, student_t, sums_by
from roadplume.statistics.samples import Sample

_STRETCHES_IN_A_LONG_BLOCK = 3
# A drive that missed the few dirtiest vehicles is low and looks sure of itself, so the upper side is longer.
_SKEW, _MOST_SKEW = 3.0, 1.7


def drive_interval(blocks: Blocks, sample: Sample) -> Interval | None:
    """From the scatter between stretches, which holds the background's error as well as the vehicles'."""
    settings, places = blocks.settings, sample.places
    if settings.block != "auto":
        found = blocks.estimate(places, sample.values, sample.weights)
        return found.interval if found else None
    shares = sample.weights / sample.weights.sum()
    estimate = float((sample.values * shares).sum())
    residuals = (sample.values - estimate) * shares

    def over(labels: Integers) -> tuple[float, int]:
        """The variance, and the blocks. A heavy one pulls the estimate towards itself."""
        own = sums_by(labels, shares)
        variance = (sums_by(labels, residuals) ** 2 / np.maximum(1 - own, 1e-9)).sum()
        return float(variance), int(np.count_nonzero(own))

    stretch = blocks.labels["stretch"][places]
    # A background's error reaches into the neighbouring stretches, which only longer blocks show.
    (small, count), longer = over(stretch), over(stretch // _STRETCHES_IN_A_LONG_BLOCK)
    if count < 2:
        return None
    kinds = [(small, count), *([longer] if longer[1] >= FEWEST_TO_RESAMPLE else [])]
    half = float(np.mean([student_t(number - 1) * variance**0.5 for variance, number in kinds]))
    relative = half / estimate if estimate > 0 else 0.0
    within = Interval(
        estimate, half / (1 + relative / 2), half * min(1 + _SKEW * relative, _MOST_SKEW), "block_t", count
    )
    large, days = over(blocks.labels["day"][places])
    if days < FEWEST_TO_RESAMPLE and settings.day_to_day is not None:
        return within.widened(settings.day_to_day * estimate / days**0.5)
    small = max(variance for variance, _ in kinds)
    if not (1 < days < count and 0 < small < large):
        return within
    # Days differ by more than their stretches explain. Satterthwaite's freedom is for both parts together.
    freedom = large**2 / ((large - small) ** 2 / (days - 1) + small**2 / (count - 1))
    half = student_t(freedom) * large**0.5
    below = -estimate * float(np.expm1(-half / estimate)) if estimate > 0 else half
    return replace(within, below=max(within.below, below), above=max(within.above, half))
