import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import spatial

from dirshift.neighbours.kd_tree import KDTree


def query(points, Y, k, skipped=0):
    indices, distances = np.empty((len(Y), k), np.int32), np.empty((len(Y), k), np.float32)
    KDTree(points).query(Y, skipped, indices, distances)
    return indices, distances


@settings(max_examples=100)
@given(st.integers(0, 1000), st.integers(2, 3), st.integers(1, 1500), st.floats(0, 1), st.sampled_from([1, 20]))
def test_neighbours_are_scipys_at_any_mix_of_scales_and_with_ties(seed, columns, n, share, decimals):
    rng = np.random.default_rng(seed)
    points = (rng.standard_normal((n, columns)) * 10.0 ** rng.choice([-12, -4, 0], (n, 1))).round(decimals)
    Y = np.vstack([points[:30], 100 * rng.standard_normal((5, columns))])
    k = max(round(share**2 * n), 1)
    indices, distances = query(points, Y, k)
    assert_allclose(distances, spatial.KDTree(points).query(Y, range(1, k + 1))[0], rtol=1e-6)
    assert_allclose(distances, np.linalg.norm(points[indices] - Y[:, None], axis=-1), rtol=1e-6)
    assert all(len(set(row)) == k for row in indices)


def test_impossible_queries_are_refused():
    with pytest.raises(ValueError, match="cannot find 4 neighbours"):
        query(np.eye(3), np.eye(3), 3, skipped=1)
    with pytest.raises(ValueError, match="cannot find"):
        query(np.eye(3), np.full((1, 3), np.nan), 1)
