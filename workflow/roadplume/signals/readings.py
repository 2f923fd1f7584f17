"""One signal's readings: how often they come, which of them repeat, and their place on the 1 s grid."""

from dataclasses import dataclass, fields

import numpy as np

from roadplume.clock import Integers
from roadplume.signals.grid import Spans, divide, runs, within_circle
from roadplume.units import Array, Mask

FAST = 1.15
"""Seconds. A reading that comes at least this often stands for the second that it is stamped in."""

_GAP = 1.75
"""A step this many times the typical one has lost a reading."""
_SHORTEST_HOLD = 5
_CONFLICT_RUN = 5
_SHARE_BEFORE_STAMP = {"start": 0.0, "middle": 0.5, "end": 1.0}


@dataclass(frozen=True)
class Readings:
    """Valid readings of one signal, in order of time. All arrays have one element per reading."""

    time: Array
    """The stamp, in seconds since 1970."""
    value: Array
    interval: Array
    lead: Array
    """Seconds from the start of the reading's interval to its stamp."""

    def __getitem__(self, keep: Mask | Integers | slice) -> "Readings":
        return Readings(*(getattr(self, field.name)[keep] for field in fields(self)))


def lead(interval: float, stamp: str) -> float:
    return 0.0 if interval <= FAST else interval * _SHARE_BEFORE_STAMP[stamp]


def step(time: Array) -> float | None:
    """The usual time between readings: the mean of the steps that are no gaps."""
    steps = np.diff(time)
    if np.any(steps < 0):
        steps = np.diff(np.sort(time))
    steps = steps[steps > 0]
    if not len(steps):
        return None
    if steps.max() <= FAST:
        return 1.0
    quartile, median = np.quantile(steps, [0.25, 0.5], method="lower")
    longest = _GAP * (median if median < _GAP * quartile else quartile)
    # Stamps in whole seconds turn a beat of 1.4 s into steps of 1 and 2. Lost rows would give 3 too.
    twos = np.count_nonzero(steps == 2)
    if quartile == 1 and twos >= 30 and np.count_nonzero(steps == 3) < 0.03 * twos:
        longest = 2
    usual = float(steps[steps <= longest].mean())
    return 1.0 if usual <= FAST else round(usual, 0 if usual >= 10 else 1)


def held_interval(time: Array, value: Array) -> float | None:
    """The true interval of a slow instrument whose last value a faster logger repeats, if this is one.

    Such a signal changes only on a regular beat. Plumes of one length on a flat background do too,
    but they keep coming back to one value.
    """
    changed = value[1:] != value[:-1]
    if not 10 <= np.count_nonzero(changed) <= len(value) * 1.2 / _SHORTEST_HOLD:
        return None
    changes = np.flatnonzero(changed) + 1
    lengths = np.diff(time[changes])
    beat = float(np.round(np.quantile(lengths, 0.25)))
    if beat < _SHORTEST_HOLD:
        return None
    on_beat = np.abs(lengths - np.round(lengths / beat).clip(1) * beat) <= beat // 10
    commonest = np.unique(value[changes], return_counts=True)[1].max()
    return beat if on_beat.mean() >= 0.9 and commonest < 0.4 * len(changes) else None


def first_of_each_hold(time: Array, value: Array, interval: float) -> Mask:
    """In a logger's repeats of a slow instrument, the rows that bring a new reading."""
    fresh = np.ones(len(time), bool)
    fresh[1:] = (np.diff(value) != 0) | (np.diff(time) > interval)
    run = np.cumsum(fresh) - 1
    began, ended = time[fresh][run], time[np.append(fresh[1:], True)][run]
    beat = (time - began) // interval
    # A logger's jitter can make a hold a little too long; that tail is no new reading.
    return fresh | ((np.diff(beat, prepend=0) > 0) & (ended - time >= interval / 2))


