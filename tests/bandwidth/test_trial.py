from unittest import mock

import numpy as np
import pytest

from dirshift import DirectionalMeanShift, from_angles, sphere, vmf
from dirshift.bandwidth.trial import Trial
from dirshift.kde.sample import prepare
from dirshift.meanshift import climb


@pytest.fixture
def one_hessian_at_a_time():
    with mock.patch.object(climb, "HESSIAN_ENTRIES", 0):
        yield


@pytest.mark.parametrize(("q", "h"), [(3, 0.12), (3, 0.3), (20, 0.13), (20, 0.5)])
def test_paths_that_meet_find_the_modes_of_a_whole_fit(q, h):
    means = sphere.unit(np.random.default_rng(q).normal(size=(6, q + 1)))
    X = vmf.Mixture(means, 40).sample(300, 0)[0]
    fit = DirectionalMeanShift(h, engine="exact").fit(X)
    assert Trial(prepare(X).sample, h).modes == len(fit.cluster_centers_)


@pytest.mark.parametrize("axial", [False, True])
def test_the_count_stops_only_past_the_most_modes(axial, one_hessian_at_a_time):
    axes = np.eye(30)
    sample = prepare(np.vstack([axes, -axes]) if axial else axes, axial=axial).sample
    assert Trial(sample, 0.1, max_modes=30).modes == 30
    assert 5 < Trial(sample, 0.1, max_modes=5).modes < 30


def test_the_parts_of_a_flat_top_do_not_stop_the_count(one_hessian_at_a_time):
    ring = np.pad(from_angles(np.arange(0, 360, 3)), ((0, 0), (0, 2)))
    trial = Trial(prepare(ring).sample, 0.3, max_modes=2)
    assert trial.modes == 1
    assert (trial.clusters.labels == 0).all()
