import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dirshift
from dirshift import (
    BlurringMeanShift,
    DirectionalKDE,
    DirectionalMeanShift,
    DirshiftWarning,
    from_angles,
    from_lonlat,
    paper,
    vmf,
)
from tests import naive
from tests.naive import each_kernel


def assert_limits(model, ends, tolerance=1e-6):
    assert np.linalg.norm(model.cluster_centers_[model.labels_] - ends, axis=1).max() < tolerance * model.bandwidth_


@each_kernel
@pytest.mark.parametrize("q", [1, 2, 4])
@given(seed=st.integers(0, 999), h=st.sampled_from([0.07, 0.15, 0.4]))
def test_clusters_are_the_limits_of_the_naive_iteration(kernel, q, seed, h):
    X, weights = naive.blobs(q, 120, seed), np.random.default_rng(seed).uniform(0.1, 1, 120)
    model = DirectionalMeanShift(h, kernel, "exact").fit(X, sample_weight=weights)
    assert_limits(model, naive.limits(X, h, kernel, weights))
    assert (np.diff(np.bincount(model.labels_, weights)) < 1e-9).all()
    assert_array_equal(model.predict(X), model.labels_)


@pytest.mark.parametrize(
    ("h", "count"), list(zip(np.arange(2, 13) / 20, [37, 23, 11, 7, 5, 3, 2, 2, 2, 2, 1], strict=True))
)
@pytest.mark.slow
def test_true_modes_of_the_craters(craters, h, count):
    ends = naive.limits(craters, h)
    for engine in ("exact", "auto"):
        model = DirectionalMeanShift(h, engine=engine).fit(craters)
        assert len(model.cluster_centers_) == count
        assert_limits(model, ends)
    curvatures = np.linalg.eigvalsh(DirectionalKDE(h).fit(craters).hessian(model.cluster_centers_))
    assert (curvatures[:, 1] < -1e-3).all()


@each_kernel
@given(st.integers(1, 4), st.integers(0, 999))
def test_density_never_falls_along_a_path(kernel, q, seed):
    X = naive.blobs(q, 60, seed)
    path = dirshift.mean_shift(X, bandwidth=0.3, kernel=kernel, return_path=True, max_iter=30).path
    heights = DirectionalKDE(0.3, kernel).fit(X).density(path.reshape(-1, q + 1)).reshape(path.shape[:2])
    assert (np.diff(heights, axis=0) >= -1e-12 * heights[1:]).all()
    assert_allclose(path[1], naive.step(X, X, 0.3, kernel), atol=1e-12)


@pytest.mark.parametrize("estimator", [DirectionalMeanShift, BlurringMeanShift])
@given(q=st.integers(1, 3), seed=st.integers(0, 999))
@example(q=2, seed=948)  # blurring leaves a clump on a border
def test_rotation_and_row_order_change_nothing(estimator, q, seed):
    X, turn, order = (
        naive.blobs(q, 150, seed, spread=0.15),
        naive.rotation(q + 1, seed),
        np.random.default_rng(seed).permutation(150),
    )
    plain, moved = estimator(0.2).fit(X), estimator(0.2).fit(X[order] @ turn)
    assert_allclose(
        moved.cluster_centers_[moved.labels_], plain.cluster_centers_[plain.labels_][order] @ turn, atol=1e-7
    )
    assert_array_equal(estimator(0.2).fit(X[order]).labels_, plain.labels_[order])


@pytest.mark.parametrize("location", [(180, 0), (0, 90), (0, -90), (45, 35.26)])
@pytest.mark.parametrize("engine", ["exact", "fast"])
def test_one_cluster_on_a_seam(location, engine):
    X = vmf.sample(from_lonlat(*location)[0], 400, 1000, 0)
    assert len(DirectionalMeanShift(0.06, engine=engine).fit(X).cluster_centers_) == 1


def test_hot_spots_of_a_city_stay_apart():
    spots = vmf.Mixture(from_lonlat([2.30, 2.36, 2.33], [48.85, 48.85, 48.89]), 4e8)
    X, truth = spots.sample(900, 0)
    assert paper.misclassification(truth, DirectionalMeanShift(1e-4).fit_predict(X)) == 0
    assert 1e-5 < dirshift.select_bandwidth(X) < 3e-4


def test_predict_follows_the_basin_not_the_nearest_centre():
    X = np.vstack([vmf.sample([1, 0], 4, 900, 0), vmf.sample(from_angles(130)[0], 900, 60, 0)])
    model, Y = DirectionalMeanShift(0.25).fit(X), from_angles(np.arange(0.5, 360))
    assert_allclose(model.cluster_centers_[model.predict(Y)], naive.limits(X, 0.25, starts=Y), atol=1e-6)
    assert (model.predict(Y) != (Y @ model.cluster_centers_.T).argmax(axis=1)).any()


