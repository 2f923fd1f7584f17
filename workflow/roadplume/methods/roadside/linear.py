"""Sparse least squares of many short plumes on a slowly wandering background."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from roadplume.clock import Integers
from roadplume.units import Array, Mask

KNOT_SPACING = 15


@dataclass(frozen=True)
class Strips:
    """One short signal for each plume: row k covers the seconds from `first[k]` on."""

    first: Integers
    values: Array

    @property
    def seconds(self) -> Integers:
        return self.first[:, None] + np.arange(self.values.shape[1])

    def __getitem__(self, chosen: Mask | Integers | slice) -> Self:
        return type(self)(self.first[chosen], self.values[chosen])

    def take(self, signal: Array) -> Array:
        """A whole signal at each strip's seconds, and 0 outside it."""
        seconds = self.seconds
        return np.where((seconds >= 0) & (seconds < len(signal)), signal.take(seconds, mode="clip"), 0.0)

    def total(self, length: int, amounts: Array | None = None) -> Array:
        """The sum of all strips, each times its amount."""
        values = self.values if amounts is None else self.values * amounts[:, None]
        sums = np.bincount(self.seconds.clip(-1, length).ravel() + 1, values.ravel(), length + 2)
        return np.asarray(sums[1:-1], float)

    def columns(self, length: int) -> Any:
        """As a sparse matrix of seconds by plumes."""
        from scipy.sparse import csc_array

        seconds = self.seconds
        kept = (self.values != 0) & (seconds >= 0) & (seconds < length)
        pointers = np.concatenate([[0], np.cumsum(kept.sum(axis=1))])
        return csc_array((self.values[kept], seconds[kept], pointers), (length, len(self.first)))


class Problem:
    """Minimises Σ (weight · (y − A·x − b))² + Σ (x / prior)² + Σ (Δb / drift)² over x and b.

    The background b is a broken line, and Δb its change from knot to knot. `when` places each column of A
    in time: in that order the normal equations are a narrow band, and cost in proportion to their length.
    """

    def __init__(
        self, design: Any, when: Array | Integers, weight: Array, prior: Array, drift: float
    ) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        self.count, self._weight, self._prior = design.shape[1], weight, prior
        knot, beyond = np.divmod(np.arange(len(weight)), KNOT_SPACING)
        knots, share = int(knot[-1]) + 2, beyond / KNOT_SPACING
        entries = np.column_stack([1 - share, share]).ravel(), np.column_stack([knot, knot + 1]).ravel()
        self._lines = sparse.csr_array((*entries, 2 * np.arange(len(weight) + 1)), (len(weight), knots))
        self._matrix = sparse.hstack([design, self._lines.tocsc()], format="csc")
        self._matrix.data *= weight[self._matrix.indices]
        self._matrix.eliminate_zeros()
        steps = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(knots - 1, knots)) / drift
        # The trace of a ridge keeps a background that has no data at all solvable.
        wander = steps.T @ steps + sparse.eye_array(knots) * 1e-10 / drift**2
        normal = self._matrix.T @ self._matrix + sparse.block_diag([sparse.diags_array(prior**-2.0), wander])
        self._order = np.argsort(np.concatenate([when, np.arange(knots) * KNOT_SPACING]), kind="stable")
        banded = sparse.csr_array(normal)[self._order].tocsc()[:, self._order]
        self._factors = splu(banded, permc_spec="NATURAL", diag_pivot_thresh=0, panel_size=1, relax=1)

    def solve(self, target: Array, centre: Array | float = 0.0) -> tuple[Array, Array]:
        """x, whose prior mean is `centre`, and the background at each second."""
        right = self._matrix.T @ (np.where(self._weight > 0, target, 0) * self._weight)
        right[: self.count] += centre / self._prior**2
        solution = np.empty_like(right)
        solution[self._order] = self._factors.solve(right[self._order])
        return solution[: self.count], self._lines @ solution[self.count :]


def error_scale(model: Array) -> Array:
    """What a fit's errors are in proportion to: the geometric mean of the model and its nearest peak.

    In proportion to the model alone, a plume's skirts would outweigh its body, and a wrong shape its area.
    """
    from scipy.ndimage import maximum_filter1d

    return np.sqrt(model.clip(0) * maximum_filter1d(model.clip(0), 7))


def misfit(residual: Array, size: Array, noise: float) -> float:
    """The share of a signal's `size` by which a fit misses it, beyond the noise: turbulence, for the most."""
    known = ~np.isnan(residual) & (size > 0)
    if not known.any():
        return 0.0
    large = known & (size >= np.quantile(size[known], 0.7))
    beyond = (residual[large] ** 2 - noise**2) / (size[large] ** 2 + (10 * noise) ** 2)
    return float(np.sqrt(max(np.minimum(beyond, 1).mean(), 0)))
