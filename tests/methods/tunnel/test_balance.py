"""The tunnel method's science functions."""

from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from roadplume.methods.tunnel.anova import two_way
from roadplume.methods.tunnel.apportion import apportioned
from roadplume.methods.tunnel.balance import emissions
from roadplume.methods.tunnel.instruments import measure
from roadplume.methods.tunnel.period import Counts, Period
from roadplume.methods.tunnel.settings import Apportion, Bore, Crossover
from roadplume.methods.tunnel.time_of_day import by_time_of_day
from roadplume.signals.grid import Grid
from roadplume.signals.record import Record
from roadplume.species import SPECIES
from roadplume.statistics.uncertain import Uncertain
from roadplume.study.fuels import Fuel

GASOLINE = Fuel.model_validate("gasoline")
BORE = Bore.model_validate({"length": "1 km", "area": "50 m2"})
HOUR = np.arange(3600)


def record(start=0, zone=UTC, air_density=40.0, **signals):
    columns = {name: np.zeros(3600) + x for name, x in {**signals, "air_density": air_density}.items()}
    return Record(Grid(start, start + 3600, columns), {n: SPECIES[n] for n in signals if n in SPECIES}, zone)


def emitted(inlet, outlet, bore="b1", counts=(1000, 0, 0), wind=2.0, min_coverage=0.75):
    period = Period(bore, bore, 0, 3600, UTC, sum(counts), Counts(*counts), wind)
    measured = measure(period, {"inlet": inlet, "outlet": outlet}, min_coverage)
    return emissions(measured, BORE, GASOLINE, SPECIES, Crossover())


def test_a_gap_in_the_rush_does_not_bias_a_species():
    co2 = np.where(HOUR < 720, 600.0, 100.0)
    found = emitted(
        record(CO2=400, NOx=0), record(CO2=400 + co2, NOx=np.where(HOUR < 720, np.nan, co2 / 100))
    )
    assert found.per_co2["NOx"].value.value == approx(0.01)
    assert found.per_co2["NOx"].value.error == approx(0, abs=1e-12)
    assert found.per_km["NOx"].value.value == approx(2e-6 * 40 * 360)


def test_too_little_of_a_species_costs_it_and_of_co2_the_period():
    half = np.where(HOUR < 1800, np.nan, 500)
    found = emitted(record(CO2=400, NOx=0), record(CO2=500, NOx=half))
    assert (found.status, found.per_km["NOx"].status) == ("ok", "too_little_data")
    assert emitted(record(CO2=400, NOx=0), record(CO2=half, NOx=1)).per_km["NOx"].status == "too_little_data"


def test_an_average_that_outlasts_the_period_does_not_count():
    slow = record(CO2=500, BC=9, **{"interval:BC": 86400})
    assert emitted(record(CO2=400, BC=1), slow).per_km["BC"].status == "slow_signal"


def test_one_analyser_switched_between_the_ends():
    at_inlet = HOUR % 600 < 300
    inlet, outlet = record(CO2=np.where(at_inlet, 400, np.nan)), record(CO2=np.where(at_inlet, np.nan, 500))
    assert emitted(inlet, outlet, min_coverage=0.4).per_km["CO2"].value.value == approx(100e-6 * 40 * 360)


def test_a_jam_in_part_of_a_period_costs_it_but_noise_does_not():
    assert emitted(record(CO2=np.where(HOUR < 600, 700, 400)), record(CO2=600)).status == "crossover"
    noisy = 400 + np.random.default_rng(1).normal(0, 40, 3600)
    assert emitted(record(CO2=noisy), record(CO2=420)).status == "ok"


def test_air_that_expands_emits_nothing():
    found = emitted(record(CO2=400, BC=10, air_density=42), record(CO2=500, BC=10 * 38 / 42, air_density=38))
    assert found.per_km["BC"].value.value == 0


