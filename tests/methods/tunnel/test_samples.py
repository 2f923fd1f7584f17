"""Tunnel studies with samples alone, against hand calculations.

At 25 °C and 100 kPa there are 40.3395 mol/m³. In the default period 1 µg/m³ is 0.72 mg per vehicle-km.
"""

import math

import pytest
from pytest import approx

from roadplume.errors import InputError
from tests.methods.tunnel.sampled import BORE, HEADER, SAMPLES, Sampled, pairs, periods

G_PER_KM = 0.72e-3
# 200 ppm of CO2 is 96.904 mg C/m³, from 114.004 mg of gasoline.
G_PER_KG = 1 / 114.004


def test_mass_balance_carbon_balance_and_fuel_economy(tmp_path):
    fuel = {"name": "gasoline", "economy": "99 km/L"}
    study = Sampled(tmp_path, pairs("p1", CO2=(400, 596), CO=(1, 5), PM=(10, 40)), fuel=fuel)
    assert study.factor("PM2.5")["value"] == approx(30 * G_PER_KM)
    assert study.factor("PM2.5", "g/kg")["value"] == approx(30 * G_PER_KG, rel=1e-5)
    assert study.factor("PM2.5", "g/L")["value"] == approx(30 * G_PER_KG * 0.74, rel=1e-5)
    assert study.factor("CO2")["value"] == approx(196e-6 * 40.3395 * 44.009 * 720, rel=1e-5)
    # 114.004 mg/m³ in 360,000 m³ is 55.461 L, over 500 km.
    assert study.row("periods")["fuel_economy_km_l"] == approx(500 / 55.461, rel=1e-4)
    assert not study.warnings


def test_unknown_air_is_never_assumed(tmp_path):
    study = Sampled(tmp_path, pairs("p1", CO2=(400, 596), CO=(1, 5), PM=(10, 40)), air=None, timezone=None)
    assert study.factor("PM2.5")["value"] == approx(30 * G_PER_KM)
    assert study.factor("CO", "g/kg")["value"] == approx(0.02 * 28.01 * 850 / 12.011)
    for row in (study.factor("PM2.5", "g/kg"), study.factor("CO2")):
        assert (row["status"], row["value"]) == ("no_air_density", None)
    assert "State the study's `air`" in study.warnings
    assert "taken as UTC" in study.warnings


def test_gases_by_mass_need_no_air_and_the_log_can_give_it(tmp_path):
    by_mass = "p1,inlet,CO2,700,mg/m3\np1,outlet,CO2,1055.06,mg/m3\n" + pairs("p1", PM=(10, 40))
    assert Sampled(tmp_path, by_mass, air=None).factor("PM2.5", "g/kg")["value"] == approx(
        30 * G_PER_KG, rel=1e-4
    )
    log = periods("p1,b1,1000,0,0,7.2,77,1000", extra=" (km/h),temperature (F),pressure (hPa)")
    study = Sampled(tmp_path, pairs("p1", CO2=(400, 600), PM=(10, 40)), log, air=None)
    assert study.factor("PM2.5", "g/kg")["value"] == approx(30 * G_PER_KG, rel=1e-5)
    assert study.factor("PM2.5")["value"] == approx(30 * G_PER_KM)


def test_samples_at_standard_conditions(tmp_path):
    filters = {"reported_at": {"temperature": "0 degC", "pressure": "101.325 kPa"}}
    study = Sampled(tmp_path, pairs("p1", PM=(10, 40)), filters=filters)
    assert study.factor("PM2.5")["value"] == approx(30 * G_PER_KM * 273.15 / 298.15 / 1.01325)


def test_each_faulty_period_has_its_reason(tmp_path):
    rows = {
        "ok": ("1000,0,0,2,", (400, 600)),
        "no_vehicles": ("0,0,0,2,", (400, 600)),
        "reversed_wind": ("1000,0,0,-2,", (400, 600)),
        "crossover": ("1000,0,0,2,", (600, 600)),
        "excluded": ("1000,0,0,2,fans on", (400, 600)),
        "too_little_data": ("1000,0,0,2,no", None),
        "no_wind": ("1000,0,0,0,", (400, 600)),
    }
    log = periods(*(f"{name},b1,{cells}" for name, (cells, _) in rows.items()), extra=",exclude")
    study = Sampled(
        tmp_path, "".join(pairs(n, CO2=co2, PM=(1, 9)) for n, (_, co2) in rows.items() if co2), log
    )
    for name in rows:
        assert study.factor("PM2.5", observation=name)["status"] == name
        assert study.factor("PM2.5", "g/kg", observation=name)["status"] == name.replace("no_wind", "ok")
        assert name == "ok" or name in study.warnings
    assert study.factors["value"].drop_nulls().is_finite().all()
    assert study.row("periods", observation="too_little_data")["status"] == "too_little_data"


