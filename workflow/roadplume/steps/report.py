"""The step that writes the report, its figures, and CSV copies of tables."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from roadplume import files, tables
from roadplume.report import page, published
from roadplume.report.outline import PAGE, PUBLISHED, RAW_FILES, Entry
from roadplume.report.subject import Subject
from roadplume.steps.job import Job, Site
from roadplume.steps.report_inputs import Folder, StationRecord

MOST_CSV_ROWS = 100_000
_WILDCARDS = {"studies": "study", "stations": "station", "inventories": "inventory"}
_OBSERVATIONS = {"fleet": "windows", "chase": "events", "roadside": "passages", "tunnel": "periods"}
_OF_WINDOWS = [
    "start",
    "end",
    "day",
    "status",
    "exhaust_s",
    "self_sampling_s",
    "parked_s",
    "unscreened_s",
    "co2_excess_ppm",
]
_NONE = pl.DataFrame(schema={"start": pl.Int64, "end": pl.Int64, "study": pl.String, "status": pl.String})


def report(
    job: Job, title: str | None, note: str | None, entries: Sequence[Entry], sites: Mapping[str, Site]
) -> None:
    trails = [json.loads(Path(path).read_bytes()) for path in job.input["trails"]]
    folders = {entry: Folder(entry, job.input["tables"]) for entry in entries}
    records = {e.name: StationRecord(folders[e], sites[e.name]) for e in entries if e.section == "stations"}
    settings = {entry: _settings(entry, trails) for entry in entries}
    observations = {e: _observations(e, folders[e], settings[e]) for e in entries if e.section != "stations"}
    for entry in (entry for entry in entries if entry.section == "stations"):
        own = [
            _at_station(entry.name, observations[e], settings[e])
            for e in entries
            if e.method and entry.name in e.stations
        ]
        observations[entry] = pl.concat([_NONE, *own], how="diagonal_relaxed").sort(
            "start", maintain_order=True
        )
    sections = page.sections([Subject(e, folders[e], settings[e], records, observations[e]) for e in entries])
    for section in sections:
        for path, figure in section.figures.items():
            files.write(path, figure.file(note))
        for name in section.entry.copies:
            _copy(folders[section.entry].paths[name], section.entry.copy_path(name))
    hashes = _raw_files(trails)
    rows = sorted((_shown(path), digest) for path, digest in hashes.items())
    raw_files = pl.DataFrame(rows, {"file": pl.String, "md5": pl.String}, orient="row")
    tables.write(raw_files, RAW_FILES, "raw_files")
    tables.write(published.factors(), PUBLISHED, "published")
    warnings = tables.read_csv(job.input["warnings"][0], "warnings")["warning"].unique(maintain_order=True)
    for path in (path for path in hashes if _shown(path) != path):
        warnings = warnings.str.replace_all(path, _shown(path), literal=True)
    files.write(PAGE, page.html(title, note, sections, warnings.to_list(), raw_files, trails[0]["code"]))


def _at_station(name: str, rows: pl.DataFrame, settings: Mapping[str, Any]) -> pl.DataFrame:
    """Of a tunnel's periods, those of the bores that the station is in."""
    if "tunnel" not in settings:
        return rows
    bores = settings["tunnel"]["study"]["bores"].items()
    return rows.filter(
        pl.col("bore").is_in([key for key, b in bores if name in (b.get("inlet"), b.get("outlet"))])
    )


def _settings(entry: Entry, trails: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    wildcard = _WILDCARDS.get(entry.section)
    return {trail["step"]: trail["settings"] for trail in trails if trail["job"].get(wildcard) == entry.name}


def _observations(entry: Entry, folder: Folder, settings: Mapping[str, Any]) -> pl.DataFrame:
    """With times as seconds since 1970."""
    if entry.method not in _OBSERVATIONS:
        return _NONE
    rows = folder.table(_OBSERVATIONS[entry.method], _OF_WINDOWS if entry.method == "fleet" else None)
    if own := settings.get("windows"):
        rows = rows.with_columns(needed_percent=round(100 * own["exhaust_share"], 6))
    return rows.with_columns(pl.col("start", "end").dt.epoch("s"), study=pl.lit(entry.name))


def _copy(paths: Sequence[str], target: str) -> None:
    """The whole table or none of it: a part would pass for the whole."""
    whole = pl.scan_parquet(list(paths), glob=False)
    rows = whole.select(pl.len()).collect().item()
    if rows <= MOST_CSV_ROWS:
        tables.write_csv(whole.collect(), target)
    else:
        source = paths[0] if len(paths) == 1 else Path(paths[0]).parent.as_posix()
        tables.write_csv(pl.DataFrame({"note": [f"{rows} rows are too many to copy. Read {source}"]}), target)


def _raw_files(trails: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    written = {path for trail in trails for path in trail["outputs"]}
    return {path: md5 for trail in trails for path, md5 in trail["inputs"].items() if path not in written}


def _shown(path: str) -> str:
    """The report is handed on, and the machine's folders are no part of it."""
    return f"…/{Path(path).name}" if Path(path).is_absolute() else path