def repeats(time: Array, value: Array, source: Integers) -> tuple[Mask, Mask]:
    """Among readings sorted by time: those already given, and those that another contradicts.

    A file may have several readings to a stamp, so the n-th equal reading in one file repeats only the
    n-th in another. A contradiction is a run of stamps with two different values where one is usual:
    two instruments under one pattern, or a clock that was set back.
    """
    duplicate, conflict = np.zeros(len(time), bool), np.zeros(len(time), bool)
    same = time[1:] == time[:-1]
    if not same.any():
        return duplicate, conflict
    shared = np.flatnonzero(np.append(same, False) | np.insert(same, 0, False))
    t, v, s = time[shared], value[shared], source[shared]
    several = _several_to_a_stamp(time, source)
    nth = np.where(several[shared], _occurrence(t, v, s), 0)
    duplicate[shared] = _occurrence(t, v, nth) > 0

    left = np.flatnonzero(~duplicate)
    starts = np.flatnonzero(np.diff(time[left], prepend=-np.inf))
    low, high = np.minimum.reduceat(value[left], starts), np.maximum.reduceat(value[left], starts)
    files = np.minimum.reduceat(source[left], starts) != np.maximum.reduceat(source[left], starts)
    single = ~several[left][starts]
    # A copy that a spreadsheet rounded to three digits is not a contradiction.
    differs = (high - low > 0.01 * np.maximum(np.abs(low), np.abs(high))) & (files | single)
    doubled = (np.diff(starts, append=len(left)) > 1) & (files | single)
    contradicted = np.zeros(len(starts), bool)
    for first, last in zip(*runs(doubled), strict=True):
        contradicted[first:last] = last - first >= _CONFLICT_RUN and differs[first:last].any()
    conflict[left] = np.repeat(contradicted, np.diff(starts, append=len(left)))
    return duplicate, conflict


def _occurrence(*keys: Array | Integers) -> Array:
    """How many earlier elements have the same keys."""
    order = np.lexsort(keys[::-1])
    fresh = np.zeros(len(order), bool)
    fresh[:1] = True
    for key in keys:
        fresh[1:] |= np.diff(key[order]) != 0
    position = np.arange(len(order))
    counts = np.empty(len(order))
    counts[order] = position - np.maximum.accumulate(np.where(fresh, position, 0))
    return counts


def _several_to_a_stamp(time: Array, source: Integers) -> Mask:
    """For each reading, whether its file usually has more than one reading to a stamp."""
    several = np.zeros(len(time), bool)
    for file in np.unique(source):
        own = source == file
        counts = np.unique(time[own], return_counts=True)[1]
        several[own] = np.mean(counts > 1) > 0.75
    return several


def overlapping(readings: Readings, spans: Spans) -> Mask:
    """Which readings touch any of the spans. A fast one stamped in a span's last second does."""
    touched = np.zeros(len(readings.time), bool)
    longest = readings.interval.max(initial=1)
    for start, end in spans:
        near = slice(*np.searchsorted(readings.time, [start - longest, end + longest + 1]))
        begin, interval = readings.time[near] - readings.lead[near], readings.interval[near]
        touched[near] |= np.where(
            interval > FAST, (begin < end) & (begin + interval > start), (begin >= start) & (begin < end + 1)
        )
    return touched


def on_grid(readings: Readings, start: int, end: int, angle: bool = False) -> tuple[Array, Array | None]:
    """Each second's mean, and the interval of the slow readings behind it, if there are any.

    A slow reading is spread over its interval, up to the next one where that is only a little late.
    """
    slow = readings.interval > FAST
    index, value = np.floor(readings.time).astype(np.int64) - start, readings.value
    if not slow.any() and np.all(index[1:] > index[:-1]):
        part = slice(*np.searchsorted(index, [0, end - start]))
        means = np.full(end - start, np.nan)
        means[index[part]] = value[part]
        return within_circle(means) if angle else means, None
    if angle:
        radians = np.radians(readings.value)
        parts = (
            Readings(readings.time, f(radians), readings.interval, readings.lead) for f in (np.sin, np.cos)
        )
        (sine, interval), (cosine, _) = (on_grid(part, start, end) for part in parts)
        return np.asarray(np.round(np.degrees(np.arctan2(sine, cosine)), 9) % 360), interval
    intervals = None
    if slow.any():
        begin = readings.time - readings.lead
        gap = np.diff(np.unique(begin), append=np.inf)[np.unique(begin, return_inverse=True)[1]]
        length = np.where(
            gap < np.maximum(1.5 * readings.interval, readings.interval + 1), gap, readings.interval
        )
        first = np.where(slow, np.round(begin).astype(np.int64) - start, index)
        last = np.where(slow, np.round(begin + length).astype(np.int64) - start, index + 1)
        first, last = first.clip(0, end - start), last.clip(0, end - start)
        counts = last - first
        index = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        value = np.repeat(value, counts)
        intervals = np.full(end - start, np.nan)
        intervals[index] = np.repeat(np.where(slow, readings.interval, np.nan), counts)
    inside = (index >= 0) & (index < end - start)
    index, value = index[inside], value[inside]
    counts = np.bincount(index, minlength=end - start)
    return divide(np.bincount(index, value, end - start), counts), intervals
