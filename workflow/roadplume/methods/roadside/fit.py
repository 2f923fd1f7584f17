"""Plumes fitted together: each vehicle's CO2, and whether the fit can be trusted with it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from roadplume.clock import Integers
from roadplume.methods.roadside.linear import Strips
from roadplume.methods.roadside.plumes import Trace, span_sums
from roadplume.methods.roadside.shapes import Curves
from roadplume.methods.roadside.sharing import Sharing
from roadplume.units import Array, Mask

MOST_ALIKE = 0.75
"""The cosine between two plumes' curves above which they cannot be told apart."""
MOST_MISSED = 1.5
"""The factor, either way, by which the curves may miss the CO2 under a plume."""
MOST_STRETCHED = 3.0
"""The factor by which a curve may be wider than the day's median."""
_EDGE, _NEGLIGIBLE = 0.05, 0.02


@dataclass(frozen=True)
class Fit:
    """The plumes of one day, ready for any species."""

    sharing: Sharing
    curves: Strips
    parts: Strips
    """Each vehicle's CO2: its curve, and its gusts."""
    background: Array

    @classmethod
    def of(cls, co2: Array, curves: Curves) -> Self:
        sharing, parts, background = Sharing.of(co2, curves), [], curves.background.copy()
        for stretch in sharing.stretches:
            shares = sharing.shares(stretch)
            parts.append(stretch.gathered(shares.parts, curves.strips))
            background[stretch.seconds] = shares.background
        return cls(sharing, curves.strips, replace(curves.strips, values=np.vstack(parts)), background)

    @property
    def areas(self) -> Array:
        return self.parts.values.sum(axis=1)

    def limits(self) -> tuple[Integers, Integers, Integers]:
        """Each curve's start, peak and end, where it passes 5 % of its height."""
        first, values = self.curves.first, self.curves.values
        inside = values >= _EDGE * values.max(axis=1, keepdims=True)
        last = values.shape[1] - inside[:, ::-1].argmax(axis=1)
        return first + inside.argmax(axis=1) - 1, first + values.argmax(axis=1), first + last

    def shared(self) -> Mask:
        """The plumes within whose limits others add more than 2 %."""
        start, _, end = self.limits()
        own = self.curves.values.sum(axis=1)
        return span_sums(self.curves.total(len(self.background)), start, end) > (1 + _NEGLIGIBLE) * own

    def poor(self, trace: Trace) -> Mask:
        """The plumes under which the curves do not account for the measured CO2."""
        total = self.curves.total(len(self.background))
        # A fitted background could hide what the curves miss, so the trace's own floor is asked too.
        fitted, *measured = (
            (self.curves.values * self.curves.take(np.where(trace.gap, total, signal))).sum(axis=1)
            for signal in (total, trace.values - self.background, trace.excess)
        )
        missed = (np.maximum(*measured) > MOST_MISSED * fitted) | (fitted > MOST_MISSED * measured[0])
        # A curve that had to grow far wider than the rest holds CO2 of another source.
        widths = self.curves.values.sum(axis=1) / self.curves.values.max(axis=1)
        wrong = missed | (widths > MOST_STRETCHED * np.median(widths))
        # A wrong curve spoils those that it lies on.
        beneath = self.curves.take(self.curves.total(len(total), 1.0 * wrong))
        return wrong | ((self.curves.values * beneath).sum(axis=1) > fitted / 10)

    def alike(self) -> Integers:
        """The pairs of plumes whose curves are nearly the same."""
        columns = self.curves.columns(len(self.background))
        products = (columns.T @ columns).tocoo()
        size = np.sqrt(products.diagonal())
        close = products.data > MOST_ALIKE * size[products.row] * size[products.col]
        return np.column_stack([products.row, products.col])[close & (products.row < products.col)]
