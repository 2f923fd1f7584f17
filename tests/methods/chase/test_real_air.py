"""The default fit where factors follow load, traffic is near, and clean air is scarce."""

import numpy as np
import pytest
from pytest import approx

from roadplume.methods.chase.checks import slope_difference
from roadplume.simulate import chases
from roadplume.simulate.chases import Chases, Vehicle
from roadplume.simulate.exhaust import slow_response
from tests.methods.chase import airs

SECONDS = np.arange(1800)
SPAN = (600, 1200)
CHASE = (SPAN[0] <= SECONDS) & (SPAN[1] > SECONDS)
# Each minute has 20 s at 100 ppm, 20 s at 300 ppm and 20 s of none. NOx is 1 and 3 per ppm: 2.5 in all.
STEPS = np.array([0.0, 100, 300])[SECONDS // 20 % 3]
NOX = STEPS**2 / 100


def fit(co2, nox, span=SPAN, **settings):
    (row,) = airs.fits({"CO2": 400 + co2, "NOx": 20 + nox}, [span], **settings)
    return row


def mean_error(rows, name):
    own = [row for row in rows if row["species"] == name]
    return sum(row["slope"] for row in own) / sum(row["truth"] for row in own) - 1


def test_each_second_counts_by_its_co2():
    row = fit(CHASE * STEPS, CHASE * NOX)
    assert (row["slope"], row["background"], row["flag"]) == (approx(2.5), "both_sides", None)
    assert (row["traffic_co2_share"], row["weight"]) == approx((0, 200 * 400))
    # Sxy / Sxx of the points (0, 0), (100, 100) and (300, 900).
    assert slope_difference([row]) == approx(22 / 7 / 2.5 - 1)


def test_a_record_of_the_event_alone_gives_its_own_background():
    row = fit(np.where(CHASE, STEPS, np.nan), NOX)
    assert (row["slope"], row["flag"], row.get("traffic_co2_share")) == (
        approx(2.5),
        "inner_background",
        None,
    )


def test_exhaust_that_the_log_left_out_is_no_background():
    idling = 30.0 * (~CHASE & (np.abs(SECONDS - 900) < 450))
    assert fit(CHASE * STEPS + idling, CHASE * NOX)["slope"] == approx(2.5)


def test_air_that_changes_steadily_through_the_event_is_followed():
    ramp = np.interp(SECONDS, [570, 1230], [0, 1])
    assert fit(CHASE * STEPS + 30 * ramp, CHASE * NOX - 15 * ramp)["slope"] == approx(2.5, rel=0.01)


def test_a_slow_instruments_tail_is_no_background():
    assert fit(CHASE * STEPS, slow_response(CHASE * NOX, 8))["slope"] == approx(
        2.5 - 900 * 7.5 / 80_000, rel=0.01
    )


def test_a_long_stretch_of_traffic_follows_the_air_within_it():
    hump = 150 * np.sin(np.pi * SECONDS / 1800)
    row = fit(STEPS, NOX + hump, (0, 1800), traffic=True)
    assert (row["slope"], row["flag"], row.get("traffic_co2_share")) == (approx(2.5, rel=0.01), None, None)


@pytest.mark.parametrize(("own", "flag"), [(0.5, "surrounding_traffic"), (20, None)])
def test_traffic_is_measured_around_a_chase(own, flag):
    others = STEPS / 4
    air = CHASE * STEPS + others, own * CHASE * STEPS + 4 * others
    row = fit(*air)
    assert (row["slope"], row["flag"]) == (approx(0.8 * own + 0.2 * 4), flag)
    assert row["traffic_co2_share"] == approx(0.2)
    assert row["slope_se"] >= abs(row["slope"] - own) * 0.999
    assert fit(*air, subtract_traffic=True)["slope"] == approx(own)


@pytest.mark.parametrize("traffic", [0, 20])
def test_two_standard_errors_cover_simulated_vehicles(traffic):
    chased = chases.simulate(Chases([Vehicle("bus")] * 60, seed=7, traffic=traffic))
    columns = {name: chased.air[name].to_numpy() for name in ("CO2", "NOx")}
    rows = airs.fits(columns, [(120 + 540 * k, 540 + 540 * k) for k in range(60)])
    # Diesel holds 72.4 mol of carbon a kilogram, of which 12 g of CO take 0.43.
    truths = chased.truth["NOx"] / 46.0055 / 72.0
    scores = np.abs(
        [(row["slope"] - truth) / row["slope_se"] for row, truth in zip(rows, truths, strict=True)]
    )
    assert (scores < 2).mean() >= 0.88
    assert np.median(scores) > 0.3
    assert traffic or not any(row["flag"] for row in rows)


def test_vehicles_on_an_empty_road_are_within_three_percent(shared):
    rows = [row for seed in (11, 12) for row in airs.unkind_chases(shared, "chase_alone", seed)]
    assert [mean_error(rows, name) for name in ("NOx", "BC", "PM2.5", "PN")] == approx([0] * 4, abs=0.03)
    assert not any(row["flag"] == "surrounding_traffic" for row in rows)


def test_most_clean_vehicles_in_traffic_are_flagged(shared):
    rows = airs.unkind_chases(shared, "chase_clean", 11, hours=2)
    assert np.mean([row["flag"] == "surrounding_traffic" for row in rows]) > 0.7


@pytest.mark.parametrize("around", ["clean", "nothing", "exhaust"])
@pytest.mark.parametrize("by_speed", [False, True])
def test_a_real_cars_exhaust_is_within_three_percent(shared, by_speed, around):
    rows = [row for seed in range(41, 49) for row in airs.tailpipe(shared, seed, by_speed, around)]
    assert [mean_error(rows, name) for name in ("NOx", "CO")] == approx([0, 0], abs=0.03)
