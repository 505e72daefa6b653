"""The basins of the clusters: each observation goes to the core that it can reach by the highest path."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..elder_rule import elder_rule, follow, lowest_on_the_way
from .graph_peaks import Graph, peak_tree


class Watershed(NamedTuple):
    """Levels are log densities."""

    basins: Array  # of each observation
    reach: Array  # the lowest level on its path to its core
    sides: Array  # of the passes that join the basins into a tree: shape (clusters - 1, 2)
    pass_levels: Array

    def groups_above(self, level: float) -> Array:
        """Return a number for each basin, which those share that are joined by passes above a level."""
        order = np.arange(len(self.sides) + 1)
        is_above = self.pass_levels > level
        elder = elder_rule(order, self.sides[is_above], self.pass_levels[is_above]).elder
        return follow(np.where(elder < 0, order, elder))


def watershed(graph: Graph, seed_of_node: Array) -> Watershed:
    """Return the basins of seeds that are numbered from 0. Other nodes have -1."""
    count = seed_of_node.max() + 1
    tree = peak_tree(graph, seed_of_node)
    peaks = np.arange(len(tree.nodes))
    is_seed = peaks < count
    links = np.where(is_seed, peaks, tree.joins.across)
    basin_of_peak = follow(links)
    reach_of_peak = lowest_on_the_way(links, np.where(is_seed, np.inf, tree.levels))
    reach = np.minimum(graph.heights, reach_of_peak[tree.peak_of_node])
    joining = is_seed & (tree.joins.elder >= 0)
    return Watershed(basin_of_peak[tree.peak_of_node], reach, basin_of_peak[tree.sides[joining]], tree.levels[joining])
