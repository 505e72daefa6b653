import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from dirshift import kernels
from dirshift.engines import make_engine
from dirshift.meanshift.newton import local_scatter
from dirshift.spaces import Sphere
from tests import naive
from tests.naive import each_kernel


@each_kernel
@pytest.mark.parametrize("q", [1, 2, 3, 12])
@pytest.mark.parametrize("h", [0.1, 0.34])
def test_exact_sums(kernel, q, h):
    X, weights = naive.blobs(q, 301, spread=0.3 / q), np.random.default_rng(0).dirichlet(np.ones(301))
    sums = make_engine(Sphere(q), X, weights, kernels.get(kernel), h, "exact").sums(X[:50], 2)
    level, slope, bend = naive.terms(X, X[:50], h, kernel)
    offsets = X - X[:50, None]
    assert_allclose(sums.value, level @ weights, rtol=1e-12)
    assert_allclose(
        sums.total_gradient(X[:50]) / sums.slope[:, None],
        (slope * weights) @ X / (slope @ weights)[:, None],
        atol=1e-12,
    )
    second = np.einsum("mn,mni,mnj->mij", bend * weights, offsets, offsets)
    assert_allclose(sums.second, second, atol=1e-12 * np.abs(second).max())


@pytest.mark.parametrize(("q", "engine"), [(1, "exact"), (2, "fast"), (4, "exact")])
def test_leave_one_out_sums_even_at_isolated_points(q, engine):
    X, h = naive.blobs(q, 400), 0.003
    logs = -((X[:, None] - X) ** 2).sum(axis=2) / (2 * h**2)
    np.fill_diagonal(logs, -np.inf)
    sums = make_engine(Sphere(q), X, np.full(400, 1 / 400), kernels.VON_MISES, h, engine).sums(X, 0, skip_self=True)
    assert_allclose(sums.log_value, special.logsumexp(logs, axis=1) - np.log(400), atol=1e-6)


@pytest.mark.parametrize("kernel", ["von_mises", "biweight"])
@pytest.mark.parametrize("q", [2, 3, 40])
@pytest.mark.parametrize("h", [3e-3, 1e-3, 1e-5, 1e-7, 1e-8])
def test_sums_keep_their_digits_at_tiny_bandwidths(kernel, q, h):
    """Two tight clumps far apart, so that no common centre would save the inner products."""
    X = naive.blobs(q, 80, count=2, spread=0.5 * h / q**0.5)
    weights = np.full(80, 1 / 80)
    engine = make_engine(Sphere(q), X, weights, kernels.get(kernel), h, "exact")
    sums = engine.sums(X)
    value, slope, _ = naive.terms(X, X, h, kernel)
    offsets = X - X[:, None]
    assert_allclose(sums.value, value @ weights, rtol=1e-9)
    assert_allclose(sums.first / h, -np.einsum("mn,mni->mi", slope * weights, offsets) / h, atol=1e-9)
    scatter = (slope * (offsets**2).sum(axis=2)).sum(axis=1) / slope.sum(axis=1) / 2
    assert_allclose(local_scatter(engine, X, sums), scatter, rtol=1e-4)
    np.fill_diagonal(value, 0)
    assert_allclose(np.exp(engine.sums(X, 0, skip_self=True).log_value), value @ weights, rtol=1e-9)
