"""Clocks, slow instruments and noise: each trap of the fleet recipe, and its cure."""

from datetime import datetime

import numpy as np
import polars as pl
import pytest
from pytest import approx

from roadplume.errors import InputError
from roadplume.simulate.drive import FACTORS, NOISE, Drive, simulate
from roadplume.simulate.exhaust import slow_response
from roadplume.simulate.vendors import late
from tests.campaigns import Campaign, fleet, instrument, table

DRIVE = simulate(Drive(seconds=4 * 3600))


def two_instruments(folder, co2, bc, station=None, **keys):
    instruments = {"licor": instrument("co2.csv", "CO2", "CO"), "aeth": instrument("bc.csv", "BC", **keys)}
    files = {"co2.csv": table(co2, "CO2", "CO"), "bc.csv": table(bc, "BC")}
    return Campaign(folder, fleet(instruments, **(station or {})), files).run()


def lags(campaign):
    return campaign.csv("stations/van/alignment.csv").filter(instrument="aeth")


def error_of(pooled, drive):
    """Printed for docs/validation.md."""
    error = pooled / drive.pooled["BC"] - 1
    print(f"{error:+.1%}", end=" ")
    return error


def slow(air, seconds, noise=0.0):
    shown = slow_response(air["BC"].to_numpy(), seconds)
    return air.with_columns(BC=shown + np.random.default_rng(0).normal(0, noise, len(air)))


@pytest.mark.parametrize("error", [60, -60, 150])
def test_a_clock_error_is_found(tmp_path, error):
    drive = simulate(Drive(noise=NOISE | {"BC": 2.0, "CO2": 2.0}))
    campaign = two_instruments(
        tmp_path, drive.air, late(drive.air, error), {"baseline": {"recentre": True}}, lag="auto"
    )
    assert lags(campaign)["lag_s"].item() == approx(error, abs=1)
    assert abs(error_of(campaign.summary("BC")["pooled"], drive)) < 0.03


def test_each_day_has_its_own_lag_and_a_day_without_plumes_borrows_one(tmp_path):
    days = [simulate(Drive(datetime(2024, 4, day, 9), 3600, seed=day)).air for day in (10, 11, 15, 16)]
    days[3] = simulate(Drive(datetime(2024, 4, 16, 9), 3600, parked=3600)).air
    shown = pl.concat(late(day, lag) for day, lag in zip(days, (5, -20, 33, 0), strict=True))
    campaign = two_instruments(tmp_path, pl.concat(days), shown, lag="auto")
    assert lags(campaign).select("lag_s", "source").rows() == [
        (5, "found"),
        (-20, "found"),
        (33, "found"),
        (33, "borrowed"),
    ]
    assert "2024-04-16 the correlation with CO2 is too weak" in campaign.warnings


def test_an_unrelated_signal_gets_no_lag(tmp_path):
    with pytest.raises(InputError, match=r"van\.aeth: `lag: auto` found no day"):
        two_instruments(tmp_path, DRIVE.air, simulate(Drive(seconds=4 * 3600, seed=9)).air, lag="auto")


def test_a_wrong_fixed_lag_is_pointed_out_and_a_right_one_is_not(tmp_path):
    shown = late(DRIVE.air, 30)
    assert "set to 0 s, but the data show 30 s" in two_instruments(tmp_path, DRIVE.air, shown).warnings
    assert two_instruments(tmp_path, DRIVE.air, shown, lag="30 s").warnings == ""


def test_a_lag_of_hours_or_of_half_a_second_is_applied(tmp_path):
    campaign = two_instruments(tmp_path, DRIVE.air, late(DRIVE.air, 20 * 3600), lag="72000.5 s")
    bc = DRIVE.air["BC"].to_numpy()
    assert campaign.layer("series")["BC"].drop_nulls().to_numpy() == approx((bc[:-1] + bc[1:]) / 2, abs=1e-6)


