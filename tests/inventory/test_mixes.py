"""Inventories of fleets that burn several fuels, and recommended totals, against hand calculations."""

import shutil

import pytest
from pytest import approx

from roadplume import tables
from roadplume.errors import InputError
from roadplume.inventory import totals
from roadplume.inventory.evidence import Evidence, Source
from roadplume.inventory.settings.inventory import Inventory
from roadplume.species import SPECIES
from tests.campaigns import Campaign

# Only the buses' soot was measured.
ROWS = """id,class,fuel,nox,pn,bc
a,car,petrol,3,1e14,
b,car,petrol,5,3e14,
c,bus,cng,10,1e13,0.1
d,bus,cng,14,1e13,0.1
e,bus,diesel,28,2e15,1
f,bus,diesel,32,4e15,1
"""
STUDIES = """
x-rows: &rows
  {method: table, file: v.csv, id: id, group: class, fuel: gasoline, fuel_column: fuel,
   signals: {NOx: {column: nox, unit: g/kg}, PN: {column: pn, unit: 1/kg}, BC: {column: bc, unit: g/kg}}}
studies:
  buses_only: {<<: *rows, fuels: {diesel: {economy: 2 km/L}, cng: {economy: 1 km/L}}}
"""
CONFIG = f"""{STUDIES}
  every:
    <<: *rows
    fuels: {{diesel: {{economy: 2 km/L}}, cng: {{economy: 1 km/L}}, gasoline: {{economy: 10 km/L}}}}
stated:
  paper:
    fuel: gasoline
    factors:
      - {{group: light_duty, species: NOx, unit: g/kg, mean: 3}}
      - {{group: diesel, species: NOx, unit: g/kg, mean: 40}}
inventories:
  driven: {{study: every, distance: 6e6 km}}
  litres: {{study: every, fuel_use: 6e6 L}}
  cars: {{study: every, group: car, distance: 1e6 km}}
  sold:
    study: buses_only
    sales: &sales [{{fuel: petrol, amount: 9000 t}}, {{fuel: diesel, amount: 1000 t}}]
    official: {{NOx: 132 t}}
    activity_uncertainty: 10 %
  borrowed: {{study: buses_only, group: bus, sales: *sales}}
  printed: {{study: paper, sales: *sales}}
"""


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    return Campaign(tmp_path_factory.mktemp("mixes"), CONFIG, {"v.csv": ROWS}).run()


def total(campaign, name, species="NOx"):
    row = campaign.csv(f"inventories/{name}.csv").filter(species=species).row(0, named=True)
    assert row["total_recommended"] == approx(row["total"])
    return row


def test_a_unit_that_covers_part_of_a_group_is_refused_with_the_cause(fleet):
    row = fleet.summary("NOx", "g/km", "buses_only")
    assert (row["mean"], row["recommended"], row["pooled"], row["n"], row["n_excluded"]) == (
        None,
        None,
        None,
        0,
        6,
    )
    assert row["refused"] == "the fuel gasoline lacks an `economy`"
    assert fleet.summary("NOx", "g/km", "buses_only", "bus")["mean"] == approx((24 * 0.41 + 60 * 0.42) / 4)
    assert fleet.summary("BC", "g/km", "buses_only")["n"] == 4
    cars = fleet.factors("buses_only", species="NOx", unit="g/km", group="car")
    assert cars.select("status", "value").rows() == [("no_fuel_economy", None)] * 2


@pytest.mark.parametrize(
    ("fuels", "activity", "cause"),
    [
        (
            "{diesel: {economy: 2 km/L}, cng: {economy: 1 km/L}}",
            "distance: 1 km",
            "gasoline lacks an `economy`",
        ),
        ("{lpg: {carbon_fraction: 0.82}}", "fuel_use: 1 L", "lpg lacks a `density`"),
        ("{}", "distance: 1 km", "an `economy` for cng and diesel and gasoline"),
    ],
)
def test_an_inventory_that_needs_that_unit_names_the_fuel(tmp_path, fuels, activity, cause):
    study = "method: table, file: v.csv, fuel: gasoline, fuel_column: fuel, "
    study += "signals: {NOx: {column: nox, unit: g/kg}}"
    config = f"studies: {{s: {{{study}, fuels: {fuels}}}}}\ninventories: {{i: {{study: s, {activity}}}}}"
    with pytest.raises(InputError, match=cause):
        Campaign(tmp_path, config, {"v.csv": ROWS.replace("cng", "lpg" if "lpg" in fuels else "cng")}).run()


