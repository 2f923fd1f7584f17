"""Plumes of many shapes, instruments and logs, against simulated truth."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from roadplume.simulate.trucks import SHAPES, Traffic
from tests.methods.roadside.kerb import FIT, SKIP, counted, day_of, rules_with

DENSE = Traffic(trucks=50, headway=(5, 10), tenfold=True)
CASES = {
    **{shape: {"shape": shape} for shape in SHAPES},
    "turbulent": {"gusts": 0.4},
    "slow BC": {"response_times": {"BC": 2}},
    "slow CO2": {"response_times": {"CO2": 1}},
    "rough log": {"log_delay": -4, "log_error": 2.4},
}


def bells(*plumes, noise=0.0, length=600):
    """CO2 and NOx from (peak, rise, ratio in ppb/ppm), each a Gaussian of σ = 2 s."""
    rng, second = np.random.default_rng(5), np.arange(length)
    shapes = [(rise * np.exp(-((second - peak) ** 2) / 8), ratio) for peak, rise, ratio in plumes]
    return {
        "CO2": 420 + sum(shape for shape, _ in shapes) + rng.normal(0, noise, length),
        "NOx": 0.05 + sum(shape * r for shape, r in shapes) / 1000 + rng.normal(0, noise / 1000, length),
    }


def ratios(day):
    return (day.observations.filter(species="NOx")["amount"] * 1000).to_list()


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("with_log", [True, False])
def test_lone_trucks_count_whatever_their_plumes_shape(case, with_log):
    rows = counted(Traffic(**CASES[case]), SKIP, with_log)
    assert 0.95 * 226 <= len(rows) <= 226
    assert rows["off"].median() < 0.03


@pytest.mark.parametrize("case", [*CASES, "wide"])
def test_the_fit_resolves_traffic_that_the_papers_rule_rejects(case):
    traffic = replace(DENSE, **CASES.get(case, {"shape": "gaussian", "duration": (12, 18)}))
    skip, fit = counted(traffic, SKIP), counted(traffic, FIT)
    within = ((fit["amount"] - fit["truth"]).abs() < 2 * fit["amount_se"]).mean()
    assert len(skip) <= 3
    assert len(fit) >= 40
    assert fit["off"].median() < 0.1
    assert within > 0.8


@pytest.mark.parametrize("headway", [5, 7, 10])
def test_evenly_spaced_trucks_keep_their_own_plumes(headway):
    rows = counted(replace(DENSE, trucks=40, headway=(headway, headway), log_delay=6, log_error=0.5), FIT)
    assert len(rows) >= 32
    assert rows["off"].median() < 0.1


@pytest.mark.parametrize("kind", ["white", "wandering", "differenced"])
def test_errors_and_detection_limits_hold_for_correlated_noise(kind):
    def add_noise(signals):
        white = np.random.default_rng(2).normal(0, 3, len(signals["BC"]))
        kernel = {"white": [1], "wandering": np.full(60, 60**-0.5), "differenced": [1, -1]}[kind]
        signals["BC"] += np.convolve(white, kernel, "same")

    rows = counted(Traffic(trucks=400, noise={"CO2": 2}), SKIP, change=add_noise)
    assert ((rows["amount"] - rows["truth"]).abs() < 2 * rows["amount_se"]).mean() == approx(0.94, abs=0.04)
    clean = counted(Traffic(trucks=400, noise={"CO2": 2}, factors={"BC": 1e-9}), SKIP, change=add_noise)
    assert len(clean) == 400
    assert (clean["flag"] == "below_detection_limit").sum() >= 394
    assert (clean["amount"] < 0).mean() == approx(0.5, abs=0.1)


def test_a_pair_that_cannot_be_told_apart_says_so():
    signals = bells((100, 200, 2), (101, 150, 9), (300, 200, 2), (306, 150, 9), (500, 90, 4), noise=1)
    logged = [100, 101, 300, 306, 500]
    fit = day_of(signals, logged, FIT)
    assert fit.passages["status"].to_list() == ["unresolved"] * 2 + ["ok"] * 3
    assert fit.passages["method"].to_list() == ["fit"] * 4 + ["integral"]
    assert ratios(fit)[2:] == approx([2, 9, 4], rel=0.04)
    assert day_of(signals, logged).passages["status"].to_list() == ["close_follower"] * 4 + ["ok"]


def test_a_vehicle_that_the_log_lacks_is_still_a_neighbour():
    signals = bells((100, 200, 2), (107, 200, 9), (300, 200, 5), noise=1)
    assert day_of(signals, [100, 300]).passages["status"].to_list() == ["close_follower", "ok"]
    assert ratios(day_of(signals, [100, 300], FIT)) == approx([2, 5], rel=0.04)


def test_a_plume_ends_where_co2_falls_under_its_starting_level():
    co2 = np.concatenate([np.full(100, 800.0), [850, 900, 850, 810, 790], np.full(100, 780.0)])
    nox = np.concatenate([np.full(100, 1.0), [1.1, 1.2, 1.1, 1.02, 9], np.full(100, 1.0)])
    day = day_of({"CO2": co2, "NOx": nox}, [100], rules_with(start_level=1, match_response=False))
    assert day.passages.select("start", "peak", "end", "rise").row(0) == (99, 101, 103, 100)
    assert ratios(day) == approx([2])


def test_the_rise_and_the_headway_are_thresholds():
    signals = bells((100, 29, 2), (200, 31, 2), (300, 99, 2), (325, 99, 2))
    logged = [100, 200, 300, 325]
    assert day_of(signals, logged).passages["status"].to_list() == ["small_rise", "ok", "ok", "ok"]
    assert day_of(signals, None).passages["peak"].to_list() == [200, 300, 325]
    strict = day_of(signals, logged, rules_with(min_rise=20, min_headway=30))
    assert strict.passages["status"].to_list() == ["ok", "ok", "close_follower", "close_follower"]


def test_noise_alone_makes_no_passage():
    assert day_of(bells(noise=6, length=20_000), None).passages.is_empty()


def test_a_one_minute_signal_gives_no_factor():
    signals = bells((100, 200, 2)) | {"interval:NOx": np.full(600, 60.0)}
    assert day_of(signals, [100]).observations["status"].to_list() == ["ok", "slow_signal"]


@given(
    st.lists(st.tuples(st.integers(-5, 205), st.floats(5, 3000)), max_size=12),
    st.lists(st.integers(-10, 210), max_size=12) | st.none(),
    st.lists(
        st.tuples(st.sampled_from(["CO2", "NOx"]), st.integers(1, 200), st.integers(1, 200)), max_size=2
    ),
    st.sampled_from([0, 3]),
    st.sampled_from([SKIP, FIT]),
)
def test_any_traffic_gives_a_row_for_each_vehicle_and_finite_values(plumes, logged, gaps, noise, rules):
    signals = bells(*((peak, rise, 4) for peak, rise in plumes), noise=noise, length=200)
    for name, first, length in gaps:
        signals[name][first : first + length] = np.nan
    day = day_of(signals, logged and sorted(logged), rules)
    if logged is not None and not gaps:
        assert sorted(day.passages["key"]) == list(range(len(logged)))
    assert day.passages["key"].is_unique().all()
    rows = day.observations.filter(species="NOx", status="ok")
    assert np.isfinite(rows.select("amount", "amount_se", "amount_limit", "weight").to_numpy()).all()
    if not noise:
        assert rows["amount"].to_list() == approx([0.004] * len(rows), rel=0.1)
