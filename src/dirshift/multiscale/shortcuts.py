"""Straight paths that a graph lacks. Without them, it has peaks and low passes where the density has none."""

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..neighbours import NeighbourSearch, rows_per_block
from ..sphere import dot, norm
from .graph_peaks import Graph, PeakTree, with_straight_paths

# A higher node is sought among so many.
SEARCHED_NODES = 64
# In radii of a peak's neighbourhood. A longer path could step over a gap between two of its stops.
LONGEST_SHORTCUT = 6
# The other side of a break is sought at this multiple of the length of a node's longest link.
REACH_OVER_BREAK = 1.5
# Links go the same way if they are within 45 degrees.
SAME_WAY_COSINE = 0.7
# Bounds the work on a long ridge, whose key pass could be raised many times.
MOST_ROUNDS = 12


def mend(
    graph: Graph, search: NeighbourSearch, tree: PeakTree, radii: Array, is_on_line: Array, smallest_depths: Array
) -> PeakTree:
    """Return the tree with shortcuts from the peaks that are deep enough to matter. The arrays describe its peaks."""
    peaks = np.flatnonzero(tree.depths(graph.heights) >= smallest_depths)
    upward = _to_higher_nodes(graph, search, tree.nodes[peaks], radii[peaks])
    onward = over_breaks(graph, search, np.flatnonzero(is_on_line[tree.peak_of_node]))
    tree = with_straight_paths(graph, tree, np.vstack([upward, onward]))

    # Once a key pass is raised, another may take its place.
    tried_levels = np.full(len(tree.nodes), -np.inf)
    for _ in range(MOST_ROUNDS):
        peaks = np.flatnonzero((tree.depths(graph.heights) >= smallest_depths) & (tree.levels > tried_levels))
        if not len(peaks):
            break
        tried_levels[peaks] = tree.levels[peaks]
        tree = with_straight_paths(graph, tree, _over_key_passes(graph, tree, peaks, radii))
    return tree


def _to_higher_nodes(graph: Graph, search: NeighbourSearch, peaks: Array, radii: Array) -> Array:
    """Pair each of these nodes with the nearest higher one, if that is near: shape (m, 2)."""
    others = search.around_own(min(SEARCHED_NODES, len(graph.points) - 1), peaks).indices
    is_higher = graph.heights[others] > graph.heights[peaks, None]
    nearest_higher = others[np.arange(len(peaks)), is_higher.argmax(axis=1)]
    return _short(graph, np.column_stack([peaks, nearest_higher]), radii)


def _over_key_passes(graph: Graph, tree: PeakTree, peaks: Array, radii: Array) -> Array:
    """Pair the peaks of the two basins at each peak's key pass. They lie on the crest, which a graph may leave."""
    sides = tree.sides[peaks]
    return _short(graph, tree.nodes[sides], radii[sides].min(axis=1))


def over_breaks(graph: Graph, search: NeighbourSearch, nodes: Array) -> Array:
    """Pair those of the nodes whose longer links all go one way with a node the other way.

    Along a line, one gap in 3^degree is so long by chance that no link crosses it.
    """
    space = graph.space
    last_links = np.empty((len(nodes), space.columns))
    is_one_sided = np.ones(len(nodes), bool)
    for block in blocks(len(nodes), rows_per_block(graph.neighbours.shape[1] * space.columns)):
        places = graph.points[nodes[block], None]
        links = space.nearest_image(np.take(graph.points, graph.neighbours[nodes[block]], axis=0), places) - places
        last_links[block] = links[:, -1]
        outer_links = links[:, links.shape[1] // 2 :]
        lengths = norm(outer_links)
        is_one_sided[block] = (dot(outer_links, links[:, -1:]) > SAME_WAY_COSINE * lengths * lengths[:, -1:]).all(
            axis=1
        )
    beyond = space.project(graph.points[nodes[is_one_sided]] - REACH_OVER_BREAK * last_links[is_one_sided])
    pairs = np.column_stack([nodes[is_one_sided], search.around(beyond, 1).indices])
    return pairs[pairs[:, 0] != pairs[:, 1]]


def _short(graph: Graph, pairs: Array, radii: Array) -> Array:
    return pairs[graph.space.distance(*graph.points[pairs.T]) <= LONGEST_SHORTCUT * radii]
