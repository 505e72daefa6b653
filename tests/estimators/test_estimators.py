import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Normalizer
from sklearn.utils.estimator_checks import parametrize_with_checks

import dirshift
from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, DirshiftWarning
from tests import naive

ESTIMATORS = [DirectionalKDE, DirectionalMeanShift, BlurringMeanShift]


each_estimator = pytest.mark.parametrize("estimator", ESTIMATORS)


X = naive.blobs(2, 200)


def known_failures(estimator):
    failures = {"check_estimators_dtypes": "its integer data has rows of zeros, which have no direction"}
    if isinstance(estimator, BlurringMeanShift) and estimator.bandwidth == "rot":
        failures["check_clustering"] = "at the rule-of-thumb bandwidth, blurring draws its three blobs into one"
    return failures


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@parametrize_with_checks(
    [kind(normalize=True) for kind in [*ESTIMATORS, AdaptiveMeanShift]] + [BlurringMeanShift(0.3, normalize=True)],
    expected_failed_checks=known_failures,
)
def test_scikit_learn_checks(estimator, check):
    if "equivalence_on_sparse_data" in repr(check):
        pytest.skip("scikit-learn 1.6.0 asks this even of estimators that take no sparse data")
    check(estimator)


@each_estimator
def test_clone_pickle_pipeline_and_search(estimator):
    model = estimator(0.2).fit(X)
    assert pickle.loads(pickle.dumps(model)).score(X) == model.score(X) == clone(model).fit(X).score(X)
    assert make_pipeline(Normalizer(), estimator(0.2)).fit(7 * X).score(3 * X) == pytest.approx(model.score(X))
    assert GridSearchCV(estimator(), {"bandwidth": [0.01, 0.15, 2]}, cv=3).fit(X).best_params_ == {"bandwidth": 0.15}


def spoiled(value):
    copy = X.copy()
    copy[[7, 9]] = value
    return copy


@each_estimator
@pytest.mark.parametrize(
    ("data", "options", "weights", "message"),
    [
        (spoiled(np.nan), {}, None, "X: row 7 holds NaN"),
        (spoiled(np.inf), {}, None, "X: row 7 holds NaN or inf"),
        (spoiled(0), {"normalize": True}, None, "X: row 7 is zero"),
        (spoiled(2), {}, None, "X: row 7 has length .*from_lonlat.*normalize=True"),
        ([[10, 50], [11, 51]], {}, None, "row 0 .*from_lonlat"),
        (np.empty((0, 3)), {}, None, "X is empty"),
        ([1, 0, 0], {}, None, "X must have shape"),
        ([[1, 0], [1]], {}, None, "X must be a rectangular"),
        (X, {"bandwidth": 0}, None, "bandwidth must be a positive"),
        (X, {"bandwidth": np.nan}, None, "bandwidth must be a positive"),
        (X, {"bandwidth": "scott"}, None, "unknown bandwidth 'scott'"),
        (X, {"kernel": "gauss"}, None, "unknown kernel 'gauss'"),
        (X, {"engine": "gpu"}, None, "unknown engine 'gpu'"),
        (np.eye(20), {"engine": "fast", "bandwidth": 1}, None, "engine='fast' is for"),
        (X, {}, spoiled(-1)[:, 0] + 0.9999999, "sample_weight: row .* is negative"),
        (X, {}, spoiled(np.nan)[:, 0], "sample_weight: row 7 holds NaN"),
        (X, {}, np.zeros(200), "sample_weight is all zero"),
        (X, {}, np.ones(3), r"sample_weight must have shape \(200,\)"),
    ],
)
def test_bad_input(estimator, data, options, weights, message):
    with pytest.raises(ValueError, match=message):
        estimator(**options).fit(data, sample_weight=weights)


def test_bad_queries():
    with pytest.raises(ValueError, match="X has 2 features"):
        DirectionalKDE().fit(X).density([[1, 0]])
    with pytest.raises(NotFittedError):
        DirectionalKDE().density(X)


def test_any_kind_of_array_works_and_is_left_alone():
    frozen = np.asfortranarray(X * (1 + 1e-9))
    frozen.flags.writeable = False
    expected = DirectionalMeanShift(0.2).fit_predict(X)
    for data in (
        X.tolist(),
        X.astype("f4"),
        pd.DataFrame(X, columns=[*"xyz"]),
        frozen,
        np.repeat(X, 2, axis=1)[:, ::2],
    ):
        assert_array_equal(DirectionalMeanShift(0.2).fit(data).predict(data), expected)
    assert_array_equal(frozen, X * (1 + 1e-9))
    assert len(DirectionalMeanShift(0.2).fit(np.eye(3, dtype=int)).cluster_centers_) == 3


FAILING_FITS = [
    (DirectionalMeanShift, {"significance": 5}, ValueError),
    (DirectionalMeanShift, {"bandwidth": 0.2}, DirshiftWarning),  # of a degenerate maximum, after mean shift
    (BlurringMeanShift, {"max_iter": 1}, DirshiftWarning),
    (DirectionalKDE, {"kernel": "gauss"}, ValueError),
]


@pytest.mark.parametrize(("estimator", "options", "error"), FAILING_FITS)
def test_a_fit_that_fails_changes_nothing(estimator, options, error):
    even_ring = dirshift.from_angles(np.arange(360))
    new = estimator(0.2).set_params(**options)
    old = estimator(0.2).fit(X).set_params(**options)
    for model in (new, old):
        before = dict(vars(model))
        with pytest.raises(error):
            model.fit(even_ring)
        assert vars(model).keys() == before.keys()
        assert all(value is before[name] for name, value in vars(model).items())
    with pytest.raises(NotFittedError):
        new.score(even_ring)


def test_column_names_follow_the_last_fit():
    model = DirectionalKDE(0.2).fit(pd.DataFrame(X, columns=[*"xyz"]))
    with pytest.raises(ValueError, match="feature names"):
        model.density(pd.DataFrame(X, columns=[*"zyx"]))
    assert not hasattr(model.fit(X), "feature_names_in_")


@pytest.mark.parametrize(
    "model", [DirectionalMeanShift(0.3), DirectionalMeanShift(0.3, significance=0.05), AdaptiveMeanShift()], ids=repr
)
def test_editing_the_described_modes_changes_no_later_answer(model):
    modes = model.fit(naive.blobs(2, 200)).describe_modes()
    before = [column.tolist() for column in modes]
    for column in modes:
        column *= 3
    assert [column.tolist() for column in model.describe_modes()] == before
