"""What is a cluster, what is background, and what the probabilities mean."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from sklearn.metrics import adjusted_rand_score

import dirshift
from dirshift import AdaptiveMeanShift, DirectionalMeanShift, from_angles, from_lonlat, sphere, vmf
from scripts.adaptive.problems import PROBLEMS
from scripts.adaptive.shapes import Part, Patch, Problem, blob, uniform

PLACES = from_lonlat([0, 40, 20], [0, 0, 50])


def count_of(X):
    return len(AdaptiveMeanShift().fit(X).cluster_centers_)


@pytest.mark.parametrize("seed", range(3))
def test_two_parallels_are_apart(seed):
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, 1], 500)
    X = from_lonlat(rng.uniform(0, 360, 1000), rng.normal(10 * truth, 0.5))
    assert adjusted_rand_score(truth, AdaptiveMeanShift().fit_predict(X)) > 0.99


@pytest.mark.parametrize("seed", range(3))
def test_six_tight_rows_among_even_ones_are_a_cluster(seed):
    problem = Problem([Part(Patch(PLACES[0], np.radians(0.5)), 6)], Part(uniform(2), 250))
    X, truth = problem.draw(np.random.default_rng(seed))
    model = AdaptiveMeanShift().fit(X)
    assert set(model.labels_[truth == 0]) == {0} and np.mean(model.labels_[truth < 0] < 0) > 0.9
    assert model.describe_modes().p_value[0] < 1e-3


def test_two_groups_of_twenty_are_usually_apart():
    pair = Problem([Part(blob(centre, 0.05), 20) for centre in from_lonlat([0, 20], [0, 0])])
    assert sum(count_of(pair.draw(np.random.default_rng(seed))[0]) == 2 for seed in range(10)) >= 8


def test_flat_clusters_are_whole():
    caps = Problem([Part(Patch(centre, np.radians(size)), 500) for centre, size in zip(PLACES, [10, 3], strict=False)])
    X, truth = caps.draw(np.random.default_rng(0))
    assert adjusted_rand_score(truth, AdaptiveMeanShift().fit_predict(X)) == 1


def test_a_point_source_on_a_broad_field_is_located_at_its_own_scale():
    source = sphere.exp_map(PLACES[0], np.array([0, 0.05, 0]))
    X, _ = Problem([Part(blob(source, 1e-3), 150)], Part(blob(PLACES[0], 0.3), 3000)).draw(np.random.default_rng(0))
    assert sphere.distance(AdaptiveMeanShift().fit(X).cluster_centers_, source).min() < 5e-4


def uneven_background(rng):
    return Problem(
        [Part(blob(PLACES[0], 0.03), 300), Part(blob(PLACES[1], 0.05), 400)], Part(blob(PLACES[2], 0.7), 2500)
    )


def close_pair(rng):
    return Problem([Part(blob(centre, 0.1), 1500) for centre in from_lonlat([0, 21], [0, 0])])


@pytest.mark.parametrize("make", [uneven_background, close_pair, PROBLEMS["faint clusters"], PROBLEMS["overlapping"]])
def test_probabilities_are_near_the_true_posterior(make):
    rng = np.random.default_rng(0)
    problem = make(rng)
    X, truth = problem.draw(rng)
    model = AdaptiveMeanShift().fit(X)
    joints = np.array([part.size * np.exp(part.shape.log_density(X)) for part in problem.parts.values()])
    members = np.flatnonzero(model.labels_ >= 0)
    true_clusters = pd.crosstab(model.labels_[members], truth[members]).idxmax(axis=1).to_numpy()
    assert sorted(true_clusters) == list(range(len(problem.clusters)))
    posteriors = (joints / joints.sum(axis=0))[true_clusters[model.labels_[members]], members]
    assert np.abs(model.probabilities_[members] - posteriors).mean() < 0.1


@pytest.mark.parametrize("q", [1, 2, 6])
@pytest.mark.parametrize("model", [AdaptiveMeanShift(), DirectionalMeanShift(2.0)], ids=["adaptive", "fixed"])
@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
def test_the_only_cluster_is_tested_against_even_data(model, q):
    def p_value(kappa, seed):
        return model.fit(vmf.sample(np.eye(q + 1)[0], kappa, 150, seed)).describe_modes().p_value.min()

    assert sum(p_value(0, seed) <= 0.05 for seed in range(20)) <= binom.ppf(0.99, 20, 0.05)
    assert 0 < p_value(3, 0) < 1e-4


def test_even_compass_points_are_not_significant_at_a_fixed_bandwidth():
    X = from_angles(np.random.default_rng(0).integers(16, size=3000), 16)
    assert DirectionalMeanShift(0.5).fit(X).describe_modes().p_value.min() > 0.05


def test_chiles_cluster_is_one_region(earthquakes):
    model = AdaptiveMeanShift().fit(earthquakes)
    (chile,) = model.predict(from_lonlat([-71], [-28]))
    _, latitudes = dirshift.to_lonlat(earthquakes[model.labels_ == chile])
    assert chile >= 0 and latitudes.max() < 5


def test_muntjacs_are_active_at_dawn_and_dusk(shared):
    muntjacs = dirshift.read(shared("field/camera_traps_kerinci.csv"), angle="Time", period=1, where="Sps == 'muntjac'")
    hours = sphere.to_angles(AdaptiveMeanShift().fit(muntjacs).cluster_centers_, 24) % 24
    assert sorted(hours) == pytest.approx([7, 17.5], abs=1.5)


@pytest.mark.parametrize(
    ("name", "count", "background"),
    [
        ("mixed_rounding_wind", 1, 0),
        ("repeated_addresses", 3, 0),
        ("wind_broad_lobes", 2, 0),
        ("shower_in_sporadics", 1, 0.625),
    ],
)
def test_users_files(shared, name, count, background):
    labels = AdaptiveMeanShift().fit_predict(dirshift.read(shared(f"small/{name}.csv")))
    assert labels.max() + 1 == count and np.mean(labels < 0) == pytest.approx(background, abs=0.02)
