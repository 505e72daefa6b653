import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Normalizer
from sklearn.utils.estimator_checks import parametrize_with_checks

import dirshift
from dirshift import BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, parallel
from tests import naive

ESTIMATORS = [DirectionalKDE, DirectionalMeanShift, BlurringMeanShift]
each_estimator = pytest.mark.parametrize("estimator", ESTIMATORS)
X = naive.blobs(2, 200)

CANNOT_APPLY = {"check_estimators_dtypes": "its integer data has rows of zeros, which have no direction"}


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@parametrize_with_checks(
    [kind(0.3, normalize=True) for kind in ESTIMATORS], expected_failed_checks=lambda _: CANNOT_APPLY
)
def test_scikit_learn_checks(estimator, check):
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
        (np.eye(5), {"engine": "fast", "bandwidth": 1}, None, "engine 'fast' is for"),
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


def centres(q):
    return DirectionalMeanShift(0.2).fit(naive.blobs(q, 2500)).cluster_centers_


@pytest.mark.parametrize("q", [2, 4])
def test_threads_and_forks_agree_to_the_bit(q, monkeypatch):
    expected = centres(q)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(centres, [q] * 4))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        results.append(pool.apply_async(centres, [q]).get(300))
    for threads in ("1", "500"):
        monkeypatch.setenv("DIRSHIFT_NUM_THREADS", threads)
        assert parallel.thread_count() <= os.cpu_count()
        results.append(centres(q))
    assert all((result == expected).all() for result in results)


def python(code, **environment):
    run = subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_import_is_light():
    loaded = python(
        "import sys, dirshift; dirshift.select_bandwidth([[1, 0], [0.8, 0.6]]); print(*sys.modules)"
    ).split()
    assert not {"sklearn", "matplotlib", "cartopy", "pandas"} & set(loaded)


def test_read_only_install_caches_elsewhere_and_compiles_once(tmp_path):
    package = tmp_path / "site" / "dirshift"
    shutil.copytree(Path(dirshift.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [path.parent for path in package.rglob("__init__.py")]:
        (folder / "__pycache__").touch()  # a file in the cache's way stops root too
    code = "import dirshift; print(dirshift.DirectionalKDE(0.5).fit([[0, 1]]).density([[0, 1]])[0])"
    places = {
        "PYTHONPATH": str(package.parent),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "HOME": str(tmp_path),
        "NUMBA_CACHE_DIR": "",
    }
    first, second = (python(code, NUMBA_DEBUG_CACHE="1", **places) for _ in range(2))
    assert "saved" in first and "saved" not in second and "data loaded" in second
    assert list(tmp_path.rglob("*.nbc")) and not list(package.rglob("*.nbc"))
    assert_allclose(float(second.split()[-1]), naive.normaliser("von_mises", 1, 0.5))
