import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy import stats

from dirshift import DirectionalKDE, from_angles, from_lonlat, to_lonlat, vmf
from tests.helpers import ring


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
