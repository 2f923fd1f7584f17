"""CO2 in dense traffic, shared out among the vehicles.

A plume is h·exp(−((1 + z²)^(p/2) − 1) / p), with z = (t − t₀) / w. Each side has its own w and p: p = 2 is
a Gaussian, 1 an exponential tail, less a heavier one, and more a blunt end. The exponents and the typical
widths are fitted to all plumes together. Each plume has its own h and t₀, and its own width and skew, which
are held near the typical ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from roadplume.methods.roadside.linear import Problem, Strips, error_scale, misfit
from roadplume.methods.roadside.plumes import Trace
from roadplume.signals.grid import divide
from roadplume.units import Array, Mask

# Per plume: ln h, t₀, ln width, skew. Shared: ln w before and after the peak, and likewise p.
_OWN_STEP = np.array([[0.7], [1.0], [0.3], [0.3]])
_SHARED_STEP, _SHARED_PRIOR = 0.3, 0.7
_HEIGHT_PRIOR, _WIDTH_PRIOR, _SKEW_PRIOR = 1.0, 0.25, 0.12
_EXPONENTS = (0.5, 4.0)
_DRIFT = 0.003
"""Of the background from knot to knot, as a share of a typical plume. More would let it pose as tails."""
_NEGLIGIBLE = 2e-3
_ITERATIONS, _DRAWS = 14, 20


@dataclass(frozen=True)
class Shapes:
    frame: Strips
    """The seconds that each plume may reach."""
    own: Array
    shared: Array

    def _terms(self) -> tuple[Array, Array, Array, Array, Mask]:
        height, peak, width, skew = self.own[:, :, None]
        after = self.frame.seconds > peak
        scale = np.where(after, np.exp(self.shared[1] + width + skew), np.exp(self.shared[0] + width - skew))
        z, p = (self.frame.seconds - peak) / scale, np.where(after, self.shared[3], self.shared[2])
        power = np.exp(p / 2 * np.log1p(z**2))
        shape = np.exp((1 - power) / p)
        return np.exp(height) * np.where(shape > _NEGLIGIBLE, shape, 0), z, scale, power, after

    def curves(self) -> Strips:
        return replace(self.frame, values=self._terms()[0])

    def slopes(self, length: int) -> tuple[Strips, Strips, Array]:
        """The curves, their derivatives by their own parameters, and their sum's by the shared ones."""
        curve, z, scale, power, after = self._terms()
        p = np.where(after, self.shared[3], self.shared[2])
        pull = curve * z * power / (1 + z**2)
        by_width, by_exponent = pull * z, curve * (power - 1 - power * np.log(power)) / p**2
        own = np.concatenate([curve, pull / scale, by_width, np.where(after, by_width, -by_width)])
        sides = (slope * side for slope in (by_width, by_exponent) for side in (~after, after))
        shared = np.column_stack([replace(self.frame, values=side).total(length) for side in sides])
        return replace(self.frame, values=curve), Strips(np.tile(self.frame.first, 4), own), shared

    def moved(self, step: Array, share: float = 1.0) -> "Shapes":
        """No parameter moves further than its linearisation can be trusted."""
        own = self.own + share * step[:-4].reshape(4, -1).clip(-_OWN_STEP, _OWN_STEP)
        shared = self.shared + share * step[-4:].clip(-_SHARED_STEP, _SHARED_STEP)
        shared[:2], shared[2:] = shared[:2].clip(-1.5), shared[2:].clip(*_EXPONENTS)
        return replace(self, own=own, shared=shared)


@dataclass(frozen=True)
class Decomposition:
    shapes: Shapes
    background: Array
    excess: Array
    """Measured CO2 above the background."""
    noise: float
    problem: Problem

    def parts(self) -> Strips:
        """Each vehicle's CO2: its curve, and its share of what the curves miss.

        So the parts follow gusts, and shapes that the curves cannot take, as the other species do.
        """
        curves = self.shapes.curves()
        total = curves.total(len(self.excess))
        missed = np.nan_to_num(self.excess - total) * divide(total, total**2 + (2 * self.noise) ** 2)
        return replace(curves, values=curves.values * (1 + curves.take(missed)))

    def alternatives(self) -> Iterator["Decomposition"]:
        """Other decompositions that the data allow, the same on every run."""
        rng = np.random.default_rng(0)
        for _ in range(_DRAWS):
            step, shift = self.problem.draw(rng)
            yield replace(self, shapes=self.shapes.moved(step), excess=self.excess - shift)


def decompose(trace: Trace, co2: Array, peaks: Array, doubt: Array, width: float) -> Decomposition:
    """Fit a plume near each of the sorted `peaks`, known to `doubt` seconds, by Gauss-Newton steps.

    `width` is a typical plume's at half its height.
    """
    from scipy import sparse

    length, count, nearest = len(co2), len(peaks), np.round(peaks).astype(np.int64)
    before, after = round(2.5 * width) + 5, round(6 * width) + 8
    frame = Strips(nearest - before, np.zeros((count, before + after)))
    heights = trace.excess.take(nearest, mode="clip")
    typical = float(np.median(heights.clip(1)))
    own = np.stack([np.log(heights.clip(typical / 10)), peaks, np.zeros(count), np.zeros(count)])
    shapes = Shapes(frame, own, np.array([np.log(width / 2.8), np.log(width / 2.4), 2.0, 1.5]))
    centre = np.concatenate([own.ravel(), shapes.shared])
    spreads = np.full(count, _HEIGHT_PRIOR), doubt, np.full(count, _WIDTH_PRIOR), np.full(count, _SKEW_PRIOR)
    prior = np.concatenate([*spreads, np.full(4, _SHARED_PRIOR)])
    when = np.concatenate([np.tile(peaks, 4), np.full(4, np.inf)])
    near = replace(frame, values=frame.values + 1).total(length) > 0
    offset = float(np.median(trace.floor))
    target, background = np.where(near, co2 - offset, np.nan), trace.floor - offset
    noise, roughness = max(trace.noise, 0.003 * typical), 0.2
    for iteration in range(_ITERATIONS):
        curves, slopes, shared = shapes.slopes(length)
        total = curves.total(length)
        size = error_scale(np.maximum(total, (total + trace.values - offset - background) / 2))
        if iteration:
            roughness = max(misfit(target - background - total, size, noise), 0.02, roughness / 2)
        weight = ~np.isnan(target) / np.hypot(noise, roughness * size)
        design = sparse.hstack([slopes.columns(length), sparse.csc_array(shared)], format="csc")
        problem = Problem(design, when, weight, prior, _DRIFT * typical)
        now = np.concatenate([shapes.own.ravel(), shapes.shared])
        step, background = problem.solve(target - total, centre - now)
        # Half steps at the end settle the plumes that swing between two fits.
        shapes = shapes.moved(step, 1.0 if iteration < _ITERATIONS - 4 else 0.5)
    # The background was held stiffer than it may be, which its errors must not inherit.
    problem = Problem(design, when, weight, prior, max(noise, 4 * _DRIFT * typical))
    return Decomposition(shapes, background + offset, co2 - offset - background, noise, problem)
