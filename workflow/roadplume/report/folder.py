"""Opening the tables that the report is drawn from."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import polars as pl

from roadplume import tables
from roadplume.drawing.subject import Entry
from roadplume.report import page
from roadplume.report.outline import copy_paths
from roadplume.signals.records import BLOCK

_OWN_FILE = {"inventories": "inventory", "comparisons": "comparison"}


class Folder:
    """One subject's tables among the job's inputs."""

    def __init__(self, entry: Entry, inputs: Iterable[str]) -> None:
        self._entry, folder = entry, f"results/{entry.section}/{entry.name}"
        self._read: dict[tuple[str, ...], pl.DataFrame] = {}
        self.paths: dict[str, list[str]] = {}
        for path in sorted(set(inputs)):
            if path == f"{folder}.csv":
                self.paths[_OWN_FILE[entry.section]] = [path]
            elif path.startswith(f"{folder}/"):
                parts = Path(path).relative_to(folder).with_suffix("").parts
                self.paths.setdefault(parts[0] if re.fullmatch(BLOCK, parts[-1]) else parts[-1], []).append(
                    path
                )

    def __contains__(self, name: str) -> bool:
        return name in self.paths

    def table(self, name: str, columns: Sequence[str] = ("*",)) -> pl.DataFrame:
        key, paths = (name, *columns), self.paths[name]
        if key not in self._read:
            if paths[0].endswith(".csv"):
                self._read[key] = tables.read_csv(paths[0], name)
            else:
                self._read[key] = pl.scan_parquet(paths, glob=False).select(columns).collect()
        return self._read[key]

    def link(self, name: str) -> str:
        return page.link(copy_paths(self._entry).get(name, self.paths[name][0]))
