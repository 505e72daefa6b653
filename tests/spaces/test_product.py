import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift.spaces import Line, Product, Sphere
from tests import naive


def test_products_nest_compare_and_pickle():
    space = Product(Product(Sphere(2, axial=True), Line()), Line(2))
    assert (space.q, space.columns, space.image_count) == (5, 6, 2)
    assert space == Product(Sphere(2, True), Line(), Line(2)) == pickle.loads(pickle.dumps(space))
    assert space != Product(Sphere(2), Line(), Line(2)) and len({space, Product(space)}) == 1


@pytest.mark.parametrize("make", [Product, lambda: Product([Line()]), lambda: Line(0), lambda: Sphere(1.5)])
def test_what_is_no_space_is_refused(make):
    with pytest.raises(ValueError, match="Product takes|whole number"):
        make()


@pytest.mark.parametrize("radius", [0.2, 1.5, 4.0])
def test_ball_volumes_against_counting(radius):
    rng = np.random.default_rng(0)
    n = 400_000
    X = np.c_[naive.unit(rng.normal(size=(n, 2))), naive.unit(rng.normal(size=(n, 2))), rng.uniform(-1, 1, n) * radius]
    space = Product(Sphere(1), Sphere(1, axial=True), Line()).with_coordinates(np.array([1.5, 1, 1]), np.zeros(5))
    centre = space.inward(np.array([1.0, 0, 1, 0, 0]))
    share = np.mean(np.linalg.norm(space.nearest_image(space.inward(X), centre) - centre, axis=1) < radius)
    assert_allclose(np.exp(space.log_ball_measure(np.array([radius]))), share * 1.5 * 2 * radius, rtol=0.1)
