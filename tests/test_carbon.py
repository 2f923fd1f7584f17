import polars as pl
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from roadplume import carbon
from roadplume.species import SPECIES


def observation(amounts, per="mol_CO2", **fuel):
    fuel = {"carbon_fraction": 0.85, "fuel_density": 760.0, **fuel}
    rows = pl.DataFrame({"species": list(amounts), "amount": list(amounts.values())})
    words = {"observation": "1", "group": "all", "status": "ok", "per": per}
    return rows.with_columns(**{key: pl.lit(word) for key, word in words.items()}, weight=1.0, **fuel)


def values(rows):
    return {
        (name, unit): value
        for name, unit, value in carbon.factors(rows, SPECIES)["species", "unit", "value"].rows()
    }


def test_zavalas_light_duty_noy_in_each_unit():
    found = values(
        observation({"NOy": 4.7e-3}, carbon_fraction=70.3 * 0.012011, fuel_density=750.0, fuel_economy=10.0)
    )
    expected = {"ppb/ppm": 4.7, "g/kg": 15.2, "g/L": 11.4, "g/km": 1.14}
    assert {unit: value for (_, unit), value in found.items()} == approx(expected, rel=1e-3)


@given(st.floats(0, 0.5), st.floats(0, 0.2), st.floats(0.5, 0.9))
def test_all_of_the_fuels_carbon_comes_out(co, voc, fraction):
    found = values(observation({"CO2": 1.0, "CO": co, "VOC": voc}, carbon_fraction=fraction))
    moles = sum(found[name, "g/kg"] / mass for name, mass in {"CO2": 44.009, "CO": 28.01, "VOC": 14}.items())
    assert moles * 12.011 == approx(1000 * fraction)


def test_voc_is_65_times_benzene_by_mass_and_joins_the_balance():
    rows = carbon.with_voc_from_benzene(observation({"benzene": 1e-4}), 65, SPECIES)
    found = values(rows)
    assert found["VOC", "g/kg"] == approx(65 * found["benzene", "g/kg"])
    # 1e-4 mol of benzene is 7.811 mg, so VOC is 0.5077 g, or 0.03627 mol of carbon.
    assert found["benzene", "g/kg"] == approx(7.811e-3 / 1.03627 * 850 / 12.011, rel=1e-3)
    assert set(carbon.factors(rows, SPECIES)["carbon_species"]) == {"CO2+VOC"}


def test_counts_and_optics_have_their_own_units():
    assert values(observation({"PN": 12.011, "absorption": 12.011})) == approx(
        {("PN", "1/kg"): 850, ("absorption", "m2/kg"): 850}
        | {("PN", "1/L"): 646, ("absorption", "m2/L"): 646}
    )


def test_a_balance_without_carbon_does_not_count():
    found = carbon.factors(observation({"CO": -1.5, "BC": 1.0}), SPECIES).filter(unit="g/kg")
    assert found["status", "value"].rows() == [("no_excess_carbon", None)] * 2
