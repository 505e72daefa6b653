"""The basins of the clusters: each observation goes to the core that it can reach by the highest path."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import NeighbourSearch
from ..topology import follow, lowest_on_the_way
from .graph_peaks import Graph, PeakTree, peak_tree, with_straight_paths
from .shortcuts import over_breaks

# A node that lies so far above its way to a core, in log density, may be cut off by a break in the graph.
CUT_OFF = 1.0


class Watershed(NamedTuple):
    """Levels are log densities."""

    basins: Array  # of each observation
    reach: Array  # the lowest level on its path to its core
    sides: Array  # of the passes that join the basins into a tree: shape (clusters - 1, 2)
    pass_levels: Array

    def highest_passes(self) -> Array:
        """Return the level at which each basin first meets another, or -inf."""
        levels = np.full(len(self.sides) + 1, -np.inf)
        np.maximum.at(levels, self.sides, self.pass_levels[:, None])
        return levels


def watershed(graph: Graph, search: NeighbourSearch, seed_of_node: Array) -> Watershed:
    """Return the basins of seeds that are numbered from 0. Other nodes have -1."""
    count = seed_of_node.max() + 1
    tree = peak_tree(graph, seed_of_node)
    cut_off = np.flatnonzero(graph.heights - _basins(graph, tree, count).reach > CUT_OFF)
    return _basins(graph, with_straight_paths(graph, tree, over_breaks(graph, search, cut_off)), count)


def _basins(graph: Graph, tree: PeakTree, count: int) -> Watershed:
    """Each peak that is not one of the `count` seeds drains across its key pass."""
    is_seed = np.arange(len(tree)) < count
    links = tree.links(is_seed)
    basin_of_peak = follow(links)
    reach_of_peak = lowest_on_the_way(links, np.where(is_seed, np.inf, tree.levels))
    reach = np.minimum(graph.heights, reach_of_peak[tree.peak_of_node])
    joining = is_seed & (tree.elders >= 0)
    return Watershed(basin_of_peak[tree.peak_of_node], reach, basin_of_peak[tree.sides[joining]], tree.levels[joining])
