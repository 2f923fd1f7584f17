"""The seconds that the page carries, so that a reader can zoom in and see why an observation counted."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from roadplume import clock
from roadplume.carbon import OK
from roadplume.drawing import text
from roadplume.drawing.station import MARKER_COLOURS
from roadplume.drawing.subject import Subject, utc_offset
from roadplume.signals.grid import Grid
from roadplume.signals.record import MARKER, Marker, column
from roadplume.units import Array

BUDGET = 1_700_000
"""Seconds times signals, over all stations. Pure noise takes about 3 bytes for each."""
_MOST_SPECIES = 12
_MOST_EXCERPTS, _EXCERPT = 8, 3600
_LEVELS = 1 << 15
_DETAILS = {
    "exhaust_s": "s of exhaust",
    "self_sampling_s": "s of self-sampling",
    "parked_s": "s parked",
    "unscreened_s": "s unscreened",
    "standing_s": "s standing",
    "co2_excess_ppm": "ppm of CO2 above its baseline",
    "co2_rise_ppm": "ppm rise in CO2",
}


def _species(station: Subject) -> list[str]:
    return list(station.record.units)[:_MOST_SPECIES]


def _cost(station: Subject) -> int:
    """Of one second; its marker and observations count as one signal."""
    return len(_species(station)) + 1


def allowances(stations: Sequence[Subject]) -> dict[str, int]:
    """The seconds that each station may have. What a short record leaves goes to the longer ones."""
    allowed, budget = {}, BUDGET
    waiting = sorted(stations, key=lambda station: station.record.length * _cost(station))
    for done, station in enumerate(waiting):
        seconds = min(station.record.length, budget // (len(waiting) - done) // _cost(station))
        allowed[station.entry.name] = seconds
        budget -= seconds * _cost(station)
    return allowed


def _excerpts(station: Subject, seconds: int) -> list[tuple[int, int]]:
    """Spread evenly over the observations that count, or else over the record's blocks."""
    extents = station.record.extents
    anchors = station.observations.filter(status=OK)["start"].to_list() or [start for start, _ in extents]
    number = min(max(seconds // _EXCERPT, 1), _MOST_EXCERPTS)
    length, spans = min(seconds // number, _EXCERPT), [(0, 0)]
    for index in np.linspace(0, len(anchors) - 1, number).astype(int):
        start = max(anchors[index] - length // 4, extents[0][0], spans[-1][1])
        if start <= anchors[index] < extents[-1][1]:
            spans.append((start, min(start + length, extents[-1][1])))
    return [(start, end) for start, end in spans if end > start]


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()


def _levels(values: Array, low: float, step: float) -> bytes:
    """Differences between whole levels, of which 0 is a gap; low bytes first, as they compress best."""
    levels = np.nan_to_num(np.round((values - low) / step) + 1).astype(np.uint16)
    differences = np.diff(levels, prepend=np.uint16(0)).astype("<u2")
    return differences.view(np.uint8).reshape(-1, 2).T.tobytes()


def _stretch(station: Subject, grid: Grid) -> dict[str, Any]:
    scales, planes = [], [np.nan_to_num(grid[MARKER], nan=Marker.missing).astype(np.uint8).tobytes()]
    for name in _species(station):
        both = np.array([grid[name], grid[column("baseline", name)]])
        known = both[~np.isnan(both)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0, 0)
        step = (high - low) / _LEVELS or 1
        scales.append([low, step])
        planes += [_levels(values, low, step) for values in both]
    rows = station.observations.filter(pl.col("end") > grid.start, pl.col("start") < grid.end)
    rows = rows.select(
        pl.col("start", "end") - grid.start,
        "study",
        "status",
        *(key for key in ("observation", "group", "needed_percent") if key in rows),
        *(pl.col(key).round(1) for key in _DETAILS if key in rows),
    )
    zone = station.record.timezone
    return {
        "label": f"{clock.label(grid.start, zone)[:16]} to {clock.label(grid.end, zone)[:16]}",
        "clock": grid.start + utc_offset(grid.start, zone),
        "length": len(grid),
        "scales": scales,
        "seconds": _packed(b"".join(planes)),
        "observations": _packed(json.dumps(rows.to_dict(as_series=False)).encode()),
    }


def explorer(station: Subject, seconds: int) -> Mapping[str, Any] | None:
    """What explorer.js draws, with a sentence on how much of the record that is."""
    record, species = station.record, _species(station)
    if not (seconds and species):
        return None
    whole = seconds >= record.length
    spans = record.stretches() if whole else _excerpts(station, seconds)
    hours = (text.number(n / 3600) for n in (record.length, sum(end - start for start, end in spans)))
    about = f"The whole record, {next(hours)} hours, is here second by second."
    if not whole:
        about = (
            f"The record is too long for this page: of {text.number(record.length / 3600)} hours, it holds "
            f"{next(hours)} in {text.counted(len(spans), 'excerpt')}, second by second. "
            "The figures by day give the overview."
        )
    if len(species) < len(record.units):
        about += f" It has {len(species)} of the {len(record.units)} species."
    return {
        "about": about,
        "species": [[name, text.unit(record.units[name])] for name in species],
        "threshold": record.threshold,
        "markers": [[text.words(marker.name), MARKER_COLOURS.get(marker.name)] for marker in Marker],
        "details": list(_DETAILS.items()),
        "stretches": [_stretch(station, record.excerpt(*span, species)) for span in spans],
    }
