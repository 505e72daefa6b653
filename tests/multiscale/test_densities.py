import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import betainc, xlogy

from dirshift import from_lonlat, sphere
from dirshift.kde.sample import prepare
from dirshift.multiscale.density import neighbour_density
from dirshift.multiscale.ground import Candidates
from dirshift.multiscale.observations import observe
from dirshift.multiscale.peak_test import Noise, PeakTest
from dirshift.multiscale.smooth_density import Kernels, smooth_log_density
from dirshift.spaces import Sphere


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
def test_both_densities_of_uniform_data_are_near_one(q, axial):
    X = sphere.unit(np.random.default_rng(0).standard_normal((4000, q + 1)))
    observations = observe(prepare(X, axial=axial).sample)
    by_neighbours = neighbour_density(observations, observations.neighbours, 16).log_densities
    assert abs(np.median(by_neighbours)) < 0.1
    assert by_neighbours.std() == pytest.approx(1 / np.sqrt(16), rel=0.25)
    kernels = Kernels.of(observations.space, observations.neighbours, observations.weights)
    raw = kernels.log_density_and_terms(observations.neighbours)[0]
    smooth = smooth_log_density(raw, kernels, observations.neighbours)
    assert abs(np.median(smooth)) < 0.15
    assert smooth.std() < raw.std()


def test_rounded_rows_are_many_observations_but_copies_are_one():
    rng = np.random.default_rng(0)
    lon, lat = rng.normal(0, 3, (2, 500))
    assert len(observe(prepare(from_lonlat(lon.round(), lat.round())).sample).points) == 500
    assert len(observe(prepare(np.repeat(from_lonlat(lon, lat), 4, axis=0)).sample).points) == 500


def test_evidence_is_a_poisson_likelihood_ratio_and_its_inverses_hold():
    counts = np.array([8.0, 64, 384])
    test = PeakTest(counts, np.ones(3), np.array([0, 0.5, 1]), np.zeros(3), np.array([1.0, 5, 20]), 100, Noise())
    depths = np.array([3, 1, 0.2])
    expected = counts * np.exp(-depths)
    assert_allclose(test.evidence(depths), xlogy(counts, counts / expected) - (counts - expected))
    assert_allclose(test.depths(test.evidence(depths)), depths)
    assert_allclose(test.p_values(test.critical_evidence(0.03)), 0.03)


@pytest.mark.parametrize("freedom", [2, 5, 1000])
def test_no_tail_is_ground_but_a_flat_floor_is(freedom):
    """With the true densities of Student's law in the plane."""
    rng = np.random.default_rng(0)
    squares = rng.chisquare(2, 3000) / rng.chisquare(freedom, 3000)
    levels = -(freedom + 2) / 2 * np.log1p(squares)
    tail = Candidates.of(2, np.ones(3000), levels, peak=0.0)
    assert not (tail.is_flat(ceiling=-1.0) | tail.is_shared(peak=0.0, highest_pass=-1.0)).any()
    with_floor = np.append(np.maximum(levels, -5), rng.normal(-5, 0.1, 2000))
    floor = Candidates.of(2, np.ones(5000), with_floor, peak=0.0)
    assert floor.highest(floor.is_flat(ceiling=-1.0)) == pytest.approx(-5, abs=0.1)
