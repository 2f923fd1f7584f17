"""What the rules are written with: input functions, parameters, and the call that runs a step."""

import atexit
import importlib
import json
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from roadplume import digests, files
from roadplume.config.base import data_files
from roadplume.errors import InputError, collect_warnings
from roadplume.graph import grouping
from roadplume.graph.plan import Plan
from roadplume.graph.stage import STATION, STUDY, Wildcards
from roadplume.graph.stages import ANALYSIS, STAGES
from roadplume.graph.trail import Trail, plain
from roadplume.signals import baseline, series
from roadplume.steps.job import Job

InputFunction = Callable[[Any], list[str]]
ERROR, WARNING = "error: ", "warning: "


@contextmanager
def reported() -> Iterator[None]:
    """Show an InputError as Snakemake shows its own: a message, without a traceback."""
    from snakemake.exceptions import WorkflowError

    try:
        yield
    except InputError as error:
        raise WorkflowError(str(error)) from None


class Wiring:
    """The `Plan`, in the terms that Snakemake asks for."""

    def __init__(self, checkpoints: Any, only: str | None = None) -> None:
        """`only` is the one stage that DVC has asked for; all that it reads is then on disk already."""
        with reported():
            self.plan = Plan()
            self.plan.check_files()
        self.only = only
        self.wants_all = False
        """Whether Snakemake was asked for every result."""
        self._began = time.time()
        grouping.leave_running_groups_alone()
        if not only:
            self.plan.wait_for = lambda name, station: getattr(checkpoints, name).get(station=station)
        atexit.register(self.plan.hashes.save)

    def on_disk(self) -> Plan:
        """A plan that takes the checkpoints' tables as they are, and waits for none."""
        return Plan(self.plan.config, self.plan.hashes)

    def trail(self, stage: str) -> str:
        return STAGES[stage].trail

    def subjects(self, stage: str) -> str:
        """A wildcard constraint that matches the subjects of one stage."""
        return "|".join(map(re.escape, self.plan.settings(stage))) or "(?!)"

    def fingerprint(self, stage: str) -> Callable[[Any], str]:
        """A parameter that changes with the code, a job's settings, or the content of the user's files."""

        def digest(wildcards: Any) -> str:
            arguments = self.plan.arguments(stage, dict(wildcards.items()))
            files = [self.plan.hashes.of_file(file) for file in data_files(arguments)]
            return digests.of_bytes(json.dumps([self.plan.code, plain(arguments), files]).encode())

        return digest

    def files(self, stage: str) -> InputFunction:
        """The user's files that a job's settings name.

        Snakemake would take braces for a wildcard, and fails on an input that is dated in the future.
        The fingerprint covers such files all the same.
        """

        def paths(job: Wildcards) -> list[str]:
            named = map(str, data_files(self.plan.arguments(stage, job)))
            return [file for file in named if "{" not in file and Path(file).stat().st_mtime < self._began]

        return _input(paths)

    def targets(self, rules: Any) -> list[InputFunction]:
        """Every output of every job, intermediates too: DVC tracks them all."""
        names = [self.only] if self.only else list(STAGES)

        def noted(_: Any) -> list[str]:
            self.wants_all = True
            return []

        return [noted, *(f for name in names for f in self._each(name, *getattr(rules, name).output))]

    def trails(self) -> InputFunction:
        return _input(lambda _: [s.trail.format(**job) for s in ANALYSIS for job in self.plan.jobs(s.name)])

    def every(self, stage: str, pattern: str) -> InputFunction:
        """That output of every job of a stage."""
        return _input(lambda _: [_fill(pattern, job) for job in self.plan.jobs(stage)])

    def sources(self, stage: str, wildcard: str, pattern: str) -> InputFunction:
        """That output of each study, set of stated factors or station that a job's settings name."""

        def paths(job: Wildcards) -> list[str]:
            named = self.plan.arguments(stage, job)["sources"][wildcard]
            return [_fill(pattern, {wildcard: source.name}) for source in named]

        return _input(paths)

    def _each(self, stage: str, *patterns: str) -> list[InputFunction]:
        """A function for each subject, so that one which waits for a checkpoint holds up no other."""

        def of(subject: str) -> InputFunction:
            return _input(
                lambda _: [_fill(p, job) for job in self.plan.jobs(stage, subject) for p in patterns]
            )

        return [of(subject) for subject in self.plan.settings(stage)]

    def all_jobs(self, stage: str, pattern: str) -> InputFunction:
        """That output of every job that the stage has for this job's subject."""
        return _input(
            lambda job: [_fill(pattern, w) for w in self.plan.jobs(stage, STAGES[stage].subject(job))]
        )

    def tables(self) -> InputFunction:
        """The instrument tables that have a say in a block."""

        def near(job: Wildcards) -> list[str]:
            instruments = self.plan.config.stations[job["station"]].instruments.values()
            rows = self.plan.near(job["station"], job["block"], max(map(series.reach, instruments)))
            return [table for _, table in rows]

        return _input(near)

    def near(self, layer: str, margin: Callable[[Wildcards], float] = lambda _: 0) -> InputFunction:
        """A layer's table for a block, and for its neighbours if they have rows within the margin."""

        def paths(job: Wildcards) -> list[str]:
            station, seconds = self.plan.station_of(job), margin(job)
            near = self.plan.near(station, job["block"], seconds) if seconds else [(job["block"], "")]
            return sorted(_layer(station, layer, block) for block, _ in near)

        return _input(paths)

    def baseline_reach(self, job: Wildcards) -> float:
        settings = self.plan.config.stations[job["station"]].baseline
        return baseline.reach(settings.window, settings.smoothing)

    def setting(self, stage: str, key: str) -> Callable[[Wildcards], Any]:
        return lambda job: self.plan.arguments(stage, job)[key]

    def record(self, layer: str) -> InputFunction:
        """A layer's tables for all the blocks of a station, or of each station that a study names."""

        def paths(job: Wildcards) -> list[str]:
            names = (
                [job["station"]]
                if "station" in job
                else self.plan.config.studies[job["study"]].station_names()
            )
            return [_layer(name, layer, block) for name in names for block in self.plan.blocks(name)]

        return _input(paths)

    def observations(self) -> InputFunction:
        """A study's observations: a table for each block of a fleet study, and one for any other."""

        def paths(job: Wildcards) -> list[str]:
            folder = f"{STUDY.format(job['study'])}/observations"
            blocks = self.plan.jobs("windows", job["study"])
            return [f"{folder}/{own['block']}.parquet" for own in blocks] or [f"{folder}.parquet"]

        return _input(paths)

    def run(self, stage: str, wildcards: Any, inputs: Any, outputs: Any, log: Any) -> None:
        """Run a job's step, and leave its trail and its log."""
        plan, spec, job = self.plan, STAGES[stage], dict(sorted(wildcards.items()))
        module, function = spec.step.split(".")
        step = getattr(importlib.import_module(f"roadplume.steps.{module}"), function)
        named = {key: [value] if isinstance(value, str) else list(value) for key, value in inputs.items()}
        written = {key: str(path) for key, path in outputs.items() if key != "trail"}
        span = plan.span(plan.station_of(job), job["block"]) if "block" in job else (0, 0)
        arguments = plan.arguments(stage, job)
        read = {
            path: plan.hashes.of_file(path) for path in sorted(map(str, [*inputs, *data_files(arguments)]))
        }
        lines: list[str] = []
        began = time.monotonic()
        files.keep_receipts()
        with reported(), collect_warnings() as warnings:
            try:
                try:
                    step(Job(spec.subject(job), named, written, span), **arguments)
                finally:
                    plan.check_unchanged({str(file): read[file] for file in data_files(arguments)})
                made = {path: plan.hashes.of_file(path) for path in written.values()}
                Trail(stage, job, plan.code, plain(arguments), read, made, warnings).write(outputs.trail)
                lines.append(f"seconds: {time.monotonic() - began:.3f}")
            except InputError as error:
                lines.append(f"{ERROR}{error}")
                raise
            finally:
                lines = [f"{WARNING}{text}" for text in warnings] + lines
                files.write(log[0], "".join(f"{line}\n" for line in lines))


def _input(paths: Callable[[Wildcards], list[str]]) -> InputFunction:
    return lambda wildcards: list(dict.fromkeys(paths(dict(wildcards.items()))))


def _layer(station: str, layer: str, block: str) -> str:
    return f"{STATION.format(station)}/{layer}/{block}.parquet"


def _fill(pattern: str, wildcards: Wildcards) -> str:
    # Snakemake writes a constraint into the braces, and it may hold braces of its own.
    return re.sub(r"\{(\w+)(?:,(?:[^{}]|\{[^{}]*\})*)?\}", lambda found: wildcards[found[1]], str(pattern))
