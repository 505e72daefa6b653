import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from sklearn.base import clone
from sklearn.metrics import adjusted_rand_score

import dirshift
from dirshift import AdaptiveMeanShift, BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, vmf
from dirshift.spaces import Line, Product, Sphere
from tests import naive_products as naive

CASES = {
    "space and time": ([("sphere", 2), ("line", 1)], [0.3, 0.25]),
    "torus": ([("sphere", 1), ("sphere", 1)], [0.2, 0.45]),
    "line first": ([("line", 2), ("axes", 2)], [0.4, 0.2]),
    "three factors": ([("axes", 1), ("line", 1), ("axes", 1)], [0.25, 0.3, 0.35]),
    "lines alone": ([("line", 1), ("line", 1)], [0.2, 0.4]),
}
each_case = pytest.mark.parametrize(("factors", "bandwidths"), CASES.values(), ids=CASES)
PLACE_AND_TIME = Product(Sphere(2), Line())


def space_of(factors):
    return Product(*(Line(q) if kind == "line" else Sphere(q, kind == "axes") for kind, q in factors))


def bursts(seed=0, n=150, width=0.01, days=2.0):
    """Two bursts at one location, and one elsewhere."""
    rng = np.random.default_rng(seed)
    truth = np.repeat([0, 1, 2], [n + 40, n + 20, n])
    locations = [vmf.sample(centre, width**-2, 1, rng)[0] for centre in np.eye(3)[[0, 0, 1]][truth]]
    return np.c_[locations, rng.normal(100 + days * np.array([0, 10, 3])[truth], days)], truth


def in_other_unit(X, unit=86_400, origin=1.6e9):
    return np.c_[X[:, :-1], X[:, -1] * unit + origin]


@each_case
def test_density_and_derivatives(factors, bandwidths):
    X, Y = naive.blobs(factors, 300), naive.blobs(factors, 5)
    space = space_of(factors)
    kde = DirectionalKDE(bandwidths, space=space).fit(X)
    assert_allclose(kde.bandwidth_, bandwidths)
    assert_allclose(kde.density(Y), naive.density(factors, X, Y, bandwidths), rtol=1e-11)

    vectors = space.tangent_projection(Y, np.random.default_rng(1).normal(size=Y.shape))
    behind, here, ahead = (
        naive.density(factors, X, space.exp_map(Y, t * vectors), bandwidths) for t in (-1e-4, 0, 1e-4)
    )
    assert_allclose((kde.gradient(Y) * vectors).sum(axis=1), (ahead - behind) / 2e-4, rtol=1e-4)
    curvatures = np.einsum("mi,mij,mj->m", vectors, kde.hessian(Y), vectors)
    assert_allclose(curvatures, (ahead - 2 * here + behind) / 1e-8, rtol=1e-4)
    assert_allclose(space.tangent_projection(Y, kde.total_gradient(Y)), kde.gradient(Y), atol=1e-10)


def test_the_log_density_far_from_all_data():
    kde = DirectionalKDE([0.1, 1], space=Product(Sphere(1), Line())).fit([[1, 0, 0]])
    assert_allclose(np.diff(kde.score_samples([[1, 0, 0], [1, 0, 1000]])), -500_000)


def test_draws_and_levels():
    kde = DirectionalKDE([0.2, 3], space=Product(Sphere(2), Line(2))).fit([[0, 0, 1, 1e9, -5]])
    draws = kde.sample(20_000, random_state=0)
    assert_allclose(np.linalg.norm(draws[:, :3], axis=1), 1)
    assert_allclose(draws[:, 2].mean(), 1 / np.tanh(25) - 1 / 25, atol=1e-3)
    assert_allclose(draws[:, 3:].mean(axis=0) - [1e9, -5], 0, atol=0.1)
    assert_allclose(draws[:, 3:].std(axis=0), 3, rtol=0.02)
    X = bursts()[0]
    kde = DirectionalKDE(space=PLACE_AND_TIME).fit(X)
    assert np.mean(kde.density(X) >= kde.level(0.5) * (1 - 1e-9)) == pytest.approx(0.5, abs=0.003)


@each_case
def test_clusters_are_the_limits_of_the_naive_iteration(factors, bandwidths):
    X = naive.blobs(factors, 120, seed=2)
    space = space_of(factors)
    model = DirectionalMeanShift(bandwidths, space=space).fit(X)
    assert space.distance(model.cluster_centers_[model.labels_], naive.limits(factors, X, bandwidths)).max() < 1e-6
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.labels_)


