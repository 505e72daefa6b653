import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from dirshift.kde.sample import prepare
from tests import naive


@given(st.lists(st.integers(0, 5), min_size=1, max_size=30))
def test_rows_lead_to_their_points_and_back(choices):
    X = naive.blobs(2, 6)[choices]
    rows = prepare(X)
    assert_allclose(rows.points[rows.point_of_row], X)
    assert_array_equal(np.sort(rows.first_rows()), np.sort(np.unique(choices, return_index=True)[1]))


@given(st.integers(0, 999), st.sampled_from([0.0, 1.0, 4.0]))
def test_a_thinned_sample_keeps_the_weighted_mean(seed, sigma):
    X = naive.blobs(2, 20_000, seed)
    weights = np.exp(sigma * (3 * X[:, 0] + np.random.default_rng(seed).normal(size=len(X))))
    part = prepare(X, weights).sample.thinned(1000)
    standard_error = 1000**-0.5
    assert len(part.points) < 1150
    assert_allclose(part.weights @ part.points, np.average(X, axis=0, weights=weights), atol=4 * standard_error)


@pytest.mark.parametrize("heaviest", [1e3, 1e5])
def test_one_overwhelming_weight_still_leaves_a_full_sample(heaviest):
    weights = np.append(heaviest, np.ones(999))
    part = prepare(naive.blobs(2, 1000), weights).sample.thinned(100)
    assert 70 < len(part.points) < 130  # three standard deviations of a binomial count
    assert_allclose(part.weights.max(), heaviest / weights.sum(), rtol=0.15)


def test_negligible_weights_still_leave_a_sample():
    weights = np.append(1e15, np.ones(999))
    assert len(prepare(naive.blobs(2, 1000), weights).sample.thinned(100).points) > 2


def test_a_row_of_no_weight_never_stands_for_a_point():
    X = naive.blobs(2, 3)[[0, 1, 0, 2]]
    assert sorted(prepare(X, [0, 1, 1, 1]).first_rows()) == [1, 2, 3]
