"""Chase studies through the whole workflow, against simulated truth and hand calculations."""

import re
import shutil
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from roadplume.errors import InputError
from roadplume.simulate import chases
from roadplume.simulate.chases import Chases, Vehicle
from roadplume.simulate.drive import clock_times
from roadplume.simulate.exhaust import slow_response
from tests.campaigns import UNITS, Campaign, station, table

FITS = ("least_squares", "errors_in_both", "ratio_of_excesses")
START = datetime(2024, 4, 17, 9)
KIND = {"load": 0, "traffic": 0, "unrest": 0, "spread": 0.4}
HEADER = "id,start,end,group,fuel\n"
ROW = "a,2024-04-17 09:02:00,2024-04-17 09:08:00,bus,\n"


def logger(file, air):
    signals = {name: {"column": name, "unit": UNITS.get(name, "ppm")} for name in air.columns[1:]}
    return {"files": file, "signals": signals}


def campaign(folder, air, log, studies, slow=None, top=None, **keys):
    frames = {"rack": air, **(slow or {})}
    files = {f"{name}.csv": table(frame, *frame.columns[1:]) for name, frame in frames.items()}
    base = {"method": "chase", "station": "van", "fuel": "diesel", "events": "log.csv" if log else None}
    config = {
        "stations": {"van": station({name: logger(f"{name}.csv", f) for name, f in frames.items()}, **keys)},
        "studies": {name: base | study for name, study in studies.items()},
    }
    return Campaign(folder, config | (top or {}), files | {"log.csv": log or ""})


def result(run, name, study="city"):
    return pl.read_parquet(run.folder / f"results/studies/{study}/{name}.parquet")


def puffs(seconds=900, start=START, **ratios):
    """Ten seconds of exhaust in every twenty, with these amounts per ppm of CO2."""
    co2 = 200 * np.sin(np.arange(seconds) * np.pi / 10).clip(0)
    columns = {name: 1 + co2 * ratio for name, ratio in ratios.items()}
    return pl.DataFrame({"time": clock_times(start, seconds), "CO2": 400 + co2, **columns})


def test_in_kind_air_class_means_are_within_one_percent_and_short_events_are_excluded(tmp_path):
    classes = [Vehicle("bus"), Vehicle("truck", seconds=300), Vehicle("colectivo", "cng")]
    chased = chases.simulate(Chases([*classes * 5, Vehicle("bus", seconds=299)], self_sampling=True, **KIND))
    studies = {fit: {"fit": fit} for fit in FITS}
    screening = {"wind_direction": [90, 300]}
    run = campaign(tmp_path, chased.air, chases.log_file(chased.log), studies, self_sampling=screening).run()
    for fit in FITS:
        assert result(run, "events", fit)["status"].to_list() == ["ok"] * 15 + ["too_short"]
        for group, means in chases.FACTORS.items():
            for name in means:
                truth = chased.truth.head(15).filter(group=group)[name].mean()
                found = run.summary(name, study=fit, group=group)
                assert (found["n"], found["mean"]) == (5, approx(truth, rel=0.01)), (fit, group, name)
    assert result(run, "events", FITS[0])["self_sampling_s"].to_list() == [40] * 16
    assert not run.warnings


def test_a_slow_response_that_flattens_slopes_is_warned_of(tmp_path):
    chased = chases.simulate(Chases([Vehicle("bus")] * 3, **KIND))
    air = chased.air.with_columns(BC=slow_response(chased.air["BC"].to_numpy(), 8))
    run = campaign(tmp_path, air, chases.log_file(chased.log), {"city": {}}).run()
    assert re.search(r"slopes are under the ratios of excesses: BC by \d\d %\. .*`lag`", run.warnings)


def test_in_unkind_air_the_default_is_right_and_the_run_says_what_it_met(tmp_path):
    chased = chases.simulate(Chases([*[Vehicle("bus")] * 15, Vehicle("truck", level=0.01)], traffic=30))
    studies = {"city": {}, "net": {"subtract_traffic": True}}
    run = campaign(tmp_path, chased.air, chases.log_file(chased.log), studies).run()
    truth = chased.truth.filter(group="bus")["NOx"].mean()
    gross, net = (run.summary("NOx", study=name, group="bus")["mean"] / truth for name in studies)
    assert gross < 0.92
    assert net == approx(1, abs=0.06)
    assert set(run.factors(group="truck", species="NOx")["flag"]) == {"surrounding_traffic"}
    assert re.search(
        r"study city: in \d+ of 16 events, the exhaust in the air before and after", run.warnings
    )
    assert re.search(r"study city: .*NOx by \+\d\d %.*`subtract_traffic: true`", run.warnings)
    assert "study net: the air before" not in run.warnings


