"""Two bores, with fuel use set so that a truck emits as much CO2 as ten cars."""

import pytest
from pytest import approx

from roadplume.errors import InputError
from tests.methods.tunnel.sampled import BORE, Sampled, pairs, periods

ECONOMY = {"light_duty": "5 L/100km", "heavy_duty": "50 L/100km"}
SPLIT = {"mixed": "b1", "light_duty": "b2", "economy": ECONOMY, "diesel": "gasoline"}


def two_bores(folder, rows, **keys):
    """Each row is a period's bore and counts, and its excess of NOx in ppb over 100 ppm of CO2."""
    log = periods(*(f"{name},{cells},2" for name, (cells, _) in rows.items()))
    samples = "".join(pairs(name, "ppb", CO2=(400, 500), NOx=(10, 10 + x)) for name, (_, x) in rows.items())
    return Sampled(folder, samples, log, bores={"b1": BORE, "b2": BORE}, apportion=SPLIT | keys)


def test_diesel_is_what_gasoline_cannot_explain_and_carries_its_error(tmp_path):
    study = two_bores(
        tmp_path, {"m": ("b1,800,0,20", 280), "a": ("b2,900,0,0", 90), "b": ("b2,900,0,0", 110)}
    )
    assert study.row("periods", observation="m")["diesel_share"] == approx(0.2)
    # Cars give 1.0 ± 0.1 ppb/ppm, so 80 ± 8 ppb. The other 200 ppb go with 20 ppm.
    diesel = study.factor("NOx", "ppb/ppm", group="diesel")
    assert (diesel["value"], diesel["shared_error"], diesel["in_all"]) == (approx(10), approx(-0.4), False)
    per_km = study.factor("NOx", group="diesel")
    assert per_km["value"] == approx(200e-9 * 40.3395 * 46.005 * 360_000 / 10, rel=1e-5)
    assert per_km["shared_error"] / per_km["value"] == approx(-0.04)
    assert study.factors.filter("in_all", species="NOx", unit="g/km")["observation"].to_list() == [
        "m",
        "a",
        "b",
    ]
    assert study.factor("NOx", "ppb/ppm", group="light_duty", observation="a")["value"] == approx(0.9)


def test_a_mixed_bore_without_trucks_gives_no_diesel_factor(tmp_path):
    study = two_bores(
        tmp_path, {"none": ("b1,800,0,0", 100), "few": ("b1,8000,0,1", 100), "a": ("b2,900,0,0", 90)}
    )
    none = study.factors.filter(group="diesel", observation="none")
    assert (set(none["status"]), set(none["value"])) == ({"no_trucks"}, {None})
    assert study.factor("NOx", group="diesel", observation="few")["status"] == "too_few_trucks"
    assert study.factor("NOx", group="b1", observation="none")["status"] == "ok"
    assert "no_trucks give no diesel factors: none" in study.warnings


@pytest.mark.parametrize("stray", ["ignore", "subtract"])
def test_no_diesel_factor_without_a_light_duty_one(tmp_path, stray):
    study = two_bores(tmp_path, {"m": ("b1,800,0,20", 280), "a": ("b2,0,0,0", 90)}, stray_trucks=stray)
    assert study.factor("NOx", group="diesel")["status"] == "no_light_duty_factor"


def test_trucks_in_the_light_duty_bore(tmp_path):
    # Cars give 1 ppb/ppm and trucks 10. Trucks emit 2 % of b2's CO2.
    rows = {"m": ("b1,800,0,20", 280), "a": ("b2,980,0,2", 118)}
    study = two_bores(tmp_path, rows)
    assert study.factor("NOx", "ppb/ppm", group="light_duty")["value"] == approx(1.18)
    assert "about 16 % of NOx" in study.warnings
    study = two_bores(tmp_path, rows, stray_trucks="subtract")
    assert [study.factor("NOx", "ppb/ppm", group=g)["value"] for g in ("light_duty", "diesel")] == approx(
        [1, 10]
    )
    assert not study.warnings


def test_medium_duty_trucks_are_split_by_the_setting(tmp_path):
    economy = ECONOMY | {"medium_diesel": "20 L/100km", "medium_gasoline": "30 L/100km"}
    rows = {"m": ("b1,100,100,0", 280), "a": ("b2,900,0,0", 100)}
    study = two_bores(tmp_path, rows, economy=economy, medium_diesel_share="42 %")
    assert study.row("periods", observation="m")["diesel_share"] == approx(840 / (840 + 500 + 1740))


def test_apportioning_needs_co2(tmp_path):
    with pytest.raises(InputError, match="needs CO2"):
        Sampled(tmp_path, pairs("p1", PM=(1, 2)), bores={"b1": BORE, "b2": BORE}, apportion=SPLIT)


def test_splitting_carbon_allows_for_gasolines_co(tmp_path):
    # Of 100 ppm of carbon in b1, trucks give 20, all as CO2, with 200 ppb of NOx. A tenth of cars' is CO.
    samples = pairs("m", "ppb", CO2=(400, 492), CO=(0, 8), NOx=(0, 280))
    samples += pairs("a", "ppb", CO2=(400, 490), CO=(0, 10), NOx=(0, 100))
    log, bores = periods("m,b1,800,0,20,2", "a,b2,900,0,0,2"), {"b1": BORE, "b2": BORE}
    study = Sampled(tmp_path, samples, log, bores=bores, apportion=SPLIT)
    assert study.factor("NOx", "ppb/ppm", group="diesel")["value"] == approx((280 - 73.6 / 0.9) / 18.4)
    assert "split: carbon" in study.warnings
    study = Sampled(tmp_path, samples, log, bores=bores, apportion=SPLIT | {"split": "carbon"})
    assert study.factor("NOx", "ppb/ppm", group="diesel")["value"] == approx(10, rel=1e-4)
    assert not study.warnings
