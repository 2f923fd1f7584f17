"""The jobs that a campaign's configuration and files call for."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import polars as pl

from roadplume import clock, installation, tables
from roadplume.config import loading
from roadplume.config.base import DataFile, data_files
from roadplume.config.campaign import Config
from roadplume.config.study import Study
from roadplume.errors import InputError
from roadplume.graph import sources
from roadplume.graph.hashes import Hashes
from roadplume.graph.stage import STATION, Arguments, Wildcards
from roadplume.graph.stages import STAGES

Method = TypeVar("Method", bound=Study)


class NotYetKnownError(Exception):
    """The answer is in a table that has not been written."""


class Plan:
    """Paths are relative to the campaign's folder, which is the working directory."""

    def __init__(self, config: Config | None = None, hashes: Hashes | None = None) -> None:
        self.config = config or loading.load()
        self.hashes = hashes or Hashes()
        self.code = installation.code()
        self.wait_for: Callable[[str, str], object] = lambda checkpoint, station: None
        """Called before a checkpoint's table is read; under Snakemake it defers until that has run."""
        self._sources: dict[str, dict[str, tuple[str, DataFile]]] = {}
        self._settings: dict[str, dict[str, Arguments]] = {}
        self._tables: dict[str, tuple[Any, Any]] = {}

    def check_files(self) -> None:
        """Stop with a message if a file that the configuration names is not there."""
        for name in STAGES:
            for subject, arguments in self.settings(name).items():
                for file in data_files(arguments):
                    if not Path(file).is_file():
                        sources.check_reachable(Path(file))
                        cause = f"{subject}: there is no file '{file}'. {sources.hint(file)}"
                        raise InputError(cause.strip(), loading.CONFIG_FILE)

    def files(self) -> list[str]:
        """Every file of the user's that a step reads."""
        return list(dict.fromkeys(str(file) for name in STAGES for file in data_files(self.settings(name))))

    @cached_property
    def file_set(self) -> set[str]:
        return set(self.files())

    def check_unchanged(self, before: Mapping[str, str | None]) -> None:
        """Stop if one of these files no longer has its hash."""
        for file, digest in before.items():
            if self.hashes.of_file(file) != digest:
                raise InputError(
                    "it changed during the run. If a logger or a copy is still writing to it, wait for that "
                    "to end, or work on a copy; then run again",
                    file,
                )

    def studies(self, method: type[Method]) -> dict[str, Method]:
        return {name: study for name, study in self.config.studies.items() if isinstance(study, method)}

    def sources(self, station: str) -> dict[str, tuple[str, DataFile]]:
        """The instrument and raw file behind each of a station's tables."""
        if station not in self._sources:
            found: dict[str, tuple[str, DataFile]] = {}
            for name, instrument in self.config.stations[station].instruments.items():
                try:
                    files = sources.find(instrument.files)
                except InputError as error:
                    key = f"stations.{station}.instruments.{name}.files"
                    raise InputError(f"{key}: {error}", loading.CONFIG_FILE) from None
                found |= {f"{name}/{sources.table_name(file)}": (name, file) for file in files}
            self._sources[station] = found
        return self._sources[station]

    def settings(self, stage: str) -> dict[str, Arguments]:
        if stage not in self._settings:
            self._settings[stage] = STAGES[stage].settings(self)
        return self._settings[stage]

    def arguments(self, stage: str, wildcards: Wildcards) -> Arguments:
        """One job's settings."""
        spec = STAGES[stage]
        arguments = self.settings(stage)[spec.subject(wildcards)]
        return spec.narrow(self, arguments, wildcards) if spec.narrow else arguments

    def jobs(self, stage: str, subject: str | None = None) -> list[dict[str, str]]:
        """The wildcards of each job of a stage, for one subject or all."""
        spec, jobs = STAGES[stage], []
        for name in (name for name in self.settings(stage) if subject in (name, None)):
            own: dict[str, str] = {spec.wildcard: name} if spec.wildcard else {}
            if spec.split and spec.parts:
                jobs += [own | {spec.split: part} for part in spec.parts(self, name)]
            elif spec.split == "block":
                jobs += [own | {"block": b} for b in self.blocks(self.station_of(own), stage != "lags")]
            else:
                jobs.append(own)
        return jobs

    def station_of(self, wildcards: Wildcards) -> str:
        if "station" in wildcards:
            return wildcards["station"]
        return self.config.studies[wildcards["study"]].station_names()[0]

    def block_days(self, block: str) -> tuple[date, date]:
        """A block is named by its first and last day, as in 2024-03-01_2024-03-04."""
        first, last = map(date.fromisoformat, block.split("_"))
        return first, last

    def span(self, station: str, block: str) -> tuple[int, int]:
        first, last = self.block_days(block)
        tz = clock.zone(self.config.stations[station].timezone)
        return clock.day_start(first, tz), clock.day_start(last + timedelta(days=1), tz)

    def calendar(self, station: str) -> list[tuple[str, str, int, int]]:
        """Block, table, first second and last second, for each table and day."""

        def parse(frame: pl.DataFrame) -> list[tuple[str, str, int, int]]:
            rows = frame.select("day", "table", pl.col("first", "last").dt.epoch("s")).rows()
            return [(self._block_of(day), table, first, last) for day, table, first, last in rows]

        return list(self._checkpoint("calendar", station, parse))

    def _block_of(self, day: date) -> str:
        # Counted from a fixed day, so that a new day moves no other.
        first = day - timedelta(days=day.toordinal() % self.config.days_per_job)
        return f"{first}_{first + timedelta(days=self.config.days_per_job - 1)}"

    def blocks(self, station: str, aligned: bool = True) -> list[str]:
        if aligned:
            # Snakemake would rerun every job that it had seen waiting for the lags, changed or not.
            self.found_lags(station)
        return sorted({block for block, *_ in self.calendar(station)})

    def near(self, station: str, block: str, margin: float) -> list[tuple[str, str]]:
        """The blocks and tables that have rows within `margin` seconds of a block's."""
        calendar = self.calendar(station)
        own = [row for row in calendar if row[0] == block]
        if not own:
            raise InputError(f"the station {station} recorded nothing in the block {block}")
        # A found lag moves rows from where the calendar has them.
        instruments = self.config.stations[station].instruments.values()
        margin += 2 * max((unit.max_lag for unit in instruments if unit.lag == "auto"), default=0)
        start, end = min(row[2] for row in own) - margin, max(row[3] for row in own) + margin
        return [(other, table) for other, table, first, last in calendar if first <= end and last >= start]

    def found_lags(self, station: str) -> dict[str, dict[date, float]]:
        """Per instrument with `lag: auto`, each day's lag."""
        instruments = self.config.stations[station].instruments
        names = [name for name, instrument in instruments.items() if instrument.lag == "auto"]

        def parse(frame: pl.DataFrame) -> dict[str, dict[date, float]]:
            return {
                n: dict(frame.filter(pl.col("instrument") == n).select("day", "lag_s").rows()) for n in names
            }

        return dict(self._checkpoint("alignment", station, parse)) if names else {}

    def _checkpoint(self, name: str, station: str, parse: Callable[[pl.DataFrame], Any]) -> Any:
        self.wait_for(name, station)
        path = f"{STATION.format(station)}/{name}.parquet"
        digest = self.hashes.of_file(path)
        if self._tables.get(path, (0,))[0] != digest:
            try:
                self._tables[path] = digest, parse(tables.read(path))
            except (OSError, pl.exceptions.PolarsError):
                raise NotYetKnownError(f"{path} is missing or damaged; `roadplume run` rebuilds it") from None
        return self._tables[path][1]
