"""The step that writes the report, its figures, and CSV copies of tables."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from roadplume import files, tables
from roadplume.drawing import published
from roadplume.drawing.subject import Entry, Folder, Subject
from roadplume.job import CAMPAIGN, Job, Subjects, step
from roadplume.methods import METHODS
from roadplume.report import outline, page
from roadplume.report.outline import PAGE, PUBLISHED, RAW_FILES
from roadplume.signals.records import Records, Site

MOST_CSV_ROWS = 100_000
_WILDCARDS = {"studies": "study", "stations": "station", "inventories": "inventory"}
_NONE = pl.DataFrame(schema={"start": pl.Int64, "end": pl.Int64, "study": pl.String, "status": pl.String})


def _arguments(config: Any) -> Subjects:
    sites = {name: config.site(name) for name in config.stations}
    return {
        CAMPAIGN: {
            "title": config.title,
            "note": config.note,
            "entries": outline.entries(config),
            "sites": sites,
        }
    }


@step(_arguments)
def report(
    job: Job, title: str | None, note: str | None, entries: Sequence[Entry], sites: Mapping[str, Site]
) -> None:
    trails = [json.loads(Path(path).read_bytes()) for path in job.input["trails"]]
    folders = {entry: Folder(entry, job.input["tables"], outline.copy_paths(entry)) for entry in entries}
    records = {name: Records(job, site) for name, site in sites.items()}
    subjects = [
        _with_observations(Subject(e, folders[e], _settings(e, trails), records, _NONE)) for e in entries
    ]
    sections = page.sections(
        [_at_station(own, subjects) if own.entry.section == "stations" else own for own in subjects]
    )
    for section in sections:
        for path, figure in section.figures.items():
            files.write(path, figure.file(note))
        for name, path in section.copies.items():
            _copy(folders[section.entry].paths[name], path)
    hashes = _raw_files(trails)
    rows = sorted((_shown(path), digest) for path, digest in hashes.items())
    raw_files = pl.DataFrame(rows, {"file": pl.String, "md5": pl.String}, orient="row")
    tables.write(raw_files, RAW_FILES, "raw_files")
    tables.write(published.factors(), PUBLISHED, "published")
    warnings = tables.read_csv(job.input["warnings"][0], "warnings")["warning"].unique(maintain_order=True)
    for path in (path for path in hashes if _shown(path) != path):
        warnings = warnings.str.replace_all(path, _shown(path), literal=True)
    files.write(PAGE, page.html(title, note, sections, warnings.to_list(), raw_files, trails[0]["code"]))


def _with_observations(subject: Subject) -> Subject:
    """With times as seconds since 1970."""
    method = METHODS.get(subject.entry.method or "")
    if not (method and method.listed):
        return subject
    times = pl.col("start", "end").dt.epoch("s")
    return replace(
        subject, observations=method.listed(subject).with_columns(times, study=pl.lit(subject.entry.name))
    )


def _at_station(station: Subject, subjects: Sequence[Subject]) -> Subject:
    """With the observations of all its studies."""
    name = station.entry.name
    listed = (own.observations for own in subjects if name in own.entry.stations)
    own = (
        rows.filter(pl.col("stations").list.contains(name)) if "stations" in rows else rows for rows in listed
    )
    return replace(
        station, observations=pl.concat(own, how="diagonal_relaxed").sort("start", maintain_order=True)
    )


def _settings(entry: Entry, trails: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    wildcard = _WILDCARDS.get(entry.section)
    return {trail["step"]: trail["settings"] for trail in trails if trail["job"].get(wildcard) == entry.name}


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
