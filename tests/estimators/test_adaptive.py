import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster.hierarchy import cut_tree, is_monotonic, is_valid_linkage, linkage
from scipy.stats import special_ortho_group
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score

from dirshift import AdaptiveMeanShift, DirectionalKDE, DirshiftWarning, from_angles, from_lonlat, sphere, vmf
from dirshift.spaces import Sphere

CENTRES = from_lonlat([0, 1, 100, -120], [0, 0, 30, -40])


def draw(centres, widths, sizes, background=0, seed=0):
    rng = np.random.default_rng(seed)
    parts = [vmf.sample(*part, rng) for part in zip(centres, np.power(widths, -2.0), sizes, strict=True)]
    parts.append(sphere.unit(rng.standard_normal((background, len(centres[0])))))
    return np.vstack(parts), np.repeat([*range(len(sizes)), -1], [*sizes, background])


X, TRUTH = draw(CENTRES, [0.0001, 0.002, 0.02, 0.1], [500, 400, 300, 200], background=300)


@pytest.fixture(scope="module")
def model():
    return AdaptiveMeanShift().fit(X)


def test_widths_that_differ_a_thousandfold_on_a_background(model):
    assert np.mean(model.labels_ == TRUTH) > 0.96
    assert (sphere.distance(model.cluster_centers_, CENTRES) < [0.00003, 0.0006, 0.008, 0.05]).all()
    assert (np.diff(model.bandwidths_) > 0).all()


def test_basins_and_probabilities_agree_with_the_labels(model):
    is_member = model.labels_ >= 0
    assert_array_equal(model.basins_[is_member], model.labels_[is_member])
    assert model.basins_.min() == 0
    assert not model.probabilities_[~is_member].any()
    assert 0 <= model.probabilities_.min() <= model.probabilities_.max() <= 1
    is_right = model.labels_ == TRUTH
    assert model.probabilities_[is_member & is_right].mean() > model.probabilities_[is_member & ~is_right].mean() + 0.1


def test_without_background_the_basins_are_the_labels(model):
    plain = AdaptiveMeanShift(background=False).fit(X)
    assert_array_equal(plain.labels_, plain.basins_)
    assert adjusted_rand_score(plain.labels_, model.basins_) == 1
    assert (np.diff(np.bincount(plain.labels_)) <= 0).all()
    assert plain.predict(-CENTRES).min() >= 0


def test_each_centre_is_a_mode_of_its_basin_at_its_bandwidth(model):
    for label, (centre, h) in enumerate(zip(model.cluster_centers_, model.bandwidths_, strict=True)):
        rows = X[model.basins_ == label]
        terms = np.exp(-sphere.squared_norm(rows - centre) / (2 * h**2))
        assert sphere.distance(sphere.unit(terms @ rows), centre) < 1e-6 * h
        basis = sphere.tangent_basis([centre])[0]
        hessian = DirectionalKDE(h, engine="exact").fit(rows).hessian([centre])[0]
        assert np.linalg.eigvalsh(basis @ hessian @ basis.T).max() < 0


def test_the_description_of_the_modes(model):
    modes = model.describe_modes()
    assert (modes.p_value < 1e-6).all()
    assert_allclose(modes.share, np.bincount(model.labels_ + 1)[1:] / len(X))
    # Of a normal law in the plane, 90% lies within 2.15 standard deviations.
    assert_allclose(modes.extent, 2.15 * np.array([0.0001, 0.002, 0.02, 0.1]), rtol=0.2)
    assert (modes.radius < modes.extent / 2).all()


def test_predict_repeats_the_labels_and_labels_new_rows(model):
    assert_array_equal(model.predict(X), model.labels_)
    new, truth = draw(CENTRES, [0.0001, 0.002, 0.02, 0.1], [200] * 4, background=200, seed=1)
    assert np.mean(model.predict(new) == truth) > 0.95


