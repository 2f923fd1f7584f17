"""Inventories and comparisons from stated factors, against values worked out by hand."""

import pytest
from pytest import approx

from roadplume import tables
from roadplume.errors import InputError
from roadplume.graph import loading
from tests.campaigns import ROOT, Campaign

# Jiang et al. 2005, tables 1 and 2, as a spreadsheet in much of Europe saves them.
MEXICO = """\ufeffMexico City, April 2003;;;;

Species;Unit;Mean;SD;N
BC;g/kg;0,27;0,59;2300
PPAH;mg/kg;10;10;2300
CO;g/kg;190;160;2300
NOx;g/kg;19;12;2300
benzene;g/kg;0,60;0,32;2300
VOC;g/kg;38;27;2300
pm2.5;g/kg;0,7;1,4;2300
"""
CONFIG = """
stated:
  mexico: {file: mexico.csv, fuel: {carbon_fraction: 0.85, density: 760 g/L}}
  canisters: {file: mexico.csv, voc_from_benzene: true}
  zavala:
    fuel: {carbon_fraction: 0.844373, density: 0.75 kg/L, economy: 10 km/L}
    factors: {species: NOy, unit: ppb/ppm, mean: 4.7, sd: 1}
  y2006: {file: 2006.csv, year: 2006}
  loma:
    factors:
      - {group: uphill, species: PM2.5, unit: mg/km, mean: 10, error: 3}
      - {group: downhill, species: PM2.5, unit: mg/km, mean: 20, error: 4}
      - {group: Uphill, species: SO₄²⁻, unit: "%", mean: 20}
      - {group: downhill, species: SO42-, unit: "%", mean: 30}
  exact: {fuel: gasoline, factors: &exact [{species: BC, unit: g/kg, mean: 1}]}
  calibrated: {fuel: gasoline, factors: *exact, calibration: {bc: 10 %}}
  dense: {fuel: {name: gasoline, density_uncertainty: 10 %}, factors: *exact}
  carbon: {fuel: {name: gasoline, carbon_fraction_uncertainty: 10 %}, factors: *exact}
  once: {factors: {species: BC, unit: g/kg, mean: 1, n: 1}}
inventories:
  basin:
    study: mexico
    fuel_use: 8.32e9 L
    official: {co: 1927101 t, NOx: 156.311 Gg, VOC: 188530 t}
  voc: {study: canisters, fuel_use: 6.3232e6 t}
  printed:
    totals: {CO: 1190000 ± 40000 t}
    official: {CO: 1927101 t}
    ambient:
      ratios: {BC: 1.89e-3 ± 0.03e-3 g/g, PPAH: 19.5 +- 0.2 ng/m3/ppm, NOx: 50 ppb/ppm}
      air: {temperature: 25 degC, pressure: 76.2 kPa}
  driven: {study: zavala, distance: 1e9 km}
  sold:
    study: exact
    sales: [{fuel: gasoline, amount: 3e9 L}, {fuel: diesel, amount: 1e9 L}]
  activity: {study: exact, fuel_use: 1e9 L, activity_uncertainty: 10 %}
  calibrated: {study: calibrated, fuel_use: 1e9 L}
  dense: {study: dense, fuel_use: 1e9 L}
  carbon: {study: carbon, fuel_use: 1e9 L}
  once: {study: once, fuel_use: 1e9 kg, activity_uncertainty: 10 %}
  summed:
    parts:
      cars: {study: y2006, group: Light_Duty, fuel_use: 1e10 kg}
      lorries: {study: y2006, group: diesel, fuel_use: 1e9 kg}
      north: {study: calibrated, distance: 1e10 km, economy: 10 L/100km}
      south: {study: calibrated, fuel_use: 1e9 L}
comparisons:
  fuels:
    of: {study: y2006, group: diesel, species: NOx}
    against: [{group: light_duty}, {study: mexico}]
  albedo: {of: {study: y2006, species: scattering}, against: {species: extinction}}
  closure: {of: {study: y2006, species: [EC, OM]}, against: {species: PM2.5}}
  both_ways: {of: {study: loma, group: [uphill, downhill]}}
"""


@pytest.fixture(scope="module")
def papers(tmp_path_factory):
    files = {"mexico.csv": MEXICO, "2006.csv": (ROOT / "papers/data/caldecott_2006.csv").read_text()}
    return Campaign(tmp_path_factory.mktemp("papers"), CONFIG, files).run()


def by_species(campaign, path, **equal):
    table = campaign.csv(f"{path}.csv")
    return {row["species"]: row for row in (table.filter(**equal) if equal else table).to_dicts()}


def half_width(row):
    return (row["ci_high"] - row["ci_low"]) / 2


def test_a_spreadsheets_factors_are_set_against_official_totals_in_any_unit(papers):
    rows = by_species(papers, "inventories/basin")
    assert [rows[name]["total"] for name in ("PPAH", "PM2.5")] == approx([63.2, 4426], rel=1e-3)
    assert rows["CO"]["t_high"] == approx(rows["CO"]["ci_high"])
    assert rows["NOx"]["difference_percent"] == approx(100 * (120141 / 156311 - 1), abs=1e-3)
    assert (rows["NOx"]["implied_activity"], rows["NOx"]["activity_unit"]) == (approx(156311e6 / 14.44), "L")


def test_the_voc_ratio_dominates_the_budget_of_voc(papers):
    assert half_width(by_species(papers, "inventories/voc")["VOC"]) == approx(27_100, rel=0.015)
    budget = papers.csv("inventories/voc/budget.csv").filter(species="VOC")
    assert dict(budget.select("source", "share").rows()) == approx(
        {"voc_ratio": 0.934, "sampling": 0.066}, abs=2e-3
    )


