"""Numbers that carry their errors through arithmetic, to first order.

Each error keeps its cause, so one that two terms share, such as a field blank's in outlet minus inlet,
cancels instead of being counted twice.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from roadplume.statistics.intervals import Z


@dataclass(frozen=True)
class Uncertain:
    value: float
    errors: Mapping[Any, float] = field(default_factory=dict)
    """Per independent cause, the change in the value for one standard error. NaN where it is not known."""

    @property
    def error(self) -> float:
        return math.hypot(*self.errors.values())

    @property
    def half_width(self) -> float | None:
        """Of the 95 % interval, with the causes in quadrature; None if nothing is uncertain."""
        return Z * self.error if self.errors else None

    @property
    def known(self) -> bool:
        return math.isfinite(self.value)

    def __add__(self, other: "Uncertain") -> "Uncertain":
        return total([self, other])

    def __sub__(self, other: "Uncertain") -> "Uncertain":
        return self + other * -1

    def __mul__(self, other: "Uncertain | float") -> "Uncertain":
        if isinstance(other, Uncertain):
            return _linear(self.value * other.value, [(other.value, self), (self.value, other)])
        return _linear(self.value * other, [(other, self)])

    def __truediv__(self, other: "Uncertain | float") -> "Uncertain":
        """`MISSING` unless the divisor is positive: every divisor here is an amount of something."""
        divisor = other if isinstance(other, Uncertain) else Uncertain(other)
        if not divisor.value > 0:
            return MISSING
        value = self.value / divisor.value
        return _linear(value, [(1 / divisor.value, self), (-value / divisor.value, divisor)])


MISSING = Uncertain(math.nan, {None: math.nan})
ONE = Uncertain(1.0)


def _linear(value: float, slopes: Iterable[tuple[float, Uncertain]]) -> Uncertain:
    errors: dict[Hashable, float] = {}
    for slope, term in slopes:
        for cause, size in term.errors.items():
            errors[cause] = errors.get(cause, 0.0) + slope * size
    return Uncertain(value, errors)


def total(terms: Sequence[Uncertain]) -> Uncertain:
    return _linear(math.fsum(term.value for term in terms), ((1.0, term) for term in terms))


def mean(terms: Sequence[Uncertain], cause: Hashable) -> Uncertain:
    """The mean of repeats. Its one error is s/√n, or for a lone value that value's own."""
    if len(terms) < 2:
        return Uncertain(terms[0].value, {cause: terms[0].error}) if terms else MISSING
    middle = math.fsum(term.value for term in terms) / len(terms)
    spread = math.hypot(*(term.value - middle for term in terms))
    return Uncertain(middle, {cause: spread / math.sqrt(len(terms) * (len(terms) - 1))})
