"""How a species' plumes differ in time from CO2's, after the lags and response times that were stated."""

from dataclasses import dataclass

import numpy as np

from roadplume.methods.roadside.linear import Problem, Strips
from roadplume.units import Array

LONGEST_DELAY = 10.0
_LONGEST_RESPONSE = 10.0
_SAMPLE = 60
"""The plumes that an estimate rests on."""
_EVIDENCE = 30
"""The fall in χ² that it takes to believe in a difference."""


@dataclass(frozen=True)
class Response:
    delay: float = 0.0
    """Seconds by which the centre of a plume comes later than in CO2."""
    smear: float = 0.0
    """The e-folding time by which the instrument is slower than CO2's; negative if CO2's is the slower."""

    @property
    def _kept(self) -> float:
        return float(np.exp(-1 / abs(self.smear))) if abs(self.smear) > 0.05 else 0.0

    @property
    def lag(self) -> float:
        """The part of the delay that the smear does not account for."""
        return self.delay - np.sign(self.smear) * self._kept / (1 - self._kept)

    def __call__(self, strips: Strips) -> Strips:
        """CO2's plumes as this instrument would show them. Their areas stay."""
        if self == Response():
            return strips
        from scipy.signal import lfilter

        kept, whole = self._kept, int(np.floor(self.lag))
        far = np.abs(np.arange(-1, 3) - (self.lag - whole))
        # Cubic interpolation, since a straight line between seconds would smear on its own.
        taps = np.where(far < 1, (1.5 * far - 2.5) * far**2 + 1, ((2.5 - far / 2) * far - 4) * far + 2)
        values = np.pad(strips.values, ((0, 0), (0, 4 + int(6 * max(self.smear, 0)))))
        if self.smear > 0:
            values = lfilter(taps * (1 - kept), [1, -kept], values)
        else:
            values = lfilter(np.convolve(taps, [1, -kept]) / (1 - kept), [1, 0], values)
        slight = np.abs(values) < 1e-4 * values.max(axis=1, keepdims=True)
        return Strips(strips.first + whole - 1, np.where(slight, 0, values))


def estimate(co2: Strips, signal: Array, noise: float, share: float, co2_noise: float = 0.0) -> Response:
    """The response with which CO2's plumes, each at its own ratio, best fit a signal.

    `signal` is NaN wherever a plume that is not among the strips has a say in it. A response has to
    remove at least `share` of the squared residuals. `co2_noise` is that in the strips.
    """
    from scipy.ndimage import maximum_filter1d
    from scipy.optimize import least_squares

    sample, target = _sample(co2, signal)
    known = ~np.isnan(target)
    if not len(sample.first) or known.sum() < 20 or not np.ptp(target[known]):
        return Response()
    spread = np.nanstd(target)
    target = (target - np.nanmedian(target)) / spread
    drift = max(noise / np.nanstd(signal), 0.02)
    peaks = np.sort(sample.first + sample.values.argmax(axis=1))
    # The misfit grows with a plume. Unless the largest are scaled down, one dirty vehicle decides alone.
    size = maximum_filter1d(np.nan_to_num(np.abs(target)), 31)
    large = max(float(np.quantile(size.take(peaks, mode="clip"), 0.7)), drift)
    weight = known * large / np.maximum(size, large)
    prior = 1e3 / sample.values.max(axis=1).clip(1e-6)

    def response(point: Array) -> Response:
        # A smear first shows in the width, by its square.
        return Response(float(point[0]), float(np.sign(point[1]) * np.sqrt(abs(point[1]))))

    def fitted(own: Response) -> tuple[Array, Array]:
        design = own(sample).columns(len(target))
        ratios, background = Problem(design, sample.first, weight / drift, prior, drift).solve(target)
        return ratios, ((target - design @ ratios - background) * weight)[known]

    # Smoothing CO2's noise away improves any fit, which is no sign of a slow instrument.
    ratios, missed = fitted(Response())
    carried = co2_noise**2 * Strips(sample.first, 1.0 * (sample.values != 0)).total(len(target), ratios**2)
    passed = float((carried * weight**2)[known].mean())
    rest = max(float(np.mean(missed**2)) - passed, np.mean((weight[known] * noise / spread) ** 2), 1e-12)

    def residuals(point: Array) -> Array:
        own = response(point)
        gain = np.sum(own(Strips(np.zeros(1, np.int64), np.ones((1, 1)))).values ** 2)
        return np.asarray(fitted(own)[1] * np.sqrt((rest + passed) / (rest + passed * gain)))

    # A delay of a whole headway fits as well as none, and gives each vehicle its neighbour's exhaust.
    longest = float(np.clip(np.median(np.diff(peaks)) / 2, 2.5, LONGEST_DELAY)) if len(peaks) > 1 else 5.5
    delays = (delay for delay in (0, -2, 2, -5, 5) if abs(delay) < longest - 0.2)
    costs = {delay: np.sum(residuals(np.array([delay, 0.0])) ** 2) for delay in delays}
    widest = np.array([longest, _LONGEST_RESPONSE**2])
    best = least_squares(
        residuals,
        [min(costs, key=costs.__getitem__) + 0.1, 0.3],
        bounds=(-widest, widest),
        diff_step=0.02,
        ftol=1e-2,
        max_nfev=12,
    )
    gain = costs[0] - 2 * best.cost
    clear = gain > max(
        _EVIDENCE * 2 * best.cost / known.sum(), share * costs[0], 1e-4 * np.nansum((target * weight) ** 2)
    )
    return response(best.x) if clear else Response()


def _sample(co2: Strips, signal: Array) -> tuple[Strips, Array]:
    """The run of plumes with the most CO2 where the signal exists, with the long waits between cut out."""
    if not len(co2.first):
        return co2, signal[:0]
    seen = np.sqrt((co2.values * co2.take(np.isfinite(signal).astype(float))).sum(axis=1).clip(0))
    begin = int(np.convolve(seen, np.ones(min(_SAMPLE, len(seen))), "valid").argmax())
    run = co2[begin : begin + _SAMPLE]
    near = Strips(run.first - 15, np.ones((len(run.first), run.values.shape[1] + 45))).total(len(signal)) > 0
    others = np.ones(len(seen))
    others[begin : begin + _SAMPLE] = 0
    target = np.where(co2.total(len(signal), others) != 0, np.nan, signal)[near]
    first = np.cumsum(near)[run.first.clip(0)] - 1 + run.first.clip(None, 0)
    return Strips(first, run.values), target
