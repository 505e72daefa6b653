"""Blurring mean shift on a fixed graph, and the peaks of the blurred points."""

from typing import Any, NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from .._base.threads import for_blocks
from ..neighbours import Neighbours, linked_distances
from .graph_peaks import PeakTree, linked_peak_tree
from .links import SMALLEST_DISTANCE, link_weights
from .tuning import GraphTuning

# The nearest nodes after blurring are sought among so many links. That spares a second search.
RANKED_LINKS = 30
NODES_PER_BLOCK = 1000


class Peaks(NamedTuple):
    """A node's height is minus the log of its mean squared distance to its nearest others, after blurring."""

    tree: PeakTree
    prominences: Array  # infinite for the highest peak of each part of the graph

    def joined_below(self, prominence: float) -> Array:
        """Return a group for each peak, from 0 on, when those of less prominence have crossed their key saddles."""
        return np.unique(self.tree.cut(self.prominences >= prominence), return_inverse=True)[1]


def weight_matrix(links: Neighbours, count: int, decay: float) -> Any:
    """Return the symmetric sparse matrix of the first `count` links: a + b - ab, if the two ends give a and b."""
    from scipy.sparse import csr_array

    nodes = len(links.indices)
    weights = link_weights(links.distances[:, :count], decay)
    starts = np.arange(nodes + 1, dtype=np.int32) * count
    one_way = csr_array((weights.ravel(), links.indices[:, :count].ravel(), starts), (nodes, nodes))
    other_way = one_way.T.tocsr()
    return one_way + other_way - one_way * other_way  # UMAP's fuzzy union (McInnes, Healy and Melville 2018)


def blurred(directions: Array, weights: Any, rounds: int) -> Array:
    """Replace each point by the mean direction of itself and its neighbours, several times, with the same weights."""
    points = directions.copy()
    shifted = np.empty_like(points)

    def shift(block: slice) -> None:
        starts = weights.indptr[block.start : block.stop + 1]
        _mean_directions(points, points[block], starts, weights.indices, weights.data, shifted[block])

    for _ in range(rounds):
        for_blocks(shift, len(points), NODES_PER_BLOCK)
        points, shifted = shifted, points
    return points


def links_after_blurring(directions: Array, links: Neighbours, count: int, tuning: GraphTuning) -> Neighbours:
    """Blur the points along `count` links each. Return the links with their new lengths, shortest first."""
    weights = weight_matrix(links, min(count, links.indices.shape[1]), tuning.decay)
    points = blurred(directions, weights, tuning.rounds)
    distances = np.maximum(linked_distances(points, points, links.indices[:, :RANKED_LINKS]), SMALLEST_DISTANCE)
    order = np.argsort(distances, axis=1)
    return Neighbours(np.take_along_axis(links.indices, order, axis=1), np.take_along_axis(distances, order, axis=1))


def find_peaks(blurred_links: Neighbours, count: int) -> Peaks:
    """Climb along the first `count` links of each node."""
    heights = -np.log(np.mean(blurred_links.distances[:, :count] ** 2, axis=1, dtype=float))
    tree = linked_peak_tree(heights, np.ascontiguousarray(blurred_links.indices[:, :count]))
    return Peaks(tree, tree.depths(heights))


@compiled
def _mean_directions(points: Array, own: Array, starts: Array, others: Array, weights: Array, means: Array) -> None:
    columns = points.shape[1]
    for i in range(len(own)):
        for column in range(columns):
            means[i, column] = own[i, column]
        for link in range(starts[i], starts[i + 1]):
            weight = weights[link]
            other = others[link]
            for column in range(columns):
                means[i, column] += weight * points[other, column]
        squared_length = np.float32(0)
        for column in range(columns):
            squared_length += means[i, column] * means[i, column]
        length = max(np.sqrt(squared_length), np.float32(SMALLEST_DISTANCE))
        for column in range(columns):
            means[i, column] /= length
