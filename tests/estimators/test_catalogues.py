"""Whatever takes data obeys all that a catalogue declares."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV, ShuffleSplit, train_test_split

import dirshift
from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift


@pytest.fixture
def catalogue():
    """The smaller cluster is the heavier."""
    rng = np.random.default_rng(0)
    is_small = np.arange(150) >= 90
    table = pd.DataFrame({"lon": 60 * is_small + rng.normal(0, 3, 150), "lat": rng.normal(0, 3, 150)})
    return dirshift.read(table.assign(w=1 + 2 * is_small), weights="w")


@pytest.mark.parametrize("model", [DirectionalMeanShift(0.1), BlurringMeanShift(0.1), AdaptiveMeanShift()], ids=repr)
def test_clusters_go_by_a_catalogues_weights_unless_others_are_given(model, catalogue):
    assert np.bincount(model.fit_predict(catalogue) + 1)[1:].argmax() == 1
    centres = model.cluster_centers_
    assert_array_equal(model.fit(catalogue.vectors, sample_weight=catalogue.weights).cluster_centers_, centres)
    assert np.bincount(model.fit(catalogue, sample_weight=np.ones(150)).labels_ + 1)[1:].argmax() == 0


@pytest.mark.parametrize(
    "use",
    [
        lambda X, w: DirectionalKDE(0.1).fit(X, sample_weight=w).density([[1, 0, 0]]),
        lambda X, w: DirectionalKDE(0.1).fit([[1, 0, 0]]).score(X, sample_weight=w),
        lambda X, w: dirshift.select_bandwidth(X, sample_weight=w),
        lambda X, w: dirshift.mean_shift(X, bandwidth=0.6, sample_weight=w).points,
    ],
    ids=["density", "score", "select_bandwidth", "mean_shift"],
)
def test_functions_use_a_catalogues_weights(use, catalogue):
    assert_array_equal(use(catalogue, None), use(catalogue.vectors, catalogue.weights))
    assert not np.allclose(use(catalogue, None), use(catalogue.vectors, None))


@pytest.mark.parametrize("procedure", [dirshift.paper.mean_shift, dirshift.paper.blurring])
def test_the_published_procedures_take_weights_as_repeated_rows(procedure, catalogue):
    repeated = np.repeat(catalogue.vectors, catalogue.weights.astype(int), axis=0)
    mode = procedure(catalogue, 1.0).modes
    assert_allclose(mode, procedure(repeated, 1.0).modes, atol=1e-3)
    assert not np.allclose(mode, procedure(catalogue.vectors, 1.0).modes, atol=0.1)


def test_cross_validation_keeps_what_a_catalogue_declares():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"strike": rng.normal(40, 9, 90), "dip": rng.uniform(80, 90, 90), "w": rng.uniform(1, 9, 90)})
    joints = dirshift.read(table, weights="w")
    folds = list(ShuffleSplit(2, random_state=0).split(joints.vectors))
    search = GridSearchCV(DirectionalKDE(), {"bandwidth": [0.2]}, cv=folds).fit(joints)
    X, w = joints.vectors, joints.weights
    kde = DirectionalKDE(0.2, axial=True)
    scores = [kde.fit(X[train], None, w[train]).score(X[test], None, w[test]) for train, test in folds]
    assert search.best_score_ == pytest.approx(np.mean(scores))
    assert_array_equal(search.best_estimator_.density(X), kde.fit(X, None, w).density(X))


def test_a_split_catalogue_is_still_an_array(catalogue):
    train, _ = train_test_split(catalogue, shuffle=False)
    assert_array_equal(train[:, 0], catalogue.vectors[: len(train), 0])
    assert (type(2 * train), type(train.sum()), train[:5].weights) == (np.ndarray, np.float64, None)


@pytest.mark.parametrize("function", [dirshift.mean_shift, dirshift.paper.mean_shift, dirshift.paper.blurring])
def test_the_papers_iteration_refuses_a_product(function):
    torus = dirshift.read(pd.DataFrame({"phi": [1, 50, 90], "psi": [5, 9, 70]}), angle=["phi", "psi"])
    with pytest.raises(ValueError, match="one sphere, not on a product.*DirectionalMeanShift"):
        function(torus)


def test_a_tables_column_is_not_mistaken_for_its_weights():
    table = pd.DataFrame([[0.6, 0.8], [1, 0]], columns=["weights", "space"])
    assert_allclose(DirectionalMeanShift(2).fit(table).cluster_centers_, [[2, 1] / np.sqrt(5)])
