import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.signal import lfilter

from roadplume.statistics.regression import fit


def test_least_squares_gives_anscombes_figures():
    x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5, np.nan]
    y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68, 1]
    line = fit(x, y)
    assert (line.slope, line.intercept, line.r2, line.slope_se) == approx((0.5, 3, 0.667, 0.118), abs=1e-3)
    assert line.points == 11


@pytest.mark.parametrize(("x", "y"), [([], []), ([1, 2], [1, 2]), ([0.1] * 7, range(7))])
def test_there_is_no_line_without_three_points_and_some_spread(x, y):
    assert fit(x, y) is None


def test_a_constant_has_no_slope():
    line = fit([1, 2, 4], [0.1] * 3, "errors_in_both", serial=True)
    assert (line.slope, line.r2, line.slope_se) == (0, 0, 0)


def test_errors_in_both_undoes_the_flattening_by_noise_in_x():
    rng = np.random.default_rng(1)
    true = rng.normal(0, 2, 50_000)
    x, y = true + rng.normal(0, 1, len(true)), 3 * true + rng.normal(0, 3, len(true))
    assert fit(x, y).slope == approx(3 * 4 / 5, rel=0.01)
    assert fit(x, y, "errors_in_both", x_noise=1).slope == approx(3, rel=0.01)
    assert fit(x, y, "errors_in_both").slope == approx(3, rel=0.01)
    assert fit(x, y, "errors_in_both", x_noise=3) is None


def test_the_serial_standard_error_covers_where_the_plain_one_does_not():
    rng = np.random.default_rng(2)
    covered = {False: 0, True: 0}
    for _ in range(400):
        x, error = lfilter([1], [1, -0.9], rng.normal(size=(2, 400)))[:, 100:]
        for serial in covered:
            line = fit(x, 2 * x + error, serial=serial)
            covered[serial] += abs(line.slope - 2) < 1.96 * line.slope_se
    assert covered[False] / 400 < 0.55
    assert covered[True] / 400 > 0.85


@given(
    st.floats(-1e3, 1e3),
    st.floats(-1e3, 1e3),
    st.sampled_from(["least_squares", "errors_in_both"]),
    st.booleans(),
)
def test_an_exact_line_comes_back(slope, intercept, method, serial):
    x = 400 + np.arange(30.0) ** 1.5
    line = fit(x, intercept + slope * x, method, serial=serial)
    assert (line.slope, line.intercept, line.slope_se) == approx((slope, intercept, 0), abs=1e-6)