def test_ambient_ratios_multiply_the_total_of_co(papers):
    rows = by_species(papers, "inventories/printed/ambient")
    assert [rows[name]["total"] for name in ("BC", "PPAH")] == approx([2249, 27.0], rel=3e-3)
    assert rows["NOx"]["ratio"] == approx(0.05 * 46.005 / 28.01)
    assert half_width(rows["BC"]) == approx(2249 * ((3 / 189) ** 2 + (4 / 119) ** 2) ** 0.5, rel=0.02)


def test_a_distance_takes_the_factor_per_kilometre(papers):
    part = by_species(papers, "inventories/driven/parts")["NOy"]
    assert (part["total"], part["sd"]) == approx((1140, 1140 / 4.7), rel=1e-3)
    assert "states no error" in part["note"]


def test_sales_weigh_density_and_carbon_fraction(papers):
    total = by_species(papers, "inventories/sold")["BC"]["total"]
    assert total == approx(3 * 740 + 840 * 0.87 / 0.85)


@pytest.mark.parametrize("name", ["activity", "calibrated", "dense", "carbon"])
def test_one_input_that_is_ten_percent_uncertain_makes_the_total_so(papers, name):
    row = by_species(papers, f"inventories/{name}")["BC"]
    assert (row["total"], row["relative_uncertainty"]) == approx((740, 0.1), rel=0.01)
    assert half_width(row) == approx(740 * 0.196, rel=0.01)
    assert papers.csv(f"inventories/{name}/budget.csv")["share"].to_list() == approx([1])


def test_one_observation_gives_a_total_but_no_interval(papers):
    row = by_species(papers, "inventories/once")["BC"]
    assert (row["total"], row["ci_low"], row["note"]) == (
        1000,
        None,
        "once: one observation gives no interval",
    )


def test_parts_add_up_and_a_shared_error_does_not_average_out(papers):
    rows = by_species(papers, "inventories/summed")
    assert rows["BC"]["total"] == approx(260 + 920 + 740 + 740)
    assert half_width(rows["BC"]) == approx((40**2 + 70**2 + (0.196 * 1480) ** 2) ** 0.5, rel=0.02)
    assert half_width(rows["NOx"]) == approx((2000**2 + 3000**2) ** 0.5, rel=0.02)
    assert rows["NOx"]["missing_parts"] == "north, south"
    assert "the total of NOx lacks north, south" in papers.warnings


def test_ratios_between_groups_and_species(papers):
    def ratios(name):
        return papers.csv(f"comparisons/{name}.csv").select("ratio", "ratio_error")

    assert ratios("fuels")["ratio"][1] == approx(40 / 19)
    assert ratios("albedo").rows() == [approx((0.20, 0.05), abs=0.005), approx((0.31, 0.06), abs=0.005)]
    assert ratios("closure")["ratio"].to_list() == approx([0.91, 0.76], abs=0.005)
    assert papers.csv("comparisons/both_ways.csv").select("value", "error").rows() == [
        approx((0.015, 0.0025)),
        (25, None),
    ]


def test_another_campaigns_summary_can_be_stated_and_the_same_seed_gives_the_same_bytes(papers, tmp_path):
    config = (
        "stated: {y2006: {file: s.csv}}\ncomparisons:\n  albedo:" + CONFIG.split("albedo:")[1].split("\n")[0]
    )
    summary = (papers.folder / "results/stated/y2006/summary.csv").read_text()
    again, path = Campaign(tmp_path, config, {"s.csv": summary}).run(), "results/comparisons/albedo.csv"
    read = (tables.read_csv(own.folder / path, "comparison").drop("^.*year$") for own in (papers, again))
    assert next(read).equals(next(read))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("BC,g/kg,1,-2", "line 2: sd: should be greater than or equal to 0"),
        ("BC,g/kg,,2", "line 2: mean: this key is required"),
        ("BC,g/kg,1,2\nbc,mg/kg,1,2", "line 3: x states BC of 'all' in g/kg twice"),
        ("CO,%,1,2", "line 2: unit: '%' is not the unit of an emission factor"),
        ("BC,ug/m3,1,2", "line 2: unit: 'ug/m3' is not the unit of an emission factor"),
    ],
)
def test_a_wrong_row_is_named(tmp_path, table, message):
    campaign = Campaign(tmp_path, "stated: {x: {file: x.csv}}", {"x.csv": f"species,unit,mean,sd\n{table}\n"})
    with pytest.raises(InputError, match=message):
        campaign.run()


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("inventories: {i: {study: x}}", "exactly one of"),
        ("inventories: {i: {study: x, fuel_use: 1 L, distance: 1 km}}", "i.distance: give exactly one of"),
        ("inventories: {i: {study: x, distance: 5 L}}", "i.distance: the unit 'L' cannot be converted"),
        ("inventories: {i: {study: x, fuel_use: 5 tons}}", "a ton differs between countries"),
        ("inventories: {i: {study: x, parts: {a: {study: x, fuel_use: 1 L}}}}", "i.study: with `parts`"),
        ("inventories: {i: {parts: {a: {study: y, fuel_use: 1 L}}}}", "parts.a.study: no study is called"),
        ("inventories: {i: {study: x, fuel_use: 1 L, official: {CO: 5}}}", "CO: expected a positive mass"),
        ("inventories: {i: {totals: {CO: 1 t}, ambient: {ratios: {BC: 2 ug/m3/ppm}}}}", "the ambient `air`"),
        ("comparisons: {c: {of: x, against: z}}", "c.against: no study is called 'z'"),
        ("sensitivity: {x: {threshold: 30 ppm}}", "no study is called 'x'"),
    ],
)
def test_a_wrong_setting_is_named(section, message):
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        loading.parse("stated: {x: {factors: {species: BC, unit: g/kg, mean: 1}}}\n" + section)
