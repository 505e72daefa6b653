import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gamma
from scipy.stats import binom

from dirshift import from_angles, stats, vmf
from dirshift.stats import _uniformity


def uniform(q, n, seed):
    return vmf.sample(np.eye(q + 1)[0], 0, n, seed)


def test_the_sambar(animals):
    statistic, pvalue = stats.uniformity_test(animals("Sps == sambar"), method="rayleigh")
    assert (round(statistic, 4), round(pvalue, 3)) == (0.9482, 0.622)


@given(st.sampled_from([1, 2, 7]), st.integers(0, 99))
def test_the_statistics_are_ajnes_and_gines(q, seed):
    X = uniform(q, 30, seed)
    angles = np.arccos((X @ X.T)[np.triu_indices(30, 1)])
    ajne = 30 / 4 - angles.sum() / (30 * np.pi)
    gine = 30 / 2 - q / 60 * (gamma(q / 2) / gamma((q + 1) / 2)) ** 2 * np.sin(angles).sum()
    assert stats.uniformity_test(X).statistic == pytest.approx(4 * ajne + gine)
    assert stats.uniformity_test(X, axial=True).statistic == pytest.approx(gine)


def test_watsons_statistic_is_an_integral():
    turns = np.random.default_rng(0).random(25) ** 1.3
    grid = (np.arange(200_000) + 0.5) / 200_000
    expected = 25 * np.var(np.searchsorted(np.sort(turns), grid) / 25 - grid)
    assert stats.uniformity_test(from_angles(turns, 1), method="watson_u2").statistic == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("method", "q", "axial"),
    [("gine", 1, False), ("gine", 2, True), ("gine", 300, False), ("bingham", 2, False), ("watson_u2", 1, True)],
)
def test_p_values_are_uniform(method, q, axial):
    pvalues = np.array(
        [stats.uniformity_test(uniform(q, 20, seed), method=method, axial=axial)[1] for seed in range(400)]
    )
    for level in (0.05, 0.5):
        low, high = binom.interval(0.999, 400, level)
        assert low <= np.sum(pvalues <= level) <= high


def test_batches_keep_the_level(monkeypatch):
    monkeypatch.setattr(_uniformity, "MAX_PAIRS", 2000)
    assert 0.02 < np.mean([stats.uniformity_test(uniform(2, 100, seed)).pvalue <= 0.05 for seed in range(300)]) < 0.09


@pytest.mark.parametrize("method", ["gine", "watson_u2"])
@pytest.mark.parametrize("points", [4, 8, 36])
def test_compass_points_are_no_departure(method, points):
    samples = [from_angles(np.random.default_rng(seed).integers(points, size=1000), points) for seed in range(15)]
    assert sum(stats.uniformity_test(X, method=method).pvalue <= 0.05 for X in samples) <= 3


def test_only_the_default_sees_a_tetrahedron():
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / np.sqrt(3)
    X = np.vstack([vmf.sample(corner, 30, 40, seed) for seed, corner in enumerate(corners)])
    pvalues = {method: stats.uniformity_test(X, method=method).pvalue for method in ("gine", "rayleigh", "bingham")}
    assert pvalues["gine"] < 0.01 < min(pvalues["rayleigh"], pvalues["bingham"])


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [
        (2, {}, "at least 3 rows"),
        (9, {"method": "kuiper"}, "choose from gine"),
        (9, {"method": "watson_u2"}, "for the circle"),
        (9, {"method": "rayleigh", "axial": True}, "use Bingham's"),
    ],
)
def test_mistakes_are_named(n, options, message):
    with pytest.raises(ValueError, match=message):
        stats.uniformity_test(uniform(2, n, 0), **options)
