"""A smooth curve for each vehicle's CO2: a body and a tail.

The body is h·exp(−((1 + z²)^(p/2) − 1) / p), with z = (t − t₀) / w. Each side has its own w and p: p = 2 is
a Gaussian, 1 an exponential, less a heavier one, and more a blunt end. The tail rises with the body, and
falls exponentially. The exponents, the tail's time and the typical widths are fitted to all plumes together.
Each plume has its own h and t₀, and its own width, skew and height of tail, which are held near the typical.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from roadplume.methods.roadside.linear import Problem, Strips, error_scale, misfit
from roadplume.methods.roadside.plumes import Trace
from roadplume.units import Array

# Per plume: ln h, t₀, ln width, skew, ln tail.
_OWN_STEP = np.array([[0.7], [1.0], [0.3], [0.3], [0.7]])
_HEIGHT_PRIOR, _WIDTH_PRIOR, _SKEW_PRIOR, _TAIL_PRIOR = 1.0, 0.3, 0.16, 0.7
# Shared: ln w before and after the peak, likewise p, and the logarithms of the tail's height and time.
_SHARED_STEP = np.array([0.3, 0.3, 0.3, 0.3, 0.7, 0.3])
_SHARED_PRIOR = np.array([0.7, 0.7, 0.7, 0.7, 1.5, 0.4])
# The typical tail is held to 7 % of the height. A higher one would pose as the body's fall, and outlast it.
_LOWEST, _HIGHEST = np.array([-1.5, -1.5, 1.0, 0.7, -9, 1.5]), np.array([5, 5, 4, 4, -2.6, 4])
_TAIL, _TAIL_SECONDS = 0.07, 15.0
_DRIFT = 0.003
"""Of the background from knot to knot, as a share of a typical plume. More would let it pose as tails."""
_NEGLIGIBLE, _NUDGE = 1e-3, 1e-4
_ITERATIONS = 16


@dataclass(frozen=True)
class Shapes:
    frame: Strips
    """The seconds that each plume may reach."""
    own: Array
    shared: Array

    def _values(self) -> Array:
        height, peak, width, skew, tail = self.own[:, :, None]
        since = self.frame.seconds - peak
        after = since > 0
        scale = np.where(after, np.exp(self.shared[1] + width + skew), np.exp(self.shared[0] + width - skew))
        p = np.where(after, self.shared[3], self.shared[2])
        body = np.exp((1 - (1 + (since / scale) ** 2) ** (p / 2)) / p)
        lingering = np.exp(self.shared[4] + tail - since.clip(0) / np.exp(self.shared[5])) * (1 - body)
        return np.exp(height) * (body + np.where(after, lingering, 0))

    def curves(self) -> Strips:
        values = self._values()
        return replace(
            self.frame, values=np.where(values > _NEGLIGIBLE * np.exp(self.own[0, :, None]), values, 0)
        )

    def slopes(self) -> tuple[list[Strips], list[Strips]]:
        """The curves' derivatives by each of their own parameters, and by each shared one."""
        now, inside = self._values(), self.curves().values > 0

        def slope(nudged: Shapes) -> Strips:
            return replace(self.frame, values=inside * (nudged._values() - now) / _NUDGE)

        return (
            [slope(replace(self, own=self.own + step[:, None])) for step in _NUDGE * np.eye(len(self.own))],
            [slope(replace(self, shared=self.shared + step)) for step in _NUDGE * np.eye(len(self.shared))],
        )

    def moved(self, step: Array, share: float) -> "Shapes":
        """No parameter moves further than its linearisation can be trusted."""
        own, shared = step[: self.own.size].reshape(self.own.shape), step[self.own.size :]
        shared = self.shared + share * shared.clip(-_SHARED_STEP, _SHARED_STEP)
        return replace(
            self,
            own=self.own + share * own.clip(-_OWN_STEP, _OWN_STEP),
            shared=shared.clip(_LOWEST, _HIGHEST),
        )


@dataclass(frozen=True)
class Curves:
    strips: Strips
    changes: list[Strips]
    """By how much each curve may change with each of its own parameters."""
    background: Array
    noise: float


def _solve(
    design: Any, when: Array, weight: Array, drift: float, target: Array, prior: Array, centre: Array
) -> tuple[Array, Array]:
    return Problem(design, when, weight, prior, drift).solve(target, centre)


def fit_curves(trace: Trace, co2: Array, peaks: Array, doubt: Array, width: float, longest: int) -> Curves:
    """Fit a plume near each of the sorted `peaks`, known to `doubt` seconds, by Gauss-Newton steps.

    `width` is a typical plume's at half its height, and `longest` how long a tail may last.
    """
    from scipy import sparse

    length, count, nearest = len(co2), len(peaks), np.round(peaks).astype(np.int64)
    before, after = round(2.5 * width) + 5, max(round(6 * width) + 8, longest + 15)
    frame = Strips(nearest - before, np.zeros((count, before + after)))
    heights = trace.excess.take(nearest, mode="clip")
    typical = float(np.median(heights.clip(1)))
    own = np.vstack([np.log(heights.clip(typical / 10)), peaks, np.zeros((3, count))])
    shared = np.array([np.log(width / 2.8), np.log(width / 2.4), 2.0, 1.5, *np.log([_TAIL, _TAIL_SECONDS])])
    shapes, centre = Shapes(frame, own, shared), np.concatenate([own.ravel(), shared])
    spreads = np.array(np.broadcast_arrays(_HEIGHT_PRIOR, doubt, _WIDTH_PRIOR, _SKEW_PRIOR, _TAIL_PRIOR))
    prior = np.concatenate([spreads.ravel(), _SHARED_PRIOR])
    when = np.concatenate([np.tile(peaks, len(own)), np.full(len(shared), np.inf)])
    near = Strips(frame.first - 30, np.ones((count, before + after + 30))).total(length) > 0
    offset = float(np.median(trace.floor))
    target, background = np.where(near, co2 - offset, np.nan), trace.floor - offset
    noise, roughness = max(trace.noise, 0.003 * typical), 0.2
    for iteration in range(_ITERATIONS):
        total, (by_own, by_shared) = shapes.curves().total(length), shapes.slopes()
        size = error_scale(np.maximum(total, (total + trace.values - offset - background) / 2))
        if iteration:
            roughness = max(misfit(target - background - total, size, noise), 0.02, roughness / 2)
        weight = ~np.isnan(target) / np.hypot(noise, roughness * size)
        together = sparse.csc_array(np.column_stack([slope.total(length) for slope in by_shared]))
        design = sparse.hstack([*(slope.columns(length) for slope in by_own), together], format="csc")
        solve = partial(_solve, design, when, weight, _DRIFT * typical, target - total)
        back = centre - np.concatenate([shapes.own.ravel(), shapes.shared])
        step, background = solve(prior, back)
        # If a shared parameter stops short of its step, the others must not count on the whole of it.
        allowed = shapes.moved(step, 1.0).shared - shapes.shared
        held = np.append(np.zeros(own.size, bool), np.abs(allowed - step[own.size :]) > 1e-9)
        if held.any():
            back[held] = allowed[held[own.size :]]
            step, background = solve(np.where(held, 1e-6, prior), back)
        # Half steps at the end settle the plumes that swing between two fits.
        shapes = shapes.moved(step, 1.0 if iteration < _ITERATIONS - 6 else 0.5)
    changes = [
        replace(slope, values=slope.values * np.minimum(spread, most)[:, None])
        for slope, spread, most in zip(shapes.slopes()[0], spreads, _OWN_STEP, strict=True)
    ]
    return Curves(shapes.curves(), changes, background + offset, noise)