def test_the_hierarchy_joins_the_close_pair_first(model):
    assert is_valid_linkage(model.hierarchy_) and is_monotonic(model.hierarchy_)
    assert_array_equal(model.cut(4), model.labels_)
    is_member = model.labels_ >= 0
    for count in (1, 2, 3):
        labels = model.cut(count)
        assert_array_equal(labels >= 0, is_member)
        by_scipy = cut_tree(model.hierarchy_, count).ravel()[model.labels_[is_member]]
        assert adjusted_rand_score(labels[is_member], by_scipy) == 1
        assert_array_equal(AdaptiveMeanShift(n_clusters=count).fit(X).labels_, labels)
    pairs, truth = draw(from_lonlat([0, 4, 90, 94], [0] * 4), [0.01] * 4, [200] * 4)
    assert adjusted_rand_score(AdaptiveMeanShift().fit(pairs).cut(2), truth // 2) == 1
    with pytest.raises(ValueError, match="fit again with n_clusters=5"):
        model.cut(5)


def test_asking_for_more_clusters_than_are_significant_says_so():
    with pytest.warns(DirshiftWarning, match="n_clusters=6 asks for more than the 4 clusters"):
        model = AdaptiveMeanShift(n_clusters=6).fit(X)
    assert set(model.labels_) == {-1, *range(6)}
    assert np.count_nonzero(model.describe_modes().p_value <= 0.05) == 4
    assert adjusted_rand_score(model.cut(4), TRUTH) > 0.9


def test_small_clusters_are_dropped():
    labels = AdaptiveMeanShift(min_cluster_size=250).fit(X).labels_
    assert labels.max() == 2 and np.bincount(labels + 1)[1:].min() >= 250
    assert np.mean(labels[TRUTH == 3] == -1) > 0.9
    with pytest.warns(DirshiftWarning, match="no cluster is as large"):
        assert AdaptiveMeanShift(min_cluster_size=10_000).fit(X).labels_.max() == 0


@pytest.mark.parametrize("q", [1, 2, 5, 50, 383])
def test_data_with_no_background_gets_almost_none(q):
    rows, truth = draw(np.eye(q + 1)[:2], [0.01, 0.25 / np.sqrt(q)], [300, 200])
    assert np.mean(AdaptiveMeanShift().fit(rows).labels_ == truth) > 0.99


@pytest.mark.parametrize("q", [1, 2, 12])
def test_row_order_rotation_and_threads_change_nothing(q, monkeypatch):
    rows, _ = draw(np.eye(q + 1)[:2], [0.01, 0.05], [2500, 1200], background=800)
    first = AdaptiveMeanShift().fit(rows)
    order = np.random.default_rng(0).permutation(len(rows))
    rotation = special_ortho_group.rvs(q + 1, random_state=0)
    monkeypatch.setenv("DIRSHIFT_NUM_THREADS", "1")
    second = AdaptiveMeanShift().fit(rows[order] @ rotation)
    assert_array_equal(second.labels_, first.labels_[order])
    assert_allclose(second.cluster_centers_, first.cluster_centers_ @ rotation, atol=1e-7)


def test_axes_may_point_either_way():
    rows, truth = draw(from_lonlat([0, 60], [0, 50]), [0.05, 0.01], [300, 200], background=100)
    signs = np.random.default_rng(0).choice([-1, 1], (len(rows), 1))
    labels = AdaptiveMeanShift(axial=True).fit(rows * signs).labels_
    assert np.mean(labels == truth) > 0.96
    assert_array_equal(AdaptiveMeanShift(space=Sphere(2, axial=True)).fit(rows).labels_, labels)


def test_weights_make_clusters_and_rank_them():
    rng = np.random.default_rng(0)
    even = sphere.unit(rng.standard_normal((6000, 3)))
    weights = vmf.Mixture(CENTRES[1:3], 30, [1, 2]).density(even)
    model = AdaptiveMeanShift().fit(even, sample_weight=weights)
    assert sphere.distance(model.cluster_centers_, CENTRES[[2, 1]]).max() < 0.1
    assert_array_equal(AdaptiveMeanShift().fit(even, sample_weight=1e9 * weights).labels_, model.labels_)


def test_rows_of_no_weight_get_labels_and_change_nothing(model):
    weights = np.repeat([1, 0], [len(X), len(CENTRES)])
    labels = AdaptiveMeanShift().fit(np.vstack([X, CENTRES]), sample_weight=weights).labels_
    assert_array_equal(labels, [*model.labels_, 0, 1, 2, 3])
    weights = np.random.default_rng(0).integers(2, size=len(X))
    half = AdaptiveMeanShift().fit(X, sample_weight=weights)
    assert_array_equal(half.predict(X), half.labels_)


def test_a_repeated_table_has_the_same_clusters(model):
    assert_array_equal(AdaptiveMeanShift().fit(np.tile(X, (3, 1))).labels_, np.tile(model.labels_, 3))


def test_compass_points_make_no_clusters_of_their_own():
    rows, truth = draw(from_angles([40, 220]), [0.35, 0.35], [600, 400])
    rounded = from_angles(np.rint(sphere.to_angles(rows, 16)), 16)
    assert np.mean(AdaptiveMeanShift().fit(rounded).labels_ == truth) > 0.99


def test_a_tight_pair_merges_before_a_far_broad_cluster_joins_it():
    rows, truth = draw(from_lonlat([140, 142, -72], [35, 35, -30]), [0.001, 0.001, 0.13], [400] * 3, background=400)
    labels = AdaptiveMeanShift().fit(rows).cut(2)
    assert set(labels[(truth == 0) | (truth == 1)]) == {0} and np.mean(labels[truth == 2] == 1) > 0.9


def test_the_hierarchy_of_equal_clusters_is_scipys_ward():
    centres = sphere.unit(np.random.default_rng(0).standard_normal((8, 3)))
    model = AdaptiveMeanShift().fit(draw(centres, [1e-4] * 8, [60] * 8)[0])
    assert_allclose(model.hierarchy_ * [1, 1, np.sqrt(8), 1], linkage(model.cluster_centers_, "ward"), rtol=1e-3)


def test_a_few_heavy_rows_hide_no_cluster():
    rows, truth = draw(np.eye(3), [0.14] * 3, [500] * 3)
    weights = np.ones(len(rows))
    weights[::120] = 1000
    assert adjusted_rand_score(AdaptiveMeanShift().fit(rows, sample_weight=weights).labels_, truth) > 0.98


def test_counts_are_rows_only_if_repeated():
    counts = np.where(np.arange(36) % 18 == 0, 400, 100)
    directions = from_angles(np.arange(36), 36)
    with pytest.warns(DirshiftWarning, match="if they are counts, repeat the rows"):
        AdaptiveMeanShift().fit(directions, sample_weight=counts)
    assert len(AdaptiveMeanShift().fit(np.repeat(directions, counts, axis=0)).cluster_centers_) == 2


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@pytest.mark.parametrize("options", [{}, {"n_clusters": 14}, {"min_cluster_size": 2}])
@pytest.mark.parametrize("seed", [0, 8, 17, 18])
def test_every_cluster_of_rounded_rows_holds_some(seed, options):
    rng = np.random.default_rng(seed)
    rows = from_angles(np.repeat(np.arange(0, 360, 10), rng.poisson(rng.gamma(8, 10, 36))))
    model = AdaptiveMeanShift(**options).fit(rows)
    assert set(model.labels_) - {-1} == set(range(len(model.cluster_centers_)))
    assert_array_equal(model.predict(rows), model.labels_)


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
def test_asking_for_too_many_clusters_of_rounded_rows_gives_no_fewer():
    rng = np.random.default_rng(7)
    rows = from_angles(np.repeat(np.arange(0, 360, 10), rng.poisson(rng.gamma(8, 10, 36))))
    enough, too_many = (len(AdaptiveMeanShift(n_clusters=count).fit(rows).cluster_centers_) for count in (10, 20))
    assert enough == 10 <= too_many


@pytest.mark.parametrize("size", [4, 5, 8])
def test_two_tiny_groups_when_asked_for_two(size):
    rows, truth = draw(np.eye(3)[:2], [0.03] * 2, [size] * 2)
    with pytest.warns(DirshiftWarning, match="asks for more"):
        assert adjusted_rand_score(AdaptiveMeanShift(n_clusters=2).fit(rows).labels_, truth) == 1


def test_at_high_q_a_centre_is_near_the_mean_and_not_at_one_row():
    rows, _ = draw(np.eye(201)[:2], [0.01] * 2, [120, 100])
    model = AdaptiveMeanShift().fit(rows)
    assert sphere.distance(model.cluster_centers_, np.eye(201)[:2]).max() < 0.2 * 0.01 * np.sqrt(200)


def test_single_precision_keeps_the_labels(earthquakes):
    model = AdaptiveMeanShift().fit(earthquakes)
    assert_array_equal(model.predict(earthquakes.astype(np.float32)), model.labels_)


def test_a_pickle_holds_plain_state_and_opens_whole(model):
    stored = pickle.dumps(model)
    assert stored.count(b"dirshift.") == 1  # the estimator's own class
    opened = pickle.loads(stored)
    assert_array_equal(opened.predict(-X), model.predict(-X))
    assert_array_equal(opened.cut(2), model.cut(2))
    assert_allclose(opened.describe_modes().radius, model.describe_modes().radius)


def test_too_few_rows_get_a_clear_message():
    with pytest.raises(ValueError, match="only 2 distinct points, too few to test"):
        AdaptiveMeanShift().fit(from_angles([0, 90] * 50))
    with pytest.warns(DirshiftWarning, match="12 distinct points are too few to test"):
        assert not AdaptiveMeanShift().fit(X[::150]).labels_.any()
    with pytest.raises(NotFittedError):
        AdaptiveMeanShift().cut(1)


@pytest.mark.parametrize(
    "parameters",
    [
        {"significance": 0},
        {"significance": None},
        {"n_clusters": 0},
        {"min_cluster_size": 2.5},
        {"background": "no"},
        {"space": "globe"},
        {"rounding": -1},
        {"rounding": 10},
        {"rounding": "coarse"},
        {"rounding": [0.1, 0.1]},
    ],
)
def test_bad_parameters_are_named(parameters):
    with pytest.raises(ValueError, match=next(iter(parameters))):
        AdaptiveMeanShift(**parameters).fit(X)


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@settings(max_examples=60)
@given(
    q=st.sampled_from([1, 2, 3, 9]),
    n=st.integers(3, 150),
    log_width=st.floats(-9, 1),
    decimals=st.sampled_from([None, 1, 2]),
    weight_spread=st.sampled_from([0, 1, 30]),
    axial=st.booleans(),
    n_clusters=st.none() | st.integers(1, 12),
    seed=st.integers(0, 1000),
)
def test_any_sample_gives_a_consistent_result(q, n, log_width, decimals, weight_spread, axial, n_clusters, seed):
    rng = np.random.default_rng(seed)
    rows = sphere.unit(rng.standard_normal((3, q + 1)))[np.arange(n) % 3] + 10**log_width * rng.normal(size=(n, q + 1))
    rows = sphere.unit(rows if decimals is None else rows.round(decimals) + 1e-3)
    model = AdaptiveMeanShift(n_clusters=n_clusters, axial=axial)
    try:
        model.fit(rows, sample_weight=np.exp(weight_spread * rng.standard_normal(n)))
    except ValueError as error:
        assert "too few to test" in str(error)
        return
    count = len(model.cluster_centers_)
    assert set(model.labels_) - {-1} == set(range(count))
    assert count <= (n_clusters or n)
    assert_array_equal(model.predict(rows), model.labels_)
    assert not (model.describe_modes().radius > np.radians(60)).any()  # beyond that, it is not determined
    assert np.isfinite(model.hierarchy_).all()
    assert (np.diff(model.describe_modes().share) <= 1e-9).all()
