import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats

from dirshift import DirectionalKDE, from_angles, sphere, vmf
from tests import naive
from tests.naive import each_kernel


@each_kernel
@pytest.mark.parametrize("h", [0.2, 0.7, 3.0])
def test_density_integrates_to_one(kernel, h):
    nodes, areas = naive.globe_quadrature()
    assert_allclose(DirectionalKDE(h, kernel).fit(naive.blobs(2, 40)).density(nodes) @ areas, 1, rtol=2e-5)
    circle = DirectionalKDE(h, kernel, axial=True).fit(naive.blobs(1, 40)).density(from_angles(np.arange(36_000) / 100))
    assert_allclose(circle.mean() * 2 * np.pi, 1, rtol=1e-7)


@each_kernel
@pytest.mark.parametrize(("q", "h"), [(1, 1e-4), (2, 1e-4), (2, 0.3), (5, 0.01), (3, 1e-4), (30, 0.5)])
def test_density_equals_naive(kernel, q, h):
    X = naive.blobs(q, 60, count=1, spread=h / q**0.5)
    assert_allclose(DirectionalKDE(h, kernel).fit(X).density(X), naive.density(X, X, h, kernel), rtol=1e-10)


@pytest.mark.parametrize("h", [1e-4, 0.03])
def test_high_dimension(h):
    X = naive.blobs(400, 30, count=1, spread=h / 20)
    expected = special.logsumexp([stats.vonmises_fisher(x, h**-2).logpdf(X) for x in X], axis=0) - np.log(30)
    assert_allclose(DirectionalKDE(h).fit(X).score_samples(X), expected, rtol=1e-9)


@pytest.mark.parametrize("q", [1, 2, 5])
@pytest.mark.parametrize("kernel", [*naive.KERNELS, "mixture"])
def test_derivatives_against_finite_differences(kernel, q):
    X, step = naive.blobs(q, 50), 1e-5
    model = vmf.Mixture(X[:3], [3, 9, 20]) if kernel == "mixture" else DirectionalKDE(0.6, kernel).fit(X)
    Y = naive.blobs(q, 8)
    V = naive.unit(sphere.tangent_projection(Y, np.random.default_rng(1).normal(size=Y.shape)))
    behind, here, ahead = (model.density(np.cos(t) * Y + np.sin(t) * V) for t in (-step, 0, step))
    assert_allclose((model.gradient(Y) * V).sum(axis=1), (ahead - behind) / (2 * step), atol=1e-7)
    assert_allclose(np.einsum("mi,mij,mj->m", V, model.hessian(Y), V), (ahead - 2 * here + behind) / step**2, atol=2e-4)
    assert_allclose(np.einsum("mij,mj->mi", model.hessian(Y), Y), 0, atol=1e-12)


def test_total_gradient():
    X = naive.blobs(2, 30)
    expected = -naive.normaliser("biweight", 2, 0.5) / 0.25 * naive.terms(X, X, 0.5, "biweight")[1] @ X / 30
    assert_allclose(DirectionalKDE(0.5, "biweight").fit(X).total_gradient(X), expected, atol=1e-11)


@pytest.mark.parametrize(("q", "engine"), [(2, "exact"), (2, "fast"), (4, "exact")])
def test_far_query(q, engine):
    X, h = np.eye(q + 1)[:1], 1e-3
    far = {
        kernel: DirectionalKDE(h, kernel, engine).fit(X).score_samples(np.vstack([-X, X])) for kernel in naive.KERNELS
    }
    assert_allclose(np.diff(far["von_mises"]), 2 / h**2)
    assert_allclose(np.diff(far["softplus"]), 10 * (2 / h**2 - 1) + np.log(np.logaddexp(0, 10)))
    assert far["biweight"][0] == far["epanechnikov"][0] == -np.inf


@given(st.lists(st.integers(0, 4), min_size=12, max_size=12).filter(any), st.sampled_from([1e-200, 1, 1e200]))
def test_integer_weights_equal_repeats_at_any_scale(counts, scale):
    X = naive.blobs(2, 12)
    weighted = DirectionalKDE(0.3).fit(X, sample_weight=np.multiply(counts, float(scale)))
    assert_allclose(weighted.density(X), naive.density(np.repeat(X, counts, axis=0), X, 0.3), rtol=1e-11)


@each_kernel
def test_samples_follow_the_estimate(kernel):
    kde = DirectionalKDE(0.5, kernel).fit([[1, 0, 0]])
    angles = np.linspace(0, np.pi, 4001)
    mass = np.cumsum(kde.density(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])) * np.sin(angles))
    drawn = np.arccos(kde.sample(5000, random_state=0)[:, 0])
    assert stats.kstest(drawn, lambda t: np.interp(t, angles, mass / mass[-1])).pvalue > 1e-3


@pytest.mark.parametrize("q", [3, 20])
@pytest.mark.parametrize("h", [1e-7, 1e-8])
def test_density_at_a_tiny_bandwidth_is_the_flat_gaussian_one(q, h):
    X = naive.blobs(q, 50, count=1, spread=h / q**0.5)
    gaussian = np.log(naive.terms(X, X, h)[0].mean(axis=1)) - q / 2 * np.log(2 * np.pi * h**2)
    assert_allclose(DirectionalKDE(h).fit(X).score_samples(X), gaussian, atol=1e-7, rtol=0)
