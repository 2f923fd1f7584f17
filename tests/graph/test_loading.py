import pytest
from hypothesis import given
from hypothesis import strategies as st

from roadplume.errors import InputError
from roadplume.graph.loading import load, parse

TEXT = """\
stations:
  van:
    timezone: UTC
    air: {temperature: 25 degC, pressure: 77 kPa}
    instruments:
      rack:
        files: data/*.csv
        lag: 2 s
        signals:
          CO2: {column: co2, unit: ppm}
          NO: {column: NO, unit: ppb}
studies:
  city:
    method: fleet
    station: van
    fuel: gasoline
inventories:
  basin: {study: city, fuel_use: 8.32e9 L}
"""


def test_defaults_are_the_papers_and_no_is_a_species():
    config = parse(TEXT)
    van, city = config.stations["van"], config.studies["city"]
    assert (van.threshold, van.baseline.window, van.baseline.rank, van.baseline.recentre) == (
        42,
        180,
        5,
        False,
    )
    assert (city.window, city.exhaust_share, city.fuel.carbon_fraction, city.fuel.density) == (
        10,
        0.8,
        0.85,
        740,
    )
    assert van.signals["NO"].column == "NO"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lag:", "lagg:", r"line 8: stations.van.instruments.rack.lagg: unknown key. Did you mean 'lag'\?"),
        ("studies:", "studys:", r"line 12: studys: unknown key. Did you mean 'studies'\?"),
        ("fuel: gasoline", "fuel: gasoline\n    windw: 5 s", r"line 17: studies.city.windw: .*'window'"),
        ("lag: 2 s", "lag: 2", r"line 8: .*rack.lag: '2' needs a unit"),
        ("lag: 2 s", "lag: 2 kg", r"line 8: .*rack.lag: the unit 'kg' cannot be converted to s"),
        ("unit: ppm", "unit: kg", r"line 10: .*CO2.unit: the unit 'kg' does not fit"),
        ("CO2:", "C02:", r"line 10: .*'C02' is not known. Did you mean 'CO2'\?"),
        ("NO:", "co2:", r"line 11: .*CO2 already comes from 'rack'"),
        ("CO2:", "CO:", r"line 15: studies.city.station: .*no CO2 signal"),
        (
            ", pressure: 77 kPa",
            "",
            r"line 4: stations.van.air: the air's pressure is neither stated nor a signal",
        ),
        ("    timezone: UTC\n", "", r"line 2: stations.van.timezone: this key is required"),
        ("UTC", "Mexico", r"line 3: .*'Mexico' is no time zone"),
        ("station: van", "station: vann", r"studies.city: no station is called 'vann'. Did you mean 'van'\?"),
        ("method: fleet", "method: flete", r"line 14: .*unknown method 'flete'. Did you mean 'fleet'\?"),
        ("gasoline", "gasolene", r"line 16: .*unknown fuel 'gasolene'"),
        (
            "gasoline",
            "{carbon_fraction: 85}",
            r"line 16: .*carbon_fraction: should be less than or equal to 1",
        ),
        ("gasoline", "{carbon_fraction: 0.85}", r"line 18: .*fuel_use: .*density"),
        ("study: city", "study: town", r"line 18: .*no study is called 'town'"),
        ("  city:", "  ../city:", r"line 13: .*a name becomes a folder"),
        (
            "    instruments:",
            "    self_sampling: {methanol: 30 ppb}\n    instruments:",
            r"line 5: .*no methanol signal",
        ),
        ("    instruments:", "    threshold: parked\n    instruments:", r"line 5: .*needs the key `parked`"),
        ("        lag: 2 s", "\tlag: 2 s", r"line 8: not valid YAML: indent with spaces"),
        ("lag: 2 s", "lag: 2 s\n        lag: 3 s", r"line 9: not valid YAML: found duplicate key"),
        ("data/*.csv", "*.csv", r"line 7: .*a pattern that starts with \* needs quotes"),
    ],
)
def test_a_fault_is_named_with_its_line_and_key(old, new, message):
    with pytest.raises(InputError, match=rf"^config/config.yaml, .*{message}"):
        parse(TEXT.replace(old, new))


