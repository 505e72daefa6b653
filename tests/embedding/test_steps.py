import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score

from dirshift.embedding import contact, coordinates, peaks
from dirshift.embedding.copies import CLOSE_COPIES, Projection
from dirshift.embedding.dimension import own_dimension
from dirshift.embedding.tuning import GraphTuning
from dirshift.neighbours import CosineSearch
from dirshift.sphere import unit

TUNING = GraphTuning()


def directions(n, columns, seed=0):
    return unit(np.random.default_rng(seed).standard_normal((n, columns))).astype(np.float32)


def dense_weights(links, count):
    """Return the one-way weights, row by row."""
    weights = np.zeros((len(links.indices),) * 2)
    for node, (others, distances) in enumerate(zip(links.indices[:, :count], links.distances[:, :count], strict=True)):
        excess = distances - distances[0]
        weights[node, others] = np.exp(-TUNING.decay * excess / excess.mean())
    return weights


@given(st.integers(1, 400), st.sampled_from([np.float64, np.float32, np.float16]), st.integers(0, 99))
def test_copies_are_found_at_any_length_and_precision(n, precision, seed):
    rng = np.random.default_rng(seed)
    originals = np.append(np.arange(30), rng.integers(30, size=n))
    X = directions(30, 100, seed)[originals] * rng.uniform(1, 3, (len(originals), 1))
    copies = Projection.of(X.astype(precision), np.ones(len(X), bool)).copies(CLOSE_COPIES)
    assert adjusted_rand_score(copies.group_of_row, originals) == 1
    assert_array_equal(copies.group_of_row[copies.rows], np.arange(30))


def test_copies_that_lie_close_among_many_other_rows_are_found():
    X = directions(20_000, 64)
    twins = X[:500] + 2e-4 * directions(500, 64, 1)
    groups = Projection.of(np.vstack([X, twins]), np.ones(20_500, bool)).copies(CLOSE_COPIES).group_of_row
    assert_array_equal(groups[20_000:], groups[:500])
    assert groups.max() + 1 == 20_000


@pytest.mark.parametrize("q", [2, 5, 12])
def test_the_dimension_of_a_sphere_turned_into_many_columns(q):
    frame = np.linalg.qr(np.random.default_rng(1).standard_normal((300, q + 1)))[0].T
    dimension = own_dimension(directions(1500, q + 1) @ frame, np.arange(1500))
    assert dimension.span == q + 1
    assert dimension.local == pytest.approx(q, rel=0.2)
    assert_allclose(dimension.basis.T @ dimension.basis, frame.T @ frame, atol=1e-6)


def test_coordinates_are_scaled_principal_components():
    X = directions(500, 20) * np.linspace(1, 3, 20, dtype=np.float32)
    pca = PCA().fit(X.astype(float))
    scales = (1 + pca.explained_variance_ / pca.explained_variance_.mean()) ** (-TUNING.whitening_power / 2)
    assert_allclose(
        np.abs(coordinates.Coordinates.fitted(X, TUNING).offsets(X)), np.abs(pca.transform(X)) * scales, atol=1e-4
    )


def test_blurring_equals_products_with_a_dense_matrix():
    X = directions(300, 30)
    links = CosineSearch(X).around_own(10)
    one_way = dense_weights(links, 6)
    expected = X
    for _ in range(TUNING.rounds):
        expected = unit(expected + (one_way + one_way.T - one_way * one_way.T) @ expected)
    assert_allclose(peaks.blurred(X, peaks.weight_matrix(links, 6, TUNING.decay), TUNING.rounds), expected, atol=1e-4)


def test_shared_weights_equal_sums_over_a_dense_matrix():
    links = CosineSearch(directions(200, 30)).around_own(20)
    basins = np.arange(200) % 7
    one_way = dense_weights(links, 12)
    indicators = np.eye(7)[basins]
    assert_allclose(
        contact.shared_weights(links, 12, basins, TUNING.decay), indicators.T @ (one_way + one_way.T) @ indicators, 1e-5
    )


def test_halves_of_one_group_are_in_contact_and_groups_are_not():
    X = unit(np.repeat(directions(3, 40), 200, axis=0) + 0.5 * directions(600, 40, 1))
    merges = contact.merges_by_contact(CosineSearch(X).around_own(80), np.arange(600) // 100, TUNING)
    assert sorted(map(sorted, merges.tolist())) == [[0, 1], [2, 3], [4, 5]]
