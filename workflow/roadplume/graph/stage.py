"""A stage: all the jobs of one rule, and one entry of dvc.yaml."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from roadplume.config.campaign import Config
from roadplume.steps.job import Site

if TYPE_CHECKING:
    from roadplume.graph.plan import Plan

Wildcards = Mapping[str, str]
Arguments = dict[str, Any]
CAMPAIGN = "campaign"
"""The one subject of a stage that has no wildcard."""
BLOCK = r"\d{4}-\d\d-\d\d_\d{4}-\d\d-\d\d"
"""A block of days is named by its first and its last."""
TRAIL = "results/trail"
STATION = "results/stations/{}"
STUDY = "results/studies/{}"


@dataclass(frozen=True)
class Stage:
    name: str
    """The rule's."""
    step: str
    """The function in `roadplume.steps`, as module.function."""
    wildcard: str | None
    """The wildcard that names a job's subject, such as station or study."""
    settings: Callable[["Plan"], dict[str, Arguments]]
    """Per subject, the step's keyword arguments. A step sees no others, and reruns when these change."""
    after: tuple[str, ...]
    """The stages whose outputs it reads."""
    outs: tuple[str, ...]
    """The files and folders that it writes, with {} for the subject."""
    split: str | None = None
    """The wildcard that cuts one subject into several jobs: block, or one whose values `parts` gives."""
    parts: Callable[["Plan", str], Iterable[str]] | None = None
    narrow: Callable[["Plan", Arguments, Wildcards], Arguments] | None = None
    """From a subject's arguments to one job's."""
    reads_trails: bool = False
    """Whether it also reads the trails of all the stages of analysis."""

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
        parts = [
            f"{{{self.wildcard}}}" if self.wildcard else CAMPAIGN,
            *([f"{{{self.split}}}"] if self.split else []),
        ]
        return "/".join([self.name, *parts])


def pollutants(config: Config, station: str) -> list[str]:
    """The species that get factors. Methanol that screens the seconds is capped by that, so it gets none."""
    screening = config.stations[station].self_sampling.signals
    return [name for name in config.station_species(station) if name not in screening]


def site(config: Config, station: str, with_baseline: bool = False) -> Site:
    settings = config.stations[station]
    recentre = with_baseline and settings.baseline.recentre
    slow = (unit for unit in settings.instruments.values() if unit.response_time)
    responses = {name: unit.response_time for unit in slow for name in unit.signals}
    return Site(station, settings.timezone, config.station_species(station), recentre, responses)
