"""An event's signals paired with CO2, and their emission ratios (Zavala et al. 2006, section 2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from roadplume.methods.chase.events import Event
from roadplume.methods.chase.settings import Estimator
from roadplume.signals.corrections import reading_numbers
from roadplume.signals.grid import divide
from roadplume.signals.record import AIR_DENSITY, Marker, Record, column
from roadplume.statistics import regression
from roadplume.statistics.regression import FEWEST_POINTS, Fit, variance_of_sum
from roadplume.study.sums import Terms
from roadplume.units import Array, Mask


@dataclass(frozen=True)
class Paired:
    """Signals over an event and its two backgrounds, on the seconds in which all of them are usable."""

    record: Record
    inside: Mask
    values: dict[str, Array]
    """In series units, particles at the event's mean air density. NaN on every other second."""
    interval: int
    """The seconds to a reading of the slowest of them."""
    air_density: float

    def total(self, terms: Terms) -> Array:
        return np.sum([self.values[name] * weight for name, weight in terms.items()], axis=0)

    @property
    def seconds(self) -> Mask:
        return self.inside & ~np.isnan(self.values["CO2"])

    @property
    def backgrounds(self) -> list[Mask]:
        """The seconds without exhaust before the event and after it, where there are enough."""
        clean = ~np.isnan(self.values["CO2"]) & self.record.marked(Marker.background) & ~self.inside
        after = np.cumsum(self.inside) > 0
        return [side for side in (clean & ~after, clean & after) if side.sum() >= FEWEST_POINTS]


def pair(record: Record, event: Event, names: Sequence[str], subtract_baseline: bool = False) -> Paired:
    """CO2 and these signals. The faster are averaged over each reading of the slowest, or slopes sink."""
    grid, names = record.grid, list(dict.fromkeys(["CO2", *names]))
    inside = grid.within([(event.start, event.end)])
    density = grid[AIR_DENSITY][inside & ~np.isnan(grid[AIR_DENSITY])]
    mean_density = float(density.mean()) if len(density) else np.nan
    values = {}
    for name in names:
        values[name] = grid[name] - grid[column("baseline", name)] if subtract_baseline else grid[name]
        if record.species[name].kind != "gas":
            values[name] = values[name] * mean_density / grid[AIR_DENSITY]
    good = record.usable & ~np.isnan(np.sum(list(values.values()), axis=0))
    values = {name: np.where(good, series, np.nan) for name, series in values.items()}
    intervals = {name: interval_of(record, name, inside) for name in names}
    slowest = max(intervals, key=lambda name: intervals[name])
    if intervals[slowest] > 1:
        # A reading with one bad second in it comes out NaN as a whole.
        reading = reading_numbers(grid[slowest], intervals[slowest])
        values = {n: (np.bincount(reading, v) / np.bincount(reading))[reading] for n, v in values.items()}
    return Paired(record, inside, values, intervals[slowest], mean_density)


def interval_of(record: Record, name: str, seconds: Mask) -> int:
    return round(float(record.interval(name)[seconds].max(initial=1)))


def estimate(paired: Paired, terms: Terms, fit: Estimator, co2_noise: float) -> Fit | None:
    """The emission ratio of a sum of signals, in series units per ppm of CO2; None if there is none.

    Each way of fitting is linear in the signals, so the ratio of a sum is the sum of its parts' ratios.
    """
    x, y = paired.values["CO2"], paired.total(terms)
    noise = co2_noise * np.sqrt(interval_of(paired.record, "CO2", paired.inside) / paired.interval)
    # CO2 against itself has the same noise on both axes, which flattens nothing.
    corrected = fit == "errors_in_both" and terms.keys() != {"CO2"}
    method: regression.Method = "errors_in_both" if corrected else "least_squares"
    line = regression.fit(x[paired.inside], y[paired.inside], method, x_noise=noise, serial=True)
    if line and fit == "ratio_of_excesses":
        line = _ratio_of_excesses(paired, x, y, line)
    return line and replace(line, points=line.points // paired.interval)


def _ratio_of_excesses(paired: Paired, x: Array, y: Array, line: Fit) -> Fit | None:
    """ER = Σ(C − C_a) / Σ(CO2 − CO2_a) (eq. 6), the background running straight from before to after.

    The error adds the scatter within the event to that of each background's mean.
    """
    sides, seconds = paired.backgrounds, paired.seconds
    if not sides:
        return None
    time, centres = np.flatnonzero(seconds), [np.flatnonzero(side).mean() for side in sides]
    shares = [float(np.interp(time, centres, unit).mean()) for unit in np.eye(len(sides))]
    periods = [(seconds, 1.0), *((side, -share) for side, share in zip(sides, shares, strict=True))]
    pollutant, co2 = (sum(weight * v[period].mean() for period, weight in periods) for v in (y, x))
    slope = float(divide(pollutant, np.asarray(co2)))
    if np.isnan(slope):
        return None
    rest = y - slope * x
    variance = sum(
        variance_of_sum(rest[period] - rest[period].mean()) * (weight / period.sum()) ** 2
        for period, weight in periods
    )
    return replace(line, slope=slope, intercept=float(rest[seconds].mean()), slope_se=variance**0.5 / co2)
