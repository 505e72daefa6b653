"""The density from k neighbours for k = 8, 16, ..., 256, and the evidence for each of its peaks."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ...engines.graph import Neighbours, NeighbourSearch
from .density import neighbour_density
from .graph_peaks import Graph, PeakTree, peak_tree
from .observations import Observations
from .peak_test import PeakTest

NEIGHBOUR_COUNTS = (8, 16, 32, 64, 128, 256)
# Two clusters can be told apart only if each holds about k observations, so k is at most this share of them.
LARGEST_SHARE = 0.4
FEWEST_TO_TEST = math.ceil(NEIGHBOUR_COUNTS[0] / LARGEST_SHARE)
# So many neighbours are found for every observation.
STORED_NEIGHBOURS = 16
# With more, the density is smooth, and is evaluated at a subsample: so many nodes to a neighbourhood, and in all.
NODES_PER_NEIGHBOURHOOD = 4
FEWEST_NODES = 600
GRAPH_DEGREE = 10


class Scale(NamedTuple):
    """The density from k neighbours, on a graph of some of the observations."""

    k: int
    nodes: Array  # which observations
    search: NeighbourSearch  # among the nodes
    heights: Array  # the log density at each node
    tree: PeakTree
    radii: Array  # of each peak's neighbourhood
    test: PeakTest

    @property
    def peak_heights(self) -> Array:
        return self.heights[self.tree.nodes]

    def nearest_nodes(self, Y: Array) -> Array:
        return self.search.around(Y, 1).indices[:, 0]


def neighbour_counts(n: int) -> list[int]:
    """Return the values of k for n observations. With too few to test, a small k still ranks the peaks."""
    return [k for k in NEIGHBOUR_COUNTS if k <= LARGEST_SHARE * n] or [max(2, n // 4)]


def make_scale(observations: Observations, search: NeighbourSearch, stored: Neighbours, k: int) -> Scale:
    """Return one scale. `search` covers all observations, and `stored` holds the first neighbours of each."""
    space = observations.space
    n = len(observations.points)
    node_count = n if k <= STORED_NEIGHBOURS else max(NODES_PER_NEIGHBOURHOOD * n // k, FEWEST_NODES)
    nodes = np.flatnonzero(observations.ranks < node_count)
    neighbours = stored if k <= STORED_NEIGHBOURS else search.around_own(nodes, k)
    density = neighbour_density(observations, neighbours, k)

    # More links than neighbours would step over the gap around a cluster of little more than k observations.
    degree = min(GRAPH_DEGREE, k)
    node_search = search if node_count >= n else NeighbourSearch(space, observations.points[nodes])
    links = stored if node_count >= n else node_search.around_own(slice(None), degree)

    def log_density(Y: Array) -> Array:
        return neighbour_density(observations, search.around(Y, k), k).log_densities

    linked = np.ascontiguousarray(links.indices[:, :degree])
    tree = peak_tree(Graph(space, node_search.points, density.log_densities, linked, log_density))

    # Twice the weight fills twice the volume, unless the data spans fewer dimensions than the space.
    mean_log_growth = np.bincount(tree.peak_of_node, density.log_growth) / np.bincount(tree.peak_of_node)
    dimension_shares = math.log(2) / np.maximum(mean_log_growth, math.log(2))
    neighbourhoods = len(neighbour_counts(n)) * n / k
    test = PeakTest(density.counts[tree.nodes], dimension_shares, space.q * dimension_shares, neighbourhoods)
    radii = neighbours.distances[tree.nodes, k - 1]
    return Scale(k, nodes, node_search, density.log_densities, tree, radii, test)
