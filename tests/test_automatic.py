"""Small parts of the workflow's target `adaptive`, and the real data."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from sklearn.metrics import adjusted_rand_score

from dirshift import AdaptiveMeanShift, DirshiftWarning, from_lonlat, sphere
from scripts.adaptive.nulls import Null
from scripts.adaptive.problems import PROBLEMS


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.slow
def test_each_problem_is_near_its_bayes_rule(name):
    gaps = []
    for seed in range(5):
        rng = np.random.default_rng([0, seed])
        problem = PROBLEMS[name](rng)
        X, truth = problem.draw(rng)
        found = AdaptiveMeanShift().fit_predict(X)
        gaps.append(adjusted_rand_score(truth, problem.predict(X)) - adjusted_rand_score(truth, found))
    assert np.mean(gaps) < 0.08


@pytest.mark.parametrize(
    "null",
    [
        Null("uniform", 1, 400, "rounded"),
        Null("vMF on a background", 1, 400),
        Null("vMF on a background", 2, 400, "weighted"),
        Null("patch", 2, 400, "repeated"),
        Null("girdle", 2, 400),
        Null("vMF", 20, 200),
    ],
    ids=str,
)
@pytest.mark.slow
def test_a_second_cluster_is_seldom_invented(null):
    samples = [null.draw(np.random.default_rng([0, seed])) for seed in range(25)]
    false_positives = sum(AdaptiveMeanShift().fit(X, sample_weight=weights).labels_.max() > 0 for X, weights in samples)
    assert false_positives <= binom.ppf(0.99, len(samples), 0.05)


def degrees_between(X, Y):
    return np.degrees(sphere.distance(X[:, None], Y))


def fit(shared, name, lon, lat):
    table = pd.read_csv(shared(f"field/{name}.csv"))
    return table, AdaptiveMeanShift().fit(from_lonlat(table[lon], table[lat]))


def test_the_known_galaxy_clusters(shared):
    _, model = fit(shared, "galaxies_openngc", "ra", "dec")
    virgo_coma_fornax_perseus_hercules = from_lonlat([187.7, 195, 54.6, 49.9, 241.3], [12.4, 28, -35.5, 41.5, 17.7])
    distances = degrees_between(virgo_coma_fornax_perseus_hercules, model.cluster_centers_)
    assert (distances.min(axis=1) < [3, 2, 2, 2, 2]).all()
    assert len(model.cluster_centers_) <= 150 and 0.25 < np.mean(model.labels_ < 0) < 0.6


def test_the_scattered_craters_of_mars_are_background(craters):
    assert 0.25 < np.mean(AdaptiveMeanShift().fit_predict(craters) < 0) < 0.6


def test_one_open_cluster_in_a_star_field(shared):
    _, model = fit(shared, "gaia_field", "ra", "dec")
    assert degrees_between(from_lonlat([6.305], [61.322]), model.cluster_centers_).min() < 0.03
    assert len(model.cluster_centers_) <= 2 and np.mean(model.labels_ < 0) > 0.85


def test_regions_of_earthquakes_are_apart(earthquakes):
    places = {
        "Hawaii": (-155.4, 19.3),
        "Japan": (141, 37),
        "Puerto Rico": (-66.8, 18),
        "Chile": (-71, -28),
        "Fiji": (-178, -18),
        "Idaho": (-115.1, 44.3),
        "Aleutians": (180, 51.4),
    }
    labels = AdaptiveMeanShift().fit(earthquakes).predict(from_lonlat(*zip(*places.values(), strict=True)))
    assert len(set(labels) - {-1}) == len(places)


def test_the_far_events_at_ridgecrest_are_background(shared):
    table, model = fit(shared, "quakes_ridgecrest", "longitude", "latitude")
    assert model.labels_[~table["latitude"].between(35, 37)].tolist() == [-1, -1]
    assert np.mean(model.labels_ < 0) < 0.1


def test_three_joint_sets_when_asked_for_three(shared):
    table = pd.read_csv(shared("field/joints_mplstereonet.csv"))
    poles = from_lonlat(table["dip_direction"] % 360 - 180, 90 - table["dip"])
    with pytest.warns(DirshiftWarning, match="more than the"):
        model = AdaptiveMeanShift(n_clusters=3, axial=True).fit(poles)
    sets = from_lonlat(np.array([274.2, 4.6, 340.3]) - 180, 90 - np.array([73.6, 19.1, 81.6]))
    assert degrees_between(sets, model.cluster_centers_).min(axis=1).max() < 10


def test_the_warning_of_quadratic_cost_comes_only_where_no_tree_is_used(monkeypatch):
    monkeypatch.setattr("dirshift.multiscale.fit.SLOW_SIZE", 200)
    X = np.random.default_rng(0).standard_normal((200, 17))
    AdaptiveMeanShift(axial=True, normalize=True).fit(X[:, :12])  # any warning would fail the test
    with pytest.warns(DirshiftWarning, match="compares all pairs"):
        AdaptiveMeanShift(axial=True, normalize=True).fit(X)
