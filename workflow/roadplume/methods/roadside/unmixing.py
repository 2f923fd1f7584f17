"""A species in plumes that overlap: the sum of the vehicles' CO2, each at its own ratio.

Where two vehicles of unlike ratios could swap CO2, the species says little about either. Those seconds get
little weight, so a ratio rests on its plume's steep rise and on the seconds that it has to itself.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from roadplume.clock import Integers
from roadplume.methods.roadside.covariance import Solution, correlation, each, learnt, varying
from roadplume.methods.roadside.fit import Fit
from roadplume.methods.roadside.integrals import COVERAGE, Ratios
from roadplume.methods.roadside.linear import Strips
from roadplume.methods.roadside.response import Response
from roadplume.methods.roadside.sharing import AIR, ROUNDS, Stretch, wander
from roadplume.signals.grid import divide
from roadplume.units import Array

MOST_DOUBT, MOST_DOUBT_OF_MEAN = 0.2, 0.15
"""A vehicle cannot be told from its neighbour if swapping CO2 gives its ratio a standard error over both of
these: a share of that ratio, and a share of the day's."""
_UNSTEADY = {0.0: 0.02, 3.0: 0.03}
"""By the seconds that it takes to change: the share by which a ratio is expected to vary within a plume."""
_MOST_UNSTEADY = 0.05
"""Of the slower of those. More would let a leader's second gust pass for its follower's exhaust."""
_JITTER = 0.2
"""The seconds by which a plume is expected to miss the day's lag."""
_LEAST_SMEAR = 0.9
"""A shorter response time is as likely to be CO2's noise, and would blur the rise on which a ratio rests."""
_PASSES, _SETTLED = 10, 0.005


@dataclass(frozen=True)
class Unmixed:
    """One species in all of a fit's plumes."""

    ratios: Ratios
    parts: Strips
    background: Array
    confused: Integers
    """Rows of a plume whose ratio hangs on how CO2 is shared out, and the neighbour that is most to blame."""
    sums: Array
    """Three rows: each plume's area of the species, of CO2 as this species corrects it, and of the CO2 in
    whose seconds the species has values."""
    covariance: Any
    """Sparse, of each plume's two areas in turn."""

    def together(self, plumes: Integers) -> tuple[float, float]:
        """The ratio of several plumes' summed exhaust, and its standard error."""
        own, carbon, seen = self.sums[:, plumes].sum(axis=1)
        if carbon <= 0 or seen < COVERAGE * self.ratios.co2[plumes].sum():
            return np.nan, np.nan
        slopes = np.repeat([1, -own / carbon], len(plumes)) / carbon
        places = np.append(2 * plumes, 2 * plumes + 1)
        return own / carbon, float(np.sqrt(abs(slopes @ (self.covariance[places][:, places] @ slopes))))


