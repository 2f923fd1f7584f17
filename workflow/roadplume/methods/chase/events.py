"""Whether a chase or a stretch of traffic counts, and what it was like (Zavala et al. 2006, section 2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from roadplume.carbon import OK
from roadplume.methods.chase.driving_modes import MIXED, STATIONARY
from roadplume.methods.chase.settings import Chase
from roadplume.signals.grid import bends, moving_mean, noise_of, runs
from roadplume.signals.record import RAISED, Marker, Record
from roadplume.units import Array

OUTSIDE, PARTLY_OUTSIDE = "outside_record", "partly_outside_record"
SURROUNDINGS = 1800
"""Seconds either side of an event in which its background and CO2's noise are looked for."""

_LOSSES = (Marker.self_sampling, Marker.parked, Marker.standing, Marker.unscreened, Marker.missing)
_QUIET_WINDOW, _QUIET_SHARE = 30, 0.1
# Fewer seconds than this at the top could be a spike.
_PEAK_SECONDS = 3


@dataclass(frozen=True)
class Event:
    start: int
    end: int
    traffic: bool = False
    """Whether it is fleet traffic, as opposed to a chase of one vehicle."""
    mode: str | None = None
    """For an event that was cut from speed."""


def co2_noise(record: Record) -> float:
    """The standard deviation of CO2's noise, in ppm, from the tenth of the record with the least exhaust."""
    co2, level = record.grid["CO2"], moving_mean(record.excess("CO2", recentre=False), _QUIET_WINDOW)
    step = round(float(record.interval("CO2").max(initial=1)))
    bent = bends(co2, step)
    known = ~np.isnan(bent + level)
    if not known.any():
        return 0.0
    quiet = known & (level <= np.quantile(level[known], _QUIET_SHARE))
    return noise_of(bent[quiet])


def describe(record: Record, event: Event, noise: float, study: Chase) -> dict[str, Any]:
    """An event's row of schemas/events.yaml, from the record of just its seconds."""
    excess = record.excess("CO2", recentre=False)[record.usable]
    recorded = np.flatnonzero(np.any([~np.isnan(record.grid[name]) for name in record.species], axis=0))
    covered = int(recorded[-1] - recorded[0]) + 1 if len(recorded) else 0
    lost = {marker.name: int(record.marked(marker).sum()) for marker in _LOSSES}
    exhaust, share = int(record.marked(Marker.exhaust).sum()), _largest_plume_share(record)
    loss = max(lost, key=lambda name: lost[name])
    keeps_mixed = study.modes and study.modes.unclassified == "keep"
    faults = {
        OUTSIDE: not covered,
        "too_short": len(record.grid) < study.min_duration,
        STATIONARY: event.mode == STATIONARY,
        "no_driving_mode": event.mode == MIXED and not keeps_mixed,
        PARTLY_OUTSIDE: covered < min(study.min_duration, len(record.grid) - _slack(record)),
        loss.replace("missing", "missing_data"): len(excess) < study.min_coverage * study.min_duration,
        "no_plume": not _has_plume(excess, exhaust, noise, study.min_rise),
        "one_vehicle_dominates": event.traffic and (share or 0) > study.max_plume_share,
    }
    speed = record.grid["speed"]
    return {
        "status": next((reason for reason, applies in faults.items() if applies), OK),
        "duration_s": len(record.grid),
        "usable_s": len(excess),
        "exhaust_s": exhaust,
        **{f"{name}_s": seconds for name, seconds in lost.items()},
        "co2_excess_ppm": float(excess.mean()) if len(excess) else None,
        "co2_noise_ppm": noise if covered else None,
        "largest_plume_share": share,
        "speed": None if np.isnan(speed).all() else float(np.nanmean(speed)),
    }


def _slack(record: Record) -> float:
    """A reading or two missed at an event's ends do not put it outside the record."""
    return 5 * float(record.interval("CO2").max(initial=1))


def _has_plume(excess: Array, exhaust_seconds: int, noise: float, min_rise: float) -> bool:
    """Plumes that stay under the station's threshold will do, if they stand out from the noise."""
    if len(excess) < _PEAK_SECONDS:
        return False
    rise = np.sort(excess)[-_PEAK_SECONDS] - np.quantile(excess, 0.05)
    return bool(rise >= min_rise and (exhaust_seconds >= _PEAK_SECONDS or excess.std() > 2 * noise))


def _largest_plume_share(record: Record) -> float | None:
    """The largest share of the exhaust's CO2 in one unbroken run above the threshold."""
    exhaust = np.where(record.marked(Marker.exhaust), record.excess("CO2", recentre=False), 0)
    plumes = [exhaust[first:last].sum() for first, last in zip(*runs(record.grid[RAISED] == 1), strict=True)]
    return float(max(plumes) / sum(plumes)) if sum(plumes) > 0 else None
