"""Lags that change during a day, and responses that nobody stated."""

import re
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.signal import lfilter

from roadplume.graph.plan import Plan
from roadplume.provenance import lines
from roadplume.signals.alignment import Pair, examine
from roadplume.signals.corrections import retimed
from roadplume.signals.lag_path import LagPath
from roadplume.simulate.vendors import late
from tests.campaigns import Campaign, fleet, instrument, table

HOURS = 3 * 3600
SECONDS = np.arange(HOURS)
START = datetime(2024, 4, 15, 9)


def road(seed, every=12):
    """Simulated CO2 and BC: overlapping, ragged plumes of vehicles whose factors differ widely."""
    rng = np.random.default_rng(seed)
    passing = (rng.random(HOURS) < 1 / every) * rng.lognormal(5.5, 0.8, HOURS)
    gusts = np.exp(lfilter([0.35], [1, -0.6], rng.normal(size=HOURS)))
    co2, bc = (
        lfilter([0.04], [1, -1.6, 0.64], amount) * gusts
        for amount in (passing, passing * rng.lognormal(-1.5, 1, HOURS))
    )
    return 420 + co2 + rng.normal(0, 0.7, HOURS), 3 + bc


def shown(values, lag=0.0, noise=0.3):
    return np.interp(SECONDS - lag, SECONDS, values) + np.random.default_rng(0).normal(0, noise, HOURS)


def found(co2, signal, interval=1):
    return examine(Pair.of(co2, signal, interval=interval), 180)


@pytest.mark.parametrize(
    ("lag", "steps"),
    [
        (2.5 + 0 * SECONDS, 0),
        (30 * SECONDS / HOURS, 0),
        (3 * np.sin(SECONDS / 1500), 0),
        (40.0 * (SECONDS > 6000), 1),
        (-2.0 * (SECONDS > 4000), 1),
        (SECONDS % 3600 / 600, 2),
    ],
    ids=["fraction", "drift", "wander", "step", "small step", "set every hour"],
)
def test_a_lag_is_followed_to_a_fraction_of_a_second(lag, steps):
    co2, bc = road(1)
    path = found(co2, shown(bc, lag)).path
    own = path.at(SECONDS)
    assert np.quantile(np.abs(own - np.interp(SECONDS + own, SECONDS, lag)), 0.95) < 0.5
    assert len(path.steps) == steps


@pytest.mark.parametrize("trouble", ["noise", "quiet", "sparse", "dust", "slow", "minutes", "holes", "dead"])
@pytest.mark.parametrize("seed", [2, 3])
def test_a_steady_lag_stays_steady(trouble, seed):
    co2, bc = road(seed, every=300 if trouble == "sparse" else 12)
    rng, middle = np.random.default_rng(seed), (SECONDS > 3000) & (SECONDS < 8000)
    other = road(seed + 100)[1]
    if trouble == "quiet":
        co2, bc = np.where(middle, rng.normal(420, 0.7, HOURS), co2), np.where(middle, 3, bc)
    signal = {
        "noise": lambda: shown(bc, 7, noise=25),
        "dust": lambda: shown(bc + 2 * other, 7),
        "slow": lambda: shown(lfilter([0.1], [1, -0.9], bc), 7),
        "minutes": lambda: shown(bc, 7).reshape(-1, 60).mean(axis=1).repeat(60),
        "holes": lambda: np.where(rng.random(HOURS) < 0.3, np.nan, shown(bc, 7)),
        "dead": lambda: np.where(middle, other, shown(bc, 7)),
    }.get(trouble, lambda: shown(bc, 7))()
    result = found(co2, signal, 60 if trouble == "minutes" else 1)
    assert (result.match.good, result.path.varies) == (True, False)
    assert result.lag == approx(7, abs={"slow": 6, "minutes": 10}.get(trouble, 0.4))


def test_co2_that_runs_only_in_busy_minutes_gives_the_right_lag():
    co2 = road(4)[0]
    running = SECONDS % 5000 < 600
    result = found(np.where(running, co2, np.nan), shown(np.where(running, 0.2 * co2, 84), 4, noise=0.1))
    assert (result.lag, result.path.varies) == (4, False)
    assert 0.8 < result.match.peak < 1


@pytest.mark.parametrize(("co2_response", "response"), [(0, 0), (0, 4), (0, 15), (6, 0), (5, 5)])
def test_a_response_is_told_from_a_lag_and_from_noise(co2_response, response):
    def slow(values, seconds):
        kept = np.exp(-1 / seconds) if seconds else 0
        return lfilter([1 - kept], [1, -kept], values - values[0]) + values[0]

    co2, bc = road(5)
    result = found(slow(co2, co2_response), shown(slow(bc, response), 9, noise=3)).slowness
    assert result.seconds == approx(response - co2_response, abs=1, rel=0.2)
    assert result.lag == approx(9, abs=0.8)


def test_moving_by_a_drifting_lag_keeps_each_plumes_area_and_widens_no_gap():
    plumes = np.where(SECONDS % 100 == 50, 10.0, 0)
    lags = LagPath((0, HOURS), (-0.3, 10.2)).at(SECONDS)
    assert np.nansum(retimed(plumes, lags).reshape(-1, 100), axis=1) == approx(10, rel=0.001)
    holes = np.where(SECONDS % 7 == 3, np.nan, 1.0)
    assert np.isnan(retimed(holes, lags)).mean() == approx(1 / 7, abs=0.002)


