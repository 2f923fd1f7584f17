"""Straight lines through paired values, with the slope's standard error."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from roadplume.units import Array

Method = Literal["least_squares", "errors_in_both"]
FEWEST_POINTS = 3
# A spread this far below the values themselves is rounding, not variation.
_ROUNDING = 1e-12
_STRONGEST_MEMORY = 0.97


@dataclass(frozen=True)
class Fit:
    slope: float
    intercept: float
    r2: float
    """The squared correlation, whatever the method; 0 where y is constant."""
    slope_se: float
    points: int


def fit(
    x: ArrayLike,
    y: ArrayLike,
    method: Method = "least_squares",
    *,
    x_noise: float | None = None,
    serial: bool = False,
) -> Fit | None:
    """The line y = intercept + slope·x through the finite pairs; None if under 3, or x does not vary.

    With S for sums of products about the means, `least_squares` gives Sxy / Sxx, which noise in x
    flattens. `errors_in_both` undoes that. Given `x_noise`, the standard deviation of x's errors, it is
    the moment estimator Sxy / (Sxx − (n − 1)·x_noise²), which needs to know nothing of y's errors.
    Without, it is the reduced major axis ±√(Syy / Sxx), which takes both as equally noisy for their spread.

    With `serial`, the pairs are evenly spaced in time, NaN marking the gaps, and the standard error allows
    for residuals that are autocorrelated and of unequal size.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    known = np.isfinite(x) & np.isfinite(y)
    points = int(known.sum())
    if points < FEWEST_POINTS:
        return None
    dx, dy = _centred(x[known]), _centred(y[known])
    sxx, sxy, syy = float((dx * dx).sum()), float((dx * dy).sum()), float((dy * dy).sum())
    noise = (x_noise or 0.0) ** 2 if method == "errors_in_both" else 0.0
    spread = sxx - (points - 1) * noise
    if spread <= 0:
        return None
    # Each point's score is its pull on the slope, times `spread`.
    if method == "errors_in_both" and x_noise is None and sxy and syy:
        slope = float(np.sign(sxy) * np.sqrt(syy / sxx))
        scores = (dy * dy - slope**2 * dx * dx) / (2 * slope)
    else:
        slope = sxy / spread
        scores = dx * (dy - slope * dx) + slope * noise * (points - 1) / points
    if serial:
        in_place = np.zeros(len(known))
        in_place[known] = scores
        variance = variance_of_sum(in_place) * points
    elif method == "least_squares":
        variance = float(((dy - slope * dx) ** 2).sum()) * sxx
    else:
        variance = float((scores**2).sum()) * points
    return Fit(
        slope=slope,
        intercept=float(y[known].mean() - slope * x[known].mean()),
        r2=min(sxy / sxx * sxy / syy, 1.0) if syy else 0.0,
        slope_se=float(np.sqrt(variance / (points - 2)) / spread),
        points=points,
    )


def variance_of_sum(terms: Array) -> float:
    """The variance of the sum of an evenly spaced, autocorrelated series whose mean is zero.

    The lag-1 autocorrelation ρ is filtered out, what remains is summed over √n lags with Bartlett's
    weights, and the result is divided by (1 − ρ)²: a prewhitened Newey–West estimate.
    """
    power = float((terms * terms).sum())
    if not power:
        return 0.0
    memory = float(np.clip((terms[1:] * terms[:-1]).sum() / power, 0, _STRONGEST_MEMORY))
    fresh = np.concatenate([terms[:1], terms[1:] - memory * terms[:-1]])
    width = max(int(np.sqrt(np.count_nonzero(terms))), 1)
    # Bartlett's weights are those of the squared moving sums.
    totals = np.cumsum(np.pad(fresh, width))
    moving = totals[width:] - totals[:-width]
    return float((moving * moving).sum()) / width / (1 - memory) ** 2


def _centred(values: Array) -> Array:
    varies = np.ptp(values) > _ROUNDING * np.abs(values).max()
    return values - values.mean() if varies else np.zeros(len(values))
