import numpy as np
import pytest

from dirshift import from_lonlat, plot, sphere
from dirshift.plot.seam import central_longitude


def test_the_seam_goes_through_the_only_gap():
    lons = np.arange(60.0, 400)
    labels = (np.arange(340) > 170).astype(int)
    labels[160:180] = 0
    seam = (central_longitude(from_lonlat(lons, 0 * lons), labels, usual=0) + 180) % 360
    assert seam == pytest.approx(50, abs=10)


def test_a_map_that_cuts_nothing_is_not_turned():
    X = from_lonlat([-60, -50, 40, 50, 179, -179], [0] * 6)
    assert central_longitude(X, np.array([0, 0, 1, 1, -1, -1]), usual=0) == 0


def test_only_the_background_is_grey():
    X = sphere.even_points(2, 100)
    saturations = np.ptp(plot.colours(X, np.arange(100))[:, :3], axis=1)
    assert saturations[:-1].min() > 0.25 and saturations[-1] == 0
