import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

from dirshift.neighbours import ApproximateSearch, CosineSearch, linked_distances
from dirshift.sphere import unit


def directions(n, columns, seed):
    return unit(np.random.default_rng(seed).standard_normal((n, columns))).astype(np.float32)


@given(st.integers(2, 1300), st.integers(10, 70), st.integers(1, 90), st.integers(0, 99))
def test_the_exact_search_equals_sorted_distances(n, columns, k, seed):
    X = directions(n, columns, seed)
    k = min(k, n - 1)
    distances = cdist(X, X) + np.diag(np.full(n, np.inf))
    found = CosineSearch(X).around_own(k, np.arange(n))
    assert_allclose(found.distances, np.sort(distances, axis=1)[:, :k], atol=1e-5)
    assert_allclose(np.take_along_axis(distances, found.indices, axis=1), found.distances, atol=1e-5)


@pytest.mark.parametrize("k", [1, 80])
def test_a_search_among_many_points_themselves_is_exact(k):
    X = directions(4700, 16, 0)
    X[::16] = unit(X[0] + 0.3 * X[::16])  # the sample that gives the first bounds is misleading
    distances = cdist(X, X) + np.diag(np.full(len(X), np.inf))
    found = CosineSearch(X).around_own(k)
    assert_allclose(found.distances, np.sort(distances, axis=1)[:, :k], atol=1e-5)
    assert_allclose(np.take_along_axis(distances, found.indices, axis=1), found.distances, atol=1e-5)


def test_linked_distances_keep_the_digits_of_close_pairs():
    X = directions(50, 40, 0)
    Y = X + np.float32(1e-5) * directions(50, 40, 1)
    links = np.column_stack([np.arange(50), np.arange(50)[::-1]])
    assert_allclose(linked_distances(X, Y, links), np.take_along_axis(cdist(Y, X), links, axis=1), rtol=1e-5)


def test_the_approximate_search_finds_most_neighbours_and_repeats():
    pytest.importorskip("faiss")
    X = unit(np.repeat(directions(40, 32, 0), 100, axis=0) + directions(4000, 32, 1))
    Y = unit(X[::10] + 0.3 * directions(400, 32, 2))
    found = ApproximateSearch(X).around(Y, 10)
    nearest = np.argsort(cdist(Y, X), axis=1)[:, :10]
    assert (found.indices[:, :, None] == nearest[:, None]).any(axis=2).mean() > 0.9
    assert_array_equal(ApproximateSearch(X).around(Y, 10).indices, found.indices)


def test_queries_whose_cells_hold_too_few_are_searched_exactly():
    pytest.importorskip("faiss")
    X = directions(2000, 16, 0)
    found = ApproximateSearch(X).around(X[:5], 1500)
    assert_allclose(found.distances, np.sort(cdist(X[:5], X), axis=1)[:, :1500], atol=1e-3)
