"""A simulated two-bore tunnel through the whole workflow."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from pytest import approx

from roadplume.simulate.tunnel import FACTORS, Traffic, logged, simulate
from tests.campaigns import Campaign, instrument, station, table
from tests.methods.tunnel.sampled import BORE, HEADER, SAMPLES, pairs, periods

# By instrument: its logging interval, and its species' noise.
INSTRUMENTS = {"gas": (1, {"CO2": 2.0, "CO": 0.1}), "slow": (300, {"NOx": 0.001, "BC": 0.02})}
STATIONS = {
    ("b1", "inlet"): "west1",
    ("b1", "outlet"): "east1",
    ("b2", "inlet"): "west2",
    ("b2", "outlet"): "east2",
}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    log, samples, air, per_km = [HEADER], [SAMPLES], {name: [] for name in STATIONS.values()}, {}
    for n in range(7):
        bore, fuel, rates = ("b1", "diesel", (1958, 99, 54)) if n < 3 else ("b2", "light_duty", (3800, 0, 0))
        start = datetime(2024, 7, 18, 2) + timedelta(hours=2 * n)
        own = simulate(
            Traffic(start, rates, 3600, wind=4 + n / 4, seed=n, jam=0.25 * (n == 6), kilopascals=77)
        )
        log.append(
            ",".join(map(str, [f"p{n}", bore, start, start + timedelta(hours=1), *own.counts, 4 + n / 4]))
        )
        for end, frame in (("inlet", own.inlet), ("outlet", own.outlet)):
            air[STATIONS[bore, end]].append(frame)
            samples += [f"p{n},{end},{name},{frame[name].mean():.3f},ug/m3" for name in ("PM2.5", "BC", "Fe")]
        if n < 6:
            per_km.setdefault(fuel, []).append(own.per_km[fuel])
    files = {"periods.csv": "\n".join([*log, ""]), "filters.csv": "\n".join([*samples, ""])}
    stations = {}
    for seed, (name, frames) in enumerate(air.items()):
        for kind, (interval, noise) in INSTRUMENTS.items():
            files[f"{name}_{kind}.csv"] = table(logged(pl.concat(frames), interval, noise, seed), *noise)
        stations[name] = station(
            {k: instrument(f"{name}_{k}.csv", *noise) for k, (_, noise) in INSTRUMENTS.items()}
        )
    study = {"method": "tunnel", "fuel": "gasoline", "periods": "periods.csv", "samples": "filters.csv"}
    study["bores"] = {
        f"b{n}": {"inlet": f"west{n}", "outlet": f"east{n}", "length": "1 km", "area": "50 m2"}
        for n in (1, 2)
    }
    study["apportion"] = {"mixed": "b1", "light_duty": "b2"}
    config = {
        "stations": stations,
        "studies": {"t": study},
        "inventories": {"basin": {"study": "t", "fuel_use": "1e9 kg"}},
    }
    return Campaign(tmp_path_factory.mktemp("tunnel"), config, files).run(), per_km


@pytest.mark.parametrize("group", ["light_duty", "diesel"])
def test_factors_are_within_two_percent_of_the_truth(simulated, group):
    campaign, per_km = simulated
    for name in ("CO", "NOx", "BC", "PM2.5", "Fe"):
        per_kg, own = (campaign.summary(name, unit, "t", group) for unit in ("g/kg", "g/km"))
        assert (per_kg["mean"], per_kg["pooled"]) == approx([FACTORS[group][name]] * 2, rel=0.02), name
        assert own["mean"] == approx(np.mean([truth[name] for truth in per_km[group]]), rel=0.02), name
        assert own["n"] == 3


def test_the_jammed_period_is_excluded_with_its_reason(simulated):
    campaign, _ = simulated
    assert set(campaign.factors("t", observation="p6")["status"]) == {"crossover"}
    assert "crossover do not count: p6" in campaign.warnings
    assert campaign.factors("t", observation="p6")["start"][0] == datetime.fromisoformat("2024-07-18T20:00Z")


def test_all_counts_each_period_once_and_feeds_an_inventory(simulated):
    campaign, _ = simulated
    together = campaign.summary("NOx", study="t")
    assert together["n"] == 6
    assert campaign.csv("inventories/basin.csv").filter(species="NOx")["total"][0] == approx(
        together["mean"] * 1000
    )


def test_an_instrument_and_its_filters_are_kept_apart_and_compared(simulated):
    campaign, _ = simulated
    assert campaign.summary("BC_sample", study="t", group="diesel")["mean"] == approx(0.86, rel=0.02)
    row = campaign.csv("studies/t/agreement.csv").filter(bore="all").row(0, named=True)
    assert (row["species"], row["reference"], row["n"], row["ratio"]) == (
        "BC",
        "BC_sample",
        14,
        approx(1, abs=0.005),
    )


def test_profiles_and_time_of_day_match_the_truth(simulated):
    campaign, _ = simulated
    profile = campaign.csv("studies/t/profiles.csv").filter(group="diesel")
    assert dict(profile.select("species", "percent").rows()) == approx(
        {"BC_sample": 61.43, "Fe": 0.571}, rel=0.02
    )
    steps = campaign.csv("studies/t/time_of_day.csv").filter(bore="b2", species="NOx")
    assert (len(steps), steps["time_of_day"][0]) == (36, "08:00")
    # 3 g of NOx go with 70.77 mol of carbon, 0.71 of it as CO.
    assert steps["per_ppm_CO2"].to_list() == approx([3 / 46.005 / 70.06] * 36, rel=0.02)


def test_samples_alone_run_from_the_command_line(tmp_path):
    study = {
        "method": "tunnel",
        "fuel": "gasoline",
        "periods": "p.csv",
        "samples": "s.csv",
        "bores": {"b1": BORE},
    }
    files = {"p.csv": periods("p1,b1,1000,0,0,2"), "s.csv": f"{SAMPLES}\n{pairs('p1', PM=(10, 40))}"}
    campaign = Campaign(tmp_path, {"studies": {"t": study}}, files)
    campaign.command("roadplume", "run")
    assert campaign.summary("PM2.5", "g/km", "t", "b1")["mean"] == approx(0.0216)
