"""What each method adds to the example campaign."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Truth:
    """A figure that the simulator knows, and the figure of summary.csv that should match it."""

    study: str
    group: str
    species: str
    unit: str
    statistic: Literal["recommended", "mean", "pooled"]
    value: float


@dataclass(frozen=True)
class Part:
    files: dict[str, bytes]
    """By path below data/."""
    truths: list[Truth]