def test_no_reading_is_used_twice_after_a_step_back():
    moved = retimed(np.arange(10.0), LagPath((3, 4), (2, 0)).at(np.arange(10)))
    assert np.nan_to_num(moved, nan=-1).tolist() == [2, 3, 4, 5, -1, -1, 6, 7, 8, 9]


def test_the_simulator_gives_a_varying_lag_and_a_slow_response():
    ramp = air(0).head(100).with_columns(BC=np.arange(100.0))
    drifting = late(ramp, lambda elapsed: 2.25 + elapsed / 100).filter(time=START + timedelta(seconds=52))
    assert drifting["BC"].item() == approx(52 - 2.25 - 0.5)
    step = late(ramp.with_columns(BC=(np.arange(100) >= 10) * 1.0), 0, response_time=5)
    assert step["BC"][14] == approx(1 - np.exp(-1))


def air(seed, start=START):
    co2, bc = road(seed)
    time = pl.datetime_range(start, start + timedelta(seconds=HOURS - 1), "1s", eager=True)
    return pl.DataFrame({"time": time, "CO2": co2, "BC": bc})


def campaign(folder, co2, bc, licor=None, **keys):
    instruments = {
        "licor": instrument("co2*.csv", "CO2", **(licor or {})),
        "aeth": instrument("bc*.csv", "BC", **keys),
    }
    return Campaign(
        folder, fleet(instruments), {"co2.csv": table(co2, "CO2"), "bc.csv": table(bc, "BC")}
    ).run()


def aeth(made):
    return made.csv("stations/van/alignment.csv").filter(instrument="aeth").row(0, named=True)


def mismatch(made, true):
    """Of the series' BC from the air's, as a share of its excess."""
    series = made.layer("series").with_columns(pl.col("time").dt.replace_time_zone(None) - timedelta(hours=6))
    both = series.join(true, on="time").drop_nulls()
    assert len(both) > 0.99 * HOURS
    return (both["BC"] - both["BC_right"]).abs().sum() / (both["BC_right"] - 3).sum()


def test_the_path_makes_the_series_and_the_trace_and_a_new_day_leaves_it_alone(tmp_path, monkeypatch):
    true = air(6)
    drifting = late(true, lambda elapsed: elapsed / 1800)
    set_forward = pl.concat([drifting[:7200], late(drifting[7200:], 40)])
    made = campaign(tmp_path, true, set_forward, lag="auto")
    row = aeth(made)
    assert [
        row[key] for key in ("found_min_lag_s", "lag_s", "found_max_lag_s", "drift_s", "steps")
    ] == approx([0, 3, 46, 6, 1], abs=0.3)
    assert mismatch(made, true) < 0.15

    monkeypatch.chdir(tmp_path)
    last = made.factors(status="ok")["observation"][-1]
    gas, soot = lines.behind(Plan(), "city", lines.observation(Plan(), "city", last))
    # Both files have one line for each second, so only the drift of about 6 s lies between them.
    assert (soot.lines[0] - gas.lines[0], len(soot.lines)) == approx((6, 10), abs=1)
    assert re.fullmatch(r"van\.aeth, lag 4[56](\.\d)? .*", soot.role)

    def series():
        return {path: stamp for path, stamp in made.stamps().items() if "/van/series/" in path}

    # The day after the block's last.
    before = series()
    following = air(7, datetime.fromisoformat(next(iter(before))[-18:-8]) + timedelta(days=1, hours=9))
    made.write({"co2b.csv": table(following, "CO2"), "bcb.csv": table(late(following, 9), "BC")})
    made.run()
    assert before.items() < series().items()


def test_a_stated_lag_that_the_data_leave_in_quieter_hours_is_pointed_out(tmp_path):
    days = pl.concat([air(8), air(9, START + timedelta(hours=3)).with_columns(CO2=280 + pl.col("CO2") / 3)])
    stepped = late(days, lambda elapsed: 5 + 20.0 * (elapsed > 5 * 3600))
    made = campaign(tmp_path, days, stepped, lag="5 s")
    assert re.search(r"moves between 5 s and 25 s, with a step of \+20.0 s near 1(3:59|4:00)", made.warnings)
    assert aeth(made)["lag_s"] == 5


def test_a_step_beyond_max_lag_is_pointed_out(tmp_path):
    true = air(10)
    made = campaign(tmp_path, true, pl.concat([true[:6000], late(true[6000:], 600)]), lag="auto")
    assert re.search(r"from about 10:[34]\d to 11:59 it follows CO2 with a lag of 600 s", made.warnings)


@pytest.mark.parametrize("slower", ["aeth", "licor"])
def test_the_advice_on_a_slow_response_gives_back_the_air(tmp_path, slower):
    true = air(11)
    co2, bc = late(true, 0, 6 * (slower == "licor")), late(true, 12, 6 * (slower == "aeth"))
    unstated = campaign(tmp_path, co2, bc, lag="12 s")
    assert "the lag is set to" not in unstated.warnings
    response, lag = re.search(
        rf"van\.{slower}: .* more slowly.*`response_time: (.*?)`.*`lag: (.*?)`", unstated.warnings
    ).groups()
    assert (float(response[:-2]), float(lag[:-2])) == approx((6, 12), abs=0.5)
    keys = {"response_time": response}
    mended = campaign(tmp_path, co2, bc, lag=lag, **(keys if slower == "aeth" else {"licor": keys}))
    assert not re.search("lag|slowly", mended.warnings)
    assert mismatch(mended, true) < 0.1
