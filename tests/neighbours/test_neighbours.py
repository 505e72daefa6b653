import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from dirshift.neighbours import radius as neighbours
from tests import naive


@pytest.mark.parametrize("q", [2, 30])
@pytest.mark.parametrize("spread", [0.2, 1e-9])
def test_nearest_equals_a_full_sort(q, spread):
    X = naive.blobs(q, 300, spread=spread)
    all_distances = np.linalg.norm(X[:40, None] - X, axis=2)
    distances, indices = neighbours.nearest(X, X[:40], 5)
    assert_array_equal(indices, np.argsort(all_distances)[:, :5])
    assert_allclose(distances, np.sort(all_distances)[:, :5], rtol=1e-12)


@given(st.integers(1, 5), st.integers(0, 999))
def test_the_first_ball_is_found(q, seed):
    centres, Y = np.split(naive.blobs(q, 120, seed), [20])
    radii = np.random.default_rng(seed).uniform(0, 0.4, 20)
    inside = np.linalg.norm(Y[:, None] - centres, axis=2) <= radii
    expected = np.where(inside.any(axis=1), inside.argmax(axis=1), -1)
    assert_array_equal(neighbours.first_ball_holding(centres, radii, Y), expected)


@given(st.sampled_from([2, 30]), st.sampled_from([1e-9, 0.2]), st.integers(0, 999))
def test_the_first_row_within_a_distance_is_found(q, spread, seed):
    Y = naive.blobs(q, 250, seed, count=1, spread=spread)
    distances = np.linalg.norm(Y[:, None] - Y, axis=2)
    limit = np.quantile(distances, 0.02) * 1.0001
    assert_array_equal(neighbours.first_within(Y, limit), (distances <= limit).argmax(axis=1))