def test_an_instrument_in_the_wrong_time_zone_is_pointed_out(tmp_path):
    in_utc = late(DRIVE.air, 6 * 3600)
    assert "never runs at the same time as CO2" in two_instruments(tmp_path, DRIVE.air, in_utc).warnings
    right = two_instruments(tmp_path, DRIVE.air, in_utc, timezone="UTC")
    assert right.summary("BC")["pooled"] == approx(DRIVE.pooled["BC"], rel=0.02)


@pytest.mark.parametrize("mean_gap", [3, 35])
def test_a_slow_response_is_undone_and_not_taken_for_a_lag(tmp_path, mean_gap):
    drive = simulate(Drive(seconds=4 * 3600, mean_gap=mean_gap))
    shown = late(slow(drive.air, 8, noise=0.1), 15)
    unstated = two_instruments(tmp_path, drive.air, shown, lag="15 s")
    assert error_of(unstated.summary("BC")["pooled"], drive) < -0.07
    campaign = two_instruments(tmp_path, drive.air, shown, lag="auto", response_time="8 s")
    assert lags(campaign)["lag_s"].item() == approx(15, abs=1)
    assert abs(error_of(campaign.summary("BC")["pooled"], drive)) < 0.03


def test_noise_reads_as_excess_unless_recentred(tmp_path):
    drive = simulate(
        Drive(seconds=6 * 3600, factors=FACTORS | {"BC": 0.15}, noise=NOISE | {"BC": 5.0, "CO2": 1.0})
    )
    paper = two_instruments(tmp_path, drive.air, drive.air)
    row = paper.summary("BC")
    assert error_of(row["pooled"], drive) > 0.4
    assert abs(error_of(row["pooled_other_baseline"], drive)) < 0.03
    assert abs(error_of(row["recommended"], drive)) < 0.05
    recentred = two_instruments(tmp_path, drive.air, drive.air, {"baseline": {"recentre": True}}).summary(
        "BC"
    )
    assert (recentred["pooled"], recentred["pooled_other_baseline"]) == (
        row["pooled_other_baseline"],
        row["pooled"],
    )


def minutes(air, label="left"):
    return air.group_by_dynamic("time", every="1m", label=label).agg(pl.col("BC").mean())


@pytest.mark.parametrize("repeated", [False, True])
def test_a_slow_signal_is_never_passed_off_as_fast(tmp_path, repeated):
    shown = minutes(DRIVE.air)
    shown = DRIVE.air.select("time").join_asof(shown, on="time") if repeated else shown
    campaign = two_instruments(tmp_path, DRIVE.air, shown)
    assert set(campaign.factors(species="BC")["status"]) == {"slow_signal"}
    assert campaign.summary("BC")["n"] == 0
    assert campaign.summary("CO")["n"] > 100
    assert "`shape_from`" in campaign.warnings
    assert campaign.layer("series")["interval:BC"].drop_nulls().unique().to_list() == [60]


@pytest.mark.parametrize(("label", "stamp"), [("left", "start"), ("right", "end")])
def test_one_minute_bc_takes_a_fast_shape_and_keeps_each_mean(tmp_path, label, stamp):
    aeth = instrument("bc.csv", "BC", stamp=stamp)
    aeth["signals"]["BC"]["shape_from"] = "PM2.5"
    config = fleet({"rack": instrument("rack.csv", "CO2", "CO", "PM2.5"), "aeth": aeth})
    files = {
        "rack.csv": table(DRIVE.air, "CO2", "CO", "PM2.5"),
        "bc.csv": table(minutes(DRIVE.air, label), "BC"),
    }
    campaign = Campaign(tmp_path, config, files).run()
    kept = minutes(campaign.layer("series"))["BC"].to_numpy()
    assert kept == approx(minutes(DRIVE.air)["BC"].to_numpy(), abs=1e-5)
    assert abs(error_of(campaign.summary("BC")["pooled"], DRIVE)) < 0.04
