"""`AdaptiveMeanShift` with the method "graph"."""

import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster.hierarchy import cut_tree, is_valid_linkage
from scipy.stats import special_ortho_group
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

from dirshift import AdaptiveMeanShift, DirshiftWarning, sphere, vmf
from dirshift.automatic import find_adaptive_clusters
from dirshift.embedding import fit as by_graph
from dirshift.embedding.tuning import GraphTuning
from scripts.adaptive.embedding_shapes import BLOBS, COLUMNS, topics

ALL_ROWS, ALL_TOPICS = topics(2500, 8, np.random.default_rng(0))
X, TRUTH = ALL_ROWS[:2000], ALL_TOPICS[:2000]


def limit_nodes(monkeypatch, count):
    tuned = partial(find_adaptive_clusters, graph_tuning=GraphTuning(max_nodes=count))
    monkeypatch.setattr("dirshift.estimators.adaptive.find_adaptive_clusters", tuned)


@pytest.fixture(scope="module")
def model():
    return AdaptiveMeanShift().fit(X)


def test_topics_of_uneven_size(model):
    assert model.method_ == "graph"
    assert adjusted_rand_score(model.basins_, TRUTH) > 0.97
    assert (np.diff(np.bincount(model.labels_[model.labels_ >= 0])) <= 0).all()


def test_handwritten_digits():
    images, digits = load_digits(return_X_y=True)
    assert adjusted_mutual_info_score(AdaptiveMeanShift(normalize=True).fit(images).basins_, digits) > 0.8


@pytest.mark.parametrize("q", [2, 12, 50])
def test_the_method_follows_the_data_and_not_the_columns(q):
    points = vmf.Mixture(np.eye(q + 1)[:3], 40 * q).sample(450, 0)[0]
    frame = np.linalg.qr(np.random.default_rng(0).standard_normal((COLUMNS, q + 1)))[0].T
    narrow = AdaptiveMeanShift().fit(points)
    wide = AdaptiveMeanShift().fit(points @ frame)
    assert narrow.method_ == wide.method_ == "density"
    assert_array_equal(wide.labels_, narrow.labels_)
    assert_array_equal(wide.predict(points @ frame), wide.labels_)
    assert_allclose(wide.cluster_centers_, narrow.cluster_centers_ @ frame, atol=1e-6)


def test_embeddings_of_few_columns_get_the_graph():
    narrow = AdaptiveMeanShift(normalize=True).fit(X[:, :64])
    assert narrow.method_ == "graph"
    assert adjusted_rand_score(narrow.basins_, TRUTH) > 0.95


@pytest.mark.parametrize("q", [12, 50])
def test_a_ring_that_noise_has_thickened_stays_whole(q):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 1500)
    rows = 0.1 / np.sqrt(q) * rng.standard_normal((len(angles), q + 1))
    rows[:, :2] += np.column_stack([np.cos(angles), np.sin(angles)])
    ring = AdaptiveMeanShift(normalize=True).fit(rows)
    assert ring.method_ == "density" and len(ring.cluster_centers_) == 1


@pytest.mark.parametrize(("count", "size"), [(4, 150), (2, 120)])
def test_several_small_blobs_are_one_cluster_each(count, size):
    rng = np.random.default_rng(0)
    rows = np.vstack([BLOBS["5 dimensions, noise"](size, rng) for _ in range(count)])
    assert adjusted_rand_score(AdaptiveMeanShift().fit(rows).basins_, np.repeat(np.arange(count), size)) == 1


def test_small_topics_do_not_shatter_a_dominant_one():
    rows, truth = topics(400, 3, np.random.default_rng(0))
    assert adjusted_rand_score(AdaptiveMeanShift().fit(rows).basins_, truth) > 0.9


