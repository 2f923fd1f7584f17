"""Tables of ratios and finished factors through the whole workflow."""

from datetime import date, datetime

import polars as pl
import pytest
from pytest import approx

from roadplume.errors import InputError
from tests.campaigns import Campaign


def campaign(folder, text, signals, **keys):
    study = {"method": "table", "file": "rows.csv", "fuel": "gasoline", "signals": signals, **keys}
    return Campaign(folder, {"studies": {"city": study}}, {"rows.csv": text})


def test_remote_sensing_records_give_their_publishers_factors(tmp_path, shared):
    file = shared / "field/remote-sensing/conox_sample.csv"
    signals = {
        "CO": {"column": "Ratio_CO_CO2", "unit": "mol/mol"},
        "NOx": {"column": "Ratio_NO_CO2", "unit": "mol/mol"},
        "VOC": {"column": "Ratio_HC_CO2", "unit": "mol/mol", "scale": 6},
    }
    keys = {"file": str(file), "id": "ConoxID", "group": "FuelType", "fuel": {"carbon_fraction": 0.86}}
    run = campaign(tmp_path, "", signals, **keys).run()
    published, matched = pl.read_csv(file), 0
    for name, column in (("CO", "CO_gpkg"), ("NOx", "NO_gpkg")):
        ours = run.factors(species=name, unit="g/kg")
        assert ours["observation"].to_list() == published["ConoxID"].cast(str).to_list()
        matched += ((ours["value"] - published[column]).abs() <= 0.02 + 0.005 * published[column].abs()).sum()
    assert matched >= 5998
    diesel = published.filter(FuelType="DIESEL")["NO_gpkg"].mean()
    assert run.summary("NOx", group="DIESEL")["mean"] == approx(diesel, rel=0.002)


def test_zavalas_light_duty_ratio_gives_the_papers_factors(tmp_path):
    run = campaign(tmp_path, "NOy (ppb/ppm)\n4.7\n", {"noy": "NOy"}, fuels="zavala2006").run()
    assert run.summary("NOy")["mean"] == approx(15.2, abs=0.005)
    assert run.summary("NOy", "g/km")["mean"] == approx(1.14, abs=0.005)
    assert run.summary("NOy", "ppb/ppm")["mean"] == approx(4.7)


def test_finished_factors_keep_their_values_errors_and_labels(tmp_path):
    text = (
        "id,class,fuel,when,mph,litres,nox,nox_95,pm,bc,pn\n"
        "007,car,,2024-05-14 23:30:00,10,1,3.7,0.392,20,0.1,1e14\n"
        "=1+1,bus,Diesel,2024-05-15 08:00:00,,3,42,,,-0.2,3e14\n"
    )
    signals = {
        "NOx": {"column": "nox", "unit": "g/L", "error": "nox_95", "coverage_factor": 1.96},
        "PM2.5": {"column": "pm", "unit": "mg/km"},
        "BC": {"column": "bc", "unit": "g/kg"},
        "PN": {"column": "pn", "unit": "#/km"},
    }
    keys = {"id": "id", "group": ["class", "fuel"], "fuel_column": "fuel", "weight": "litres"}
    keys |= {"time": "when", "timezone": "UTC-6", "speed": {"column": "mph", "unit": "mph"}}
    run = campaign(tmp_path, text, signals, fuel={"name": "gasoline", "economy": "10 km/L"}, **keys).run()
    nox = run.factors(species="NOx", unit="g/kg")
    assert nox["observation"].to_list() == ["007", "=1+1"]
    assert nox["group"].to_list() == ["car / unclassified", "bus / Diesel"]
    assert nox["value"].to_list() == approx([3.7 / 0.74, 42 / 0.84])
    assert nox["standard_error"].to_list() == [approx(0.2 / 0.74), None]
    assert nox["speed"].to_list() == [approx(16.09344), None]
    assert (nox["start"][0], nox["day"][0]) == (
        datetime.fromisoformat("2024-05-15T05:30Z"),
        date(2024, 5, 14),
    )
    assert run.summary("NOx", "g/L")["pooled"] == approx((3.7 + 3 * 42) / 4)
    assert run.factors(species="PM2.5", unit="g/km")["status"].to_list() == ["ok", "no_value"]
    assert run.summary("PM2.5", "g/km")["mean"] == approx(0.02)
    assert run.summary("PM2.5", "g/L")["mean"] == approx(0.2)
    assert run.summary("BC")["mean"] == approx(-0.05)
    assert run.summary("PN", "1/km")["mean"] == approx(2e14)
    assert "CO2" not in run.factors()["species"]


