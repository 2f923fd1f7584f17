"""Finding how late an instrument shows the plumes that CO2 shows."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from roadplume.errors import InputError, warn
from roadplume.signals.corrections import slowed
from roadplume.signals.grid import moving_mean, moving_sum, shifted
from roadplume.units import Array

HIGH_PASS = 61
"""Seconds. Anything slower is drift, which two signals can share at any lag."""
FEWEST_SECONDS = 300
WEAKEST_CORRELATION = 0.1
FEWEST_STANDARD_ERRORS = 5.0
CLEARLY_OTHER_LAG = 3.0
CLEARLY_BETTER = 1.1


@dataclass(frozen=True)
class Match:
    """Rank correlation with CO2 at each lag."""

    lags: Array
    correlation: Array
    standard_error: float
    """Of the correlation between two unrelated signals as smooth as these."""

    @property
    def best(self) -> int:
        return int(np.argmax(self.correlation))

    @property
    def good(self) -> bool:
        """Whether the peak is beyond chance, and a peak rather than the end of the range."""
        peak, needed = self.correlation[self.best], FEWEST_STANDARD_ERRORS * self.standard_error
        if peak < WEAKEST_CORRELATION or not 0 < self.best < len(self.lags) - 1:
            return False
        # A few smooth plumes can need a correlation over 1. Fisher's z has no such ceiling, but evenly
        # spaced plumes match at several lags, so the peak must then stand clear of the others too.
        z, rival = np.arctanh(np.clip([peak, self._rival()], 0, 0.999))
        return bool(peak >= needed or (z >= needed and z - rival >= needed / 2))

    def _rival(self) -> float:
        """The highest correlation outside the peak's own hill."""
        hill = np.cumsum(self.correlation < self.correlation[self.best] / 2)
        others = (hill != hill[self.best]) | (self.correlation < self.correlation[self.best] / 2)
        return float(self.correlation[others].max(initial=0))


def _ranks(values: Array, width: int) -> Array:
    """The high-passed signal's ranks with mean 0 and variance 1; 0 where there is no value."""
    passed = values - moving_mean(values, width)
    present = ~np.isnan(passed)
    # Rounded, or the last bits of a flat stretch would be ranked as if they were plumes.
    size = float(np.max(np.abs(values[present]), initial=0)) or 1.0
    ranks = pl.Series(np.round(passed[present] / size, 9)).rank().to_numpy()
    out = np.zeros(len(values))
    if len(ranks) and ranks.std() > 0:
        out[present] = (ranks - ranks.mean()) / ranks.std()
    return out


def match(
    co2: Array, signal: Array, reach: int, co2_response: float = 0, response: float = 0, interval: float = 1
) -> Match | None:
    """Correlate two signals on one grid at lags of up to `reach` seconds either way.

    Each is first given the other's slowness, so that a slow response is not taken for a lag.
    None if they hardly overlap.
    """
    from scipy import fft

    co2, signal = slowed(co2, response), slowed(signal, co2_response)
    if interval > 1:
        co2 = np.where(np.isnan(co2), np.nan, moving_mean(co2, round(interval)))
    width = max(HIGH_PASS, round(5 * interval))
    size = fft.next_fast_len(len(co2) + reach, real=True)
    lags = np.arange(-reach, reach + 1)

    def sliding_products(first: Array, second: Array) -> tuple[Array, Array]:
        spectrum = np.conj(fft.rfft(first, size)) * fft.rfft(second, size)
        return fft.irfft(spectrum, size)[lags], np.abs(spectrum) ** 2

    counts = np.count_nonzero(~np.isnan(co2)), np.count_nonzero(~np.isnan(signal))
    if min(counts) == len(co2):
        pairs = (len(co2) - np.abs(lags)).astype(float)
    else:
        pairs = np.round(sliding_products(~np.isnan(co2) * 1.0, ~np.isnan(signal) * 1.0)[0])
    if pairs.max() < max(FEWEST_SECONDS, 10 * interval):
        return None
    products, power = sliding_products(_ranks(co2, width), _ranks(signal, width))
    correlation = (products / np.maximum(pairs, pairs.max() / 2)).clip(-1, 1)
    # Bartlett's formula, Σ ρx(k)·ρy(k) / n, by way of Parseval's theorem.
    variance = 2 * power.sum() / size / (counts[0] * counts[1]) / pairs.max()
    if interval > 1:
        variance = max(variance, interval / pairs.max() / 4)
    return Match(lags.astype(float), correlation, float(np.sqrt(variance)))


def busiest(co2: Array, length: int) -> slice:
    """The stretch of this length in which CO2 moves the most."""
    if len(co2) <= length:
        return slice(0, len(co2))
    activity = moving_sum(np.sqrt(np.abs(co2 - shifted(co2, -5))), length)
    first = int(np.argmax(activity[length // 2 : len(co2) - length // 2]))
    return slice(first, first + length)


def settle(found: pl.DataFrame, instrument: str, lag: float | None) -> pl.DataFrame:
    """One instrument's lag for each day, from the days' matches; `lag` is None for `auto`.

    `found` has day, found_lag_s, found_correlation, correlation (at the fixed lag) and good.
    """
    good = found.filter("good")
    if lag is not None:
        other = good.filter(
            (pl.col("found_lag_s") - lag).abs() > CLEARLY_OTHER_LAG,
            pl.col("found_correlation") > CLEARLY_BETTER * pl.col("correlation"),
        )
        if len(other):
            day, best = other["day"][0], other["found_lag_s"][0]
            more = f" (and another on {len(other) - 1} more days)" if len(other) > 1 else ""
            warn(
                f"{instrument}: the lag is set to {lag:g} s, but the data show {best:g} s on {day}{more}. "
                "A wrong lag makes factors too low. Correct `lag`, or set `lag: auto`."
            )
        return found.with_columns(lag_s=pl.lit(lag, pl.Float64), source=pl.lit("fixed"))
    if good.is_empty() and len(found):
        raise InputError(
            f"{instrument}: `lag: auto` found no day on which its signals clearly follow CO2. "
            "Check its `timezone`, widen `max_lag`, or state the `lag`."
        )
    nearest = good.select("day", lender="day", lag_s="found_lag_s")
    settled = found.join_asof(nearest, on="day", strategy="nearest")
    for row in settled.filter(~pl.col("good")).iter_rows(named=True):
        warn(
            f"{instrument}: on {row['day']} the correlation with CO2 is too weak to give a lag, "
            f"so that day borrows {row['lag_s']:g} s from {row['lender']}."
        )
    return settled.drop("lender").with_columns(
        correlation="found_correlation",
        source=pl.when("good").then(pl.lit("found")).otherwise(pl.lit("borrowed")),
    )
