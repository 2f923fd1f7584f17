"""The measured CO2, shared out among the vehicles, and how far that could be wrong.

A vehicle's CO2 is its smooth curve plus gusts. Gusts are random, and larger where the curve is high or its
tail is young. Their sizes are learnt from the day's CO2, along with those of the noise and the background.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from roadplume.clock import Integers
from roadplume.methods.roadside.covariance import Solution, correlation, each, learnt, varying
from roadplume.methods.roadside.linear import Strips
from roadplume.methods.roadside.shapes import Curves
from roadplume.units import Array

# By the seconds that each takes to change: its expected size, as a share of the curve, the peak or the noise.
_IN_BODY = {0.0: 0.03, 2.5: 0.08, 6.0: 0.15}
_IN_FRONT = {0.0: 0.05, 1.5: 0.1}
_IN_TAIL = {2.5: 0.1, 8.0: 0.1}
AIR = {0.0: 1.0, 1.5: 0.5, 6.0: 0.5, 25.0: 1.0}
_TAIL_FADES = 25.0
_HIDDEN = 1.6
"""Gusts in tails are taken to be this much larger than CO2 shows, since followers' curves take some up."""
_CORE, _LEAD = 120, 40
"""The seconds of traffic that are solved at once, and how many before them are seen too."""
_SAMPLE, ROUNDS = 8, 8
"""The stretches from which sizes are learnt, and the steps taken."""


@dataclass(frozen=True)
class Stretch:
    """Some minutes that are solved on their own."""

    seconds: slice
    plumes: slice
    """All that reach into it."""
    core: slice
    """Those among them that lie in it whole, and take their results from it."""

    @property
    def own(self) -> slice:
        """The core, counted from the first of `plumes`."""
        return slice(self.core.start - self.plumes.start, self.core.stop - self.plumes.start)

    def spread(self, strips: Strips) -> Array:
        """Plumes by seconds."""
        chosen, length = strips[self.plumes], self.seconds.stop - self.seconds.start
        rows = np.zeros((len(chosen.first), length + 2))
        np.put_along_axis(rows, (chosen.seconds - self.seconds.start).clip(-1, length) + 1, chosen.values, 1)
        return rows[:, 1:-1]

    def gathered(self, rows: Array, like: Strips) -> Array:
        """The reverse, for the core."""
        places = (like[self.core].seconds - self.seconds.start).clip(-1, rows.shape[1]) + 1
        return np.take_along_axis(np.pad(rows[self.own], ((0, 0), (1, 1))), places, 1)


def _stretches(first: Integers, width: int, length: int) -> list[Stretch]:
    """Cut at the longest waits, so that close neighbours are solved together."""
    cuts = [0]
    while (stop := int(np.searchsorted(first, first[cuts[-1]] + _CORE, "right"))) < len(first):
        half = (cuts[-1] + stop - 1) // 2
        cuts.append(stop - int(np.diff(first[half : stop + 1])[::-1].argmax()))
    found = []
    for begin, stop in pairwise([*cuts, len(first)]):
        start = int(np.clip(first[begin] - _LEAD, 0, length - 1))
        end = int(np.clip(first[stop - 1] + width, start + 1, length))
        reach = np.searchsorted(first, [start - width + 1, end]).tolist()
        plumes = slice(min(reach[0], begin), max(reach[1], stop))
        found.append(Stretch(slice(start, end), plumes, slice(begin, stop)))
    return found


@dataclass(frozen=True)
class Shares:
    """One stretch's CO2, given what was measured. Rows are plumes, and columns seconds."""

    gusts: list[tuple[Array, float]]
    """Each term's standard deviations, and the seconds that it takes to change."""
    solution: Solution
    parts: Array
    background: Array

    def _prior(self, weights: Array) -> Array:
        total = np.zeros_like(self.solution.precision)
        for seconds in dict.fromkeys(seconds for _, seconds in self.gusts):
            alike = [sizes for sizes, own in self.gusts if own == seconds]
            total += varying(np.vstack(alike), seconds, np.tile(weights, len(alike)))
        return total

    def doubt(self, ratios: Array) -> tuple[Array, Array, Array]:
        """What covariance remains: of Σ ratio · part, of the areas with that sum, and of the areas.

        The first is large where two vehicles of unlike ratios could swap CO2.
        """
        mixed, precision = self._prior(ratios), self.solution.precision
        areas = each(self.gusts, np.ones(len(mixed)))
        explained = precision @ mixed
        return (
            self._prior(ratios**2) - mixed @ explained,
            ratios[:, None] * areas - areas @ explained,
            np.diag(areas.sum(axis=1)) - areas @ precision @ areas.T,
        )


