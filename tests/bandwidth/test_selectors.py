import warnings
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dirshift import (
    DirectionalMeanShift,
    DirshiftWarning,
    from_angles,
    from_lonlat,
    paper,
    select_bandwidth,
    sphere,
    to_lonlat,
)
from dirshift.bandwidth import SELECTORS, stable, trial
from dirshift.kde.sample import prepare
from dirshift.spaces import Sphere
from dirshift.vmf import Mixture
from tests import naive

each_selector = pytest.mark.parametrize("method", SELECTORS)


THREE = Mixture(np.eye(3), 25)


@each_selector
def test_weights_and_row_order(method):
    X, weights = (THREE.sample(300, 0)[0], np.random.default_rng(0).uniform(0.5, 1, 300) * (np.arange(300) < 250))
    h = select_bandwidth(X, method, weights)
    assert_allclose(select_bandwidth(X[249::-1], method, 1000 * weights[249::-1]), h, rtol=1e-6)
    assert_allclose(select_bandwidth(X, method, weights > 0), select_bandwidth(X[:250], method), rtol=1e-6)


@each_selector
def test_duplicates_and_rounding(method):
    X = THREE.sample(1500, 0)[0]
    plain = select_bandwidth(X, method)
    assert 0.7 < select_bandwidth(np.repeat(X, 3, axis=0), method) / plain < 1.1
    assert 0.7 < select_bandwidth(from_lonlat(*np.round(np.array(to_lonlat(X)) / 3) * 3), method) / plain < 1.3


def test_a_search_that_ends_at_its_bound_warns():
    winds = from_angles(np.round(np.random.default_rng(0).normal(200, 30, 20_000) / 22.5) * 22.5)
    with pytest.warns(DirshiftWarning, match="lower bound"):
        assert select_bandwidth(winds, "lcv") > np.radians(11)
    with pytest.warns(DirshiftWarning, match="upper bound"):
        select_bandwidth(sphere.even_points(2, 200), "lscv")


@pytest.mark.parametrize("method", ["rot", "lcv", "lscv", "ami"])
def test_axial_data_is_like_its_one_sided_version(method):
    X = Mixture([[1, 0, 0]], 30).sample(400, 0)[0]
    flipped = X * np.random.default_rng(0).choice([-1, 1], (400, 1))
    assert_allclose(select_bandwidth(flipped, method, axial=True), select_bandwidth(X, method), rtol=0.02)


def test_rule_of_thumb_warns_on_a_zero_mean():
    X = THREE.sample(100, 0)[0]
    with pytest.warns(DirshiftWarning, match="'stable'"):
        assert select_bandwidth(np.vstack([X, -X])) == 2


@pytest.mark.parametrize("q", [1, 2, 8])
def test_other_kernels_get_the_same_variance(q):
    X = naive.blobs(q, 100, count=1)
    assert_allclose(select_bandwidth(X, kernel="epanechnikov") / select_bandwidth(X), np.sqrt((q + 4) / 2), rtol=1e-6)


@pytest.mark.parametrize(
    "mixture",
    [
        Mixture([[1, 0, 0]], 5),
        Mixture([[0, 0, 1], [0, 0, -1]], 10),
        Mixture(np.eye(3), [10, 50, 200], [0.7, 0.25, 0.05]),
        Mixture(sphere.even_points(2, 10), 300),
        Mixture(np.eye(13)[:4], 10),
        Mixture(np.eye(101)[:5], 100),
    ],
    ids=["one", "opposite", "unequal", "ten", "q12", "q100"],
)
def test_stable_finds_the_true_count(mixture):
    X, truth = mixture.sample(1000, 7)
    labels = DirectionalMeanShift("stable").fit_predict(X)
    assert labels.max() + 1 == len(mixture.means)
    assert paper.misclassification(truth, labels) < np.mean(mixture.predict(X) != truth) + 0.03


@each_selector
def test_thinning_keeps_the_rows_that_carry_the_weight(method):
    heavy = THREE.sample(400, 0)[0]
    X = np.vstack([heavy, Mixture(np.eye(3), 0).sample(60_000, 1)[0]])
    weights = np.where(np.arange(len(X)) < 400, 1, 1e-12)
    assert_allclose(select_bandwidth(X, method, weights), select_bandwidth(heavy, method), rtol=1e-3)


@each_selector
def test_selectors_leave_the_warning_filters_alone(method, monkeypatch):
    X = THREE.sample(200, 0)[0]
    select_bandwidth(X, method)  # loading and compiling may touch them
    monkeypatch.setattr(warnings, "catch_warnings", lambda **_: pytest.fail("that is not safe in threads"))
    before = list(warnings.filters)
    select_bandwidth(X, method)
    assert warnings.filters == before


def test_stable_tests_the_modes_of_few_trials():
    sample = prepare(Mixture(np.eye(3), 50).sample(400, 0)[0]).sample
    trials = stable.trials(sample)
    with mock.patch.object(trial, "merge_tree", wraps=trial.merge_tree) as tested:
        h = stable.choose(trials, sample.space)
    assert 0 < tested.call_count < len(trials) / 2
    assert all(each.significant_modes >= 1 for each in trials)
    assert stable.choose(trials, sample.space) == h


def test_of_equal_plateaus_stable_takes_the_one_with_more_evidence():
    counts = zip([3, 4, 4, 3, 4, 4, 5], [2, 2, 2, 3, 4, 4, 4], strict=True)
    trials = [
        mock.Mock(h=0.9**step, modes=modes, significant_modes=significant, has_tiny_cluster=modes == 5)
        for step, (modes, significant) in enumerate(counts)
    ]
    assert trials[5].h < stable.choose(trials, Sphere(5)) < trials[4].h


def test_stable_passes_over_flat_tops_in_silence():
    X = np.vstack([np.pad(from_angles(np.arange(0, 360, 3)), ((0, 0), (0, 1))) + [0, 0, 2], [[0, 0, -1]] * 60])
    assert select_bandwidth(naive.unit(X), "stable") > 0
