import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

from dirshift.neighbours import find_duplicates, group_by_cell
from dirshift.sphere import generic_direction


def together(labels):
    return labels[:, None] == labels


@given(st.integers(1, 6), st.integers(1, 80), st.sampled_from([0.0, 1e-13, 1e-4]), st.integers(0, 999))
def test_duplicates_are_the_components_of_close_pairs_in_any_order(columns, n, tolerance, seed):
    rng = np.random.default_rng(seed)
    X = rng.integers(0, 4, (n, columns)) + tolerance / 10 * rng.random((n, columns))
    representatives, groups = find_duplicates(X, tolerance)
    assert_array_equal(together(groups), together(csgraph.connected_components(cdist(X, X) <= tolerance)[1]))
    assert_array_equal(groups[representatives], np.arange(groups.max() + 1))
    shuffled = rng.permutation(n)
    assert_array_equal(find_duplicates(X[shuffled], tolerance).group_of_row, groups[shuffled])


@pytest.mark.parametrize("tolerance", [1e-13, 1e-3])
def test_near_duplicates_are_joined_past_a_row_that_sorts_between_them(tolerance):
    along = generic_direction(2)
    across = np.array([-along[1], along[0]])
    X = np.outer([0, 0.2, 0.4, 0.6, 0.8], along * tolerance) + np.outer([0, 1, 0, 1, 0], across)
    assert find_duplicates(X, tolerance).group_of_row.tolist() == [0, 1, 0, 1, 0]


@given(st.integers(1, 4), st.integers(0, 200), st.integers(0, 999))
def test_each_cell_is_represented_by_its_first_row(columns, n, seed):
    X = np.random.default_rng(seed).standard_normal((n, columns))
    cells = np.floor(X / 0.7 + generic_direction(columns))
    first_rows, cell_of_row = group_by_cell(X, 0.7)
    assert first_rows[cell_of_row].tolist() == [(cells == cell).all(axis=1).argmax() for cell in cells]
