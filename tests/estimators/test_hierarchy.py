"""SciPy cuts `hierarchy_` as `cut` does."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dirshift import AdaptiveMeanShift, DirshiftWarning, from_angles, from_lonlat, vmf
from dirshift.spaces import Line, Product, Sphere
from scripts.adaptive.embedding_shapes import topics
from tests.linkages import assert_scipy_cuts_alike

X, COMPONENTS = vmf.Mixture(from_lonlat([0, 20, 100, -120], [0, 0, 30, -40]), [900, 900, 200, 60]).sample(600, 0)
TIMES = 5 * COMPONENTS + np.random.default_rng(0).standard_normal(len(X))
# Twelve rotated copies of one clump, so that Ward's distances are tied.
SYMMETRIC = from_angles(np.add.outer(np.arange(0, 360, 30), np.random.default_rng(0).normal(0, 2, 60)).ravel())
EMBEDDINGS, _ = topics(900, 6, np.random.default_rng(0))

CASES = {
    "ordinary": (X, {}),
    "beyond significance": (X, {"n_clusters": 9}),
    "merged": (X, {"n_clusters": 3}),
    "symmetric": (SYMMETRIC, {}),
    "axial": (X, {"axial": True, "n_clusters": 7}),
    "product": (np.column_stack([X, TIMES]), {"space": Product(Sphere(2), Line()), "n_clusters": 7}),
    "embedding": (EMBEDDINGS, {}),
    "embedding with lesser peaks": (EMBEDDINGS, {"n_clusters": 10}),
}
RECORDED = sorted((Path(__file__).parents[1] / "release" / "v2" / "pickles").glob("adaptive*.pickle"))


def fitted(rows, **parameters):
    with warnings.catch_warnings(action="ignore", category=DirshiftWarning):  # of clusters that are not significant
        return AdaptiveMeanShift(**parameters).fit(rows)


@pytest.mark.parametrize("name", CASES)
def test_a_new_fit(name):
    rows, parameters = CASES[name]
    model = fitted(rows, **parameters)
    assert len(model.hierarchy_) >= 2
    assert_scipy_cuts_alike(model.hierarchy_, model.labels_, model.cut)


@settings(max_examples=15)
@given(st.integers(1, 3), st.integers(2, 10), st.booleans(), st.integers(0, 999))
def test_any_number_of_clusters_in_noise(q, n_clusters, axial, seed):
    model = fitted(vmf.sample(np.eye(q + 1)[0], 2, 200, seed), n_clusters=n_clusters, axial=axial)
    if len(model.hierarchy_):
        assert_scipy_cuts_alike(model.hierarchy_, model.labels_, model.cut)


def test_models_that_were_stored_with_zero_heights_open_with_the_corrected_linkage():
    models = [model for path in RECORDED if hasattr(model := pickle.loads(path.read_bytes()), "hierarchy_")]
    assert any((model.__getstate__()["_adaptive_result"]["merge_heights"] == 0).any() for model in models)
    for model in models:
        if len(model.hierarchy_):
            assert_scipy_cuts_alike(model.hierarchy_, model.labels_, model.cut)