MODELS = {
    **{name: DirectionalMeanShift(name) for name in ("rot", "lcv", "stable")},
    "tested": DirectionalMeanShift(significance=0.05),
    "blurring": BlurringMeanShift(),
    "adaptive": AdaptiveMeanShift(),
}


@pytest.mark.parametrize("name", MODELS)
def test_no_label_depends_on_the_unit_the_origin_or_the_order_of_rows(name):
    X, truth = bursts(n=60, width=0.1)
    model = clone(MODELS[name]).set_params(space=PLACE_AND_TIME)
    in_days, in_seconds = clone(model).fit(X), clone(model).fit(in_other_unit(X)[::-1])
    assert_array_equal(in_days.labels_, in_seconds.labels_[::-1])
    assert_allclose(in_other_unit(in_days.cluster_centers_), in_seconds.cluster_centers_, rtol=1e-9, atol=1e-5)
    assert adjusted_rand_score(truth, in_days.labels_) > 0.9


@settings(max_examples=8)
@given(st.floats(-9, 9), st.floats(-1e5, 1e5))
def test_a_ridge_follows_the_curve_in_any_unit(log_unit, origin):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 360, 400)
    X = np.c_[dirshift.from_angles(angles), np.sin(np.radians(angles)) + 0.1 * rng.normal(size=400)]
    unit = 10**log_unit
    ridges = [
        DirectionalKDE([0.2, 0.2 * size], space=Product(Sphere(1), Line())).fit(data).ridges(data[:20])
        for size, data in ((1, X), (unit, in_other_unit(X, unit, origin * unit)))
    ]
    assert ridges[1].converged.all() and np.abs(ridges[0].points[:, 2] - ridges[0].points[:, 1]).max() < 0.12
    assert_allclose(in_other_unit(ridges[1].points, 1 / unit, -origin), ridges[0].points, atol=1e-6)


def test_lcv_is_the_naive_maximum():
    factors = CASES["space and time"][0]
    X = naive.blobs(factors, 150)

    def loss(log_h):
        terms = naive.terms(factors, X, X, np.exp(log_h)) * (1 - np.eye(len(X)))
        return -np.log(naive.constant(factors, np.exp(log_h)) * terms.sum(axis=1)).mean()

    best = np.exp(optimize.minimize(loss, [-2, -2], method="Nelder-Mead").x)
    assert_allclose(dirshift.select_bandwidth(X, "lcv", space=PLACE_AND_TIME), best, rtol=2e-3)


def test_uncertainty_is_in_the_callers_units_and_covers_the_truth():
    rng = np.random.default_rng(0)
    model = DirectionalMeanShift([0.1, 5], space=PLACE_AND_TIME, significance=0.05)
    modes = [
        model.fit(np.c_[vmf.sample([0, 0, 1], 100, 200, rng), rng.normal(1e6, 5, 200)]).describe_modes()
        for _ in range(20)
    ]
    errors = np.array([own.centre[0, 3] - 1e6 for own in modes])
    assert np.sqrt(np.mean([own.covariance[0, 3, 3] for own in modes])) == pytest.approx(errors.std(), rel=0.6)
    assert np.mean(np.abs(errors) < [own.radius[0, 1] for own in modes]) >= 0.9


@pytest.mark.parametrize(("width", "days"), [(0.1, 0.01), (1e-4, 8)])
def test_the_scale_is_found_reported_and_obeyed(width, days):
    X, truth = bursts(width=width, days=days)
    rng = np.random.default_rng(1)
    X = np.vstack([X, np.c_[vmf.sample([0, 0, 1], 0, 200, rng), rng.uniform(0, 365, 200)]])
    model = AdaptiveMeanShift(space=PLACE_AND_TIME).fit(X)
    assert adjusted_rand_score(np.append(truth, [-1] * 200), model.labels_) > 0.95
    assert model.scale_[0] == 1 and model.bandwidths_.shape == model.describe_modes().extent.shape == (3, 2)
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.labels_)
    assert_array_equal(clone(model).set_params(scale=3 * model.scale_).fit(X).labels_, model.labels_)
    assert len(clone(model).set_params(scale=[1, 1e8]).fit(X).cluster_centers_) == 2


