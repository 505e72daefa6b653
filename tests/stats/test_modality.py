import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirshift import DirectionalMeanShift, from_angles, stats, to_angles, vmf
from scripts.statistics.laws import Source


@given(st.sampled_from([1, 2, 4]), st.booleans(), st.integers(0, 99))
def test_two_modes_become_one_at_the_critical_bandwidth(q, axial, seed):
    means = np.pad(from_angles([0, 60]), [(0, 0), (0, q - 1)])
    X = vmf.Mixture(means, 100).sample(40, seed)[0]
    h = stats.modality_test(X, axial=axial, n_resamples=1).statistic
    counts = [len(DirectionalMeanShift(factor * h, axial=axial).fit(X).cluster_centers_) for factor in (0.98, 1.02)]
    assert counts == [2, 1]


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.slow
def test_the_size_is_near_the_level(q):
    rng = np.random.default_rng(0)
    samples = [Source("narrow vMF", q).draw(25, rng)[0] for _ in range(400)]
    assert 0.02 <= np.mean([stats.modality_test(X, n_resamples=99).pvalue <= 0.05 for X in samples]) <= 0.085


def test_three_modes_are_more_than_two_but_not_than_three():
    X = Source("three even", 2).draw(90, np.random.default_rng(0))[0]
    pvalues = [stats.modality_test(X, modes, n_resamples=199).pvalue for modes in (1, 2, 3)]
    assert max(pvalues[:2]) < 0.05 < pvalues[2]


def test_a_grid_and_an_outlier_are_no_modes():
    rounded = [from_angles(to_angles(vmf.sample([1, 0], 8, 500, seed), 16).round(), 16) for seed in range(10)]
    with_outlier = [np.vstack([vmf.sample([1, 0], 50, 60, seed), [-1, 0]]) for seed in range(10)]
    for samples in (rounded, with_outlier):
        assert sum(stats.modality_test(X, n_resamples=49).pvalue <= 0.05 for X in samples) <= 2


def test_weights_make_a_mode():
    angles = np.linspace(-60, 60, 300)
    assert stats.modality_test(from_angles(angles), sample_weight=np.abs(angles), n_resamples=99).pvalue < 0.05


def test_the_seed_is_fixed_and_equal_rows_have_one_mode():
    X = vmf.sample([1, 0], 5, 30, 0)
    assert stats.modality_test(X) == stats.modality_test(X[::-1])
    assert stats.modality_test([[1, 0]] * 10) == (0, 1)
