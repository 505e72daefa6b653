from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import directed_hausdorff
from sklearn.metrics import adjusted_rand_score

from dirshift import DirshiftWarning, sphere
from dirshift.study import Fit, Sample, generators, metrics
from dirshift.study.records import as_fit, as_sample
from tests import naive

pairs_of_labels = st.lists(st.tuples(st.integers(-1, 2), st.integers(-1, 2)), min_size=1, max_size=30).map(np.transpose)


def labelled(labels, **others):
    return Sample(sphere.from_angles(np.arange(len(labels))), np.array(labels), **others)


@given(pairs_of_labels)
def test_ari_is_scikit_learns(labels):
    truth, found = labels
    assert metrics.ari(labelled(truth), Fit(found)) == pytest.approx(adjusted_rand_score(truth, found), abs=1e-12)


def test_ari_does_not_overflow_on_many_rows():
    truth, found = np.arange(400_000) % 2, np.arange(400_000) % 4
    assert metrics.ari(labelled(truth), Fit(found)) == pytest.approx(adjusted_rand_score(truth, found))


@given(pairs_of_labels)
def test_misclassification_is_the_least_over_all_renamings(labels):
    truth, found = labels
    least = min(np.mean(np.array(names)[found + 1] != truth) for names in permutations(range(-1, 3)))
    assert metrics.misclassification(labelled(truth), Fit(found)) == pytest.approx(least)


def test_background_is_no_cluster():
    sample, fit = labelled([0, 0, 0, 1, 1]), Fit(np.array([4, 4, -1, -1, 7]))
    assert (metrics.clusters(sample, fit), metrics.background(sample, fit)) == (2, 0.4)
    assert metrics.basins_of(sample, fit).tolist() == [4, 4, 4, 7, 7]
    assert metrics.basin_ari(sample, fit) == 1 > metrics.ari(sample, fit)


def test_a_fit_is_scored_against_the_labelling_that_suits_it():
    sample = labelled([0, 0, 1, 1], other_labels=(np.array([0, 1, 0, 1]),))
    fit = Fit(np.array([5, 6, 5, 6]))
    assert [metric(sample, fit) for metric in (metrics.ari, metrics.ami, metrics.misclassification)] == [1, 1, 0]


def test_two_components_that_form_one_mode_make_one_cluster_the_right_answer():
    sample = generators.vmf(500, np.random.default_rng(0), kappas=10, separation=25)
    one, two = Fit(np.zeros(500, int)), Fit(sample.distribution.predict(sample.X))
    assert metrics.true_modes(sample, one) == 1
    assert metrics.basin_error(sample, one) == 0 and metrics.basin_error(sample, two) > 0.4
    assert metrics.ari(sample, one) < metrics.ari(sample, two)


def test_hausdorff_is_scipys_distance_from_the_true_modes():
    sample = generators.vmf(50, np.random.default_rng(0), kappas=200, axes=3)
    centres = naive.blobs(2, 5)
    known = max(directed_hausdorff(centres, np.eye(3))[0], directed_hausdorff(np.eye(3), centres)[0])
    assert metrics.hausdorff(sample, Fit(sample.labels, 3 * centres)) == pytest.approx(known)


def test_hausdorff_ignores_the_sign_of_an_axis():
    sample = generators.watson(2000, np.random.default_rng(0), kappas=200, axes=3)
    assert metrics.hausdorff(sample, Fit(sample.labels, -np.eye(3))) < 1e-6
    assert metrics.hausdorff(sample, Fit(sample.labels)) < 0.01


@pytest.mark.parametrize("metric", [metrics.true_modes, metrics.basin_error, metrics.hausdorff])
def test_a_metric_that_needs_modes_says_so_on_a_ridge(metric):
    sample = generators.small_circles(20, np.random.default_rng(0), kappas=50, radii=30, axes=1, q=2)
    with pytest.warns(DirshiftWarning, match="isolated"):
        assert metric(sample, Fit(sample.labels)) is None


def test_what_plugins_may_return():
    X = np.eye(3)
    assert as_fit(["b", "a", "b"], X).labels.tolist() == [1, 0, 1]
    assert as_fit(["noise", "-1", "0"], X).labels.tolist() == [-1, -1, 1]
    assert as_fit([0.0, -3.0, 1.0], X).labels.tolist() == [0, -1, 1]
    assert as_fit(([-1, -1, -1], []), X).centres.shape == (0, 3)
    assert as_sample((X, [0, 1, -1])).labels.tolist() == [0, 1, -1]


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "one for each of the 3 rows, not None"),
        ([0, 1], "one for each of the 3 rows"),
        ([0.5, 1, 1], "whole numbers"),
        ([0, np.nan, 1], "labels"),
        ((np.eye(3), [0, 1, 1]), "in that order"),
        (([0, 1, 1], [[1, 0]]), "rows of 3 numbers"),
    ],
)
def test_what_a_method_may_not_return(returned, message):
    with pytest.raises(ValueError, match=message):
        as_fit(returned, np.eye(3))
