"""Spaces that the library has never seen, each defined by its abstract members alone."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import i0e
from sklearn.metrics import adjusted_rand_score

from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, select_bandwidth
from dirshift.spaces import Line, Product, Space, Sphere


class Cylinder(Space):
    """The cylinder of radius 2 around the z axis."""

    q = 2
    columns = 3

    def normal(self, X):
        across = X * [1, 1, 0]
        return across / np.linalg.norm(across, axis=-1, keepdims=True)

    def project(self, X):
        return 2 * self.normal(X) + X * [0, 0, 1]

    def tangent_projection(self, Y, vectors):
        return vectors - (vectors * self.normal(Y)).sum(axis=-1, keepdims=True) * self.normal(Y)

    def exp_map(self, Y, vectors):
        around = np.cross([0, 0, 1], self.normal(Y))
        angle = (vectors * around).sum(axis=-1, keepdims=True) / 2
        return 2 * (np.cos(angle) * self.normal(Y) + np.sin(angle) * around) + (Y + vectors) * [0, 0, 1]

    def log_map(self, Y, X):
        angle = np.angle((X @ [1, 1j, 0]) / (Y @ [1, 1j, 0]))[..., None]
        return 2 * angle * np.cross([0, 0, 1], self.normal(Y)) + (X - Y) * [0, 0, 1]

    def log_exponential_normaliser(self, h):
        return -np.log(4 * np.pi * i0e(4 / h**2) * h * np.sqrt(2 * np.pi))


class SquareLattices(Cylinder):
    """The same, for angles that matter only modulo 90 degrees."""

    def images(self, X):
        x, y, z = np.moveaxis(X, -1, 0)
        return [np.stack([*turned, z], axis=-1) for turned in ((x, y), (-y, x), (-x, -y), (y, -x))]


def three_clusters(n, seed=0):
    """Return points on the cylinder and their labels. The first cluster straddles the angle 0."""
    rng = np.random.default_rng(seed)
    labels = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    angle, z = (np.array([[0, 0], [0.8, 0], [0.4, 3]])[labels] + rng.normal(0, [0.06, 0.12], (n, 2))).T
    return np.column_stack([2 * np.cos(angle), 2 * np.sin(angle), z]), labels


# With half the bandwidth on its unit circle, the built-in product has the same kernel.
PRODUCT = Product(Sphere(1), Line())
TO_PRODUCT = np.array([0.5, 0.5, 1])


def test_the_density_and_its_derivatives_are_those_of_the_product():
    X, _ = three_clusters(200)
    Y, _ = three_clusters(10, seed=1)
    ours = DirectionalKDE(0.4, space=Cylinder()).fit(X)
    theirs = DirectionalKDE([0.2, 0.4], space=PRODUCT).fit(X * TO_PRODUCT)
    assert_allclose(2 * ours.density(Y), theirs.density(Y * TO_PRODUCT), rtol=1e-10)
    assert_allclose(2 * ours.gradient(Y), theirs.gradient(Y * TO_PRODUCT) * TO_PRODUCT, atol=1e-10)
    assert_allclose(2 * ours.hessian(Y), theirs.hessian(Y * TO_PRODUCT) * np.outer(TO_PRODUCT, TO_PRODUCT), atol=1e-8)
    on_ridges = ours.ridges(Y, threshold=0).points * TO_PRODUCT
    assert_allclose(theirs.ridges(on_ridges, threshold=0).points, on_ridges, atol=1e-5)


@pytest.mark.parametrize(("n", "engine"), [(200, "auto"), (1500, "exact"), (9000, "auto")])
def test_modes_and_their_tests_are_those_of_the_product(n, engine):
    X, truth = three_clusters(n)
    ours = DirectionalMeanShift(0.2, engine=engine, significance=0.05, space=Cylinder()).fit(X)
    theirs = DirectionalMeanShift([0.1, 0.2], engine=engine, significance=0.05, space=PRODUCT).fit(X * TO_PRODUCT)
    assert_array_equal(ours.labels_, truth)
    assert_allclose(ours.cluster_centers_ * TO_PRODUCT, theirs.cluster_centers_, atol=1e-7)
    assert_allclose(ours.describe_modes().score, theirs.describe_modes().score, rtol=1e-4)


@pytest.mark.parametrize("space", [Cylinder(), SquareLattices()], ids=["plain", "with images"])
@pytest.mark.parametrize(
    "model",
    [
        DirectionalMeanShift(0.2),
        DirectionalMeanShift("stable"),
        DirectionalMeanShift("lcv", significance=0.05),
        BlurringMeanShift(0.2),
        AdaptiveMeanShift(background=False),
    ],
    ids=repr,
)
def test_every_method_finds_the_clusters_whichever_image_is_given(model, space):
    X, truth = three_clusters(300)
    X = np.array(space.images(X))[np.arange(300) % space.image_count, np.arange(300)]
    model = pickle.loads(pickle.dumps(model.set_params(space=space).fit(X)))
    assert_array_equal(model.labels_, truth)
    assert space.distance(model.cluster_centers_[0], np.array([2.0, 0, 0])) < 0.1
    if hasattr(model, "predict"):
        Y, new_truth = three_clusters(50, seed=1)
        assert_array_equal(model.predict(Y), new_truth)


def test_cross_validation_is_not_bound_by_the_size_of_the_unit_sphere():
    X = Cylinder().project(np.random.default_rng(0).normal(size=(200, 3)) * [1, 1, 300])
    h = select_bandwidth(X, "lcv", space=Cylinder())
    assert h == pytest.approx(select_bandwidth(X[:, 2:], "lcv", space=Line())[0], rel=0.05)


def test_it_can_be_a_factor():
    X, truth = three_clusters(300)
    late = np.arange(300) % 2
    X = np.column_stack([X, 50 * late + np.random.default_rng(0).normal(size=300)])
    model = DirectionalMeanShift([0.2, 2], space=Product(Cylinder(), Line())).fit(X)
    assert adjusted_rand_score(pickle.loads(pickle.dumps(model)).predict(X), 2 * truth + late) == 1


def test_what_needs_more_of_a_space_is_refused_by_name():
    X, _ = three_clusters(50)
    with pytest.raises(ValueError, match="row 0 does not lie in Cylinder"):
        DirectionalKDE(space=Cylinder()).fit(X / 2)
    with pytest.raises(ValueError, match="row 1 has no nearest point in Cylinder"):
        DirectionalKDE(normalize=True, space=Cylinder()).fit([[2, 0, 0], [0, 0, 1]])
    with pytest.raises(ValueError, match="'lscv' does not work on Cylinder"):
        select_bandwidth(X, "lscv", space=Cylinder())
    with pytest.raises(ValueError, match="'biweight' does not work on Cylinder"):
        DirectionalKDE(0.2, "biweight", space=Cylinder()).fit(X)
    with pytest.raises(NotImplementedError, match="Cylinder must define draw_exponential_distances"):
        DirectionalKDE(space=Cylinder()).fit(X).sample()