@pytest.mark.parametrize(("setting", "status"), [({}, "ok"), ({"species": "exclude"}, "crossover")])
def test_a_crossover_in_one_species(tmp_path, setting, status):
    study = Sampled(tmp_path, pairs("p1", CO2=(400, 600), PM=(12, 10), EC=(1, 4)), crossover=setting)
    row = study.factor("PM2.5")
    assert (row["status"], row["flag"], row["value"]) == (status, "crossover", approx(-2 * G_PER_KM))
    assert study.factor("EC")["status"] == "ok"


def test_blanks_backup_filters_and_closure(tmp_path):
    samples = pairs("p1", PM=(12, 52), EC=(1, 11), OC=(6, 23), OC_backup=(2, 4))
    study = Sampled(
        tmp_path, samples + ",blank,PM2.5,1,ug/m3\nall,Field blank,pm2.5,3,ug/m3\n,blank,OC,1,ugC/m3\n"
    )
    mass, organic = (study.row("concentrations", species=name) for name in ("PM2.5", "OC"))
    assert (mass["inlet"], mass["outlet"], organic["inlet"], organic["outlet"]) == approx((10, 50, 4, 19))
    assert study.factor("OM")["value"] == approx(1.4 * 15 * G_PER_KM)
    assert study.factor("TC")["value"] == approx(25 * G_PER_KM)
    ratios = dict(study.table("indicators", group="b1").select("quantity", "value").rows())
    assert ratios == approx(
        {"closure": 31 / 40, "BC/OM": 10 / 21, "BC/TC": 0.4, "BC/(BC+OM)": 10 / 31, "OC/EC": 1.5}
    )


def test_a_sample_without_its_backup_filter_does_not_count(tmp_path):
    study = Sampled(tmp_path, pairs("p1", OC=(6, 23), OC_backup=(None, 4)))
    assert study.factor("OM")["status"] == "no_backup_filter"


def test_masses_per_filter_and_a_shared_blank_error(tmp_path):
    samples = "p1,inlet,Fe,5,ug,0.3,2\np1,outlet,Fe,13,ug,0.4,2\np1,blank,Fe,1000,ng,400,\n"
    row = Sampled(tmp_path, samples, header=f"{SAMPLES},uncertainty,volume").row("concentrations")
    assert (row["inlet"], row["inlet_se"], row["outlet"]) == approx((2, 0.25, 6))
    assert (row["excess"], row["excess_se"]) == approx((4, 0.25))


def test_road_dust(tmp_path):
    dust = {"silicon": "25 %", "profile": {"fe": "5 %"}}
    study = Sampled(
        tmp_path, pairs("p1", PM=(10, 40), Si=(0.5, 2.5), Fe=(0.2, 1.2)), filters={"road_dust": dust}
    )
    expected = {"PM2.5": 22, "road_dust": 8, "Fe": 0.6, "Si": 0}
    assert {name: study.factor(name)["value"] / G_PER_KM for name in expected} == approx(expected)
    with pytest.raises(InputError, match="no sample or signal is of Si"):
        Sampled(tmp_path, pairs("p1", PM=(10, 40)), filters={"road_dust": True})


def test_laboratory_notations(tmp_path):
    cells = {
        "Sb": "<0,02;",
        "Pb": "ND;",
        "Ni": "n.d.;0,06",
        "Cu": "1,5 ± 0,2;",
        "Zn": "NA;",
        "V": "-999;",
        "Cd": "0,01;0,5",
    }
    samples = "".join(f"p1;Inlet;{n};µg/m³;0;\np1;EXIT;{n};µg/m³;{cell}\n" for n, cell in cells.items())
    samples += "p1;inlet;SO₄²⁻;ng/m3;100;\np1;outlet;SO4--;ng/m3;600;\n"
    study = Sampled(tmp_path, samples, header="period;position;species;unit;value;detection limit")
    found = {
        row[0]: row[1:]
        for row in study.table("concentrations").select("species", "outlet", "outlet_se", "flag").rows()
    }
    below = "below_detection_limit"
    assert found == {
        "Sb": (0.01, approx(0.02 * 5 / 6), below),
        "Pb": (0, None, below),
        "Ni": (0.03, approx(0.05), below),
        "Cd": (0.01, None, below),
        "Cu": (1.5, 0.2, None),
        "SO42-": (approx(0.6), None, None),
        **dict.fromkeys(["Zn", "V"], (None, None, None)),
    }
    assert [study.factor(name)["status"] for name in ("Sb", "Pb", "Zn")] == ["ok", "ok", "too_little_data"]


