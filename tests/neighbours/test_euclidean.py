import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import coo_array, csgraph
from scipy.spatial.distance import cdist

from dirshift import sphere
from dirshift.neighbours import EuclideanSearch, bridges, nearest
from dirshift.spaces import Sphere
from tests import naive


def random_points(q, n, seed=0):
    return sphere.unit(np.random.default_rng(seed).standard_normal((n, q + 1)))


@pytest.mark.parametrize("axial", [False, True])
@pytest.mark.parametrize("q", [1, 2, 20])
@pytest.mark.parametrize("queries", [0, 10**6])
def test_neighbours_are_those_of_a_full_sort(q, axial, queries):
    X = random_points(q, 300)
    distances = np.minimum(cdist(X, X), cdist(X, -X)) if axial else cdist(X, X)
    found = EuclideanSearch(X, Sphere(q, axial), queries).around_own(7)
    assert_array_equal(found.indices, np.argsort(distances)[:, 1:8])
    assert_allclose(found.distances, np.sort(distances)[:, 1:8], rtol=1e-6)


@pytest.mark.parametrize("q", [2, 12, 30])
@pytest.mark.parametrize("spread", [0.2, 1e-9])
def test_nearest_equals_a_full_sort(q, spread):
    X = naive.blobs(q, 300, spread=spread)
    all_distances = np.linalg.norm(X[:40, None] - X, axis=2)
    indices, distances = nearest(X, X[:40], 5)
    assert_array_equal(indices, np.argsort(all_distances)[:, :5])
    assert_allclose(distances, np.sort(all_distances)[:, :5], rtol=1e-12)


def test_bridges_join_all_components_by_short_gaps():
    components = np.repeat(np.arange(6), 30)
    X = sphere.unit(random_points(2, 6)[components] + 0.03 * random_points(2, 180, seed=1))
    ends = bridges(Sphere(2), X, components)
    assert (
        csgraph.connected_components(coo_array((np.ones(len(ends)), components[ends].T), (6, 6)), directed=False)[0]
        == 1
    )
    for first, second in ends:
        shortest = cdist(X[components == components[first]], X[components == components[second]]).min()
        assert sphere.norm(X[first] - X[second]) < 1.02 * shortest
