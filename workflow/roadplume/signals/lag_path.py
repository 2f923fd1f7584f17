"""An instrument's lag through a day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from roadplume import clock
from roadplume.units import Array

Plain = float | Sequence[Sequence[float]]
"""A path among a job's settings: one lag, or the second and the lag of each corner."""


def tenths(seconds: float) -> float:
    return round(float(seconds), 1) + 0.0  # never −0


@dataclass(frozen=True)
class LagPath:
    """Straight lines between corners, and level beyond them. Two corners a second apart are a step."""

    seconds: tuple[int, ...]
    """By CO2's clock."""
    lags: tuple[float, ...]

    @classmethod
    def constant(cls, lag: float) -> "LagPath":
        return cls((0,), (lag,))

    @classmethod
    def of(cls, plain: Plain) -> "LagPath":
        if not isinstance(plain, Sequence):
            return cls.constant(plain)
        return cls(tuple(int(second) for second, _ in plain), tuple(lag for _, lag in plain))

    @classmethod
    def of_row(cls, row: Mapping[str, Any], otherwise: str = "lag_s") -> "LagPath":
        """From a row of `alignment` or `lags`, which has corners only if the lag varies."""
        if row.get("path_seconds"):
            return cls(tuple(row["path_seconds"]), tuple(row["path_lags_s"]))
        return cls.constant(row[otherwise])

    @property
    def plain(self) -> Plain:
        return list(zip(self.seconds, self.lags, strict=True)) if self.varies else self.lags[0]

    @property
    def varies(self) -> bool:
        return min(self.lags) < max(self.lags)

    @property
    def steps(self) -> list[tuple[int, float]]:
        """The first second after each step, and its size."""
        sizes = np.diff(self.lags)
        return [(self.seconds[i + 1], float(sizes[i])) for i in np.flatnonzero(np.diff(self.seconds) == 1)]

    @property
    def drift(self) -> float:
        """The change from the first corner to the last, apart from the steps."""
        return self.lags[-1] - self.lags[0] - sum(size for _, size in self.steps)

    def at(self, seconds: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(seconds, float), self.seconds, self.lags))

    def moved(self, seconds: int, lag: float) -> "LagPath":
        """With these added to every corner, and lags to a tenth of a second."""
        lags = (tenths(own + lag) for own in self.lags)
        return LagPath(tuple(own + seconds for own in self.seconds), tuple(lags))


def by_day(alignment: pl.DataFrame, instrument: str) -> dict[date, LagPath]:
    """The paths that an instrument's series are made with, from a station's table `alignment`."""
    return {row["day"]: LagPath.of_row(row) for row in alignment.filter(instrument=instrument).to_dicts()}


def each_second(paths: Mapping[date, LagPath], start: int, end: int, tz: tzinfo) -> Array:
    """The lag in each second of [start, end). A day without a path takes the nearest day's."""

    def parts() -> Iterator[Array]:
        for day, first, last in clock.days(start, end, tz):
            path = paths[min(paths, key=lambda known: abs(known - day))]
            yield path.at(np.arange(max(first, start), min(last, end)))

    return np.concatenate(list(parts()))