def test_profiles_and_their_exports(tmp_path):
    samples = pairs("p1", PM=("10±0.6", "50±0.8"), Fe=("1±0.03", "3±0.04"), Co=("2±0.1", "1±0.1"))
    samples += pairs("p2", PM=("10±0.6", "30±0.8"), Fe=("1±0.03", "5±0.04"))
    study = Sampled(
        tmp_path, samples, periods("p1,b1,900,0,0,2,heavy", "p2,b1,500,0,0,2,light", extra=",traffic")
    )
    one = study.row("profiles", traffic="heavy", position="excess", species="Fe")
    assert (one["percent"], one["percent_se"]) == approx((5, 5 * math.hypot(0.05 / 2, 1 / 40)))
    assert study.row("profiles", traffic="heavy", position="outlet", species="Fe")["percent"] == approx(6)
    both = study.row("profiles", traffic="all", position="excess", species="Fe")
    assert (both["n"], both["percent"], both["percent_sd"]) == approx((2, 10, 15 / math.sqrt(2)))
    cmb = study.row("cmb", PNO=both["profile"])
    assert list(cmb) == ["PNO", "SID", "SIZE", "Co", "Co_U", "Fe", "Fe_U"]
    assert (cmb["Co"], cmb["Fe"], cmb["Fe_U"]) == approx((0, 0.1, 0.15 / math.sqrt(2)))
    assert study.table("pmf").row(3) == ("p2 outlet", 30, -999, 5)
    assert study.table("pmf_errors").row(3) == ("p2 outlet", 0.8, -999, 0.04)


def test_optics_with_an_unmeasured_inlet(tmp_path):
    samples = pairs("p1", CO2=(400, 600), BC=(2, 10), NOx=(None, 90))
    samples += pairs("p1", "1/Mm", extinction=(None, 150), scattering=(None, 50))
    bores = {"b1": {**BORE, "inlet_ratio": {"absorption": "bc", "scattering": 0.3}}}
    study = Sampled(tmp_path, samples, bores=bores)
    for name, excess in (("absorption", 80), ("scattering", 35), ("extinction", 115)):
        row = study.factor(name, "m2/kg")
        assert (row["value"], row["flag"]) == (approx(excess * G_PER_KG, rel=1e-5), "inlet_estimated")
    assert study.row("indicators", group="b1", quantity="albedo")["value"] == approx(35 / 115)
    assert study.factor("NOx")["status"] == "no_inlet"


def test_oc_against_ec_by_traffic_level_and_agreement(tmp_path):
    log = periods(
        *(f"p{n},b1,1000,0,0,2,{'Heavy' if n < 4 else 'moderate'}" for n in range(1, 7)), extra=",traffic"
    )
    samples = "".join(
        pairs(f"p{n}", EC=(1, 1 + n), BC=(1.2, 1.2 + 1.2 * n), OC=(0, (3 if n < 4 else 1) * n))
        for n in range(1, 7)
    )
    study = Sampled(tmp_path, samples, log)
    for level, ratio in (("Heavy", 3), ("moderate", 1)):
        row = study.row("indicators", group="b1", traffic=level, quantity="OC/EC")
        assert (row["value"], row["slope"], row["r2"], row["n"]) == approx((ratio, ratio, 1, 3))
    row = study.row("agreement", bore="b1")
    assert (row["reference"], row["n"], row["ratio"], row["slope"]) == ("EC", 12, approx(1.2), approx(1.2))
    # EC's excesses 1, 2, 3 and 4, 5, 6: 13.5 between the levels, and 4 within on 4 degrees of freedom.
    assert study.row("anova", species="EC", term="traffic")["f"] == approx(13.5)


