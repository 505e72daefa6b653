import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.stats import vonmises, vonmises_fisher
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks

import dirshift
from dirshift import DirectionalMixture, DirshiftWarning, from_angles, from_lonlat, sphere, to_angles, vmf

MEANS = from_lonlat([0, 70, 150], [0, 30, -40])
X, TRUTH = vmf.Mixture(MEANS, [30, 80, 15], [5, 3, 2]).sample(600, 0)


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@parametrize_with_checks(
    [DirectionalMixture(normalize=True, n_init=0)],
    expected_failed_checks=lambda _: {"check_estimators_dtypes": "its integer data has rows of zeros"},
)
def test_scikit_learn_checks(estimator, check):
    if "equivalence_on_sparse_data" in repr(check):
        pytest.skip("scikit-learn 1.6.0 asks this even of estimators that take no sparse data")
    check(estimator)


def test_the_turtles(shared):
    turtles = dirshift.read(shared("field/turtle_headings.csv"))
    one, two, three = (DirectionalMixture(count).fit(turtles).bic(turtles) for count in (1, 2, 3))
    # The reference value for three components is a lower maximum of the likelihood than ours.
    assert (round(one, 3), round(two, 3)) == (247.751, 232.475) and 244 < three <= 244.912
    model = DirectionalMixture().fit(turtles)
    assert model.weights_.round(4).tolist() == [0.8366, 0.1634]
    assert (to_angles(model.means_) % 360).round(2).tolist() == [63.47, 241.20]
    assert model.concentrations_.round(3).tolist() == [2.619, 8.447]


def test_the_households(shared):
    rows = pd.read_csv(shared("labelled/household.csv")).drop(columns="label").to_numpy(float)
    models = [DirectionalMixture(count, normalize=True).fit(rows) for count in (1, 2, 3)]
    assert [round(model.bic(rows), 3) for model in models] == [33.053, 2.146, -9.067]
    assert models[1].weights_.round(4).tolist() == [0.5342, 0.4658]
    assert models[1].concentrations_.round(2).tolist() == [17.96, 114.72]


def test_the_fit_is_the_maximum_that_an_optimiser_finds():
    angles = np.random.default_rng(0).vonmises(np.repeat([0, 2], [120, 80]), np.repeat([3, 6], [120, 80]))

    def loss(values):
        weight, first, second, *kappas = values
        return -np.log(
            weight * vonmises.pdf(angles, kappas[0], first) + (1 - weight) * vonmises.pdf(angles, kappas[1], second)
        ).mean()

    best = minimize(
        loss, [0.6, 0, 2, 3, 6], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12, "maxiter": 5000}
    )
    model = DirectionalMixture(2).fit(from_angles(angles, 2 * np.pi))
    assert model.lower_bound_ == pytest.approx(-best.fun, abs=1e-8)
    assert_allclose([model.weights_[0], *to_angles(model.means_, 2 * np.pi), *model.concentrations_], best.x, atol=2e-3)


def test_densities_and_probabilities_are_scipys():
    model = DirectionalMixture(background=True).fit(np.vstack([X, vmf.sample([0, 0, 1], 0, 200, 1)]))
    components = zip(model.weights_, model.means_, model.concentrations_, strict=True)
    joint = [weight * vonmises_fisher(mean, kappa).pdf(X) for weight, mean, kappa in components]
    joint = np.column_stack([*joint, np.full(len(X), model.background_weight_ / (4 * np.pi))])
    assert model.n_components_ == 3 and model.background_weight_ == pytest.approx(0.25, abs=0.04)
    assert_allclose(model.score_samples(X), np.log(joint.sum(axis=1)), atol=1e-9)
    assert_allclose(model.predict_proba(X), joint / joint.sum(axis=1, keepdims=True), atol=1e-9)
    assert_array_equal(model.predict(X) % 4, joint.argmax(axis=1))
    assert model.bic(X) == pytest.approx(-2 * np.log(joint.sum(axis=1)).sum() + 12 * np.log(600))
    assert model.aic(X) == pytest.approx(model.bic(X) - 12 * (np.log(600) - 2))


