"""The density from k neighbours for k from 8 to 1,152, and the evidence for each of its peaks."""

import math
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import EuclideanSearch, Neighbours, NeighbourSearch, find_duplicates, local_order
from ..spaces import Kind
from . import shortcuts, surroundings
from .density import neighbour_density, neighbour_means
from .graph_peaks import Graph, PeakTree, peak_tree
from .observations import Observations
from .peak_test import NOISE_OF_KIND, PeakTest
from .smooth_density import STORED_NEIGHBOURS

# Large clusters are seldom in doubt, so the last steps are longer.
NEIGHBOUR_COUNTS = (8, 16, 32, 64, 128, 384, 1152)
# Two clusters can be told apart only if each holds about k observations, so k is at most this share of them.
LARGEST_SHARE = 0.4
FEWEST_TO_TEST = math.ceil(NEIGHBOUR_COUNTS[0] / LARGEST_SHARE)
# With more neighbours than are stored, the density is smooth, and is evaluated at a subsample: so many nodes to a
# neighbourhood. Sparse nodes step over narrow valleys, so small data gets the nodes of this larger size.
NODES_PER_NEIGHBOURHOOD = 3
AFFORDABLE_SIZE = 30_000
FEWEST_NODES = 200
# A step of mean shift takes the mean of so many of the k neighbours, chosen at random.
SHIFT_NEIGHBOURS = 32
GRAPH_DEGREE = 10
# Only a peak that rises so many standard errors above its pass is worth a look at its surroundings.
PROMINENT = 3.0
# Data of a lower local dimension than this lies along a line.
LINE_DIMENSION = 1.3


class Scale(NamedTuple):
    """The density from k neighbours, on a graph."""

    k: int
    search: NeighbourSearch  # among the nodes
    nearest_observations: Array  # to each node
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


def make_scale(observations: Observations, k: int) -> Scale:
    """Return one scale."""
    n = len(observations.points)
    search, nearest_observations, neighbours = _nodes(observations, k)
    density = neighbour_density(observations, neighbours, k)

    def log_density(Y: Array) -> Array:
        return neighbour_density(observations, observations.search.around(Y, k), k).log_densities

    # More links than neighbours would step over the gap around a cluster of little more than k observations.
    degree = min(GRAPH_DEGREE, k, len(search.points) - 1)
    links = observations.neighbours if search is observations.search else search.around_own(degree)
    linked = np.ascontiguousarray(links.indices[:, :degree])
    graph = Graph(observations.space, search.points, density.log_densities, linked, log_density)
    tree = peak_tree(graph)

    # Twice the weight fills twice the volume, unless the data spans fewer dimensions than the space.
    mean_log_growth = np.bincount(tree.peak_of_node, density.log_growth) / np.bincount(tree.peak_of_node)
    dimension_shares = math.log(2) / np.maximum(mean_log_growth, math.log(2))
    counts = density.counts[tree.nodes]
    radii = neighbours.distances[tree.nodes, k - 1]

    is_shifted = search is not observations.search  # such nodes line up on any crest
    is_on_line = is_shifted | (observations.space.q * dimension_shares < LINE_DIMENSION)
    smallest_depths = PROMINENT / (dimension_shares * np.sqrt(counts))
    tree = shortcuts.mend(graph, search, tree, radii, is_on_line, smallest_depths)

    depths = tree.depths(graph.heights)
    is_tested = (depths >= smallest_depths) & np.isfinite(depths)
    places = graph.points[tree.nodes]
    own_nodes = tree.totals(np.bincount(tree.peak_of_node))
    own_neighbourhoods = own_nodes / len(graph.points) * n / k
    openness = np.zeros(len(depths))
    openness[is_tested] = surroundings.openness(observations, places[is_tested], tree.levels[is_tested], k)
    roundness = surroundings.roundness(graph, tree, own_neighbourhoods, is_tested)

    noise = NOISE_OF_KIND[Kind.of_sphere(observations.space.q)]
    test = PeakTest(counts, dimension_shares, openness, roundness, own_neighbourhoods, n / k, noise)
    return Scale(k, search, nearest_observations, density.log_densities, tree, radii, test)


def _nodes(observations: Observations, k: int) -> tuple[NeighbourSearch, Array, Neighbours]:
    """Return the places at which to evaluate the density, the observation nearest to each, and its k neighbours."""
    space = observations.space
    n = len(observations.points)
    if k <= STORED_NEIGHBOURS:
        starts = np.arange(n)
        is_dense = space.is_low_dimensional or (space.q == 3 and n > AFFORDABLE_SIZE)
        if is_dense or n < FEWEST_TO_TEST:  # a shift would gain nothing
            return observations.search, starts, observations.neighbours
        groups = np.column_stack([starts, observations.neighbours.indices[:, :k]])
    else:
        node_count = max(NODES_PER_NEIGHBOURHOOD * max(n, AFFORDABLE_SIZE) // k, FEWEST_NODES)
        starts = np.flatnonzero(observations.ranks < node_count)
        chosen = np.flatnonzero(observations.ranks < min(SHIFT_NEIGHBOURS * n // k, n))
        among_chosen = observations.search if len(chosen) == n else EuclideanSearch(observations.points[chosen], space)
        groups = chosen[among_chosen.around(observations.points[starts], SHIFT_NEIGHBOURS).indices]

    # Few of the starts lie near a crest, and at high q none does. One step of mean shift brings them close.
    shifted = space.canonical(neighbour_means(observations, starts, groups))
    shifted = shifted[find_duplicates(shifted).representatives]
    shifted = shifted[local_order(shifted)]
    neighbours = observations.search.around(shifted, k)
    return EuclideanSearch(shifted, space), neighbours.indices[:, 0], neighbours