def test_anchors_letter_case_and_decimal_commas():
    text = "x-air: &air\n  Temperature: 25,5 °C\n  pressure: 770 hPa\n" + TEXT
    van = parse(
        text.replace("{temperature: 25 degC, pressure: 77 kPa}", "{<<: *air}").replace("CO2", "co2")
    ).stations["van"]
    assert (van.air.temperature, van.air.pressure, list(van.signals)) == (25.5, 77, ["CO2", "NO"])


def test_a_species_of_the_users_own():
    config = parse("species:\n  HCN: {molar_mass: 27.03 g/mol}\n" + TEXT.replace("NO: {", "HCN: {"))
    assert config.site("van").species["HCN"].molar_mass == 27.03


def test_a_calibrations_uncertainty_is_absolute_or_a_share():
    for given_as in ("0.02", "5.882353 %"):
        text = TEXT.replace("unit: ppb", f"unit: ppb, calibration: {{slope: 0.34, uncertainty: {given_as}}}")
        assert parse(text).stations["van"].signals["NO"].calibration.uncertainty == pytest.approx(0.02)


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 5000 + "]" * 5000,
        "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60)),
        "# " + "x" * (1 << 20),
    ],
    ids=["nesting", "aliases", "size"],
)
def test_limits(tmp_path, text):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match="limit"):
        load(tmp_path / "c.yaml")


VALUES = [
    "",
    "[]",
    "{}",
    "null",
    "true",
    "-1",
    "0",
    "1e999",
    ".nan",
    "[[1]]",
    "{1: 2}",
    "2024-13-45",
    "!!x y",
    "&a [*a]",
    "'",
]


@pytest.mark.parametrize("value", VALUES)
def test_any_value_under_any_key_gives_a_configuration_or_a_message(value):
    lines, refused = TEXT.splitlines(), 0
    for number, line in enumerate(lines):
        depth = len(line) - len(line.lstrip())
        rest = lines[number + 1 :]
        while rest and len(rest[0]) - len(rest[0].lstrip()) > depth:
            rest = rest[1:]
        try:
            parse("\n".join([*lines[:number], f"{line.split(':')[0]}: {value}", *rest]))
        except InputError:
            refused += 1
    assert refused >= len(lines) - 4


@given(st.integers(0, len(TEXT)), st.integers(0, 30), st.text(":-{}[]&*!|>'\"%@ \n0a", max_size=3))
def test_a_garbled_file_gives_a_configuration_or_a_message(position, cut, junk):
    try:
        assert parse(TEXT[:position] + junk + TEXT[position + cut :]).stations
    except InputError as error:
        assert "config/config.yaml" in str(error)  # noqa: PT017


@pytest.mark.parametrize(
    ("key", "message"),
    [
        (
            "parked: [{start: 2024-01-01 10:00:00, end: 2024-01-01 09:00:00}]",
            "parked.0.end: the end is not after",
        ),
        ("parked: [{start: 2024-01-01 10:00:00}]", "parked.0.end: this key is required"),
        ("exclude: {start: soon, end: 2024-01-01 10:00:00}", "start: should be a valid datetime"),
        ("exclude: [{start: 2024-01-01 10:00:00, ende: 1}]", "ende: unknown key. Did you mean 'end'"),
        ("baseline: {window: 3 d}", "window: should be less than or equal to 7200 s, not '3 d'"),
        ("baseline: {window: 0.5 s}", "window: should be greater than or equal to 10 s, not '0.5 s'"),
        ("threshold: -3 ppb", "threshold: should be greater than 0 ppm"),
    ],
)
def test_a_period_gives_its_real_cause_and_a_limit_its_real_value(key, message):
    with pytest.raises(InputError, match=f"line 4: stations.van.*{message}"):
        parse(TEXT.replace("    air:", f"    {key}\n    air:"))