def test_far_queries_and_unreached_modes():
    X = vmf.sample([0, 0, 1], 1e6, 50, 0)
    assert DirectionalMeanShift(2e-3).fit(X).predict([[0, 0, -1], [1, 0, 0]]).tolist() == [0, 0]
    assert DirectionalMeanShift(5e-3, "biweight").fit(X).predict([[1, 0, 0]]).tolist() == [-1]
    # Two points outside each other's support, whose kernels overlap in a third mode.
    assert DirectionalMeanShift(0.1, "epanechnikov").fit(from_angles([0, 9])).predict(from_angles([4.5])).tolist() == [
        -1
    ]


def test_zero_weight_is_absence_with_a_label():
    X = naive.blobs(2, 200)
    full, part = (
        DirectionalMeanShift().fit(X, sample_weight=np.arange(200) < 150),
        DirectionalMeanShift().fit(X[:150]),
    )
    assert_allclose(full.cluster_centers_, part.cluster_centers_, atol=1e-9)
    assert_array_equal(full.labels_, part.predict(X))


@pytest.mark.parametrize("engine", ["exact", "fast"])
@pytest.mark.parametrize("q", [1, 2])
def test_even_ring_is_one_degenerate_cluster(q, engine):
    X = np.pad(from_angles(np.arange(360)), ((0, 0), (0, q - 1)))
    with pytest.warns(DirshiftWarning, match="no isolated mode"):
        model = DirectionalMeanShift(0.2, engine=engine).fit(X)
    assert not model.labels_.any()
    assert model.predict(naive.unit(X[:1] + X[1:2])).tolist() == [0]


@pytest.mark.filterwarnings("ignore:.*no isolated mode")
@pytest.mark.parametrize("h", [1e-4, 0.01, 0.3])
def test_two_points_two_bandwidths_apart(h):
    model = DirectionalMeanShift(h).fit(from_angles(np.degrees([-h, h])))
    assert (model.labels_ >= 0).all()
    assert np.abs(model.cluster_centers_[:, 1]).max() < max(0.05 * h, 2 * h**2)


@each_kernel
def test_antipodes_and_saddles(kernel):
    model = DirectionalMeanShift(0.8, kernel).fit([[0, 0, 1], [0, 0, -1]])
    assert_allclose(np.abs(model.cluster_centers_), [[0, 0, 1]] * 2, atol=1e-12)
    # The middle point starts exactly on a minimum, and must not count as a mode.
    model = DirectionalMeanShift(0.2).fit(from_angles([-25, 0, 25]), sample_weight=[9, 1, 9])
    assert len(model.cluster_centers_) == 2


@pytest.mark.parametrize("duplicates", [1, 1000])
def test_all_points_equal(duplicates):
    X = np.tile([0.6, 0.8, 0], (duplicates, 1))
    assert_allclose(DirectionalMeanShift(0.1).fit(X).cluster_centers_, X[:1])
    with pytest.raises(ValueError, match="give the bandwidth as a number"):
        DirectionalMeanShift().fit(X)


@pytest.mark.parametrize("estimator", [DirectionalMeanShift, BlurringMeanShift])
def test_axial_modes_come_once_whatever_the_signs(estimator):
    X, truth = vmf.Mixture([[1, 0, 0], [0, 0.6, 0.8]], 60, [2, 1]).sample(400, 0)
    flipped = X * np.random.default_rng(0).choice([-1, 1], (400, 1))
    model = estimator(0.2, axial=True).fit(flipped)
    assert_array_equal(model.labels_, truth)
    assert_allclose(
        np.abs((naive.limits(np.vstack([X, -X]), 0.2)[:400] * model.cluster_centers_[truth]).sum(axis=1)), 1
    )


@pytest.mark.parametrize("estimator", [DirectionalMeanShift, BlurringMeanShift])
@pytest.mark.parametrize("q", [2, 5, 12])
def test_shrinking_the_data_and_the_bandwidth_together_changes_nothing(estimator, q):
    rng = np.random.default_rng(q)
    flat = 6 * np.eye(q)[rng.integers(2, size=120)] + 0.8 * rng.normal(size=(120, q)) / q**0.5
    turn = naive.rotation(q + 1, 0)
    ordinary, tiny = (estimator(h).fit(naive.unit(np.c_[h * flat, np.ones(120)]) @ turn) for h in (1e-4, 1e-8))
    assert len(ordinary.cluster_centers_) == 2
    assert_array_equal(tiny.labels_, ordinary.labels_)
    assert_allclose(
        (tiny.cluster_centers_ @ turn.T)[:, :q] / 1e-8, (ordinary.cluster_centers_ @ turn.T)[:, :q] / 1e-4, atol=1e-4
    )
    assert getattr(tiny, "n_iter_", 0) == getattr(ordinary, "n_iter_", 0)
