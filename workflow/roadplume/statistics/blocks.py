"""Which observations go together, and the interval that follows from that."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from roadplume.clock import Integers
from roadplume.errors import InputError
from roadplume.statistics.intervals import FEWEST_TO_RESAMPLE, Interval, block_interval, sums_by
from roadplume.study.settings import Resampling
from roadplume.units import Array

# A plume may dip under the threshold for a window and rise again.
_PLUME_GAP = 10
_OUTING_GAP = 3 * 3600
_LONGEST_OUTING = 18 * 3600
_FEWEST_STRETCHES = 8
_ENOUGH_STRETCHES = 50


@dataclass(frozen=True)
class Estimate:
    interval: Interval
    block: str
    days: int | None = None
    note: str | None = None


class Blocks:
    """The day, stretch and plume of each of a study's observations."""

    def __init__(self, observations: pl.DataFrame, settings: Resampling, in_plumes: bool) -> None:
        """`observations` has start, end and day. `in_plumes` says that neighbours may share a vehicle."""
        self.settings, self.in_plumes = settings, in_plumes
        self.vehicles = observations["vehicles"].to_numpy() if "vehicles" in observations else None
        self.labels: dict[str, Integers] = {}
        if len(observations) and not observations["start"].has_nulls():
            self.labels = _labels(observations, round(settings.stretch))
        if len(observations) and settings.block not in ("auto", "observation", *self.labels):
            raise InputError(f"`resampling.block: {settings.block}` needs a time for every observation")

    def estimate(self, places: Integers, values: Array, weights: Array | None = None) -> Estimate | None:
        """The interval of the mean, weighted or not, of values that belong to those observations."""
        if len(values) < 2:
            return None
        sums = values if weights is None else values * weights
        chosen, notes = self.settings.block, []

        def over(kind: str) -> Estimate | None:
            interval = self._over(kind, places, sums, weights)
            return Estimate(interval, kind) if interval else None

        found = over(chosen) if chosen != "auto" else _within_days(over) if self.in_plumes else None
        if found is None and (chosen != "auto" or self.in_plumes):
            notes.append("too few blocks (1): the observations are taken as independent")
        if (found := found or over("observation")) is None:
            return None
        days = (
            int(np.count_nonzero(np.bincount(self.labels["day"][places]))) if "day" in self.labels else None
        )
        if chosen == "auto" and days and days < found.interval.blocks:
            if days < FEWEST_TO_RESAMPLE and self.settings.day_to_day is not None:
                error = self.settings.day_to_day * found.interval.estimate / days**0.5
                found = replace(found, interval=found.interval.widened(error))
                notes.append("differences between days are as `resampling.day_to_day` states")
            elif days < (2 if self.in_plumes else FEWEST_TO_RESAMPLE):
                notes.append(f"too few days ({days}): differences between days are left out")
            else:
                found = _wider(found, over("day"))
                if found.block != "day" and days < FEWEST_TO_RESAMPLE:
                    notes.append(f"too few days ({days}) to resample, and they happen to agree")
        if (count := found.interval.blocks) < FEWEST_TO_RESAMPLE:
            notes.append(f"too few blocks to resample ({count}, by {found.block}): the interval is rough")
        return replace(found, days=days, note="; ".join(notes) or None)

    def _over(self, kind: str, places: Integers, sums: Array, weights: Array | None) -> Interval | None:
        if kind in self.labels:
            labels = self.labels[kind][places]
            sums, weights = sums_by(labels, sums), sums_by(labels, weights)
        elif kind != "observation":
            return None
        elif weights is None:
            weights = np.ones(len(sums))
        held = weights > 0
        if np.count_nonzero(held) < 2:
            return None
        found = block_interval(sums[held], weights[held], self.settings.seed, self.settings.resamples)
        return replace(found, estimate=float(sums.sum() / weights.sum())) if weights.sum() > 0 else None


def _within_days(over: Callable[[str], Estimate | None]) -> Estimate | None:
    stretches = over("stretch")
    count = stretches.interval.blocks if stretches else 0
    plumes = over("plume") if count < _ENOUGH_STRETCHES else None
    return _wider(plumes, stretches) if plumes and count >= _FEWEST_STRETCHES else plumes or stretches


def _wider(fine: Estimate, coarse: Estimate | None) -> Estimate:
    """A few large blocks that agree by chance must not claim more than their contents allow."""
    return coarse if coarse and coarse.interval.width > fine.interval.width else fine


def _labels(observations: pl.DataFrame, stretch: int) -> dict[str, Integers]:
    times = observations.select(pl.col("start", "end").dt.epoch("s"), pl.col("day").to_physical())
    order = np.argsort(times["start"].to_numpy(), kind="stable")
    start = times["start"].to_numpy()[order]
    end = np.maximum.accumulate(times["end"].fill_null(times["start"]).to_numpy()[order])

    def runs(gap: int) -> tuple[Integers, Integers]:
        """For each observation, the first and the last of those that follow one another within `gap`."""
        firsts = np.flatnonzero(np.concatenate([[True], start[1:] - end[:-1] > gap]))
        lengths = np.diff(firsts, append=len(start))
        return np.repeat(firsts, lengths), np.repeat(firsts + lengths - 1, lengths)

    began = start[runs(_PLUME_GAP)[0]]
    plume = began + (start - began) // stretch * stretch
    found = {"plume": plume, "stretch": plume // stretch}
    if not times["day"].has_nulls():
        # One drive is one day, even if it runs past midnight.
        day, (first, last) = times["day"].to_numpy()[order], runs(_OUTING_GAP)
        found["day"] = np.where(end[last] - start[first] <= _LONGEST_OUTING, day[first], day)
    labels = {kind: np.empty(len(order), np.int64) for kind in found}
    for kind, keys in found.items():
        labels[kind][order] = np.cumsum(np.diff(keys, prepend=keys[0]) != 0)
    return labels
