"""An axis: its range, its ticks, and where a value lies on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from roadplume.drawing import text
from roadplume.units import Array

DAY = 86400
_TIME_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 2 * DAY)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PADDING = 0.05

Ticks = list[tuple[float, str]]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    zero: bool = False
    """Whether the range reaches to zero."""
    limits: tuple[float, float] | None = None
    """Absent: those of what is drawn."""
    names: Sequence[str] = ()
    """Categories, at 0, 1, 2… from the top."""
    time: int = 0
    """For seconds on a local clock, the least step between ticks."""


class Scale:
    """An axis that has been fitted to the values on it."""

    def __init__(self, axis: Axis, values: Array, most_ticks: int) -> None:
        self.axis, self.label = axis, axis.label
        self.low, self.high = self._range(values)
        if axis.names:
            self.ticks: Ticks = list(enumerate(axis.names))
        else:
            ticks = self._times if axis.time else self._decades if axis.log else self._steps
            self.ticks = ticks(most_ticks)

    def _stretched(self, values: Array) -> Array:
        if not self.axis.log:
            return values
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(values == -np.inf, values, np.log10(np.where(values > 0, values, np.nan)))

    def _range(self, values: Array) -> tuple[float, float]:
        axis = self.axis
        if axis.names:
            return len(axis.names) - 0.5, -0.5
        values = self._stretched(np.array(axis.limits, float) if axis.limits else values)
        values = values[np.isfinite(values)]
        if axis.zero or not len(values):
            values = np.append(values, 0)
        low, high = float(values.min()), float(values.max())
        if high - low <= 1e-11 * abs(high):
            room = axis.time or (0.5 if axis.log else abs(high) / 10 or 1)
            return low - (0 if axis.zero else room), high + room
        room = 0 if axis.limits else _PADDING * (high - low)
        return low - (0 if axis.zero and low == 0 else room), high + room

    def share(self, values: Array) -> Array:
        """From 0 at the axis's start to 1 at its end. An infinite value lies just outside."""
        stretched = self._stretched(values)
        share = np.clip((stretched - self.low) / (self.high - self.low), -20, 20)
        return np.where(np.isinf(stretched), np.clip(share, -0.01, 1.01), share)

    def _multiples(self, step: float) -> list[float]:
        low, high = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [index * step for index in range(low, high + 1)]

    def _steps(self, most: int) -> Ticks:
        size = max(abs(self.low), abs(self.high))
        exponent = text.magnitude(size) if not -3 <= text.magnitude(size) < 5 else 0
        if exponent:
            self.label = f"{self.label} (× {text.power(exponent)})".strip()
        while True:
            least = (self.high - self.low) / most
            place = text.magnitude(least)
            step = next(factor * 10.0**place for factor in (1, 2, 5, 10) if factor * 10.0**place >= least)
            place = text.magnitude(step * 1.001) - exponent
            comma = "," if size >= 1e4 else ""  # none in a year
            ticks = [
                (x, text.fixed(x / 10.0**exponent, place).replace(",", comma)) for x in self._multiples(step)
            ]
            if len(ticks) > 1:
                return ticks
            most += 1

    def _decades(self, most: int) -> Ticks:
        span = self.high - self.low
        exponent = math.floor(self.high) if self.high > 5 or self.high < -3 else 0
        if span > 2:
            decades = [round(x) for x in self._multiples(max(math.ceil(span / most - 0.3), 1))]
            plain = all(-3 <= k <= 4 for k in decades)
            return [(10.0**k, text.fixed(10.0**k, k) if plain else text.power(k)) for k in decades]
        if span < 0.8:
            linear = Scale(Axis(self.label, limits=(10**self.low, 10**self.high)), np.empty(0), min(most, 4))
            self.label = linear.label
            return linear.ticks
        if exponent:
            self.label = f"{self.label} (× {text.power(exponent)})".strip()
        return [
            (factor * 10.0**k, text.fixed(factor * 10.0 ** (k - exponent), k - exponent))
            for k in range(math.floor(self.low), math.ceil(self.high) + 1)
            for factor in ((1, 2, 5) if 3 * span <= most + 1 else (1, 3))
            if self.low <= k + math.log10(factor) <= self.high
        ]

    def _times(self, most: int) -> Ticks:
        least = max((self.high - self.low) / most, self.axis.time)
        step = next((step for step in _TIME_STEPS if step >= least), 7 * DAY * math.ceil(least / (7 * DAY)))

        def label(second: float) -> str:
            moment = datetime.fromtimestamp(second, UTC)
            if step < DAY:
                return moment.strftime("%H:%M" if step >= 60 else "%H:%M:%S")
            return f"{moment.day if step < 90 * DAY else moment.year} {_MONTHS[moment.month - 1]}"

        return [(second, label(second)) for second in self._multiples(step)]
