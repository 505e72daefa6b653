"""Samples in a few cells, with very uneven weights, or with a symmetry that hides their clusters."""

import numpy as np
import pytest
from scipy.stats import binom

from dirshift import DirectionalMeanShift, DirectionalMixture, from_angles, stats, to_angles, vmf


def rounded(rng, kappa, n, step, mean=0.0):
    return from_angles(step * np.round((mean + np.degrees(rng.vonmises(0, kappa, n))) / step))


def keeps_its_level(pvalues):
    return np.sum(np.array(pvalues) <= 0.05) <= binom.ppf(0.999, len(pvalues), 0.05)


def test_three_compass_points_are_one_mode():
    X = from_angles(np.repeat([315, 0, 45], [14, 72, 14]))
    assert stats.modality_test(X, n_resamples=99).pvalue > 0.05


def test_two_distant_piles_are_two_modes():
    assert stats.modality_test(from_angles(np.repeat([0, 120], 50)), n_resamples=99).pvalue < 0.05


def test_a_sample_in_three_cells_does_not_differ_from_its_finer_twin():
    rng = np.random.default_rng(0)
    pairs = [(rounded(rng, 150, 60, 10), rounded(rng, 150, 60, 1)) for _ in range(40)]
    assert keeps_its_level([stats.two_sample_test(*pair, n_resamples=99).pvalue for pair in pairs])


def test_very_uneven_weights_keep_the_level():
    rng = np.random.default_rng(0)
    pvalues = []
    for _ in range(100):
        X, Y = from_angles(rng.uniform(0, 90, 5)), from_angles(rng.uniform(0, 90, 40))
        weights = {"x_weight": rng.lognormal(0, 2, 5), "y_weight": rng.lognormal(0, 2, 40)}
        pvalues.append(stats.two_sample_test(X, Y, n_resamples=99, **weights).pvalue)
    assert keeps_its_level(pvalues)


def test_a_slight_weight_changes_the_p_value_slightly():
    X, Y = from_angles([1, 2, 3]), from_angles([50, 52, 53])
    assert stats.two_sample_test(X, Y, x_weight=[1, 1, 1.001]).pvalue > 0.03  # 1 in 20 permutations is this one


def test_an_axis_shows_on_four_compass_points():
    assert stats.uniformity_test(from_angles(np.repeat([0, 90, 180, 270], [40, 10, 40, 10]))).pvalue < 0.05


def test_different_systems_of_orthogonal_axes_hardly_overlap():
    turned = np.array([[2, 2, -1], [2, -1, 2], [-1, 2, 2]]) / 3
    X, Y = (np.vstack([vmf.sample(axis, 300, 8, random_state=0) for axis in axes]) for axes in (np.eye(3), turned))
    assert stats.overlap(X, Y, axial=True) < 0.1


def test_two_equal_piles_do_not_collapse_a_mixture():
    model = DirectionalMixture().fit(from_angles(np.repeat([10, 20], 20)))
    assert model.concentrations_ == pytest.approx([np.radians(5) ** -2], rel=0.01)


def test_the_region_of_a_mode_allows_for_rounding():
    rng = np.random.default_rng(0)
    is_covered = []
    for mean in rng.uniform(100, 110, 30):
        modes = DirectionalMeanShift().fit(rounded(rng, 30, 300, 10, mean)).describe_modes()
        highest = modes.density.argmax()
        is_covered.append(abs(to_angles(modes.centre)[highest] - mean) <= np.degrees(modes.radius[highest]))
    assert np.mean(is_covered) >= 0.8
