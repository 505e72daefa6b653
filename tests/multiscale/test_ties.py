"""Rounding, repeats, weights and wild values neither invent nor erase a cluster."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import adjusted_rand_score

import dirshift
from dirshift import AdaptiveMeanShift, DirshiftWarning, from_angles, from_lonlat, vmf
from dirshift.spaces import Line, Product, Sphere

seeds = st.integers(0, 999)
# A strict level keeps chance out of tests that count clusters.
STRICT = 1e-3


def fit(X, **options):
    return AdaptiveMeanShift(STRICT, **options).fit(X)


def winds(count, n, rng):
    """Return degrees around one direction or two opposite ones, and the truth."""
    truth = rng.integers(count, size=n)
    return rng.uniform(0, 360) + 180 * truth + rng.normal(0, 25, n), truth


def rounded(values, step):
    return np.round(values / step) * step


@settings(max_examples=25)
@given(st.integers(1, 2), st.sampled_from([1, 5, 10, 22.5]), st.sampled_from([0, 0.1, 0.5]), seeds)
def test_angles_of_mixed_precision(count, step, precise_share, seed):
    rng = np.random.default_rng(seed)
    degrees, truth = winds(count, 1500, rng)
    model = fit(from_angles(np.where(rng.random(1500) < precise_share, degrees.round(), rounded(degrees, step))))
    assert adjusted_rand_score(truth, model.basins_) > 0.98
    assert np.degrees(model.rounding_) == pytest.approx(step)


@settings(max_examples=15)
@given(st.integers(1, 2), seeds)
def test_steps_that_passed_through_a_change_of_unit(count, seed):
    degrees, truth = winds(count, 800, np.random.default_rng(seed))
    model = fit(from_angles(np.radians(rounded(degrees, 10) % 360).round(2), 2 * np.pi))
    assert adjusted_rand_score(truth, model.basins_) > 0.98


@settings(max_examples=8)
@given(st.integers(1, 2), seeds)
def test_each_factor_has_its_own_precision(count, seed):
    rng = np.random.default_rng(seed)
    degrees, truth = winds(count, 2000, rng)
    miles_an_hour = (1.15078 * rng.gamma(6, 1.5, 2000).round()).round(1)
    model = fit(np.c_[from_angles(rounded(degrees, 10)), miles_an_hour], space=Product(Sphere(1), Line()))
    assert adjusted_rand_score(truth, model.basins_) > 0.98
    assert_allclose(model.rounding_, [np.radians(10), 1.15], rtol=0.1)


@settings(max_examples=10)
@given(st.integers(1, 2), st.sampled_from([(0.5, 0.5), (1, 0.2), (0.1, 1)]), st.floats(-60, 60), seeds)
def test_a_grid_of_longitudes_and_latitudes(count, steps, latitude, seed):
    rng = np.random.default_rng(seed)
    truth = rng.integers(count, size=2000)
    places = rng.normal(np.c_[20 * truth, np.full(2000, latitude)], 1.5)
    assert adjusted_rand_score(truth, fit(from_lonlat(*rounded(places, np.array(steps)).T)).basins_) > 0.98


@settings(max_examples=15)
@given(st.integers(1, 2), st.sampled_from([None, 10]), st.integers(2, 20), st.integers(0, 1), seeds)
def test_a_repeated_table_with_or_without_one_more_row(count, step, times, extra, seed):
    degrees, _ = winds(count, 300, np.random.default_rng(seed))
    X = from_angles(degrees if step is None else rounded(degrees, step))
    repeated = fit(np.vstack([np.tile(X, (times, 1)), X[:extra]]))
    assert adjusted_rand_score(fit(X).basins_, repeated.basins_[: len(X)]) > 0.98


@settings(max_examples=15)
@given(st.integers(1, 3), seeds)
def test_rows_that_are_repeated_unevenly(count, seed):
    rng = np.random.default_rng(seed)
    X, truth = vmf.Mixture(np.eye(3)[:count], 400).sample(300, rng)
    times = rng.geometric(0.2, len(X))
    model = fit(np.repeat(X, times, axis=0))
    assert adjusted_rand_score(np.repeat(truth, times), model.basins_) == 1 and model.rounding_ == 0


@pytest.mark.parametrize("decimals", [1, 9])
def test_a_default_place_is_background(decimals):
    places = np.random.default_rng(0).normal(np.repeat([[20, 30], [28, 30]], 1500, axis=0)).round(decimals)
    labels = fit(from_lonlat(*np.r_[places, np.zeros((30, 2))].T)).labels_
    assert labels.max() == 1 and set(labels[-30:]) == {-1}


def test_peaks_in_a_large_table_of_counts_keep_their_rows():
    peaks = [0, 4, 11, 17, 20, 29]
    counts = np.where(np.isin(np.arange(36), peaks), 2500, 1300) + np.random.default_rng(0).integers(50, size=36)
    model = fit(from_angles(np.repeat(np.arange(36), counts), 36))
    assert sorted(model.predict(from_angles(peaks, 36))) == list(range(6))


def test_tight_groups_that_fill_few_cells_are_rounded():
    angles = np.random.default_rng(0).normal(np.repeat([30, 200], 100), 3).round(-1)
    model = AdaptiveMeanShift().fit(from_angles(angles))
    assert model.rounding_ == pytest.approx(np.radians(10)) and np.bincount(model.labels_).tolist() == [100, 100]


def test_a_step_that_is_finer_than_the_datas_gets_a_warning():
    angles = np.random.default_rng(0).uniform(0, 360, 500).round(-1)
    with pytest.warns(DirshiftWarning) as caught:
        AdaptiveMeanShift(rounding=np.radians(1)).fit(from_angles(angles))
    assert "rounding has no effect" in str(caught[0].message)


def test_light_blobs_do_not_join_a_heavy_one():
    X, truth = vmf.Mixture(np.eye(3), 400).sample(600, 0)
    labels = AdaptiveMeanShift().fit(X, sample_weight=np.where(truth == 0, 1000, 1)).labels_
    assert set(labels[truth == 0]) == {0} and 0 not in labels[truth > 0]


@pytest.mark.parametrize("wild", [1e4, 1e20, -1e20])
def test_one_wild_value_changes_neither_the_scale_nor_the_rule_of_thumb(wild):
    rng = np.random.default_rng(0)
    places, truth = vmf.Mixture(np.eye(3)[[0, 0, 1]], 400).sample(600, rng)
    X = np.c_[places, rng.normal(np.array([0, 20, 5])[truth])]
    spoilt = np.r_[X, [[1, 0, 0, wild]]]
    space = Product(Sphere(2), Line())
    clean, model = fit(X, space=space), fit(spoilt, space=space)
    assert_array_equal(model.labels_, [*clean.labels_, -1])
    assert_allclose(model.scale_, clean.scale_, rtol=0.01)
    assert_allclose(
        dirshift.select_bandwidth(spoilt, space=space), dirshift.select_bandwidth(X, space=space), rtol=0.01
    )


def test_a_wild_value_that_no_bandwidth_can_span_is_named():
    X = np.c_[vmf.sample([0, 0, 1], 10, 100, 0), np.r_[np.arange(99), 1e20]]
    with pytest.raises(ValueError, match=r"the wild value 1e\+20"):
        dirshift.DirectionalMeanShift(space=Product(Sphere(2), Line())).fit(X)


def test_the_command_says_what_it_assumed_and_can_be_overruled(command):
    degrees, _ = winds(2, 600, np.random.default_rng(0))
    degrees = rounded(degrees, 10) % 360
    pd.DataFrame({"wind_direction": degrees}).to_csv("wind.csv", index=False)
    ties = f"Ties:      600 rows at {len(set(degrees))} places, "
    assert ties + "rounded to 10deg (from the data" in command("cluster", "wind.csv", "--auto")[1]
    assert ties + "rounded to 20deg (as given)" in command("cluster", "wind.csv", "--auto", "--rounding", "20deg")[1]
    assert ties + "each one observation" in command("cluster", "wind.csv", "--auto", "--rounding", "none")[1]
    summary = json.loads(command("cluster", "wind.csv", "--auto", "--json")[1])
    assert (summary["places"], summary["rounding"]) == (len(set(degrees)), pytest.approx(np.radians(10)))
    status, _, error = command("cluster", "wind.csv", "--rounding", "none")
    assert status and "--rounding needs --auto" in error