def test_speeds_from_transit_times_and_model_years(tmp_path):
    survey = "period,class,date,entry,exit,model year\np1,Light duty,2024-05-01,12:00:00,12:01:00,2010\n"
    survey += "p1,light-duty,2024-05-01,12:05:00,12:05:40,2015\np1,bus,,,,2001\n"
    bores = {"b1": {**BORE, "transit_length": "1 km"}}
    study = Sampled(tmp_path, pairs("p1", PM=(1, 2)), files={"v.csv": survey}, survey="v.csv", bores=bores)
    assert study.table("survey")["speed_km_h"].to_list() == [approx(60), approx(90), None]
    cars = study.table("traffic", bore="b1", vehicle_class="light_duty")
    assert dict(cars.select("quantity", "mean").rows()) == approx(
        {"count": 1000, "flow": 1000, "transit_speed": 75, "model_year": 2012.5}
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("p9,inlet,BC,1,ug/m3", "unknown period 'p9'"),
        (",inlet,BC,1,ug/m3", "'period' is blank"),
        ("p1,middle,BC,1,ug/m3", "unknown position 'middle'"),
        ("p1,inlet,BC,1,furlongs of fog", "not a known unit"),
        ("p1,inlet,BC,1,ppm", "does not fit"),
        ("p1,inlet,BC,1,ug", "needs the air that was drawn"),
        ("p1,inlet,benzine,1,ppb", "Did you mean 'benzene'"),
        ("p1,inlet,BC,>100,ug/m3", "'>100' is not a value"),
        ("p1,inlet,BC,1e99,ug/m3", "'1e99' is not a value"),
        ("p1,inlet,BC,<-1,ug/m3", "detection limit is negative"),
        ("p1,inlet,pm2.5,1,ug/m3", "repeated; samples.csv, line 2 has it too"),
    ],
)
def test_a_wrong_sample_is_named(tmp_path, row, message):
    with pytest.raises(InputError, match=f"^samples.csv, line 4: .*{message}"):
        Sampled(tmp_path, pairs("p1", PM=(10, 40)) + row + "\n")


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (periods("p1,b7,1000,0,0,2"), "line 2: unknown bore 'b7'"),
        (periods("p1,b1,-5,0,0,2"), "line 2: a count of vehicles is negative"),
        (periods("p1,b1,5,,0,2"), "line 2: 'medium_duty' is blank"),
        (periods("p1,b1,5,0,0,200"), "line 2: wind_speed is 200 m/s"),
        (periods("p1,b1,5,0,0,2", "p1,b1,5,0,0,2"), "line 3: the id 'p1' is repeated"),
        (periods("p1,b1,5,0,0,2").replace("12:00,2024", "12:00,2099"), "line 2: a period lasts"),
        (periods("p1,b1,5,0,0,2").replace("heavy_duty", "heavy"), "no column 'heavy_duty'"),
        (periods("p1,b1,5,0,0,2").replace("heavy_duty", "heavy_duty (veh/h)"), "counts: per_hour"),
        (HEADER + "\n", "there are no rows"),
    ],
)
def test_a_wrong_period_is_named(tmp_path, log, message):
    with pytest.raises(InputError, match=f"^periods.csv.*{message}"):
        Sampled(tmp_path, pairs("p1", PM=(10, 40)), log)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bores": {"b1": {"area": "50 m2"}}}, "needs the `length`"),
        ({"bores": {"all": BORE}}, "all the bores together"),
        ({"bores": {"b1": {"outlet": "east"}}}, "no station is called 'east'"),
        ({"bores": {"b1": {"inlet_ratio": {"BC": 1.5}}}}, "a ratio from 0 to below 1"),
        ({"apportion": {"mixed": "b1", "light_duty": "b2"}}, "no bore is called 'b2'"),
        ({"apportion": {"mixed": "b1", "light_duty": "b1"}}, "must be two bores"),
        ({"agreement": [["BC", "PN"]]}, "PN is not measured as a mass"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        Sampled(tmp_path, pairs("p1", PM=(10, 40)), **keys)


@pytest.mark.parametrize("samples", ["", pairs("p1", PM=(10, 40))])
def test_a_bore_that_can_give_nothing_says_so(tmp_path, samples):
    study = Sampled(tmp_path, samples, bores={"b1": {}})
    assert ("neither CO2 nor an `area`" if samples else "too_little_data do not count") in study.warnings


def test_organic_gases_as_carbon_enter_the_balance(tmp_path):
    samples = pairs("p1", CO2=(400, 590), PM=(10, 40)) + pairs("p1", "ppbC", VOC=(500, 10500))
    assert Sampled(tmp_path, samples).factor("PM2.5", "g/kg")["value"] == approx(30 * G_PER_KG, rel=1e-5)
    with pytest.raises(InputError, match="benzene but not VOC"):
        Sampled(tmp_path, samples, voc_from_benzene=True)


def test_a_unit_in_the_header_must_be_each_rows(tmp_path):
    header, samples = "period,position,species,value (µg/m³),unit", pairs("p1", PM=(10, 40))
    assert Sampled(tmp_path, samples, header=header).factor("PM2.5")["value"] == approx(30e-6 * 720)
    with pytest.raises(InputError, match=r"line 4: the header gives 'value' in .*row's unit is ng/m3"):
        Sampled(tmp_path, samples + pairs("p1", "ng/m3", Fe=(1, 2)), header=header)


def test_traffic_alone_takes_no_samples(tmp_path):
    with pytest.raises(InputError, match="traffic_only: this study has stations or samples"):
        Sampled(tmp_path, pairs("p1", PM=(10, 40)), traffic_only=True)
