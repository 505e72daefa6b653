import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import dirshift
from dirshift import sphere, vmf
from tests import naive


@given(st.floats(-179.9, 179.9), st.floats(-89.9, 89.9))
def test_lonlat_round_trip(lon, lat):
    assert_allclose(dirshift.to_lonlat(dirshift.from_lonlat(lon, lat)), [[lon], [lat]], atol=1e-9)


def test_one_place_has_one_vector():
    assert len(np.unique(dirshift.from_lonlat([-180, 180, 0, 77], [5, 5, 90, 90]), axis=0)) == 2
    assert_allclose(dirshift.to_angles(dirshift.from_angles([360, -90, -1e-15])), [0, 270, 0], atol=1e-12)


@given(st.integers(1, 8), st.integers(0, 999))
def test_maps_invert_each_other(q, seed):
    x, y = np.split(naive.blobs(q, 20, seed, spread=1), 2)
    v = sphere.log_map(x, y)
    assert_allclose(sphere.exp_map(x, v), y, atol=1e-11)
    assert_allclose(np.linalg.norm(v, axis=1), np.arccos((x * y).sum(axis=1)), atol=1e-7)
    frames = np.concatenate([x[:, None], sphere.tangent_basis(x)], axis=1)
    assert_allclose(frames @ frames.swapaxes(1, 2), np.broadcast_to(np.eye(q + 1), frames.shape), atol=1e-14)


def test_antipode_has_no_logarithm():
    with pytest.raises(ValueError, match="antipode"):
        sphere.log_map([[1, 0]], [[-1, 0]])


@pytest.mark.parametrize(("q", "kappa"), [(1, 0.5), (2, 5), (2, 1e6), (7, 30), (100, 900)])
def test_density_and_sampler_agree_with_scipy(q, kappa):
    mean = np.eye(q + 1)[0]
    X, reference = vmf.sample(mean, kappa, 4000, 0), stats.vonmises_fisher(mean, kappa)
    assert_allclose(vmf.log_density(X, mean, kappa), reference.logpdf(X), rtol=1e-9, atol=1e-8)
    theirs = reference.rvs(4000, random_state=1)
    for axis in (0, 1):
        assert stats.ks_2samp(X[:, axis], theirs[:, axis]).pvalue > 1e-3


@pytest.mark.parametrize(("q", "kappa"), [(383, 6.25), (900, 1e-3), (60, 1e-12), (3, 1e12), (300, 1e10), (2, 0)])
def test_normaliser_where_bessel_functions_fail(q, kappa):
    peak = min(np.pi / 2, np.sqrt(q / max(kappa, 1)))
    log_ring = lambda t: -2 * kappa * np.sin(t / 2) ** 2 + (q - 1) * np.log(np.sin(t))  # noqa: E731
    total = integrate.quad(lambda t: np.exp(log_ring(t) - log_ring(peak)), 0, min(np.pi, 8 * peak), points=[peak])[0]
    assert_allclose(vmf.log_peak(q, kappa), -np.log(total) - log_ring(peak) - sphere.log_area(q - 1), rtol=1e-9)


def test_mixture_draws_its_weights():
    _, labels = vmf.Mixture(np.eye(3), [5, 6, 7], [1, 2, 7]).sample(5000, 0)
    assert stats.chisquare(np.bincount(labels), [500, 1000, 3500]).pvalue > 1e-3