def test_the_trial_of_a_factor_that_follows_load(shared, tmp_path):
    folder = shutil.copytree(shared / "trials/air/load", tmp_path / "load", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    run = Campaign(folder).run()
    assert run.summary("NOx", "ppb/ppm", "chase")["mean"] == approx(2.43, rel=0.005)
    assert re.search(r"slopes are over the ratios of excesses: NOx by 3\d %.*load", run.warnings)


def test_noise_that_flattens_slopes_is_warned_of_with_its_size(tmp_path):
    air = puffs(NOx=4.7e-3)
    # These puffs' variance is about 6,000 ppm², so 20 ppm of noise is 6 % of the whole.
    air = air.with_columns(pl.col("CO2") + np.random.default_rng(1).normal(0, 20, len(air)))
    run = campaign(
        tmp_path, air, HEADER + ROW, {"city": {"co2_noise": "20 ppm", "fit": "least_squares"}}
    ).run()
    assert re.search(r"noise makes slopes about [567] % low", run.warnings)
    assert run.summary("NOx", "ppb/ppm")["mean"] == approx(4.7 * 0.94, rel=0.03)


def test_zavalas_conversions_sums_and_ratios(tmp_path):
    gases = {"NOy": 4.7e-3, "benzene": 0.13e-3, "toluene": 0.25e-3, "NO": 4e-3, "NO2": 0.5e-3}
    sums = {"aromatics": ["Benzene", "toluene"], "nox": ["NO", "NO2"]}
    study = {"fuel": "gasoline", "fuels": "zavala2006", "sums": sums, "ratios": ["Aromatics / NOy", "BC/NO"]}
    log = HEADER + ROW + "b,2024-04-17 09:08:00,2024-04-17 09:14:00,bus,CNG\n"
    studies = {"city": study | {"group": ["group", "fuel"]}, "voc": {"sums": {"VOC": sums["aromatics"]}}}
    run = campaign(tmp_path, puffs(BC=0.1, **gases), log, studies).run()

    def mean(name, unit="g/kg", group="bus / gasoline"):
        return run.summary(name, unit, group=group)["mean"]

    assert [mean("NOy", unit) for unit in ("ppb/ppm", "g/kg", "g/L", "g/km")] == approx(
        [4.7, 15.2, 11.4, 1.14], abs=0.005
    )
    assert mean("NOy", "g/km", "bus / cng") == approx(4.7e-3 * 46.005 * 62.5 * 0.41 / 1.6, rel=1e-4)
    # 77 kPa and 22 °C give 31.377 mol/m³.
    assert mean("BC") == approx(0.1 / 31.377 * 70.3, rel=1e-4)
    assert mean("aromatics", "ppb/ppm") == approx(0.38, rel=1e-4)
    assert mean("aromatics") == approx((0.13 * 78.114 + 0.25 * 92.141) * 70.3e-3, rel=1e-4)
    assert mean("NOx") == approx(4.5e-3 * 46.005 * 70.3, rel=1e-4)
    voc = run.summary("VOC", "ppb/ppm", "voc")
    assert (voc["mean"], voc["carbon_species"]) == (approx(6 * 0.13 + 7 * 0.25, rel=1e-4), "CO2+VOC")
    fit = result(run, "fits").filter(observation="a", species="BC").row(0, named=True)
    assert [fit[key] for key in ("slope", "intercept", "r2", "points")] == approx([0.1, -39, 1, 360])
    ratios = run.csv("studies/city/ratio_summary.csv").filter(group="all")
    assert ratios.select("ratio", "unit", "n").rows() == [
        ("aromatics/NOy", "ppb/ppb", 2),
        ("BC/NO", "ug/m3 per ppm", 2),
    ]
    for column in ("mean", "seconds_median"):
        assert ratios[column].to_list() == approx([0.38 / 4.7, 25], rel=1e-4)


def test_every_event_gets_a_row_that_says_why_it_does_not_count(tmp_path):
    second = pl.int_range(3000)
    air = puffs(3000, NOx=5e-3, CO=0.01).with_columns(
        CO2=pl.when(second.is_between(1200, 1799)).then(400.0).otherwise("CO2"),
        NOx=pl.when(~second.is_between(2000, 2299)).then("NOx"),
        wind_direction=second.is_between(600, 899) * 180.0,
    )
    minutes = {"ok": 1, "self_sampling": 10, "no_plume": 21, "gap": 33, "partly_outside_record": 47}
    minutes |= {"outside_record": 600}
    times = {name: [START + timedelta(minutes=m + n) for n in (0, 6)] for name, m in minutes.items()}
    log = "id,start,end,group\n" + "".join(f"{name},{a},{b},bus\n" for name, (a, b) in times.items())
    minute = puffs(3000, BC=0.1).select("time", "BC").group_by_dynamic("time", every="1m").agg(pl.mean("BC"))
    run = campaign(
        tmp_path, air, log, {"city": {}}, {"slow": minute}, self_sampling={"wind_direction": [90, 300]}
    ).run()

    def statuses(name):
        return run.factors(species=name, unit="g/kg")["status"].to_list()

    assert statuses("CO") == [name.replace("gap", "ok") for name in minutes]
    assert statuses("NOx") == [name.replace("gap", "missing_data") for name in minutes]
    assert run.factors(species="BC", unit="g/kg").select("status", "value").row(0) == ("slow_signal", None)
    assert run.factors(observation="outside_record")["start"][0].isoformat() == "2024-04-18T01:00:00+00:00"
    assert "line 6: the event is not within the record (2 in all)" in run.warnings


def test_driving_modes_are_cut_from_speed_across_midnight(tmp_path):
    legs = [(0, 400), (10, 600), (30, 600), (48, 400), (80, 600), (10, 400), (70, 200)]
    speed = np.concatenate([np.full(seconds, float(kmh)) for kmh, seconds in legs])
    ratio = np.select([speed < 16, speed < 40], [3.2e-3, 5.1e-3], 6e-3)
    # In the second spell of stop-and-go, the van sits in one plume for a minute.
    near = 2000.0 * ((np.arange(len(speed)) >= 2700) & (np.arange(len(speed)) < 2760))
    air = puffs(len(speed), datetime(2024, 4, 17, 23, 40)).with_columns(pl.col("CO2") + near, speed=speed)
    air = air.with_columns(NOx=0.05 + (pl.col("CO2") - 400) * ratio)
    log = HEADER + "a,2024-04-18 00:13:20,2024-04-18 00:23:20,taxi,\n"
    studies = {
        "city": {"events": None},
        "both": {"driving_modes": {"unclassified": "keep"}},
        "part": {"events": None, "driving_modes": {"within": "log.csv"}},
    }
    run = campaign(tmp_path / "daily", air, log, studies, top={"days_per_job": 1}).run()
    events = result(run, "events")
    assert events.select("group", "status").rows() == [
        ("stationary", "stationary"),
        ("stop_and_go", "ok"),
        ("heavy_traffic", "ok"),
        ("mixed_modes", "no_driving_mode"),
        ("cruising", "ok"),
        ("stop_and_go", "one_vehicle_dominates"),
        ("mixed_modes", "too_short"),
    ]
    assert events["duration_s"].to_list() == approx([seconds for _, seconds in legs], abs=5)
    for mode, expected in (("stop_and_go", 3.2), ("heavy_traffic", 5.1), ("cruising", 6)):
        assert run.summary("NOx", "ppb/ppm", group=mode)["mean"] == approx(expected, rel=1e-3)
    counted = result(run, "events", "both").filter(status="ok")["group"].to_list()
    assert counted == ["stop_and_go", "heavy_traffic", "mixed_modes", "taxi"]
    assert result(run, "events", "part")["group"].to_list() == ["cruising"]
    whole = campaign(tmp_path / "whole", air, None, {"city": {}}, top={"days_per_job": 31}).run()
    assert_frame_equal(whole.factors(), run.factors(), rel_tol=1e-9)


def test_a_faulty_log_gets_a_message_that_names_the_line(tmp_path):
    run = campaign(tmp_path, puffs(NOx=5e-3), HEADER, {"city": {}})
    for row, message in {
        "b,2024-04-17 09:08,2024-04-17 09:14,bus,kerosene": "line 3: unknown fuel 'kerosene'",
        "a,2024-04-17 09:08,2024-04-17 09:14,bus,": "line 3: the id 'a' is repeated; line 2",
        "b,2024-04-17 09:14,2024-04-17 09:08,bus,": "line 3: the end is not after the start",
        "b,2024-04-17 09:14,2042-04-17 09:20,bus,": "line 3: the event lasts over 24 hours",
    }.items():
        run.write({"log.csv": f"{HEADER}{ROW}{row}\n"})
        with pytest.raises(InputError, match=f"log.csv, {message}"):
            run.run()


def test_a_log_wholly_outside_the_record_still_gives_rows(tmp_path):
    study = {"fit": "ratio_of_excesses", "ratios": "NOx/CO"}
    run = campaign(tmp_path, puffs(NOx=5e-3, CO=0.01), HEADER + ROW.replace("2024", "2023"), {"city": study})
    assert set(run.run().factors()["status"]) == {"outside_record"}
    assert "no observation counts" in run.warnings


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"events": None}, "neither a speed signal"),
        ({"sums": {"x": ["NOx", "BC"]}}, "all gases"),
        ({"sums": {"x": ["NOx", "NH3"]}}, "no NH3 signal"),
        ({"sums": {"x": ["NOx", "nox"]}}, "given twice"),
        ({"sums": {"CO": ["NOx", "NO"]}}, "has CO already"),
        ({"sums": {"x": ["CO", "CO2"]}}, "cannot be part of a sum"),
        ({"fit": "least_squares", "subtract_traffic": True}, "only `fit: ratio_of_excesses`"),
        ({"ratios": ["NOx"]}, "two species"),
        ({"ratios": ["NOx/NH3"]}, "no NH3 signal"),
        ({"driving_modes": {"stop_and_go": "50 km/h"}}, "must rise"),
    ],
)
def test_settings_that_do_not_fit_get_a_message(tmp_path, study, message):
    with pytest.raises(InputError, match=message):
        campaign(tmp_path, puffs(NOx=1, CO=1, BC=1), HEADER + ROW, {"city": study}).run()