def test_two_small_topics_are_two():
    pairs = [topics(400, 8, np.random.default_rng(seed)) for seed in range(10)]
    pairs = [np.vstack([rows[labels == topic][:20] for topic in (6, 7)]) for rows, labels in pairs]
    indices = [adjusted_rand_score(AdaptiveMeanShift().fit(rows).basins_, np.arange(40) // 20) for rows in pairs]
    assert np.mean(indices) > 0.9


@pytest.mark.parametrize("shape", BLOBS)
def test_one_blob_is_one_cluster(shape):
    assert len(AdaptiveMeanShift().fit(BLOBS[shape](1200, np.random.default_rng(1))).cluster_centers_) == 1


@pytest.mark.parametrize("noise", [0, 1e-6, 1e-4])
def test_duplicate_rows_make_no_cluster_of_their_own(model, noise):
    rows = np.append(np.arange(len(X)), np.repeat(np.arange(20), 40))
    jitter = noise * np.random.default_rng(0).standard_normal((len(rows), COLUMNS))
    repeated = AdaptiveMeanShift(normalize=True).fit(X[rows] + jitter)
    assert adjusted_rand_score(repeated.labels_, model.labels_[rows]) > 0.999


def test_a_few_far_rows_are_background(model):
    far = sphere.unit(np.random.default_rng(0).standard_normal((15, COLUMNS)))
    fitted = AdaptiveMeanShift().fit(np.vstack([X, far]))
    assert (fitted.labels_[-15:] == -1).all() and not fitted.probabilities_[-15:].any()
    assert np.mean(fitted.labels_[:-15] == -1) < 0.02
    assert (model.predict(far) == -1).all()
    assert AdaptiveMeanShift(background=False).fit(X).predict(far).min() >= 0


def test_a_far_group_that_is_too_small_for_a_topic_is_background():
    group = BLOBS["round"](6, np.random.default_rng(0))
    assert (AdaptiveMeanShift().fit(np.vstack([X, group])).labels_[-6:] == -1).all()


def test_predict_repeats_the_labels_and_labels_new_rows(model):
    assert np.mean(model.predict(X) == model.labels_) >= 0.98
    assert adjusted_rand_score(np.append(model.labels_, model.predict(ALL_ROWS[len(X) :])), ALL_TOPICS) > 0.95


def test_centres_extents_and_central_rows(model):
    modes = model.describe_modes()
    for label, centre in enumerate(model.cluster_centers_):
        rows = np.flatnonzero(model.labels_ == label)
        angles = np.arccos(X[rows] @ centre)
        assert_allclose(centre, sphere.unit(X[rows].mean(axis=0)), atol=1e-6)
        assert_array_equal(model.central_rows_[label], rows[np.argsort(angles)[:5]])
        assert np.mean(angles <= modes.extent[label] + 1e-5) == pytest.approx(0.9, abs=1.01 / len(rows))
    assert all(np.isnan(empty).all() for empty in (modes.p_value, modes.radius, modes.covariance, modes.density))


def test_the_hierarchy_gives_coarse_topics():
    rng = np.random.default_rng(0)
    fine, labels = topics(1500, 9, rng)
    themes = sphere.unit(rng.standard_normal((3, COLUMNS)))
    rows = sphere.unit(fine + themes[labels % 3])
    model = AdaptiveMeanShift(background=False).fit(rows)
    assert is_valid_linkage(model.hierarchy_) and len(model.cluster_centers_) > 6
    assert adjusted_rand_score(model.cut(3), labels % 3) == 1
    assert adjusted_rand_score(model.cut(5), cut_tree(model.hierarchy_, 5).ravel()[model.labels_]) == 1
    assert_array_equal(AdaptiveMeanShift(n_clusters=3, background=False).fit(rows).labels_, model.cut(3))


def test_more_clusters_and_larger_ones(model):
    count = len(model.cluster_centers_)
    with pytest.warns(DirshiftWarning, match=f"more than the {count} found"):
        assert len(AdaptiveMeanShift(n_clusters=count + 2).fit(X).cluster_centers_) == count + 2
    large = AdaptiveMeanShift(min_cluster_size=150).fit(X)
    sizes = np.bincount(model.labels_ + 1)[1:]
    assert_allclose(np.bincount(large.labels_ + 1)[1:], sizes[sizes >= 150], rtol=0.02)


def test_a_significance_gets_a_warning():
    with pytest.warns(DirshiftWarning, match="significance has no effect"):
        AdaptiveMeanShift(significance=0.01).fit(X)


def test_weights_rank_the_clusters_and_rows_of_no_weight_change_nothing(model):
    last = model.labels_.max()
    weights = np.append(np.where(model.labels_ == last, 1000, 1), np.zeros(len(ALL_ROWS) - len(X)))
    weighted = AdaptiveMeanShift().fit(ALL_ROWS, sample_weight=weights)
    assert adjusted_rand_score(weighted.labels_[: len(X)], model.labels_) == 1
    assert not weighted.labels_[: len(X)][model.labels_ == last].any()
    assert_array_equal(weighted.labels_[len(X) :], weighted.predict(ALL_ROWS[len(X) :]))


def test_row_order_threads_and_rotation_change_nothing(model, monkeypatch):
    order = np.random.default_rng(0).permutation(len(X))
    monkeypatch.setenv("DIRSHIFT_NUM_THREADS", "1")
    shuffled = AdaptiveMeanShift().fit(X[order])
    assert_array_equal(shuffled.labels_, model.labels_[order])
    assert_array_equal(shuffled.probabilities_, model.probabilities_[order])
    turned = AdaptiveMeanShift().fit(X @ special_ortho_group.rvs(COLUMNS, random_state=0))
    assert_array_equal(turned.labels_, model.labels_)


def test_half_precision_passes_as_unit_and_other_lengths_do_not(model):
    assert adjusted_rand_score(AdaptiveMeanShift().fit(X.astype(np.float16)).labels_, model.labels_) > 0.99
    with pytest.raises(ValueError, match="normalize=True"):
        AdaptiveMeanShift().fit(1.1 * X)


@pytest.mark.parametrize("precision", [np.float32, np.float16])
def test_rows_are_not_copied_to_double_precision(precision, monkeypatch):
    limit_nodes(monkeypatch, 1500)
    monkeypatch.setenv("DIRSHIFT_NUM_THREADS", "2")
    rows = topics(25_000, 40, np.random.default_rng(0))[0].astype(precision)
    model = AdaptiveMeanShift(normalize=True).fit(rows[:2000])
    tracemalloc.start()
    model.fit(rows).predict(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * rows.size


def test_rows_beyond_the_nodes_get_the_same_clusters_by_either_search(monkeypatch):
    pytest.importorskip("faiss")
    limit_nodes(monkeypatch, 1800)
    exact = AdaptiveMeanShift().fit(ALL_ROWS)
    assert adjusted_rand_score(exact.basins_, ALL_TOPICS) > 0.97
    monkeypatch.setattr(by_graph, "APPROXIMATE_FROM", 1)
    assert np.mean(AdaptiveMeanShift().fit(ALL_ROWS).labels_ == exact.labels_) > 0.99


def test_without_faiss_many_rows_get_a_note(monkeypatch):
    limit_nodes(monkeypatch, 1000)
    monkeypatch.setattr(by_graph, "SLOW_WITHOUT_APPROXIMATION", 500)
    monkeypatch.setattr(by_graph, "has_approximate_search", lambda: False)
    with pytest.warns(DirshiftWarning, match="faiss-cpu"):
        AdaptiveMeanShift().fit(X)


def test_a_pickle_opens_whole(model):
    opened = pickle.loads(pickle.dumps(model))
    assert opened.method_ == "graph"
    assert_array_equal(opened.predict(ALL_ROWS), model.predict(ALL_ROWS))
    assert_array_equal(opened.cut(2), model.cut(2))
    assert_array_equal(opened.describe_modes().extent, model.describe_modes().extent)


@pytest.mark.filterwarnings("ignore::dirshift.DirshiftWarning")
@settings(max_examples=40)
@given(
    n=st.integers(20, 400),
    count=st.integers(1, 30),
    n_clusters=st.none() | st.integers(1, 30),
    min_cluster_size=st.none() | st.integers(1, 100),
    background=st.booleans(),
    seed=st.integers(0, 999),
)
def test_any_sample_gives_a_consistent_result(n, count, n_clusters, min_cluster_size, background, seed):
    rows = topics(n, count, np.random.default_rng(seed))[0]
    model = AdaptiveMeanShift(n_clusters=n_clusters, min_cluster_size=min_cluster_size, background=background).fit(rows)
    found = len(model.cluster_centers_)
    is_member = model.labels_ >= 0
    assert_array_equal(np.unique(model.labels_[is_member]), np.arange(found))
    assert_array_equal(model.basins_[is_member], model.labels_[is_member])
    assert np.mean(model.predict(rows) == model.labels_) >= 0.98
    assert found <= (n_clusters or n) and (background or is_member.all())
    assert found == 1 or np.bincount(model.labels_[is_member]).min() >= (min_cluster_size or 1)
    assert len(model.bandwidths_) == len(model.central_rows_) == len(model.hierarchy_) + 1 == found
    assert all((model.labels_[central] == label).all() for label, central in enumerate(model.central_rows_))
