"""The campaign in papers/, against values worked out from the printed inputs apart from the product."""

import re
import shutil
import subprocess

import pytest
from pytest import approx

from papers import compare as papers
from tests.campaigns import ROOT, Campaign

# A figure's value, and after it that of its ±. Each is right to its last digit.
EXPECTED = {
    "BC": "1707 152.5",
    "PPAH": "63 2.6",
    "CO": "1201408 41347",
    "NOx": "120141 3101",
    "benzene": "3794",
    "VOC": "240282 6977",
    "PM2.5": "4426 362",
    "Printed CO against the official": "-38",
    "Printed NOx against the official": "-23",
    "Printed VOC against the official": "27",
    "Printed PM2.5 against the official": "25",
    "BC from its ambient ratio": "2249",
    "PPAH from its ambient ratio": "27.0",
    "CO's share of exhaust carbon": "9.59",
    "VOC's share of exhaust carbon": "3.84",
    "BC's share of exhaust carbon": "0.032",
    "Light-duty NOy in g/kg": "15.2",
    "Light-duty NOy in g/L": "11.4",
    "Light-duty NOy in g/km": "1.14",
    "Fuel that the printed NOy implies": "8.8",
    "Fuel that the printed benzene implies": "7.6",
    "Fuel that the printed toluene implies": "8.3",
    "Fuel that the printed HCHO implies": "7.6",
    "Fuel that the printed CH3CHO implies": "8.3",
    "Fuel that the printed NH3 implies": "8.4",
    "Relative SD of the mean BC of 10 trucks": "43",
    "Relative SD of the mean BC of 30 trucks": "25",
    "Relative SD of the mean BC of 100 trucks": "14",
    "Relative SD of the mean BC of 300 trucks": "8",
    "Lognormal σ of BC": "1.02",
    "Top 10 %'s share of BC": "40",
    "Bore 1, light-duty": "1958 127",
    "Bore 1, medium-duty": "99 8",
    "Bore 1, heavy-duty": "54 4.5",
    "Bore 2, light-duty": "3800 131",
    "Bore 2, medium-duty": "23 5",
    "Bore 1, trucks' share": "7.3 0.6",
    "Bore 1, diesel's share of CO2": "0.181",
    "Light-duty NOx, 1997 to 2006": "-66.7 2.7",
    "Light-duty PM2.5, 1997 to 2006": "-36.4 19.1",
    "Light-duty OM, 1997 to 2006": "-38.0 15.9",
    "Light-duty thermal-optical BC, 1997 to 2006": "-37.1 13.5",
    "Diesel NOx, 1997 to 2006": "-29.8 10.1",
    "Diesel PM2.5, 1997 to 2006": "-48.1 12.5",
    "Diesel OM, 1997 to 2006": "-30.5 15.2",
    "Diesel thermal-optical BC, 1997 to 2006": "-38.6 26.8",
    "Light-duty NOx a year, linear": "-7.41",
    "Light-duty NOx a year, compound": "-11.49",
    "Diesel-to-gasoline NOx, 1997": "6.3 0.8",
    "Diesel-to-gasoline NOx, 2006": "13.3 1.3",
    "Light-duty BC/OM": "0.71",
    "Diesel BC/OM": "2.1",
    "Light-duty BC/TC": "0.50",
    "Light-duty BC/(BC + OM)": "0.42",
    "Light-duty albedo at 675 nm": "0.31 0.06",
    "Diesel albedo at 675 nm": "0.20 0.05",
    "Light-duty closure": "76",
    "Diesel closure": "91",
    "Vehicles": "108569",
    "Wind in heavy traffic": "2.02",
    "Wind in moderate traffic": "2.27",
    "Speed in heavy traffic": "48",
    "Speed in heavy traffic, SD": "3",
    "Speed in moderate traffic": "59",
    "Speed in moderate traffic, SD": "13",
    "Fuel economy": "12.1",
    "PM2.5 per kilometre": "17.5 5.7",
    "PM2.5 per litre": "145 94.7",
    "PM2.5 downhill, from its mg/km": "292",
    "OC in PM2.5": "55.2",
    "EC in PM2.5": "16.3",
    "Sulfate in PM2.5": "23.4",
}
SOURCES = ["config", "data", "figures.csv"]


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    for source in (ROOT / "papers" / name for name in SOURCES):
        (shutil.copytree if source.is_dir() else shutil.copy)(source, folder / source.name)
    return Campaign(folder).run()


@pytest.fixture(scope="module")
def figures(campaign):
    return papers.recomputed(campaign.folder)


def test_the_recomputed_figures(figures):
    found = dict(figures.select("figure", "recomputed").rows())
    expected = {"VOC ±, with the ratio to benzene": approx(27_100, rel=0.01)}
    for name, numbers in EXPECTED.items():
        for key, text in zip((name, f"{name} ±"), numbers.split(), strict=False):
            # Half-widths were worked out with 1.96, and Student's t for 2,300 windows is 1.961.
            within = {"abs": 0.5 / 10 ** len(text.partition(".")[2]), "rel": 6e-4 * (key != name)}
            expected[key] = approx(float(text), **within)
    assert {key: found[key] for key in expected} == expected


def test_a_change_has_an_interval_by_monte_carlo_too(campaign):
    nox = campaign.csv("comparisons/caldecott_trend.csv").filter(group="light_duty", species="NOx")
    assert nox.select("^change_ci_.*$").row(0) == approx((-69.3, -63.9), abs=0.15)


def test_the_docs_show_the_results_and_explain_each_difference(figures):
    page = (ROOT / "docs/papers.md").read_text(encoding="utf-8")
    assert papers.markdown(figures) in page, "paste the tables that `make papers` prints into docs/papers.md"
    assert figures["note"].is_not_null().to_list() == (~figures["agrees"].fill_null(True)).to_list()
    assert set(figures["note"].drop_nulls()) == set(re.findall(r"(?m)^\*\*(.+?)\.\*\*", page))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_git_ignores_what_a_run_writes_and_none_of_the_sources():
    written = ["results/x.csv", "dvc.yaml", "dvc.lock", ".dvc/config", "Snakefile", papers.RECOMPUTED]
    words = ["git", "check-ignore", "--no-index", *written, *SOURCES]
    assert (
        subprocess.run(words, cwd=ROOT / "papers", capture_output=True, text=True).stdout.split() == written
    )
