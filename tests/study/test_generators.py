"""The generators against their textbook densities, integrated numerically."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from dirshift import sphere
from dirshift.study import generators
from dirshift.study.fisher_bingham import Component
from tests import naive

N = 20_000
LEVEL = 1e-3


def rng():
    return np.random.default_rng(0)


def p_value_of_angles(angles, log_profile, q):
    """Test angles from the mean against a density that depends only on their cosines."""
    grid = np.linspace(0, np.pi, 400_001)
    exponents = log_profile(np.cos(grid))
    masses = integrate.cumulative_simpson(
        np.exp(exponents - exponents.max()) * np.sin(grid) ** (q - 1), x=grid, initial=0
    )
    return stats.kstest(angles, lambda angle: np.interp(angle, grid, masses / masses[-1])).pvalue


@pytest.mark.parametrize("q", [1, 2, 9])
@pytest.mark.parametrize(
    ("generator", "keys", "log_profile"),
    [
        (generators.vmf, {"kappas": 0}, lambda t: 0 * t),
        (generators.vmf, {"kappas": 7}, lambda t: 7 * t),
        (generators.vmf, {"kappas": 1e5}, lambda t: 1e5 * t),
        (generators.watson, {"kappas": 12}, lambda t: 12 * t**2),
        (generators.watson, {"kappas": -30}, lambda t: -30 * t**2),
        (generators.small_circles, {"kappas": 200, "radii": 60}, lambda t: -200 * (t - 0.5) ** 2),
        (generators.small_circles, {"kappas": 50, "radii": 90}, lambda t: -50 * t**2),
    ],
)
def test_the_angle_from_the_mean_has_its_law(generator, keys, log_profile, q):
    X = generator(N, rng(), axes=1, q=q, **keys).X
    assert_allclose(np.linalg.norm(X, axis=1), 1)
    assert p_value_of_angles(np.arctan2(np.linalg.norm(X[:, 1:], axis=1), X[:, 0]), log_profile, q) > LEVEL
    assert np.abs(X[:, 1:].mean(axis=0)).max() < 4 / np.sqrt(N)


def test_vmf_is_scipys():
    mean = naive.unit(np.array([1.0, -2, 0.5, 3]))
    X = naive.blobs(3, 20)
    assert_allclose(Component(tuple(mean), 15).log_density(X), stats.vonmises_fisher(mean, 15).logpdf(X), atol=1e-6)


def test_kent_has_the_moments_and_the_density_of_its_formula():
    sample = generators.kent(N, rng(), kappas=30, betas=12, azimuths=90, lonlat=[[0, 0]])
    Y, areas = naive.globe_quadrature()
    density = np.exp(30 * Y[:, 0] + 12 * (Y[:, 1] ** 2 - Y[:, 2] ** 2))  # east is the second axis
    density /= areas @ density
    assert_allclose(sample.X.T @ sample.X / N, (Y.T * areas * density) @ Y, atol=0.002)
    assert_allclose(np.exp(sample.distribution.components[0].log_density(Y)), density, rtol=1e-5)


def test_an_azimuth_of_zero_stretches_kent_from_north_to_south():
    lon, lat = sphere.to_lonlat(generators.kent(N, rng(), kappas=400, betas=150, azimuths=0, lonlat=[[70, 0]]).X)
    assert lat.std() / lon.std() == pytest.approx(np.sqrt(700 / 100), rel=0.05)


def test_weights_and_background_are_shares_of_the_rows():
    sample = generators.vmf(N, rng(), kappas=[50, 500], separation=40, weights=[1, 3], background=0.2)
    assert stats.chisquare(np.bincount(sample.labels + 1), N * np.array([0.2, 0.2, 0.6])).pvalue > LEVEL
    assert stats.kstest(sample.X[sample.labels == -1, 2], stats.uniform(-1, 2).cdf).pvalue > LEVEL
    assert_allclose(sphere.to_lonlat(naive.unit(sample.X[sample.labels == 1].mean(axis=0))), [40, 0], atol=0.1)


@given(st.integers(1, 40), st.integers(1, 30), st.floats(0, 1e8), st.floats(0, 1), st.integers(0, 99))
def test_any_sample_is_on_the_sphere_and_repeats(n, q, kappa, background, seed):
    first, second = (
        generators.vmf(n, np.random.default_rng(seed), kappa, axes=2, q=q, background=background) for _ in range(2)
    )
    assert first.X.shape == (n, q + 1) and set(first.labels) <= {-1, 0, 1}
    assert_allclose(np.linalg.norm(first.X, axis=1), 1)
    assert_array_equal(first.X, second.X)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "exactly one of means"),
        ({"axes": 2, "angles": [0]}, "exactly one of means"),
        ({"axes": 2, "backgrund": 0.1}, "backgrund"),
        ({"axes": 2, "background": 20}, "share from 0 to 1"),
        ({"axes": 2, "kappas": [1, 2, 3]}, "one number or 2"),
        ({"axes": 2, "kappas": -1}, "negative"),
        ({"axes": 4, "q": 2}, "too low"),
        ({"lonlat": [0, 0]}, "list of pairs"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(ValueError, match=message):
        generators.vmf(10, rng(), **{"kappas": 5} | keys)
