import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array, csgraph

from dirshift.topology import elder_rule, gathered


@given(st.integers(0, 10_000), st.integers(2, 15))
def test_each_peak_ends_at_the_highest_level_that_joins_it_to_a_higher_one(seed, count):
    rng = np.random.default_rng(seed)
    heights = rng.random(count)
    sides = rng.integers(0, count, (2 * count, 2))
    levels = -rng.random(2 * count)
    joins = elder_rule(heights, sides, levels)
    sizes = gathered(np.ones(count), joins.elder, heights)

    def component(peak, is_open):
        graph = coo_array((np.ones(is_open.sum()), sides[is_open].T), (count, count))
        numbers = csgraph.connected_components(graph, directed=False)[1]
        return numbers == numbers[peak]

    for peak in range(count):
        joining = [level for level in levels if heights[component(peak, levels >= level)].max() > heights[peak]]
        key_level = max(joining, default=-np.inf)
        assert np.append(levels, -np.inf)[joins.key_pass[peak]] == key_level
        assert sizes[peak] == component(peak, levels > key_level).sum()
