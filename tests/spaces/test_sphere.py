import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

from dirshift.spaces import Sphere
from tests import naive


@given(st.integers(1, 6), st.integers(0, 999))
def test_an_axis_is_the_same_whichever_end_is_given(q, seed):
    axes = Sphere(q, axial=True)
    X, Y = np.split(naive.blobs(q, 20, seed, spread=1), 2)
    assert_array_equal(axes.canonical(X), axes.canonical(-X))
    assert_allclose(axes.distance(X, Y), np.arccos(np.abs((X * Y).sum(axis=1))), atol=1e-7)
    assert_array_equal(axes.all_images(X), np.vstack([X, -X]))
    assert axes.image_weights(np.full(10, 0.1)).sum() == pytest.approx(1)


@pytest.mark.parametrize("q", [1, 2, 7])
@pytest.mark.parametrize("h", [0.05, 2])
def test_shells_and_the_normaliser_integrate_a_kernel(q, h):
    def shell(angle):
        return np.exp((np.cos(angle) - 1) / h**2) * np.sin(angle) ** (q - 1) * naive.area(q - 1)

    integral = integrate.quad(shell, 0, np.pi, points=[h], epsabs=0, epsrel=1e-12)[0]
    shells = Sphere(q).shells(h, largest_r=80)
    assert_allclose(np.exp(shells.log_measures - shells.r).sum(), integral, rtol=1e-10)
    assert_allclose(Sphere(q).log_exponential_normaliser(h), -np.log(integral), rtol=1e-10)