def test_units_in_headers_must_mean_the_configured_ones(tmp_path):
    signals = {"NOx": {"column": "x", "unit": "ppb/ppm", "error": "se"}}
    run = campaign(tmp_path, "x (mmol/mol),se (1 sigma)\n4.7,1\n", signals).run()
    assert run.factors(species="NOx", unit="ppb/ppm").select("value", "standard_error").row(0) == approx(
        (4.7, 1)
    )
    with pytest.raises(InputError, match="gives 'se' in %, but errors must be in the unit of their values"):
        campaign(tmp_path, "x,se (%)\n4.7,10\n", signals).run()


def test_sales_give_the_same_total_whichever_fuel_the_rows_were_worked_out_with(tmp_path):
    signals = {"CO": {"column": "co", "unit": "mol/mol"}}
    study = {"method": "table", "file": "t.csv", "fuel": "gasoline", "signals": signals}
    studies = {"one": study, "each": study | {"fuel_column": "fuel"}}
    sales = [{"fuel": "diesel", "amount": "1e6 t"}]
    config = {"studies": studies, "inventories": {name: {"study": name, "sales": sales} for name in studies}}
    run = Campaign(tmp_path, config, {"t.csv": "fuel,co\ncng,0.25\ndiesel,0.25\n"}).run()
    for name in studies:
        # A fifth of 870,000 t of carbon.
        total = run.csv(f"inventories/{name}.csv").filter(species="CO")["total"].item()
        assert total == approx(174_000 * 28.01 / 12.011)


def test_likely_slips_are_warned_of(tmp_path):
    signals = {"NOx": {"column": "nox", "unit": "mol/mol"}, "CO": {"column": "co", "unit": "mol/mol"}}
    warnings = campaign(tmp_path, "kind,nox,co\nBus,4.7,\nbus,5,\n", signals, group="kind").run().warnings
    for expected in ("more NOx than CO2", "'co' has no values"):
        assert expected in warnings


@pytest.mark.parametrize(
    ("text", "unit", "keys", "message"),
    [
        ("id,x\na,1\na,2\n", "g/kg", {"id": "id"}, "line 3: the id 'a' is repeated"),
        ("id,x\na,1\nb,high\n", "g/kg", {}, "line 3: 'high' in column 'x' is not a number"),
        ("id,x\na,1e305\n", "g/kg", {}, "line 2: .* too large"),
        ("f,x\ndeisel,1\n", "g/kg", {"fuel_column": "f"}, "line 2: unknown fuel 'deisel'"),
        ("g,x\nbus,1\nall,1\n", "g/kg", {"group": "g"}, "line 3: 'all' is the name of all groups"),
        ("w,x\n-1,1\n", "g/kg", {"weight": "w"}, "line 2: -1 in column 'w' cannot be negative"),
        ("id,x\na,1\n", "g/L", {"fuel": {"carbon_fraction": 0.86}}, "needs a `density`"),
        ("id,x\na,1\n", None, {}, "column 'x': the header states no unit"),
        ("id,x (mg/kg)\na,1\n", "g/kg", {}, "gives 'x' in mg/kg, but `unit` is g/kg"),
        ("v [mph],x\n1,1\n", "g/kg", {"speed": {"column": "v", "unit": "km/h"}}, "gives 'v' in mph"),
        ("id,x\n", "g/kg", {}, "no rows"),
        ("id,x\na,1\n", "ppm", {}, "signals.NOx.unit.*not the unit of an emission factor"),
        ("id,x\na,1\n", "g/kg", {"time": "id"}, "timezone"),
    ],
)
def test_bad_input_gets_a_message(tmp_path, text, unit, keys, message):
    with pytest.raises(InputError, match=message):
        campaign(tmp_path, text, {"NOx": {"column": "x", "unit": unit}}, **keys).run()
