"""Which peak belongs to which logged vehicle. A logged time is only near its plume."""

from dataclasses import dataclass

import numpy as np

from roadplume.clock import Integers
from roadplume.methods.roadside.plumes import NOBODY
from roadplume.units import Array

_ENOUGH = 10
"""The vehicles that it takes to tell how a log's times scatter."""
_LEAST_TOLERANCE = 6.0
WIDEST_OFFSET = 240


@dataclass(frozen=True)
class Match:
    vehicles: Integers
    """Of each peak, or NOBODY."""
    delay: float
    """The usual time from a logged time to its peak."""
    scatter: float
    """Its standard deviation."""


def match(logged: Array, peaks: Integers, clarity: Array, search: float) -> Match:
    """Pair sorted logged times with peaks, one to one and in order, no more than `search` seconds apart.

    In dense traffic the nearest peak is often a neighbour's. So the delay that all vehicles share is found
    first, and the pairs then minimise the squared departures from it.
    """
    delays, scores = _scores(logged, peaks, clarity, search)
    # Evenly spaced vehicles fit several delays alike; the shortest is then the likeliest.
    delay = float(delays[np.argmax(scores - 0.25 * np.abs(delays) / search)])
    vehicles = _assign(logged, peaks, clarity, delay, 2 * search, search)
    scatter = search / 3
    if np.count_nonzero(vehicles != NOBODY) >= _ENOUGH:
        for _ in range(2):
            late = (peaks - logged[vehicles])[vehicles != NOBODY]
            delay = float(np.median(late))
            scatter = max(1.4826 * float(np.median(np.abs(late - delay))), 1.0)
            vehicles = _assign(logged, peaks, clarity, delay, max(4 * scatter, _LEAST_TOLERANCE), search)
    return Match(vehicles, delay, scatter)


def better_delay(logged: Array, peaks: Integers, clarity: Array, search: float) -> float | None:
    """A delay beyond `search` at which far more vehicles have a peak: the sign of a wrong clock or lag."""
    delays, scores = _scores(logged, peaks, clarity, WIDEST_OFFSET)
    near = scores[np.abs(delays) <= search].max()
    clear = scores.max() > max(1.3 * near, near + 2 * np.sqrt(near) + 2)
    return float(delays[scores.argmax()]) if clear else None


def _pairs(logged: Array, peaks: Integers, reach: float) -> tuple[Integers, Integers]:
    """Each vehicle with each peak within reach."""
    first, last = np.searchsorted(peaks, logged - reach), np.searchsorted(peaks, logged + reach, "right")
    counts = last - first
    vehicle = np.repeat(np.arange(len(logged)), counts)
    return vehicle, np.arange(len(vehicle)) + (first - (np.cumsum(counts) - counts))[vehicle]


def _scores(logged: Array, peaks: Integers, clarity: Array, reach: float) -> tuple[Integers, Array]:
    """For each delay in whole seconds, about how many vehicles have a peak that long after."""
    whole = int(np.ceil(reach))
    vehicle, peak = _pairs(logged, peaks, whole)
    late = np.round(peaks[peak] - logged[vehicle]).astype(np.int64)
    counts = np.bincount(late + whole, clarity[peak], 2 * whole + 1)
    blur = np.exp(-0.5 * (np.arange(-5, 6) / 1.5) ** 2)
    return np.arange(-whole, whole + 1), np.convolve(counts.astype(float), blur)[5:-5]


def _assign(
    logged: Array, peaks: Integers, clarity: Array, delay: float, tolerance: float, search: float
) -> Integers:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    vehicle, peak = _pairs(logged, peaks, search)
    miss = (peaks[peak] - logged[vehicle] - delay) / tolerance
    near = np.abs(miss) <= 1
    # Each vehicle has a spare column, at the price of going without. Whole numbers keep the solver finite.
    cost = np.concatenate([(miss**2 + 0.3 * (1 - clarity[peak]))[near], np.full(len(logged), 1.1)])
    everyone = np.arange(len(logged))
    places = np.concatenate([vehicle[near], everyone]), np.concatenate([peak[near], len(peaks) + everyone])
    costs = csr_array((np.round(cost * 1e4) + 1, places), (len(logged), len(peaks) + len(logged)))
    vehicles = np.full(len(peaks) + len(logged), NOBODY)
    rows, columns = min_weight_full_bipartite_matching(costs)
    vehicles[columns] = rows
    vehicles = vehicles[: len(peaks)]
    vehicles[vehicles != NOBODY] = np.sort(vehicles[vehicles != NOBODY])
    return vehicles
