"""Each distribution against SciPy's, and its partial expectations against numerical integrals."""

import numpy as np
import pytest
from scipy import integrate, stats

from stwt_core.model.distributions import ClippedNormal, Gamma, Lognormal, Normal
from stwt_core.model.uncertainty import Uncertainty

MEANS, DEVIATIONS, RATES = np.array([0.5, 4, 30]), np.array([0.6, 3, 2]), np.array([1.5, 0.5, 4])
POINTS = [-2, 0, 0.3, 5, 31]
SQUARED = 1 + (DEVIATIONS / MEANS) ** 2
# Ours, SciPy's, and the value at which SciPy's is clipped.
FAMILIES = {
    "normal": (Normal(MEANS, DEVIATIONS), stats.norm(MEANS, DEVIATIONS), -np.inf),
    "clipped": (ClippedNormal(Normal(MEANS, DEVIATIONS)), stats.norm(MEANS, DEVIATIONS), 0),
    "gamma": (Gamma(MEANS, RATES), stats.gamma(MEANS * RATES, scale=1 / RATES), 0),
    "lognormal": (Lognormal(MEANS, DEVIATIONS), stats.lognorm(np.log(SQUARED) ** 0.5, scale=MEANS / SQUARED**0.5), 0),
}
pytestmark = pytest.mark.filterwarnings("error")
each_family = pytest.mark.parametrize(("ours", "theirs", "floor"), FAMILIES.values(), ids=FAMILIES)


@each_family
def test_draws_and_cdf_match_scipy(ours, theirs, floor):
    normal = np.repeat([[-3.0], [-0.4], [0], [2.5]], 3, axis=1)
    wanted = np.maximum(theirs.ppf(stats.norm.cdf(normal)), floor)
    assert ours.draw(normal) == pytest.approx(wanted)
    for x in POINTS:
        assert ours.cdf(x) == pytest.approx(theirs.cdf(x) * (x >= floor))


@each_family
def test_moments_and_partial_expectations_match_integrals(ours, theirs, floor):
    z = np.linspace(-8, 8, 20_001)[:, None]
    values = np.maximum(np.where(z < 0, theirs.ppf(stats.norm.cdf(z)), theirs.isf(stats.norm.sf(z))), floor)

    def expected(outcomes):
        return pytest.approx(integrate.trapezoid(outcomes * stats.norm.pdf(z), z, axis=0), rel=1e-5, abs=1e-6)

    assert ours.mean == expected(values)
    assert ours.variance == expected((values - ours.mean) ** 2)
    for x in POINTS:
        assert ours.shortfall(x) == expected(np.maximum(x - values, 0))
        assert ours.excess(x) == expected(np.maximum(values - x, 0))


@pytest.mark.parametrize("certain", [Normal(4, 0), ClippedNormal(Normal(4, 0)), Lognormal(4, 0)])
def test_a_value_without_spread_is_certain(certain):
    points = [-1, 3, 4, 6]
    assert (certain.mean, certain.variance) == (4, 0)
    assert certain.cdf(points).tolist() == [0, 0, 1, 1]
    assert certain.shortfall(points).tolist() == [0, 0, 0, 2]
    assert certain.excess(points).tolist() == [5, 1, 0, 0]
    assert certain.draw(np.array([-2.0, 1.0])).tolist() == [4, 4]


def test_a_tiny_spread_survives_clipping():
    assert ClippedNormal(Normal(1e9, 1e-3)).deviation == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("kind", "theirs", "floor"),
    [
        ("normal-times", stats.norm(10, 8), 0),
        ("normal-due", stats.norm(10, 5), -np.inf),
        ("erlang-times", stats.gamma(2.5, scale=4), 0),
        ("erlang-due", stats.gamma(2.5, scale=4), 0),
    ],
)
def test_each_case_hands_out_its_distribution(kind, theirs, floor):
    uncertainty = Uncertainty(kind, alpha=0.8, c=0.5, lam=0.25)
    distribution = uncertainty.distribution([10])
    assert distribution.cdf(13) == pytest.approx(theirs.cdf(13))
    lowest = max(floor, theirs.ppf(stats.norm.cdf(-3)))
    assert distribution.draw(np.array([-3.0])) == pytest.approx(lowest)
    # The paper's formulas take a whole path for one value, which is not clipped.
    assert uncertainty.cdf(10, [-1, 13]) == pytest.approx(theirs.cdf([-1, 13]))
    assert uncertainty.deviation(10) == pytest.approx(theirs.std())
