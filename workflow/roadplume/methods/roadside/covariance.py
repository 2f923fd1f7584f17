"""Least squares where the errors are a sum of terms, each correlated in time and of a size that is learnt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from roadplume.units import Array, Mask

_BELIEF = 1.0
"""How many independent values a term's expected size is worth."""


def correlation(length: int, seconds: float) -> Array:
    """Between each two of `length` seconds, of something that takes about `seconds` to change."""
    return _correlation(256 * (length // 256 + 1), seconds)[:length, :length]


@lru_cache(32)
def _correlation(length: int, seconds: float) -> Array:
    from scipy.linalg import toeplitz

    apart = np.arange(length) / max(seconds, 1e-3)
    return np.asarray(toeplitz(np.where(apart < 8, np.exp(-0.5 * apart**2), 0)))


def varying(sizes: Array, seconds: float, weights: Array | float = 1.0) -> Array:
    """The covariance of a sum of independent signals. Each row of `sizes` is one's standard deviation."""
    if not seconds:
        return np.diag((sizes.T**2 * weights).sum(axis=1))
    products = (sizes.T * weights) @ sizes
    if seconds < np.inf:
        products *= correlation(sizes.shape[1], seconds)
    return products


def each(terms: Iterable[tuple[Array, float]], vector: Array) -> Array:
    """Each row's own covariance times a vector. A term holds the arguments of `varying`."""
    return np.asarray(sum(rows * ((rows * vector) @ correlation(len(vector), s)) for rows, s in terms))


def _inverse(covariance: Array, known: Mask) -> Array:
    """Among the known seconds, and zero elsewhere."""
    from scipy.linalg import lapack

    both = np.outer(known, known)
    # The trace of a ridge keeps smooth terms invertible. Air without any noise may need more.
    for ridge in covariance.diagonal().max() * 10.0 ** np.arange(-9, 3, 2):
        root, failed = lapack.dpotrf(covariance * both + np.diag(ridge + ~known), lower=True)
        if not failed:
            lower = lapack.dpotri(root, lower=True)[0]
            return np.asarray((lower + np.tril(lower, -1).T) * both)
    raise np.linalg.LinAlgError("a covariance is not positive")


@dataclass(frozen=True)
class Solution:
    """Generalised least squares of target = design · values + a straight line + errors."""

    values: Array
    covariance: Array
    gain: Array
    """values = gain · target."""
    line: Array
    precision: Array
    """The errors' inverse covariance, less what the values and the line take up. Zero where data lack."""
    pull: Array
    """precision · target. A term's covariance times this is the likeliest course of that term."""

    @classmethod
    def of(cls, errors: Array, design: Array, target: Array, widest: Array, level: float) -> Self:
        """`design` has a row for each value. `widest` and `level` bound the values and the line, loosely."""
        known, count = ~np.isnan(target), len(design)
        inverse = _inverse(errors, known)
        prior = np.append(widest, [level, level])
        rows = np.vstack([design, np.ones(len(known)), np.linspace(-1, 1, len(known))])
        scaled = rows * prior[:, None]
        weighted = scaled @ inverse
        covariance = np.linalg.inv(weighted @ scaled.T + np.eye(len(rows)))
        gain, filled = covariance @ weighted, np.where(known, target, 0)
        precision = inverse - weighted.T @ gain
        gain, covariance = gain * prior[:, None], covariance * np.outer(prior, prior)
        values = gain @ filled
        line = values[count:] @ rows[count:]
        return cls(
            values[:count], covariance[:count, :count], gain[:count], line, precision, precision @ filled
        )

    def evidence(self, terms: Iterable[Array]) -> Array:
        """For each term's covariance, how much of it the data show, and how much they were expected to."""
        return np.array([(self.pull @ term @ self.pull, np.vdot(self.precision, term)) for term in terms])


def learnt(variances: Array, expected: Array, evidence: Sequence[Array]) -> Array:
    """One step towards the terms' likeliest variances (restricted maximum likelihood)."""
    shown, due = np.sum(evidence, axis=0).T.clip(0) * variances
    return (variances * shown + _BELIEF * expected) / (due + _BELIEF)
