"""The true modes and basins, against `Mixture.modes` and against SciPy's integration of the gradient flow."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from dirshift import sphere
from dirshift.spaces import Sphere
from dirshift.study import generators
from dirshift.study.population import Population
from dirshift.vmf import Mixture
from tests import naive


def population(generator, **keys):
    return generator(1, np.random.default_rng(0), **keys).distribution


@given(st.integers(1, 4), st.integers(0, 999))
def test_the_modes_are_the_mixtures(q, seed):
    rng = np.random.default_rng(seed)
    mixture = Mixture(naive.unit(rng.normal(size=(3, q + 1))), rng.uniform(2, 60, 3), rng.uniform(1, 3, 3))
    modes, known = Population.of_mixture(mixture).modes(), mixture.modes()
    assert len(modes) == len(known)
    assert np.linalg.norm(modes[:, None] - known, axis=2).min(axis=0).max() < 1e-6


def test_two_equal_components_part_where_the_midpoint_stops_being_a_mode():
    kappa = 40
    half = brentq(lambda angle: kappa * np.sin(angle) ** 2 - np.cos(angle), 0, 1)
    for factor, count in [(0.97, 1), (1.03, 2)]:
        assert len(population(generators.vmf, kappas=kappa, separation=factor * np.degrees(2 * half)).modes()) == count


def test_the_basins_are_those_of_the_gradient_flow():
    mixture = Mixture(sphere.from_lonlat([0, 35, 10], [0, 5, 50]), [20, 300, 8], [3, 1, 2])
    X = mixture.sample(60, 0)[0]

    def velocity(_, y):
        y = naive.unit(y[None])
        return mixture.gradient(y)[0] / mixture.density(y)

    ends = naive.unit(np.array([solve_ivp(velocity, (0, 10), x, "LSODA", rtol=1e-7).y[:, -1] for x in X]))
    own = Population.of_mixture(mixture)
    assert_allclose(own.modes()[own.basins(X)], ends, atol=1e-3)
    assert len(set(own.basins(X))) == 3


def test_a_narrow_component_on_the_slope_of_a_broad_one_keeps_its_basin():
    sample = generators.vmf(400, np.random.default_rng(0), kappas=[5, 1e6], separation=20)
    basins = sample.distribution.basins(sample.X)
    assert len(set(basins[sample.labels == 1])) == 1
    assert np.mean(basins[sample.labels == 0] == basins[sample.labels == 1][0]) < 0.05


def test_an_axis_is_one_mode_and_a_ridge_is_none():
    axes = population(generators.watson, kappas=30, axes=2, q=2)
    assert len(axes.modes()) == 2
    X = naive.blobs(2, 30)
    assert_array_equal(axes.basins(X), axes.basins(-X))
    assert population(generators.watson, kappas=-30, axes=1, q=2).modes() is None
    assert population(generators.small_circles, kappas=30, radii=20, axes=1, q=2).basins(X) is None
    assert population(generators.vmf, kappas=0, axes=1, q=2).modes() is None
    assert population(generators.vmf, kappas=9, axes=2, background=1).modes() is None


@pytest.mark.parametrize(("beta", "count"), [(4, 1), (5, 1), (5.05, 2), (8, 2)])
def test_kent_has_two_modes_if_twice_beta_exceeds_kappa(beta, count):
    assert len(population(generators.kent, kappas=10, betas=beta, lonlat=[[20, 30]]).modes()) == count


def test_the_bayes_rule_is_the_mixtures_and_knows_the_background():
    mixture = Mixture(np.eye(3), [5, 20, 80], [1, 2, 3])
    X = naive.blobs(2, 200, spread=1)
    assert_array_equal(Population.of_mixture(mixture).predict(X), mixture.predict(X))
    on_background = population(generators.vmf, kappas=100, axes=1, q=2, background=0.5)
    assert on_background.predict(np.eye(3)).tolist() == [0, -1, -1]


def test_opposite_components_are_two_modes_of_points_and_one_of_axes():
    points = population(generators.vmf, kappas=50, separation=180, weights=[2, 1])
    axes = replace(points, space=Sphere(2, axial=True))
    X = np.array([[1.0, 0, 0], [-1, 0, 0]])
    assert (len(points.modes()), points.predict(X).tolist()) == (2, [0, 1])
    assert (len(axes.modes()), axes.predict(X).tolist()) == (1, [0, 0])