class _Mixture:
    """One species in one stretch. Its ratios and its errors' covariance are each improved by the other."""

    def __init__(self, fit: Fit, stretch: Stretch, values: Array, response: Response, usual: float) -> None:
        self.shares, self.usual = fit.sharing.shares(stretch), usual
        self.target = values[stretch.seconds].copy()
        length = len(self.target)
        self.seen = response(Strips(np.arange(length), np.ones((length, 1)))).columns(length).tocsr()
        # At either end, the instrument shows air that the stretch does not hold.
        self.target[np.abs(self.seen.sum(axis=1) - self.seen.sum(axis=1)[length // 2]) > 0.003] = np.nan
        self.offset = float(np.nanmin(self.target)) if not np.isnan(self.target).all() else 0.0
        self.shown = (self.seen @ self.shares.parts.T).T
        self.tamed = np.full(len(self.shown), usual)

    def solve(self, variances: Array) -> Solution:
        swaps, self.crossed, self.areas = self.shares.doubt(self.tamed)
        self.used, own = self.tamed, self.shown * self.tamed[:, None]
        self.unsteady = [(own, seconds) for seconds in _UNSTEADY]
        self.terms = [
            self.seen @ (self.seen @ swaps).T,
            varying(np.diff(own, prepend=own[:, :1]), np.inf),
            *(varying(*term) for term in self.unsteady),
            *(correlation(len(swaps), seconds) for seconds in AIR),
        ]
        errors = np.asarray(sum(x * term for x, term in zip(variances, self.terms, strict=True)))
        # So wide that they only keep a plume without data solvable.
        widest, level = np.full(len(own), 300 * self.usual), 1e3 * np.sqrt(variances[-len(AIR) :].sum())
        found = Solution.of(errors, self.shown, self.target - self.offset, widest, level)
        # A wild ratio of a plume that is barely seen must not set the weights.
        trust = 1 / (1 + found.covariance.diagonal() / (3 * self.usual) ** 2)
        self.tamed = self.usual + trust * (found.values - self.usual)
        return found

    def sums(self, found: Solution, variances: Array) -> tuple[Array, Array, Array]:
        """Each plume's area of the species and then of CO2, their covariance, and their gain on the target.

        The species' area holds what swaps and an unsteady ratio add to ratio · CO2. So its quotient with
        CO2's weighs each second by its exhaust, as the paper's sum does.
        """
        from scipy.linalg import block_diag

        areas = self.shares.parts.sum(axis=1)
        terms = [(np.sqrt(x) * rows, s) for x, (rows, s) in zip(variances[2:], self.unsteady, strict=False)]
        unsteady = each(terms, np.ones(len(self.target)))
        # The unknowns: the ratio, what its unsteadiness adds, and the CO2 that was swapped.
        crossed = np.vstack([unsteady, variances[0] * (self.seen @ self.crossed.T).T])
        prior = block_diag(np.diag(unsteady.sum(axis=1)), variances[0] * self.areas)
        gain, mixed = crossed @ found.precision, -found.gain @ crossed.T
        covariance = np.block([[found.covariance, mixed], [mixed.T, prior - gain @ crossed.T]])
        one = np.eye(len(areas))
        adding = np.block([[one * areas, one, one * self.used], [0 * one, 0 * one, one]])
        sums = adding @ np.append(found.values, crossed @ found.pull) + np.append(0 * areas, areas)
        return sums, adding @ covariance @ adding.T, adding @ np.vstack([found.gain, gain])

    def results(self, found: Solution, variances: Array, curves: Array) -> tuple[Array, Array]:
        """Rows for each plume, and the covariance of its two areas.

        The rows: its ratio, the two areas, the ratio's variance, the part of that from swaps, and the
        neighbour that is most to blame for those.
        """
        sums, covariance, gain = self.sums(found, variances)
        own, carbon = sums.reshape(2, -1)
        # A plume that a swap all but empties keeps its fitted ratio.
        kept = np.maximum(carbon, self.shares.parts.sum(axis=1) / 2).clip(1e-6)
        ratio = (own + found.values * (kept - carbon)) / kept
        slopes = np.hstack([np.diag(1 / kept), np.diag(-self.used / kept)])
        gain = slopes @ gain
        blame = np.abs(self.used[:, None] - self.used) * (curves @ curves.T)
        # Where the species departs from the fit by more than it does elsewhere, the errors grow to match.
        misfit = divide(curves @ found.pull**2, curves @ found.precision.diagonal())
        growth = np.sqrt(np.fmax(misfit, 1))
        covariance *= np.outer(np.tile(growth, 2), np.tile(growth, 2))
        variance = np.sum(slopes @ covariance * slopes, axis=1)
        swapped = variances[0] * growth**2 * np.sum(gain @ self.terms[0] * gain, axis=1)
        return np.array([ratio, own, carbon, variance, swapped, blame.argmax(axis=1)]), covariance


def _variances(sample: list[_Mixture], noise: float) -> Array:
    """Of each of a mixture's terms: swaps, jitter, an unsteady ratio, and the air."""
    expected = np.square([1, _JITTER, *_UNSTEADY.values(), *(noise * size for size in AIR.values())])
    variances = expected
    for step in range(ROUNDS + 2):
        evidence = [mixture.solve(variances).evidence(mixture.terms) for mixture in sample]
        # The ratios settle first.
        if step >= 2:
            variances = learnt(variances, expected, evidence)
            variances[0], variances[3] = max(variances[0], 1), min(variances[3], _MOST_UNSTEADY**2)
    return variances


def unmix(fit: Fit, values: Array, noise: float, response: Response) -> Unmixed:
    """Each plume's ratio, which may be negative, with its standard error."""
    from scipy import sparse

    if abs(response.smear) < _LEAST_SMEAR:
        response = Response(response.delay)
    length, shown = len(values), response(fit.parts)
    known, total = ~np.isnan(values), fit.parts.total(length)
    spread = float(np.std(values[known]) or 1.0) if known.any() else 1.0
    usual = spread / float(np.std(total) or 1.0)
    sample = [_Mixture(fit, stretch, values, response, usual) for stretch in fit.sharing.sample(values)]
    variances = _variances(sample, max(noise, 0.002 * spread))
    background, columns, blocks = np.full(length, np.nan), [], []
    for stretch in fit.sharing.stretches:
        mixture = _Mixture(fit, stretch, values, response, usual)
        for _ in range(_PASSES):
            found = mixture.solve(variances)
            if np.abs(mixture.tamed - mixture.used)[stretch.own].max() < _SETTLED * usual:
                break
        background[stretch.seconds] = mixture.offset + wander(found, variances[-len(AIR) :])
        results, covariance = mixture.results(found, variances, stretch.spread(fit.curves))
        results[-1] += stretch.plumes.start
        columns.append(results[:, stretch.own])
        order = np.arange(len(covariance)).reshape(2, -1)[:, stretch.own].T.ravel()
        blocks.append(covariance[np.ix_(order, order)])
    ratio, own, carbon, variance, swapped, neighbour = np.hstack(columns)
    error = np.sqrt(np.abs(variance))
    covered = (shown.values * shown.take(known * 1.0)).sum(axis=1)
    seen = divide(covered, fit.areas) >= COVERAGE
    of_day = divide(np.abs(own[seen]).sum(), carbon[seen].sum())
    bearable = np.maximum(MOST_DOUBT * np.abs(ratio), MOST_DOUBT_OF_MEAN * of_day)
    # Where noise is the larger part of the error, a joint factor would be no better.
    confused = np.flatnonzero(seen & (swapped > np.maximum(bearable**2, variance / 2)))
    return Unmixed(
        Ratios(np.where(seen, ratio, np.nan), error, error, fit.areas),
        replace(shown, values=shown.values * ratio[:, None]),
        background,
        np.column_stack([confused, neighbour[confused].astype(np.int64)]),
        np.array([own, carbon, covered]),
        sparse.block_diag(blocks, format="csr"),
    )
