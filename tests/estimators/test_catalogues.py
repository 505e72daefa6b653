"""Whatever takes data obeys all that a catalogue declares."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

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


def test_a_tables_column_is_not_mistaken_for_its_weights():
    table = pd.DataFrame([[0.6, 0.8], [1, 0]], columns=["weights", "space"])
    assert_allclose(DirectionalMeanShift(2).fit(table).cluster_centers_, [[2, 1] / np.sqrt(5)])
