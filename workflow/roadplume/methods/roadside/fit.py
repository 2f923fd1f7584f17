"""Overlapping plumes fitted together: each species is a sum of the vehicles' CO2, each at its own ratio."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from roadplume.clock import Integers
from roadplume.methods.roadside.integrals import COVERAGE, Ratios
from roadplume.methods.roadside.linear import Problem, Strips, error_scale, misfit, persistence
from roadplume.methods.roadside.plumes import span_sums
from roadplume.methods.roadside.response import Response
from roadplume.methods.roadside.shapes import Decomposition
from roadplume.signals.grid import divide
from roadplume.units import Array, Mask

MOST_ALIKE = 0.7
"""The cosine between two plumes' curves above which they cannot be told apart."""
MOST_DOUBT = 0.35
"""The relative standard error of a plume's CO2 above which it cannot be told from its neighbours'."""
_EDGE = 0.02


@dataclass(frozen=True)
class Joint:
    """The plumes of one decomposition, ready for any species."""

    curves: Strips
    parts: Strips
    alternatives: list[Strips]
    background: Array

    @classmethod
    def of(cls, found: Decomposition) -> Self:
        others = (other.parts() for other in found.alternatives())
        small = [Strips(other.first, other.values.astype(np.float32)) for other in others]
        return cls(found.shapes.curves(), found.parts(), small, found.background)

    def limits(self) -> tuple[Integers, Integers, Integers]:
        """Each curve's start, peak and end, where it passes 2 % of its height."""
        first, values = self.curves.first, self.curves.values
        inside = values >= _EDGE * values.max(axis=1, keepdims=True)
        last = values.shape[1] - inside[:, ::-1].argmax(axis=1)
        return first + inside.argmax(axis=1) - 1, first + values.argmax(axis=1), first + last

    def shared(self) -> Mask:
        """The plumes within whose limits others add more than 2 %."""
        start, _, end = self.limits()
        own = self.curves.values.sum(axis=1)
        return span_sums(self.curves.total(len(self.background)), start, end) > (1 + _EDGE) * own

    def unresolved(self, tall: Mask) -> Mask:
        """The plumes that cannot be told from another. Only a `tall` one has CO2 enough to be in doubt."""
        failed = self._alike() | (self._doubtful() & tall)
        # Where most of the plumes around have failed, one that passes does so by chance.
        start, peak, end = self.limits()
        reach = peak - 2 * (end - start), peak + 2 * (end - start)
        seconds = peak.clip(0, len(self.background) - 1)
        bad, around = (
            span_sums(np.bincount(seconds[own]).astype(float), *reach) for own in (failed, slice(None))
        )
        return failed | (bad >= np.maximum(3, around / 2))

    def _alike(self) -> Mask:
        """The plumes whose curve is nearly another's."""
        columns = self.curves.columns(len(self.background))
        products = (columns.T @ columns).tocoo()
        size = np.sqrt(products.diagonal())
        close = products.data > MOST_ALIKE * size[products.row] * size[products.col]
        return np.bincount(products.row[close & (products.row != products.col)], minlength=len(size)) > 0

    def _doubtful(self) -> Mask:
        """The plumes whose CO2 could as well be a neighbour's."""
        area = self.parts.values.sum(axis=1)
        variance = np.mean([(other.values.sum(axis=1) - area) ** 2 for other in self.alternatives], axis=0)
        return np.sqrt(variance) > MOST_DOUBT * area

    def co2(self) -> Ratios:
        area = self.parts.values.sum(axis=1)
        return Ratios(np.ones(len(area)), np.zeros(len(area)), np.zeros(len(area)), area)

    def ratios(self, values: Array, noise: float, response: Response) -> tuple[Ratios, Strips, Array]:
        """A species' ratio in each plume, each vehicle's part of the signal, and its background.

        The ratios may be negative. Their errors hold the noise, what the fit misses, and how far they
        move among the alternative decompositions of CO2.
        """
        length, shown = len(values), response(self.parts)
        design, area = shown.columns(length), self.parts.values.sum(axis=1)
        near = Strips(shown.first, np.ones(shown.values.shape)).total(length) > 0
        known = near & ~np.isnan(values)
        offset, spread = (np.median(values[known]), np.std(values[known]) or 1.0) if known.any() else (0, 1.0)
        target = np.where(known, values - offset, np.nan)
        noise, size, roughness = max(noise, 0.002 * spread), np.zeros(length), 0.0
        # So wide that it only keeps a plume without data solvable.
        prior = 1e4 * spread / self.curves.values.max(axis=1).clip(1e-3)
        drift = max(noise, 0.01 * spread)
        for _ in range(4):
            weight = known / np.hypot(noise, roughness * size)
            problem = Problem(design, shown.first, weight, prior, drift)
            ratio, background = problem.solve(target)
            size = error_scale(abs(design) @ np.abs(ratio))
            roughness = misfit(target - design @ ratio - background, size, noise)
            drift = float(np.clip(problem.drift_of(background), noise / 4, 0.1 * spread + noise))
        fitted, moves = self.parts.total(length, ratio), []
        for other in self.alternatives:
            change = Strips(np.zeros(1, np.int64), (other.total(length, ratio) - fitted)[None])
            moves.append(problem.solve(response(change).total(length))[0])
        error = np.sqrt(
            problem.variances() * persistence((target - design @ ratio - background) * weight)
            + np.mean(np.square(moves), axis=0)
        )
        covered = divide((shown.values * shown.take(known.astype(float))).sum(axis=1), area) >= COVERAGE
        found = Ratios(np.where(covered, ratio, np.nan), error, error, area)
        return found, Strips(shown.first, shown.values * ratio[:, None]), background + offset
