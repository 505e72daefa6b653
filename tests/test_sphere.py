import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import dirshift
from dirshift import sphere
from tests import naive


@given(st.floats(-179.9, 179.9), st.floats(-89.9, 89.9))
def test_lonlat_round_trip(lon, lat):
    assert_allclose(dirshift.to_lonlat(dirshift.from_lonlat(lon, lat)), [[lon], [lat]], atol=1e-9)


def test_one_place_has_one_vector():
    assert len(np.unique(dirshift.from_lonlat([-180, 180, 0, 77], [5, 5, 90, 90]), axis=0)) == 2
    assert_allclose(dirshift.to_angles(dirshift.from_angles([360, -90, -1e-15])), [0, 270, 0], atol=1e-12)


@given(st.integers(1, 8), st.integers(0, 999))
def test_maps_invert_each_other(q, seed):
    x, y = np.split(naive.blobs(q, 20, seed, spread=1), 2)
    v = sphere.log_map(x, y)
    assert_allclose(sphere.exp_map(x, v), y, atol=1e-11)
    assert_allclose(np.linalg.norm(v, axis=1), np.arccos((x * y).sum(axis=1)), atol=1e-7)
    frames = np.concatenate([x[:, None], sphere.tangent_basis(x)], axis=1)
    assert_allclose(frames @ frames.swapaxes(1, 2), np.broadcast_to(np.eye(q + 1), frames.shape), atol=1e-14)


def test_antipode_has_no_logarithm():
    with pytest.raises(ValueError, match="antipode"):
        sphere.log_map([[1, 0]], [[-1, 0]])