def test_a_cluster_on_a_background_with_a_peak_of_its_own():
    rng = np.random.default_rng(0)
    members = np.c_[vmf.sample([1, 0, 0], 0.0008**-2, 200, rng), rng.normal(0.3, 0.1, (200, 2))]
    field = np.c_[dirshift.from_lonlat(*rng.uniform(-0.3, 0.3, (2, 3000))), rng.standard_t(3, (3000, 2))]
    X = np.vstack([members, field])
    model = AdaptiveMeanShift(space=Product(Sphere(2), Line(2))).fit(X)
    assert np.mean(model.labels_[:200] == 0) > 0.85 and np.mean(model.labels_[200:] == -1) > 0.95
    assert np.mean(model.predict(X + [0, 0, 0, 0.1, 0]) == model.labels_) > 0.95


def test_a_tight_burst_is_not_lost_to_a_stray_beside_it():
    rng = np.random.default_rng(1)
    days = np.r_[rng.normal(np.repeat(np.linspace(0, 3650, 12)[1:-1], 60), 0.01), rng.uniform(0, 3650, 500)]
    model = AdaptiveMeanShift(space=PLACE_AND_TIME).fit(np.c_[vmf.sample([0, 0, 1], 1e3, 1100, 3), days])
    assert adjusted_rand_score(np.arange(600) // 60, model.labels_[:600]) == 1 and model.labels_[:600].min() == 0


def test_stations_a_default_value_and_a_wild_one():
    rng = np.random.default_rng(0)
    model = AdaptiveMeanShift(space=PLACE_AND_TIME)
    stations = rng.integers(12, size=1500)
    model.fit(np.c_[vmf.sample([0, 0, 1], 0, 12, rng)[stations], rng.uniform(0, 100, 1500)])
    assert adjusted_rand_score(stations, model.labels_) == 1

    locations = np.vstack([vmf.sample([0, 0, 1], 300, 500, 1), vmf.sample([0, 1, 0], 300, 500, 2)])
    rng = np.random.default_rng(1)
    assert (
        model.fit(np.c_[locations, np.where(rng.random(1000) < 0.1, 10, rng.uniform(0, 100, 1000))]).labels_.min() == 0
    )

    X, truth = bursts()
    X[0, 3] = 1.6e9
    assert adjusted_rand_score(truth[1:], model.fit(X).labels_[1:]) > 0.98


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (DirectionalKDE(0.1), "needs 2 numbers"),
        (DirectionalKDE([0.1, 1, 1]), "needs 2 numbers"),
        (DirectionalKDE([0.1, -1]), r"bandwidth\[1\] must be a positive"),
        (DirectionalKDE([0.1, 1e-12]), r"bandwidth\[1\] must be at least"),
        (DirectionalKDE("lscv"), "does not work on a product"),
        (DirectionalKDE(kernel="biweight"), "does not work on a product"),
        (DirectionalKDE(axial=True), "which factor"),
        (AdaptiveMeanShift(scale=[1]), "scale needs 2 numbers"),
    ],
)
def test_what_is_not_supported_says_so(model, message):
    with pytest.raises(ValueError, match=message):
        model.set_params(space=PLACE_AND_TIME).fit(bursts(n=10)[0])


def test_bad_rows_are_named():
    X = bursts(n=10)[0]
    kde = DirectionalKDE(space=PLACE_AND_TIME)
    for rows, message in ((X[:, :3], r"need \(n, 4\)"), (2 * X, r"X\[:, 0:3\]: row 0"), (X * [1, 1, 1, 0], "factor 2")):
        with pytest.raises(ValueError, match=message):
            kde.fit(rows)
    with pytest.raises(ValueError, match="factor 2 .* is the same in every row"):
        AdaptiveMeanShift(space=PLACE_AND_TIME).fit(X * [1, 1, 1, 0])
    with pytest.raises(ValueError, match="one factor"):
        AdaptiveMeanShift(scale=[1, 1]).fit(X[:, :3])
    with pytest.raises(ValueError, match="not for a product"):
        kde.fit(X).region(0.5)


def test_the_manuals_example():
    page = (Path(__file__).parents[2] / "docs" / "products.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    assert_allclose(np.sort(names["model"].cluster_centers_[:, 3]), [10, 60], atol=1)
