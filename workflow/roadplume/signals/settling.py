"""From what each day's data say, the lags that are used, and the warnings about stated ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

import numpy as np
import polars as pl

from roadplume import clock
from roadplume.errors import InputError, warn
from roadplume.signals.lag_path import LagPath, tenths
from roadplume.signals.slowness import mean_delay

CLEARLY_OTHER_LAG = 3.0
CLEARLY_BETTER = 1.1
CLEARLY_MOVED = 3.0
"""Seconds between a day's least and greatest lag."""
NOTABLE_RESPONSE = 3.0
FEWEST_STANDARD_ERRORS = 3.0
PATH = ("path_seconds", "path_lags_s")


@dataclass(frozen=True)
class Timing:
    """What the configuration says of an instrument."""

    lag: float | None
    """None for `auto`."""
    response_time: float


def settle(found: pl.DataFrame, instrument: str, lag: float | None) -> pl.DataFrame:
    """One instrument's rows of `alignment`, from its rows of `lags`. `lag` is None for `auto`."""
    if lag is not None:
        unused = (pl.lit(None, found.schema[key]).alias(key) for key in PATH)
        return found.with_columns(*unused, lag_s=pl.lit(lag, pl.Float64), source=pl.lit("fixed"))
    good = found.filter("good")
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


def check_stated_lag(found: pl.DataFrame, instrument: str, lag: float, tz: tzinfo) -> None:
    """Warn if the data leave a stated lag during a day, or show another all day."""
    good = found.filter("good")
    moved = pl.col("found_max_lag_s") - pl.col("found_min_lag_s") > CLEARLY_MOVED
    if len(days := good.filter(moved)):
        more = f" (it also moves on {len(days) - 1} more days)" if len(days) > 1 else ""
        warn(
            f"{instrument}: the lag is set to {lag:g} s, but on {days['day'][0]} the data show one that "
            f"{_course(days.row(0, named=True), tz)}{more}. "
            "A wrong lag biases the factors. Set `lag: auto`."
        )
    # A slow response moves the best match too, and has its own warning.
    explained = _notable() & ((pl.col("lag_with_response_s") - lag).abs() <= CLEARLY_OTHER_LAG)
    other = good.filter(
        ~moved,
        ~explained.fill_null(False),
        (pl.col("found_lag_s") - lag).abs() > CLEARLY_OTHER_LAG,
        pl.col("found_correlation") > CLEARLY_BETTER * pl.col("correlation"),
    )
    if len(other):
        day, best = other["day"][0], other["found_lag_s"][0]
        more = f" (and another on {len(other) - 1} more days)" if len(other) > 1 else ""
        warn(
            f"{instrument}: the lag is set to {lag:g} s, but the data show {best:g} s on {day}{more}. "
            "A wrong lag biases the factors. Correct `lag`, or set `lag: auto`."
        )


def _course(row: Mapping[str, Any], tz: tzinfo) -> str:
    words = f"moves between {row['found_min_lag_s']:g} s and {row['found_max_lag_s']:g} s"
    if steps := LagPath.of_row(row).steps:
        second, size = max(steps, key=lambda step: abs(step[1]))
        words += f", with a step of {size:+.1f} s near {clock.label(second, tz)[11:16]}"
    return words


def _notable() -> pl.Expr:
    size = pl.col("response_time_s").abs()
    return (size >= NOTABLE_RESPONSE) & (size > FEWEST_STANDARD_ERRORS * pl.col("response_error_s"))


def check_responses(found: pl.DataFrame, station: str, timings: Mapping[str, Timing], reference: str) -> None:
    """Warn of a response time that is not stated and matters, and say what to set."""
    known = found.drop_nulls("response_time_s").with_columns(notable=_notable())
    days = {name: own for name in timings if len(own := known.filter(instrument=name))}
    slower = {
        name: float(np.median(own["response_time_s"]))
        for name, own in days.items()
        if 2 * own["notable"].sum() >= len(own) and abs(np.median(own["response_time_s"])) >= NOTABLE_RESPONSE
    }
    fastest = min(slower, key=lambda name: slower[name], default=None)
    if fastest and slower[fastest] < 0 and not timings[reference].response_time:
        response = -slower[fastest]
        # Once CO2 comes earlier by its mean delay, so must all that it is compared with.
        lags = {
            name: _lag_advice(own, mean_delay(own["response_time_s"].to_numpy()) + mean_delay(response))
            for name, own in days.items()
            if timings[name].lag is not None and slower.get(name, 0) < 0
        }
        warn(
            f"{station}.{reference}: CO2 responds about {response:.3g} s more slowly than {fastest}. "
            "Its plumes are then flatter than the pollutants', which biases factors. "
            f"Set `response_time: {response:.3g} s` on {reference}"
            f"{''.join(f', and {advice} on {name}' for name, advice in lags.items())}. "
            "Then run again, because every lag and response is measured against CO2."
        )
        return
    for name, response in slower.items():
        if response > 0 and not timings[name].response_time:
            lag = "and keep `lag: auto`" if timings[name].lag is None else f"with {_lag_advice(days[name])}"
            warn(
                f"{station}.{name}: {days[name]['signal'][0]} responds about {response:.3g} s more slowly "
                "than CO2. Its plumes are then flatter than CO2's, which biases factors. "
                f"Set `response_time: {response:.3g} s`, {lag}."
            )


def _lag_advice(days: pl.DataFrame, added: Any = 0) -> str:
    """One lag, if one serves all these days."""
    lags = days["lag_with_response_s"].to_numpy() + added
    moved = (days["found_max_lag_s"] - days["found_min_lag_s"]).to_numpy().max()
    if max(np.ptp(lags), moved) > CLEARLY_MOVED:
        return "`lag: auto`"
    return f"`lag: {tenths(float(np.median(lags))):g} s`"