def test_wind_comes_from_a_station_where_the_log_has_none():
    found = emitted(record(CO2=400), record(CO2=500, wind_speed=4), wind=np.nan)
    assert found.per_km["CO2"].value.value == approx(100e-6 * 40 * 720)


def test_a_standard_error_matches_the_scatter_of_repeats():
    rng = np.random.default_rng(2)
    ratios = [
        emitted(record(CO2=400, NOx=0), record(CO2=500, NOx=rng.normal(1, 0.6, 3600))).per_co2["NOx"].value
        for _ in range(40)
    ]
    assert np.mean([ratio.error for ratio in ratios]) == approx(0.6 / 60 / 100, rel=0.1)


@given(
    st.tuples(st.integers(1, 2000), st.integers(0, 300), st.integers(20, 300)),
    st.floats(0.01, 9),
    st.floats(0.01, 9),
)
def test_apportioning_conserves_what_the_mixed_bore_emits(counts, mixed, light):
    settings = Apportion(mixed="b1", light_duty="b2")
    b1 = emitted(record(CO2=400, NOx=0), record(CO2=500, NOx=mixed), "b1", counts)
    b2 = emitted(record(CO2=400, NOx=0), record(CO2=500, NOx=light), "b2")
    diesel = apportioned([b1, b2], GASOLINE, settings, {})[-1]

    def moles(group, name):
        return group.per_km[name].value.value * group.vehicle_km

    from_cars = (moles(b1, "CO2") - moles(diesel, "CO2")) * light / 100
    assert moles(diesel, "NOx") + from_cars == approx(moles(b1, "NOx"))


@given(*[st.floats(0.1, 100)] * 3)
def test_errors_follow_the_derivatives(a, b, c):
    x, y = Uncertain(a, {"x": 0.1}), Uncertain(b, {"y": 0.2})
    found = (x * y - x * c) / y
    assert found.error == approx(np.hypot(0.1 * (1 - c / b), 0.2 * a * c / b**2), abs=1e-9)


def test_time_of_day_is_local_across_daylight_saving_and_averages_over_days():
    zone = ZoneInfo("America/Los_Angeles")
    # Noon on 9 and on 10 March 2024 are 23 hours apart.
    days = [
        {
            "inlet": record(start, zone, CO2=400, CO=1, BC=1),
            "outlet": record(start, zone, CO2=co2, CO=5, BC=2 + HOUR // 300),
        }
        for start, co2 in ((1710014400, 500), (1710097200, 700))
    ]
    rows = [row for row in by_time_of_day(days) if row["species"] == "BC"]
    assert [row["time_of_day"] for row in rows] == [f"12:{minute:02}" for minute in range(0, 60, 5)]
    assert [rows[3][key] for key in ("days", "excess", "per_ppm_CO2", "per_ppm_CO")] == approx(
        [2, 4, 0.02, 1]
    )


def test_two_way_analysis_of_variance_by_hand():
    # Cell means 2, 6, 4 and 12, each from two values 1 away.
    values = np.array([1.0, 3, 5, 7, 3, 5, 11, 13])
    rows = two_way(values, {"a": list("xxxxyyyy"), "b": list("ppqqppqq")})
    assert {row["term"]: row["sum_of_squares"] for row in rows} == approx(
        {"a": 32, "b": 72, "a:b": 8, "residual": 8}
    )
    assert [row["f"] for row in rows[:3]] == approx([16, 36, 4])


def test_one_way_analysis_of_variance_matches_scipy():
    from scipy.stats import f_oneway

    values = np.random.default_rng(3).normal(size=9)
    first, _ = two_way(values, {"a": list("xxyyyzzzz"), "b": [""] * 9})
    assert (first["f"], first["p"]) == approx(tuple(f_oneway(values[:2], values[2:5], values[5:])))
    assert "f" not in two_way(np.ones(4), {"a": list("xxyy"), "b": [""] * 4})[0]