@dataclass(frozen=True)
class Sharing:
    co2: Array
    curves: Curves
    fronts: Strips
    tails: Strips
    """What gusts in each plume's rise, and in its tail, are in proportion to."""
    stretches: list[Stretch]
    variances: Array

    @classmethod
    def of(cls, co2: Array, curves: Curves) -> Self:
        from scipy.ndimage import gaussian_filter1d

        values = curves.strips.values
        height, since = (
            values.max(axis=1)[:, None],
            np.arange(values.shape[1]) - values.argmax(axis=1)[:, None],
        )
        tails = replace(curves.strips, values=(since > 0) * (height - values) * np.exp(-since / _TAIL_FADES))
        # A real plume's rise and top depart from a curve far more sharply than its fall does.
        rising = np.diff(values, prepend=0).clip(0)
        blurred = gaussian_filter1d(rising, 1.5)
        fronts = replace(tails, values=blurred * height / blurred.max(axis=1)[:, None])
        sizes = [
            *_IN_BODY.values(),
            *_IN_FRONT.values(),
            *_IN_TAIL.values(),
            *(curves.noise * size for size in AIR.values()),
        ]
        expected = np.square(sizes)
        found = cls(co2, curves, fronts, tails, _stretches(tails.first, values.shape[1], len(co2)), expected)
        sample = [(stretch, found._terms(stretch)) for stretch in found.sample(co2)]
        for _ in range(ROUNDS):
            evidence = [found._solved(stretch, terms).evidence(terms[1:]) for stretch, terms in sample]
            found = replace(found, variances=learnt(found.variances, expected, evidence))
        hidden = np.repeat([1, _HIDDEN**2, 1], [len(_IN_BODY) + len(_IN_FRONT), len(_IN_TAIL), len(AIR)])
        return replace(found, variances=found.variances * hidden)

    def sample(self, values: Array) -> list[Stretch]:
        """Stretches from all over the day in which a signal mostly exists."""
        known = np.array([np.mean(~np.isnan(values[stretch.seconds])) for stretch in self.stretches])
        usable = np.flatnonzero(known >= known.max() / 2)
        return [self.stretches[place] for place in usable[:: -(-len(usable) // _SAMPLE)]]

    def _gusts(self, stretch: Stretch) -> list[tuple[Array, float]]:
        sized = zip(
            (self.curves.strips, self.fronts, self.tails), (_IN_BODY, _IN_FRONT, _IN_TAIL), strict=True
        )
        return [(stretch.spread(sizes), seconds) for sizes, terms in sized for seconds in terms]

    def _terms(self, stretch: Stretch) -> list[Array]:
        """The covariance of the curves' own parameters, and then one for each of `variances`."""
        changes = np.vstack([stretch.spread(change) for change in self.curves.changes])
        gusts = (varying(*gust) for gust in self._gusts(stretch))
        return [changes.T @ changes, *gusts, *(correlation(changes.shape[1], seconds) for seconds in AIR)]

    def _solved(self, stretch: Stretch, terms: list[Array]) -> Solution:
        errors = sum((x * term for x, term in zip(self.variances, terms[1:], strict=True)), terms[0])
        rest = (self.co2 - self.curves.background)[stretch.seconds] - stretch.spread(self.curves.strips).sum(
            0
        )
        return Solution.of(errors, errors[:0], rest, rest[:0], 100 * self.curves.noise)

    def shares(self, stretch: Stretch) -> Shares:
        terms = self._terms(stretch)
        solution, sizes = self._solved(stretch, terms), np.sqrt(self.variances)
        gusts = [
            (size * rows, seconds) for size, (rows, seconds) in zip(sizes, self._gusts(stretch), strict=False)
        ]
        gusts += [(stretch.spread(change), np.inf) for change in self.curves.changes]
        parts = stretch.spread(self.curves.strips) + each(gusts, solution.pull)
        background = self.curves.background[stretch.seconds] + wander(solution, self.variances[-len(AIR) :])
        return Shares(gusts, solution, parts, background)


def wander(solution: Solution, variances: Array) -> Array:
    """The background: a solution's line, and those terms of `AIR` that are slower than noise."""
    slow = [(x, seconds) for x, seconds in zip(variances, AIR, strict=True) if seconds > 2]
    return sum((x * correlation(len(solution.pull), s) @ solution.pull for x, s in slow), solution.line)
