"""Which plumes start on the tail of an earlier one, so that the level under them falls while they last."""

from dataclasses import replace

import numpy as np

from roadplume.methods.roadside.integrals import level
from roadplume.methods.roadside.plumes import Plumes, span_sums, white_noise
from roadplume.signals.grid import divide
from roadplume.units import Array, Mask

MOST_HARM = 0.03
"""The error that a tail may cause, as a share of the day's ratio. A share of the vehicle's own ratio would
leave out the clean ones, and raise the fleet's mean."""
REACH = 1.5
"""How far back a tail may have begun, in units of `longest_plume`."""
_LEVEL, _SIGMAS, _FEWEST = 5, 4, 100


def on_a_tail(values: Array, co2: Array, plumes: Plumes, quiet: Mask, longest: float, lag: float = 0) -> Mask:
    """The plumes at whose start a signal is still clearly above where it was before the plumes ahead."""
    shifted = replace(plumes, start=plumes.start + min(int(np.floor(lag)), 0))
    levels, length = level(values, shifted, _LEVEL), plumes.end - plumes.start
    first = np.searchsorted(plumes.peak, plumes.start - REACH * longest)
    before = np.array([np.fmin.reduce(levels[a : b + 1]) for b, a in enumerate(first)])
    carbon = span_sums(co2, plumes.start + 1, plumes.end) - length * level(co2, plumes, _LEVEL)
    known = span_sums(~np.isnan(values), plumes.start + 1, plumes.end)
    own = span_sums(values, plumes.start + 1, plumes.end) - known * levels
    whole = (known == length) & ~np.isnan(own)
    usual = divide(np.abs(own[whole]).sum(), carbon[whole].sum())
    raised = levels - before
    # A tail that dies away under the plume takes about half of its height with it.
    harmful = raised * length / 2 > MOST_HARM * usual * carbon
    # No tail is higher than the plume that it ends.
    height = np.nan_to_num(divide(own, known))
    ahead = np.array([height[a:b].max(initial=0) for b, a in enumerate(first)])
    # Right behind a plume a tail is to be expected, and takes less proof.
    behind = np.append(False, plumes.start[1:] - plumes.end[:-1] <= length[:-1] / 2)[: len(plumes)]
    sigmas = np.where(behind, _SIGMAS / 2, _SIGMAS)
    return harmful & (raised < ahead) & (raised > sigmas * _unrest(values, quiet, round(longest)))


def _unrest(values: Array, quiet: Mask, seconds: int) -> float:
    """The standard deviation of the difference between two levels that far apart, in air without plumes."""
    levels = np.convolve(np.where(quiet, values, np.nan), np.full(_LEVEL, 1 / _LEVEL), "same")
    rises = levels[seconds:] - levels[:-seconds]
    # Tails only fall, so the rises show the unrest without them.
    rises = rises[rises >= 0]
    white = white_noise(values, ~np.isnan(values)) * np.sqrt(2 / _LEVEL)
    return float(1.4826 * np.median(rises)) if len(rises) > _FEWEST else white
