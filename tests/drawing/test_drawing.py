"""Numbers as they are written, and marks where they belong."""

import re
from xml.etree import ElementTree

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from roadplume.drawing import published, text
from roadplume.drawing.axes import Axis
from roadplume.drawing.figure import Figure
from roadplume.drawing.panel import Panel
from tests.campaigns import ROOT
from tests.report.pages import agrees

SIZES = st.floats(1e-30, 1e30)
VALUES = SIZES | SIZES.map(lambda x: -x) | st.just(0.0)
quick = settings(max_examples=100, derandomize=True, deadline=None)


@pytest.mark.parametrize(
    ("figures", "value", "interval"),
    [
        ((179.63, 153.2, 210.9), "180", "153 to 211"),
        ((0.7641, 0.4021, 1.4534), "0.76", "0.40 to 1.45"),
        ((1135799, 956228, 1352778), "1,140,000", "960,000 to 1,350,000"),
        ((2.034e15, 1.301e15, 3.19e15), "2.03 × 10¹⁵", "(1.30 to 3.19) × 10¹⁵"),
        ((-0.0312, -0.25, 0.19), "−0.03", "−0.25 to 0.19"),
        ((12.0, 0.04, 300.0), "10", "0.04 to 300"),
        ((3.14159265, 3.14159264, 3.14159266), "3.1416", "3.1416 to 3.1416"),
        ((3.14159, None, None), "3.14", ""),
    ],
)
def test_digits_end_at_the_second_of_the_half_width(figures, value, interval):
    written = text.number(*figures), text.interval(*figures)
    assert [words.replace("\xa0", " ") for words in written] == [value, interval]


@quick
@given(VALUES, st.floats(1e-6, 10), st.floats(1e-6, 10))
def test_what_is_written_is_the_number_rounded(value, below, above):
    low, high = value - below * abs(value), value + above * abs(value)
    assert agrees(text.number(value, low, high), value)
    assert agrees(text.interval(value, low, high), low, high)


def drawn(panel):
    return ElementTree.fromstring(Figure("t", "", [panel]).file(None))


@pytest.mark.parametrize(("log", "values"), [(False, [0, 20, 40]), (True, [0.1, 10, 1000])])
def test_a_point_lies_at_the_tick_that_names_its_value(log, values):
    root = drawn(Panel("p", Axis(log=log), Axis()).dots(values, [7, 8, 9]))
    inner = root.find(".//{*}svg")
    points = [float(inner.get("x")) + float(x) for x in re.findall(r"M([\d.]+)", inner[0].get("d"))]
    ticks = {t.text.replace(",", ""): float(t.get("x")) for t in root.iterfind(".//{*}text")}
    assert points[1] == approx(ticks[f"{values[1]:g}"], abs=0.11)
    assert points[1] == approx((points[0] + points[2]) / 2, abs=0.11)


def test_a_line_breaks_at_a_gap():
    root = drawn(Panel("p", Axis(), Axis()).line(range(5), [1, 2, None, 2, 1]))
    assert re.sub(r"[^ML]", "", root.find(".//{*}svg")[0].get("d")) == "MLML"


@quick
@given(st.lists(VALUES, min_size=1, max_size=4), st.booleans(), st.booleans(), st.text(max_size=80))
def test_any_values_and_any_name_give_sound_svg(values, log, zero, name):
    axis = Axis(name, log, zero and not log)
    root = drawn(Panel(name, axis, axis).dots(values, values[::-1], name=name))
    assert not any(re.search("nan|inf", str(element.attrib)) for element in root.iter())


def test_the_papers_factors_are_those_that_are_recomputed():
    ours = published.factors()
    for file, source, fleet in (
        ("jiang_factors", "Jiang et al. 2005", ""),
        ("trucks_factors", "Ban-Weiss et al. 2009", ""),
        ("caldecott_2006", "Ban-Weiss et al. 2008", "diesel"),
        ("caldecott_2006", "Ban-Weiss et al. 2008", "light_duty"),
    ):
        printed = pl.read_csv(ROOT / f"papers/data/{file}.csv")
        printed = printed.filter(group=fleet) if fleet else printed
        own = ours.filter(pl.col("fleet").str.contains(fleet.replace("_", "-")), source=source)
        assert len(own) > 1
        for row in own.to_dicts():
            paper = printed.filter(species=row["species"], unit=row["unit"]).row(0, named=True)
            error = paper["error"] if fleet else 1.96 * paper["sd"] / paper["n"] ** 0.5
            assert (row["mean"], row["half_width"]) == approx((paper["mean"], error))
