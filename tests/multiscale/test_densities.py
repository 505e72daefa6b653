import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist
from scipy.special import betainc
from scipy.stats import f

from dirshift import vmf
from dirshift.kde.sample import prepare
from dirshift.multiscale.cluster_tree import build_cluster_tree
from dirshift.multiscale.density import estimate_density
from dirshift.multiscale.observations import observe
from dirshift.multiscale.poisson import log_false_rate
from dirshift.multiscale.tuning import Tuning
from dirshift.spaces import Sphere


def density_of(X, weights=None, axial=False):
    return estimate_density(observe(prepare(X, weights, axial).sample), Tuning())


@pytest.mark.parametrize("q", [1, 2, 7, 50])
def test_the_share_of_a_ball_is_the_incomplete_beta_function(q):
    chords = np.array([0.01, 0.3, 1.0, 1.5, 1.9])
    assert_allclose(Sphere(q).log_ball_measure(chords), np.log(betainc(q / 2, q / 2, chords**2 / 4)), atol=1e-4)


@pytest.mark.parametrize("q", [255, 383, 1535])
def test_the_share_of_a_ball_at_the_dimensions_of_embeddings(q):
    chords = np.array([1.1, 1.3, 1.4, 1.45])
    assert_allclose(Sphere(q).log_ball_measure(chords), np.log(betainc(q / 2, q / 2, chords**2 / 4)), atol=1e-2)


@pytest.mark.parametrize("axial", [False, True])
@pytest.mark.parametrize("q", [1, 2, 4])
def test_the_observations_of_uniform_data_fill_the_space_once(q, axial):
    density = density_of(vmf.sample(np.eye(q + 1)[0], 0, 4000, 0), axial=axial)
    assert density.space_shares.sum() == pytest.approx(1, rel=0.05)


def test_weights_give_even_points_the_density_that_they_stand_for():
    law = vmf.Mixture([[0, 0, 1]], 1.0)
    X = vmf.sample([0, 0, 1], 0, 4000, 0)
    density = density_of(X, law.density(X))
    slope = np.polyfit(law.log_density(density.points), density.level_of(density.radii), 1)[0]
    assert slope == pytest.approx(1, abs=0.1)


@settings(max_examples=20)
@given(st.integers(1, 3), st.integers(1, 6), st.integers(0, 999))
def test_the_tree_is_scipys_on_the_complete_graph(q, count, seed):
    rng = np.random.default_rng(seed)
    X = vmf.Mixture(vmf.sample(np.eye(q + 1)[0], 0, count, rng), 10 ** rng.uniform(1, 5, count)).sample(300, rng)[0]
    density = density_of(X)
    reachability = np.maximum(cdist(density.points, density.points), np.maximum.outer(density.radii, density.radii))
    expected = minimum_spanning_tree(np.triu(reachability, 1) / reachability.min()).sum() * reachability.min()
    assert reachability[*build_cluster_tree(density, 5).ends.T].sum() == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("low", "high", "ratio"), [(1, 500, 12), (2, 5, 300), (16, 33, 4), (200, 300, 1.5)])
def test_the_rate_is_the_tail_of_the_f_distribution(low, high, ratio):
    log_p_value = log_false_rate(np.array(low), np.array(high), np.log(ratio), 1.0) + np.log(low) / 2
    assert log_p_value == pytest.approx(f.logsf(ratio, 2 * low, 2 * high), abs=0.2)
