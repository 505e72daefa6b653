import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from dirshift import DirectionalMeanShift, from_angles, vmf
from dirshift.meanshift.significance import NOISE_RATES
from dirshift.spaces import Sphere
from scripts import significance_constants
from scripts.statistics.laws import Source
from scripts.statistics.regions import outcomes
from tests import naive


def test_standard_errors_against_the_bootstrap():
    X = vmf.Mixture(from_angles([0, 80]), 12, [3, 2]).sample(2000, 0)[0]
    modes = DirectionalMeanShift(0.25).fit(X).describe_modes()
    rng = np.random.default_rng(0)
    again = [DirectionalMeanShift(0.25).fit(X, sample_weight=rng.poisson(1, 2000)).describe_modes() for _ in range(120)]
    assert_allclose(modes.prominence[1] / modes.score[1], np.std([m.prominence[1] for m in again]), rtol=0.2)
    assert_allclose(modes.radius[0], 1.96 * np.std([m.centre[0, 1] for m in again]), rtol=0.3)


@pytest.mark.parametrize("axial", [False, True])
def test_failing_clusters_join_their_neighbours(axial):
    X, truth = vmf.Mixture([[1, 0, 0], [0, 1, 0]], 40, [3, 2]).sample(1000, 0)
    assert len(DirectionalMeanShift(0.04, axial=axial).fit(X).cluster_centers_) > 10
    model = DirectionalMeanShift(0.04, significance=0.05, axial=axial).fit(X)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(model.predict(X), truth)
    assert (model.describe_modes().p_value <= 0.05).all()


@pytest.mark.parametrize("kernel", naive.KERNELS)
def test_every_kernel_keeps_real_clusters(kernel):
    X = vmf.Mixture(np.eye(3), 30).sample(600, 0)[0]
    assert len(DirectionalMeanShift(0.2, kernel, significance=0.05).fit(X).cluster_centers_) == 3


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.slow
def test_noise_is_seldom_significant(q):
    samples = (vmf.sample(np.eye(q + 1)[0], 0, 500, seed) for seed in range(40))
    assert sum(DirectionalMeanShift(0.2, significance=0.05).fit_predict(X).any() for X in samples) <= 4


def test_the_spurious_crater_mode_fails(craters):
    assert (DirectionalMeanShift().fit(craters).describe_modes().p_value < 0.05).tolist() == [True, True, False]


def test_level_is_checked():
    with pytest.raises(ValueError, match="significance"):
        DirectionalMeanShift(0.1, significance=5).fit(np.eye(3))


@pytest.mark.parametrize(("q", "h"), [(1, 0.1), (2, 0.2)])
@pytest.mark.slow
def test_false_positives_beside_a_strong_cluster_are_near_the_level(q, h):
    """The hard case, on other seeds than the fit of the constants. Too few false positives would mean a weak test."""
    pole = np.eye(q + 1)[0]
    mixture = vmf.Mixture([pole, pole], [50, 0], [1, 4])
    model = DirectionalMeanShift(h, significance=0.05)
    false_positives = sum(model.fit_predict(mixture.sample(1000, seed)[0]).any() for seed in range(300))
    low, high = stats.binom.interval(0.999, 300, 0.05)
    assert low <= false_positives <= high


@pytest.mark.parametrize("q", [1, 2])
def test_the_script_that_fits_the_constants_agrees_with_the_test(q):
    pole = np.eye(q + 1)[0]
    mixture = vmf.Mixture([pole, pole], [50, 0], [0.2, 0.8])
    for seed in range(5):
        p_values = DirectionalMeanShift(0.15).fit(mixture.sample(500, [seed])[0]).describe_modes().p_value
        chance_in_use = 1 - (1 - np.sort(p_values)[1]) ** (1 / (len(p_values) - 1))
        chance_at_level = 1 - 0.95 ** (1 / (len(p_values) - 1))
        expected = NOISE_RATES[Sphere(q).kind] * np.log(chance_at_level) / np.log(chance_in_use)
        assert_allclose(significance_constants.critical_rate(q, 500, 0.15, [seed]), expected, rtol=1e-4)


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.slow
def test_regions_cover_the_mode_from_thirty_rows(q):
    rng = np.random.default_rng(0)
    shares = pd.DataFrame([outcomes(Source("narrow vMF", q), 30, rng) for _ in range(400)]).mean()
    assert shares[["rot", "auto"]].between(0.915, 0.98).all() and shares["undetermined"] < 0.02
