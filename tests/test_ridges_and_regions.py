import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy import stats

from dirshift import DirectionalKDE, DirshiftWarning, from_angles, from_lonlat, sphere, to_lonlat, vmf
from dirshift.io.write import split_at_date_line
from tests import naive


def ring(axis, radius, n=3000, noise=0.04):
    rng = np.random.default_rng(0)
    turn = rng.uniform(0, 2 * np.pi, n)
    headings = np.column_stack([np.cos(turn), np.sin(turn)]) @ sphere.tangent_basis([axis])[0, :2]
    return naive.unit(np.cos(radius) * axis + np.sin(radius) * headings + noise * rng.normal(size=(n, len(axis))))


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


@pytest.mark.parametrize(
    ("place", "kappa"), [((20, 10), 20), ((180, -30), 20), ((0, 90), 20), ((70, -80), 20), ((180, 50), 1e7)]
)
@pytest.mark.parametrize("share", [0.5, 0.9])
def test_regions_of_a_vmf_are_its_caps(place, kappa, share):
    mean = from_lonlat(*place)[0]
    region = DirectionalKDE(0.3 / kappa**0.5).fit(vmf.sample(mean, kappa, 40_000, 0)).region(share)
    depth = -np.log(1 - share) / kappa  # 1 - cos of the cap's radius
    assert region.shape.is_valid and all(part.exterior.is_ccw for part in region.shape.geoms)
    assert_allclose(region.area, 2 * np.pi * depth, rtol=0.03)
    fresh = vmf.sample(mean, kappa, 20_000, 1)
    inside = shapely.contains_xy(region.shape, *to_lonlat(fresh))
    assert_allclose(inside.mean(), share, atol=0.015)
    assert np.mean(inside == (1 - fresh @ mean < depth)) > 0.98


def test_a_girdle_has_a_band_for_its_region():
    shape = DirectionalKDE(0.1).fit(ring(np.eye(3)[2], np.pi / 2, 20_000, 0.1)).region(0.9).shape
    assert shape.is_valid and len(shape.geoms) == 1 and shape.bounds[::2] == (-180, 180)


def test_arcs_across_zero():
    region = DirectionalKDE(0.05).fit(vmf.sample([1, 0], 10, 40_000, 0)).region(0.9)
    edge = np.degrees(stats.vonmises(10).ppf(0.95))
    assert_allclose(region.shape, [[360 - edge, edge]], atol=1)


def test_level_is_a_weighted_quantile():
    X = from_angles([0, 120, 240])
    kde = DirectionalKDE(0.1).fit(X, sample_weight=[6, 3, 1])
    assert_allclose(kde.level([0.5, 0.6, 0.7, 0.95]), kde.density(X)[[0, 0, 1, 2]])
