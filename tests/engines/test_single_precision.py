import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import kernels
from dirshift.engines import make_engine
from dirshift.engines.sigma_points import Grid, sigma_points
from dirshift.spaces import Line, Product, Sphere
from tests import naive, naive_products


@pytest.mark.parametrize(("q", "h"), [(2, 0.3), (2, 0.02), (3, 0.1), (40, 0.15)])
def test_steps_are_the_naive_ones(q, h):
    X = naive.blobs(q, 1500, spread=2 * h / q**0.5)
    weights = np.random.default_rng(0).lognormal(0, 2, len(X))
    engine = make_engine(Sphere(q), X, weights / weights.sum(), kernels.VON_MISES, h, "exact")
    moved, lengths = engine.try_shift(X, 2)
    once = naive.step(X, X, h, weights=weights)
    twice = naive.step(X, once, h, weights=weights)
    taken = ~np.isnan(lengths)
    assert taken.mean() > 0.9
    assert_allclose(moved[taken], twice[taken], atol=2e-5 * h)
    assert_allclose(lengths[taken], np.linalg.norm(twice - once, axis=1)[taken], atol=2e-5 * h)


def test_a_step_on_a_product():
    factors, bandwidths = [("line", 1), ("sphere", 2)], [0.5, 0.1]
    X = naive_products.blobs(factors, 1000)
    space, h = Product(Line(), Sphere(2)).stretched(bandwidths, X)
    engine = make_engine(space, space.inward(X), np.full(1000, 1e-3), kernels.VON_MISES, h, "exact")
    moved = space.outward(engine.shift(space.inward(X))[0])
    assert_allclose(moved, naive_products.step(factors, X, X, bandwidths), atol=1e-5)


@pytest.mark.parametrize("h", [1e-7, 0.02])
def test_what_single_precision_cannot_do_is_left_to_double(h):
    """Far from all data, or with leaves that are millions of bandwidths wide."""
    X = naive.blobs(2, 1000, count=5, spread=h)
    Y = np.vstack([X[:50], -X[:50]])
    engine = make_engine(Sphere(2), X, np.full(1000, 1e-3), kernels.VON_MISES, h, "exact")
    assert_allclose(engine.shift(Y)[0], engine.shift(Y, precise=True)[0], atol=2e-5 * h)


def test_sigma_points_keep_the_sums():
    X = naive.blobs(3, 30_000, count=1, spread=0.1)
    weights = np.random.default_rng(0).dirichlet(np.ones(len(X)))
    points, own_weights = sigma_points(X, weights, 3, 0.1, Grid(0.5, 0.7))
    assert len(points) < len(X) / 4
    assert_allclose(
        naive.terms(points, X[:50], 0.1)[0] @ own_weights, naive.terms(X, X[:50], 0.1)[0] @ weights, rtol=2e-3
    )
    assert sigma_points(X, weights, 3, 0.003, Grid(0.5, 0.7)) is None


def test_each_set_of_sigma_points_errs_far_less_than_its_shortest_step():
    factors, h = [("sphere", 1), ("sphere", 1)], 0.1
    angles = np.random.default_rng(0).normal(0, h, (2, 60_000))
    X = np.hstack([np.c_[np.cos(angle), np.sin(angle)] for angle in angles])
    space = Product(Sphere(1), Sphere(1))
    engine = make_engine(space, X, np.full(len(X), 1 / len(X)), kernels.VON_MISES, h, "fast")
    expected = naive_products.step(factors, X, X[:20], [h, h])
    coarse = engine.inner.coarsest
    assert coarse.inner.inner is engine.inner.inner
    for steps, shortest_step in (coarse, 0.02), (coarse.inner, 0.0025), (coarse.inner.inner, 0.0025):
        assert_allclose(steps.try_shift(X[:20], 1)[0], expected, atol=shortest_step * h / 25, rtol=0)
