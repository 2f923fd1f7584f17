"""A step is a function that a rule runs, and a job is one run of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from roadplume import tables
from roadplume.tables import Row

Wildcards = Mapping[str, str]
Arguments = dict[str, Any]
Subjects = dict[str, Arguments]
"""By station, study or inventory: a step's keyword arguments."""
CAMPAIGN = "campaign"
"""The one subject of a step that has no wildcard."""
TRAIL = "results/trail"


@dataclass(frozen=True)
class Job:
    """Inputs and outputs go by their names in the rule."""

    subject: str
    input: Mapping[str, Sequence[str]]
    output: Mapping[str, str]
    span: tuple[int, int] = (0, 0)
    """For a job on a block of days: its first second, and the next block's."""

    def write(
        self, schema: str, table: pl.DataFrame | Sequence[Row], *outputs: str, about: Any = None
    ) -> None:
        """Validate a table and write it to these outputs; by default, to the one named like its schema."""
        frame = table if isinstance(table, pl.DataFrame) else tables.from_rows(table, schema)
        for output in outputs or (schema,):
            tables.write(frame, self.output[output], schema, about)


@dataclass(frozen=True)
class Step:
    """What a step reads and writes is said by its rule, and nowhere else."""

    function: Callable[..., None]
    settings: Callable[[Any], Subjects]
    """Picks from the configuration. The step sees no other settings, and reruns when these change."""
    wildcard: str | None
    """The one that names a job's subject, such as station or study."""
    split: str | None
    """The wildcard that cuts one subject into several jobs: block, or one whose values `parts` gives."""
    parts: Callable[[Arguments], Subjects] | None
    """From a subject's arguments to each job's."""

    @property
    def name(self) -> str:
        """Also that of its rule, and of its stage in dvc.yaml."""
        return self.function.__name__

    def subject(self, wildcards: Wildcards) -> str:
        return wildcards[self.wildcard] if self.wildcard else CAMPAIGN

    @property
    def trail(self) -> str:
        """The pattern of the file in which a job records its settings, inputs, outputs and warnings."""
        return f"{TRAIL}/{self._job}.json"

    @property
    def log(self) -> str:
        return f"logs/{self._job}.log"

    @property
    def _job(self) -> str:
        subject = f"{{{self.wildcard}}}" if self.wildcard else CAMPAIGN
        return f"{self.name}/{subject}/{{{self.split}}}" if self.split else f"{self.name}/{subject}"


def step(
    settings: Callable[[Any], Subjects],
    per: str | None = None,
    split: str | None = None,
    parts: Callable[[Arguments], Subjects] | None = None,
) -> Callable[[Callable[..., None]], Step]:
    return lambda function: Step(function, settings, per, split, parts)
