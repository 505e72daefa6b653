import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster import hierarchy
from scipy.sparse import coo_array, csgraph

from dirshift.topology import elder_rule, tree_of_merges
from tests.linkages import assert_scipy_cuts_alike


@given(st.integers(0, 10_000), st.integers(2, 15))
def test_each_peak_ends_at_the_highest_level_that_joins_it_to_a_higher_one(seed, count):
    rng = np.random.default_rng(seed)
    heights = rng.random(count)
    sides = rng.integers(0, count, (2 * count, 2))
    levels = -rng.random(2 * count)
    tree = elder_rule(heights, sides, levels)
    sizes = tree.totals(np.ones(count))

    def component(peak, is_open):
        graph = coo_array((np.ones(is_open.sum()), sides[is_open].T), (count, count))
        numbers = csgraph.connected_components(graph, directed=False)[1]
        return numbers == numbers[peak]

    for peak in range(count):
        joining = [level for level in levels if heights[component(peak, levels >= level)].max() > heights[peak]]
        key_level = max(joining, default=-np.inf)
        assert tree.levels[peak] == key_level
        assert sizes[peak] == component(peak, levels > key_level).sum()


@given(st.integers(2, 12), st.integers(0, 999))
def test_levels_are_the_best_routes_to_a_higher_peak(count, seed):
    rng = np.random.default_rng(seed)
    heights = rng.uniform(1, 2, count)
    sides = rng.integers(count, size=(3 * count, 2))
    levels = rng.uniform(0, 1, len(sides))
    tree = elder_rule(heights, sides, levels)
    # Floyd and Warshall's algorithm, for the route whose lowest saddle is highest.
    routes = np.full((count, count), -np.inf)
    np.maximum.at(routes, tuple(sides.T), levels)
    routes = np.maximum(routes, routes.T)
    for via in range(count):
        routes = np.maximum(routes, np.minimum(routes[:, [via]], routes[[via]]))
    assert_array_equal(tree.levels, np.where(heights > heights[:, None], routes, -np.inf).max(axis=1))

    is_kept = rng.random(count) < 0.3
    for peak, ancestor in enumerate(tree.cut(is_kept)):
        while not is_kept[peak] and tree.parents[peak] >= 0:
            peak = tree.parents[peak]
        assert ancestor == peak


@given(st.integers(2, 12), st.integers(0, 999))
def test_joining_at_the_shortest_distances_is_single_linkage(count, seed):
    points = np.random.default_rng(seed).random((count, 2))
    sides = np.column_stack(np.triu_indices(count, 1))
    tree = elder_rule(np.zeros(count), sides, -np.linalg.norm(points[sides[:, 0]] - points[sides[:, 1]], axis=1))
    by_distance = tree_of_merges(count, tree.merges, -tree.levels[tree.order])
    assert_allclose(by_distance.linkage(), hierarchy.linkage(points, "single"))


def random_tree(heights, seed):
    rng = np.random.default_rng(seed)
    peaks = rng.permutation(len(heights) + 1)
    merges = [(peaks[step], rng.choice(peaks[step + 1 :])) for step in range(len(heights))]
    return tree_of_merges(len(peaks), np.array(merges), np.sort(heights))


@given(st.lists(st.sampled_from([0.0, 1e-12, 0.3, 1.0, 1 + 1e-15, 7e5]), min_size=1, max_size=12), st.integers(0, 999))
def test_scipy_cuts_the_linkage_as_the_tree_is_cut_despite_ties(heights, seed):
    tree = random_tree(heights, seed)
    assert_scipy_cuts_alike(tree.linkage(), np.arange(len(tree)), tree.groups)


def test_a_linkage_changes_only_zeros_and_ties():
    heights = random_tree([0, 0, 2.0, 3.0, 3.0, 5.0], 0).linkage()[:, 2]
    assert heights.tolist() == [0.5, 1.0, 2.0, 3.0, 3.0 * (1 + 1e-9), 5.0]


@given(st.integers(2, 12), st.integers(0, 999))
def test_the_tree_between_groups_continues_the_same_merges(count, seed):
    tree = random_tree(np.arange(1.0, 12), seed)
    groups = np.random.default_rng(seed).permutation(count)[tree.groups(count)]
    assert_scipy_cuts_alike(tree.between(groups).linkage(), groups, tree.groups)
