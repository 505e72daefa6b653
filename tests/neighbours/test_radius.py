import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.spatial.distance import cdist

from dirshift.neighbours import RadiusSearch, first_ball_holding, first_within, pairs_in_balls
from dirshift.spaces import Sphere
from tests import naive


@given(st.integers(1, 5), st.integers(0, 999))
def test_the_first_ball_is_found(q, seed):
    centres, Y = np.split(naive.blobs(q, 120, seed), [20])
    radii = np.random.default_rng(seed).uniform(0, 0.4, 20)
    inside = np.linalg.norm(Y[:, None] - centres, axis=2) <= radii
    expected = np.where(inside.any(axis=1), inside.argmax(axis=1), -1)
    assert_array_equal(first_ball_holding(centres, radii, Y), expected)


@given(st.sampled_from([2, 30]), st.sampled_from([1e-9, 0.2]), st.integers(0, 999))
def test_the_first_row_within_a_distance_is_found(q, spread, seed):
    Y = naive.blobs(q, 250, seed, count=1, spread=spread)
    distances = np.linalg.norm(Y[:, None] - Y, axis=2)
    limit = np.quantile(distances, 0.02) * 1.0001
    assert_array_equal(first_within(Y, limit), (distances <= limit).argmax(axis=1))


def test_pairs_in_balls():
    X = naive.blobs(2, 80)
    radii = np.linspace(0.01, 1, 80)
    assert_array_equal(pairs_in_balls(Sphere(2), X, radii), np.argwhere(cdist(X, X) < radii[:, None]))


def test_points_within_a_radius_of_any_query():
    X = naive.blobs(2, 200)
    assert_array_equal(RadiusSearch(X, 0.1).near_any(X[:3]), np.flatnonzero((cdist(X[:3], X) <= 0.1).any(axis=0)))
