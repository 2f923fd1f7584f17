"""Stretches of fleet traffic, cut from the speed record (Zavala et al. 2006, section 2)."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from roadplume.methods.chase.settings import DrivingModes
from roadplume.signals.corrections import LONGEST_FIX_GAP
from roadplume.signals.grid import bridged, moving_mean, runs
from roadplume.units import Array, Mask

STATIONARY, MIXED = "stationary", "mixed_modes"
# A GPS at rest wanders at up to about this many km/h, in a mean over this many seconds.
_STANDSTILL, _STANDSTILL_WINDOW = 2.0, 10


@dataclass(frozen=True, order=True)
class Stretch:
    first: int
    last: int
    """The index after its last second."""
    mode: str


def stretches(speed: Array, allowed: Mask, modes: DrivingModes, shortest: float) -> list[Stretch]:
    """Every allowed second that has a speed (km/h), in stretches that hold one mode for `shortest` seconds.

    Standing still is taken out first, then stop-and-go, heavy traffic and cruising. What remains is mixed.
    """
    speed = bridged(speed, LONGEST_FIX_GAP)
    free = allowed & ~np.isnan(speed)
    window = round(modes.smoothing) | 1
    usual = pl.Series(speed, nan_to_null=True).rolling_median(window, min_samples=1, center=True).to_numpy()
    tests = {
        STATIONARY: moving_mean(speed, _STANDSTILL_WINDOW) < _STANDSTILL,
        "stop_and_go": usual < modes.stop_and_go,
        "heavy_traffic": usual < modes.heavy_traffic,
        "cruising": usual > modes.cruising,
        MIXED: np.ones(len(speed), bool),
    }
    found = []
    for mode, holds in tests.items():
        for first, last in zip(*runs(free & holds), strict=True):
            if last - first >= shortest or mode == MIXED:
                pieces = max((last - first) // math.ceil(max(modes.split, shortest)), 1) if modes.split else 1
                edges = [int(first + (last - first) * piece // pieces) for piece in range(pieces + 1)]
                found += [Stretch(start, end, mode) for start, end in pairwise(edges)]
                free[first:last] = False
    return sorted(found)
