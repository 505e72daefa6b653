import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import DirectionalKDE, DirshiftWarning, from_lonlat, sphere
from dirshift.io.write import split_at_date_line
from tests import naive
from tests.helpers import ring


@pytest.mark.parametrize(
    ("place", "radius"), [((30, 40), np.pi / 2), ((180, 10), 0.6), ((0, 60), np.pi / 6), ((0, 90), 0.7)]
)
def test_a_circle_comes_back_as_one_closed_line(place, radius):
    axis, h = from_lonlat(*place)[0], 0.1
    found = DirectionalKDE(h).fit(ring(axis, radius)).ridges()
    bias = (h**2 + 0.04**2) / 2 / np.tan(radius)
    assert found.converged.all()
    assert_allclose(sphere.distance(found, axis), radius, atol=bias + 0.015)
    (line,) = found.lines
    assert (line[0] == line[-1]).all()
    assert_allclose(sphere.distance(line[1:], line[:-1]).sum(), 2 * np.pi * np.sin(radius), rtol=0.04)
    assert all(np.abs(np.diff(np.array(piece)[:, 0])).max() <= 180 for piece in split_at_date_line(line))


@pytest.mark.parametrize(("q", "dimension"), [(2, 1), (4, 1), (4, 2)])
def test_end_points_equal_a_naive_iteration(q, dimension):
    X, h = ring(np.eye(q + 1)[0], 1.0, 300), 0.2
    weights = np.random.default_rng(1).uniform(size=300)
    found = DirectionalKDE(h).fit(X, sample_weight=weights).ridges(X[:15], dimension, threshold=0)
    for x, end in zip(X[:15], found.points, strict=True):
        for _ in range(300):
            shares = weights * np.exp((X @ x - 1) / h**2)
            shares /= shares.sum()
            g, basis = shares @ X / h**2, np.linalg.svd(x[None])[2][1:]
            hessian = (X.T * shares) @ X / h**4 - np.outer(g, g) - x @ g * np.eye(q + 1)
            across = basis.T @ np.linalg.eigh(basis @ hessian @ basis.T)[1][:, : q - dimension]
            x = naive.unit(x + across @ across.T @ g / np.linalg.norm(g))
        assert np.linalg.norm(x - end) < 1e-4 * h


def test_sparse_starts_are_left_out_and_failures_reported():
    kde, starts = DirectionalKDE(0.1).fit(ring(np.eye(3)[2], np.pi / 2)), from_lonlat([0, 0], [1, 60])
    assert kde.ridges(starts).rows.tolist() == [0]
    assert not len(kde.ridges(starts[1:]).points)
    with pytest.warns(DirshiftWarning, match="2 of 2 starts did not converge"):
        assert not kde.ridges(starts, threshold=0, max_iter=1).converged.any()


def test_clear_errors():
    with pytest.raises(ValueError, match="no ridges"):
        DirectionalKDE(0.3, "epanechnikov").fit(np.eye(3)).ridges()
    kde = DirectionalKDE(0.3).fit(np.eye(3))
    with pytest.raises(ValueError, match="less than q = 2"):
        kde.ridges(dimension=2)
    for share in (0, 1, 50, np.nan, "half"):
        with pytest.raises(ValueError, match="share must lie"):
            kde.level(share)


@pytest.mark.parametrize(("n", "axial"), [(300, False), (300, True), (6000, False)])
def test_default_starts_index_the_fitted_rows(n, axial):
    X = ring(np.eye(3)[2], 1.0, n)
    X = np.vstack([X[:5], X])  # repeated rows
    weights = np.arange(len(X)) % 7 > 0
    kde = DirectionalKDE(0.15, axial=axial).fit(X, sample_weight=weights)
    found = kde.ridges()
    again = kde.ridges(X[found.rows], threshold=0)
    assert len(found.rows) > 30
    assert_allclose(np.abs((again.points * found.points).sum(axis=1)), 1, atol=1e-9)