def test_axes_get_watson_components():
    flipped = X * np.random.default_rng(0).choice([-1, 1], (len(X), 1))
    model = DirectionalMixture(axial=True).fit(flipped)
    assert adjusted_rand_score(model.labels_, TRUTH) > 0.85 and model.n_components_ == 3
    assert 4 * np.pi * np.exp(model.score_samples(sphere.even_points(2, 20_000))).mean() == pytest.approx(1, abs=1e-3)
    again = DirectionalMixture(3, axial=True).fit(model.sample(20_000)[0])
    assert_allclose(again.concentrations_, model.concentrations_, rtol=0.1)


def test_a_fit_repeats_exactly_and_pickles(monkeypatch):
    model = DirectionalMixture().fit(X)
    monkeypatch.setenv("DIRSHIFT_NUM_THREADS", "1")
    assert_array_equal(DirectionalMixture().fit(X[::-1]).means_, model.means_)
    stored = pickle.dumps(model)
    assert_array_equal(pickle.loads(stored).predict_proba(X), model.predict_proba(X))
    assert b"dirshift.mixture" not in stored


def test_whole_weights_are_repeated_rows():
    counts = np.random.default_rng(0).integers(3, size=len(X))
    weighted, repeated = (
        DirectionalMixture(3).fit(X, sample_weight=counts),
        DirectionalMixture(3).fit(X.repeat(counts, axis=0)),
    )
    assert_allclose(weighted.concentrations_, repeated.concentrations_, rtol=1e-4)


def test_a_repeated_row_gets_no_component():
    assert DirectionalMixture().fit(np.vstack([X, np.tile(X[0], (100, 1))])).concentrations_.max() < 200


def test_compass_points_get_no_components():
    angles = to_angles(vmf.Mixture(from_angles([10, 200]), [8, 3]).sample(3000, 0)[0], 16).round()
    assert_allclose(np.sort(DirectionalMixture().fit(from_angles(angles, 16)).concentrations_), [3, 8], rtol=0.15)


@pytest.mark.parametrize(("q", "axial"), [(2, False), (2, True), (1000, False), (1000, True)])
def test_extreme_concentrations_stay_finite(q, axial):
    rows, truth = vmf.Mixture(np.eye(q + 1)[:2], 1e8).sample(200, 0)
    model = DirectionalMixture(2, axial=axial, n_init=1).fit(rows)
    assert adjusted_rand_score(model.labels_, truth) == 1 and np.isfinite(model.bic(rows))
    assert_allclose(model.concentrations_, 5e7 if axial else 1e8, rtol=0.3)


def test_a_count_that_the_data_cannot_carry_gets_a_warning():
    with pytest.warns(DirshiftWarning, match="only . of the 3 components"):
        DirectionalMixture(3).fit(np.vstack([from_angles([0, 1, 2] * 20), from_angles([180])]))


@pytest.mark.parametrize(
    "options", [{"n_components": "aic"}, {"n_components": 0}, {"n_components": 601}, {"tol": -1}, {"background": "yes"}]
)
def test_mistakes_are_refused(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))}|too few"):
        DirectionalMixture(**options).fit(X)


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@settings(max_examples=30)
@given(st.integers(1, 4), st.integers(4, 40), st.integers(1, 4), st.booleans(), st.booleans(), st.integers(0, 99))
def test_any_small_sample_gives_a_consistent_fit(q, n, count, background, axial, seed):
    rows = vmf.sample(np.eye(q + 1)[0], seed % 5, n, seed)
    model = DirectionalMixture(count, background, axial, n_init=1, max_iter=50).fit(rows)
    assert model.weights_.sum() + model.background_weight_ == pytest.approx(1)
    assert (np.diff(model.weights_) <= 1e-9).all() and np.isfinite(model.concentrations_).all()
    assert_array_equal(model.predict(rows), model.labels_)
    assert model.score(rows) == pytest.approx(model.lower_bound_)