def test_counts_are_converted_vehicle_by_vehicle(fleet):
    assert total(fleet, "driven", "PN")["total"] == approx(1e6 * (4e14 * 0.074 + 2e13 * 0.41 + 6e15 * 0.42))
    assert total(fleet, "litres", "PN")["total"] == approx(1e6 * (4e14 * 0.74 + 2e13 * 0.41 + 6e15 * 0.84))


def test_an_arbitrary_mix_of_fuels_says_so(fleet):
    assert "mixes cng (2) and diesel (2) and gasoline (2)" in total(fleet, "driven")["note"]
    assert "inventory driven: the group 'all' of every mixes" in fleet.warnings
    assert "inventory cars" not in fleet.warnings
    assert "inventory sold: the group" not in fleet.warnings


def test_each_fuel_sold_takes_its_own_factor(fleet):
    row = total(fleet, "sold")
    assert (row["total"], row["recommended_difference_percent"]) == approx((9 * 4 + 30, -50))
    assert row["implied_activity"] == approx(2e7)
    parts = fleet.csv("inventories/sold/parts.csv").filter(species="NOx")
    assert parts.select("fuel", "factor", "total_recommended").rows() == [
        ("gasoline", approx(4), approx(36)),
        ("diesel", approx(30), approx(30)),
    ]
    budget = fleet.csv("inventories/sold/budget.csv").filter(species="NOx", source="activity")
    assert budget["recommended_half_width"].item() == approx(66 * 0.196, rel=0.01)
    assert total(fleet, "printed")["total"] == approx(9 * 3 + 40)


def test_a_fuel_without_a_factor_is_not_given_anothers_in_silence(fleet):
    row = total(fleet, "sold", "BC")
    assert (row["total"], row["missing_parts"]) == (approx(1), "all (gasoline)")
    assert total(fleet, "borrowed")["total"] == approx(9 * 21 + 30)
    assert "the group 'bus' of buses_only has no factor of gasoline alone" in fleet.warnings


def test_the_recommended_total_has_its_own_factor_and_interval_and_needs_no_mean():
    drive = {"group": "all", "unit": "g/kg", "n_excluded": 0, "recommended_by": "whole_drive"}
    drive |= {"recommended": 10, "recommended_low": 7, "recommended_high": 13}
    windows = {"n": 50, "mean": 20, "ci_low": 19, "ci_high": 21}
    summary = tables.from_rows(
        [drive | windows | {"species": "NOx"}, drive | {"species": "BC", "n": 0}], "summary"
    )
    evidence = Evidence(Source("city", {"NOx": ("van", 0.04 / 0.196)}), summary.to_dicts())
    settings = Inventory.model_validate({"study": "city", "fuel_use": "1000 t", "official": {"NOx": "8 t"}})
    found = totals.tables("basin", settings.checked(["city"], {}, SPECIES), {"city": evidence})
    bc, nox = tables.validate(tables.from_rows(found["inventory"], "inventory"), "inventory").to_dicts()
    assert (bc["total"], bc["total_recommended"]) == (None, approx(10))
    assert (bc["recommended_low"], bc["recommended_high"]) == approx((7, 13))
    assert (nox["total"], nox["total_recommended"], nox["recommended_difference_percent"]) == approx(
        (20, 10, 25)
    )
    # ± 3 from sampling and ± 4 from calibration.
    assert nox["recommended_high"] - nox["recommended_low"] == approx(2 * 5, rel=0.03)
    shares = {row["source"]: row["recommended_share"] for row in found["budget"] if row["species"] == "NOx"}
    assert shares == approx({"sampling": 0.36, "calibration": 0.64}, abs=0.01)


