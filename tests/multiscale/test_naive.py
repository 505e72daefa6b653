"""The library agrees with a twin that was written from docs/adaptive-method.md alone."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import dirshift
from tests.multiscale import naive

EVEN = 1000  # A cloud of this width covers the sphere evenly.


def unit(X):
    return X / np.linalg.norm(X, axis=1, keepdims=True)


def clouds(q, seed, *parts):
    """Round clouds along the equator. Each part is a size, a longitude in radians and a width."""
    rng = np.random.default_rng(seed)
    rows = []
    for size, longitude, width in parts:
        centre = np.r_[np.cos(longitude), np.sin(longitude), np.zeros(q - 1)]
        rows.append(unit(centre + width * rng.standard_normal((size, q + 1))))
    return np.vstack(rows)


def clumps(q, seed, count, size, width):
    rng = np.random.default_rng(seed)
    centres = clouds(q, seed, (count, 0.4, 0.4))
    return unit(np.repeat(centres, size, axis=0) + width * rng.standard_normal((count * size, q + 1)))


def arc_round_a_cloud(q, seed, arc_size, arc_width, cloud_size, cloud_width):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 4, arc_size)
    arc = np.c_[np.ones(arc_size), 0.4 * np.cos(angles), 0.4 * np.sin(angles), np.zeros((arc_size, q - 2))]
    arc = unit(arc + arc_width * rng.standard_normal(arc.shape))
    return np.vstack([arc, clouds(q, seed, (cloud_size, 0, cloud_width))])


# A comment names rules without which the result would differ.
DATA = {
    "overlapping, q=1": clouds(1, 0, (60, 0, 0.1), (60, 0.55, 0.1)),
    # Border moves, and the field's least volume
    "overlapping, q=2": clouds(2, 1, (62, 0, 0.1), (60, 0.6, 0.1), (55, 1.2, 0.1)),
    # The window test
    "overlapping, q=5": clouds(5, 2, (200, 0, 0.1), (150, 0.42, 0.1), (100, 0.9, 0.12)),
    # The ball test
    "a shallow dip, q=5": clouds(5, 1, (300, 0, 0.1), (300, 0.36, 0.1)),
    "even background, q=1": clouds(1, 1, (60, 0, 0.02), (50, 1.5, 0.03), (90, 0, EVEN)),
    # The hand-over
    "even background, q=2": clouds(2, 0, (120, 0, 0.05), (100, 1, 0.1), (250, 0, EVEN)),
    # An offer that is refused
    "even background, q=5": clouds(5, 2, (120, 0, 0.05), (100, 1, 0.1), (250, 0, EVEN)),
    # The even field, and the false discovery rate
    "seven on an even background, q=2": clouds(2, 2, *[(45, 0.55 * i, 0.07) for i in range(7)], (60, 0, EVEN)),
    # A crest leaves out dense observations of neither side.
    "three on an even background, q=5": clouds(5, 128, (60, 0.7, 0.1), (30, 0.1, 0.1), (50, 1.5, 0.1), (50, 0, EVEN)),
    # The field is lowered for its spread.
    "nearly even background, q=2": clouds(2, 332, (50, 0.5, 0.15), (250, 0, 2)),
    "uneven background, q=1": clouds(1, 1, (50, 0, 0.01), (100, 0.3, 0.5)),
    # The shelf, and its penalty
    "uneven background, q=2": clouds(2, 0, (100, 0, 0.03), (100, 1, 0.04), (300, 0.5, 0.7)),
    "uneven background, q=5": clouds(5, 0, (100, 0, 0.03), (100, 1, 0.04), (300, 0.5, 0.7)),
    # The threshold of a faint cluster
    "faint, q=5": clouds(5, 12, (120, 0.3, 0.25), (30, 0.6, 0.02), (150, 0, 0.5)),
    # A member stays if it is above its own split.
    "close on a halo, q=5": clouds(5, 20, (50, 0.2, 0.1), (30, 0.7, 0.1), (150, 0, 0.5)),
    # A member stays if it is below its rival's threshold.
    "crowded, q=2": clouds(2, 305, (60, 0.7, 0.15), (60, 0.1, 0.1), (60, 1.5, 0.15), (50, 0, 2)),
    # The limit on a window's contrast
    "tight on broad, q=2": clouds(2, 0, (400, 0, 0.2), (100, 0.35, 0.015)),
    # The hand-over
    "tight on broad, q=5": clouds(5, 1, (400, 0, 0.2), (100, 0.35, 0.015)),
    # The host, and the island across a gap
    "tight on a host, q=1": clouds(1, 1, (450, 0, 0.7), (100, 1.3, 0.03)),
    "tight on a host, q=2": clouds(2, 1, (450, 0, 0.6), (100, 1.5, 0.03)),
    # The clumpy field
    "clumps, q=2": np.vstack([clouds(2, 0, (90, 0, 0.04), (90, 0.8, 0.04)), clumps(2, 0, 50, 7, 0.05)]),
    "few clumps, q=2": np.vstack([clouds(2, 0, (90, 0, 0.04), (90, 0.8, 0.04)), clumps(2, 1, 25, 7, 0.05)]),
    "arc, q=2": arc_round_a_cloud(2, 0, 200, 0.03, 50, 0.06),
    # The limit on a window's bend
    "arc, q=5": arc_round_a_cloud(5, 1, 350, 0.02, 100, 0.08),
    "lone, q=1": clouds(1, 0, (300, 0, 0.1)),
    "lone, q=5": clouds(5, 0, (300, 0, 0.1)),
    # The even field, and the probes that it drops
    "lone on an even background, q=2": clouds(2, 2, (100, 0, 0.2), (300, 0, EVEN)),
    "small, q=1": clouds(1, 0, (22, 0, 0.05), (18, 0.6, 0.05)),
    "small, q=2": clouds(2, 0, (22, 0, 0.05), (18, 0.6, 0.05)),
    "small, q=5": clouds(5, 0, (22, 0, 0.05), (18, 0.6, 0.05)),
}


def renumbered(labels):
    """Number the clusters by their first rows, and keep -1."""
    numbers = {-1: -1}
    return [numbers.setdefault(label, len(numbers) - 1) for label in labels]


def assert_same_members(model, twin):
    assert_array_equal(renumbered(model.labels_), renumbered(twin.labels))
    assert_array_equal(renumbered(model.basins_), renumbered(twin.basins))
    # The library keeps distances in single precision, and interpolates V.
    assert_allclose(model.probabilities_, twin.probabilities, rtol=0, atol=1e-3)


def assert_same_p_values(model, twin):
    # The smallest is the strongest cluster's, which belongs to no split.
    of_splits = np.sort(model.describe_modes().p_value)[1:]
    assert_allclose(np.log(of_splits), np.log(twin.p_values), rtol=0, atol=1e-3)


@pytest.mark.parametrize("name", DATA)
def test_the_library_does_what_the_page_says(name):
    model, twin = dirshift.AdaptiveMeanShift().fit(DATA[name]), naive.cluster(DATA[name])
    assert_same_members(model, twin)
    assert_same_p_values(model, twin)


def test_a_stricter_significance_drops_the_same_split():
    X = DATA["overlapping, q=2"]
    weakest, next_weakest = naive.cluster(X).p_values[::-1]
    significance = np.sqrt(weakest * next_weakest)
    model, twin = dirshift.AdaptiveMeanShift(significance=significance).fit(X), naive.cluster(X, significance)
    assert len(twin.p_values) == 1
    assert_same_members(model, twin)
    assert_same_p_values(model, twin)


def test_clusters_that_the_neighbour_graph_does_not_link_have_the_same_members():
    # The library finds the closest pairs of separate parts only approximately, so these splits' p-values may differ.
    X = clouds(2, 0, *[(60, 0.6 * i, 0.08) for i in range(8)])
    model, twin = dirshift.AdaptiveMeanShift().fit(X), naive.cluster(X)
    assert len(twin.p_values) == 7
    assert_same_members(model, twin)


@settings(max_examples=40)
@given(st.sampled_from([1, 2, 5]), st.integers(0, 9999))
def test_any_clouds_on_a_background_have_the_same_members(q, seed):
    rng = np.random.default_rng(seed)
    parts = zip(rng.integers(20, 100, 3), rng.uniform(0, 3, 3), rng.uniform(0.03, 0.2, 3), strict=True)
    X = clouds(q, seed, *parts, (rng.integers(40, 200), 0, rng.choice([1, EVEN])))
    assert_same_members(dirshift.AdaptiveMeanShift().fit(X), naive.cluster(X))
