import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats as scipy_stats

from dirshift import from_angles, sphere, stats, to_angles, to_lonlat, vmf


def test_the_azores(azores):
    expected = [(22, 1.3245, 51.8059, 29.551, 5.7993), (13, 177.2779, -43.4234, 26.336, 8.2306)]
    for X, (n, declination, inclination, k, alpha95) in zip(azores, expected, strict=True):
        found = stats.summary(X)
        assert found.n == n and round(found.kappa, 3) == k
        assert np.round([*to_lonlat(found.mean), np.degrees(found.alpha95)], 4).tolist() == [
            declination,
            inclination,
            alpha95,
        ]


@given(st.sampled_from([1, 3, 20]), st.floats(0.5, 500), st.integers(0, 99))
def test_the_mean_and_the_concentration_are_scipys(q, kappa, seed):
    X = vmf.sample(np.eye(q + 1)[0], kappa, 50, seed)
    found, theirs = stats.summary(X), scipy_stats.directional_stats(X)
    assert_allclose(found.mean, theirs.mean_direction, atol=1e-12)
    assert found.resultant_length == pytest.approx(theirs.mean_resultant_length)
    assert found.kappa == pytest.approx(scipy_stats.vonmises_fisher.fit(X)[1], rel=1e-6)


@pytest.mark.parametrize(
    ("q", "kappa", "axial"), [(1, 2, False), (1, 50, False), (1, 20, True), (2, 20, True), (9, 30, False)]
)
def test_the_cone_covers_the_true_mean(q, kappa, axial):
    pole = np.eye(q + 1)[0]
    found = [stats.summary(X, axial=axial) for X in np.split(vmf.sample(pole, kappa, 25 * 2000, 0), 2000)]
    covered = [np.arccos(abs(own.mean @ pole)) <= own.alpha95 for own in found]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.025)


@given(st.sampled_from([1, 2, 5]), st.integers(0, 99))
def test_the_signs_of_axes_change_nothing(q, seed):
    X = vmf.sample(np.eye(q + 1)[0], 30, 40, seed)
    flipped = X * np.random.default_rng(seed).choice([-1, 1], (40, 1))
    for one, other in zip(stats.summary(X, axial=True), stats.summary(flipped, axial=True), strict=True):
        assert_allclose(one, other, atol=1e-9)
    assert_allclose(stats.summary(X, axial=True).eigenvalues, np.linalg.svd(X).S ** 2 / 40)


def test_axes_on_the_circle_are_doubled():
    angles = np.array([170, 175, 5, 10, 20, 182])
    found, of_doubled = stats.summary(from_angles(angles), axial=True), stats.summary(from_angles(2 * angles))
    assert (found.kappa, 2 * found.alpha95) == pytest.approx((of_doubled.kappa, of_doubled.alpha95))
    assert 2 * to_angles(found.mean) % 360 == pytest.approx(to_angles(of_doubled.mean) % 360)


def test_weights_are_relative():
    X = vmf.sample([0, 0, 1], 20, 30, 0)
    weights = np.arange(30.0)
    found = stats.summary(X, 7 * weights)
    assert found.n == pytest.approx(weights.sum() ** 2 / (weights @ weights))
    assert_allclose(found.mean, sphere.unit(weights @ X))


def test_a_tiny_spread_keeps_its_digits():
    assert stats.summary(vmf.sample([0, 0, 1], 1e18, 2000, 0)).kappa == pytest.approx(1e18, rel=0.1)


def test_what_is_not_determined_is_nan():
    girdle = np.pad(from_angles(np.arange(0, 180, 5)), [(0, 0), (0, 1)])
    assert np.isnan(stats.summary(girdle, axial=True).alpha95)
    assert np.isnan([*stats.summary([[1, 0], [-1, 0]]).mean, stats.summary([[1, 0], [-1, 0]]).alpha95]).all()
    assert np.isnan(stats.summary([[0, 0, 1]])[3:5]).all()
    assert stats.summary([[0, 0, 1]] * 3)[3:5] == (np.inf, 0)