def test_a_tunnel_gives_each_fuel_its_group_and_warns_of_pooled_bores(tmp_path):
    periods = "id,bore,start,end,light_duty,medium_duty,heavy_duty,wind_speed\n"
    periods += "a,mixed,2024-05-01 12:00,2024-05-01 14:00,4000,0,200,\n"
    periods += "b,cars,2024-05-02 12:00,2024-05-02 14:00,4000,0,0,5\n"
    levels = {"a": 900, "b": 300}
    samples = "period,position,species,value,unit\n" + "".join(
        f"{p},inlet,CO2,400,ppm\n{p},outlet,CO2,700,ppm\n{p},inlet,NOx,0,ppb\n{p},outlet,NOx,{x},ppb\n"
        for p, x in levels.items()
    )
    study = {
        "method": "tunnel",
        "fuel": "gasoline",
        "timezone": "UTC",
        "periods": "p.csv",
        "samples": "s.csv",
    }
    study |= {"air": {"temperature": "20 degC", "pressure": "100 kPa"}}
    study |= {"bores": {"mixed": {}, "cars": {"length": "500 m", "area": "50 m2"}}}
    study |= {"apportion": {"mixed": "mixed", "light_duty": "cars"}}
    sales = [{"fuel": "gasoline", "amount": "9000 t"}, {"fuel": "diesel", "amount": "1000 t"}]
    inventories = {"sold": {"study": "t", "sales": sales}, "pooled": {"study": "t", "fuel_use": "1 t"}}
    config = {"studies": {"t": study}, "inventories": inventories}
    run = Campaign(tmp_path, config, {"p.csv": periods, "s.csv": samples}).run()
    trucks, cars = 200 * 49.5 * 840 * 0.87, 4000 * 10.3 * 740 * 0.85
    diesel = 1 + 2 * (trucks + cars) / trucks  # ppb/ppm, where cars emit 1 and the mix 3
    assert total(run, "sold")["total"] == approx((9 * 0.85 + diesel * 0.87) * 46.005 / 12.011, rel=1e-3)
    assert "inventory pooled: the group 'all' of t mixes the bores mixed and cars" in run.warnings
    assert "inventory sold" not in run.warnings
    # Only one bore has a mass balance.
    assert run.summary("NOx", "g/km", "t")["mean"] is None
    assert run.summary("NOx", "g/km", "t", "cars")["n"] == 1


def trial(shared, folder, name):
    shutil.copytree(shared / "trials/inventories" / name, folder, copy_function=shutil.copyfile)
    for path in (folder, *folder.iterdir()):
        path.chmod(0o755)
    return Campaign(folder)


def test_the_trial_of_mixed_fuels(shared, tmp_path):
    run = trial(shared, tmp_path / "trial", "mixed-fuels")
    with pytest.raises(InputError, match=r"one_economy.*the fuel gasoline lacks an `economy`"):
        run.run()
    run.edit("config/config.yaml", "fuels: {diesel: {economy: 2 km/L}}", "fuels: *both")
    run.run()
    found = [total(run, name)["total"] for name in ("one_economy", "sales_cars", "sales_trucks")]
    assert found == approx([34.5, 238, 3962], rel=1e-3)
    assert [total(run, name, "PN")["total"] for name in ("without_co", "with_co")] == approx(
        [2.56e21] * 2, rel=2e-3
    )


def test_the_trial_of_a_tunnels_sales(shared, tmp_path):
    run = trial(shared, tmp_path / "trial", "tunnel-sales").run()
    assert total(run, "sales")["total"] == approx(11_634, abs=1)
    assert total(run, "cars_as_sales")["total"] == approx(total(run, "diesel")["total"])
    warned = {line.split(":")[0] for line in run.warnings.splitlines() if line.startswith("inventory")}
    assert warned == {"inventory no_group"}
