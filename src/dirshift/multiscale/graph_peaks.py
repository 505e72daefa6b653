"""The peaks of a density on a nearest-neighbour graph, their basins, and the passes between them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from ..neighbours import bridges
from ..spaces import Space
from ..sphere import generic_direction
from ..topology import MergeTree, elder_rule, follow

# Of two passes at one node, that to the higher neighbour comes first. This share of its height breaks the tie.
TIE_BREAK = 1e-10
# Along a straight path, the density is evaluated at these shares of the way.
STOPS = np.arange(1, 8) / 8
# Gives a direction to the midpoint of opposite points.
OFF_MIDDLE = 1e-12


class Graph(NamedTuple):
    """Points with a log density, each linked to its nearest others."""

    space: Space
    points: Array
    heights: Array
    neighbours: Array  # (m, degree), nearest first
    log_density: Callable[[Array], Array]  # at any other places


@dataclass(frozen=True)
class PeakTree(MergeTree):
    """The merge tree of a graph's peaks, with the nodes in their basins. One peak in each connected part never ends."""

    peak_of_node: Array
    nodes: Array  # the node at each peak
    seniority: Array  # the peaks' heights, with seeds raised above all others

    def depths(self, heights: Array) -> Array:
        """Return how far each peak rises above its key pass, given the nodes' heights."""
        return heights[self.nodes] - self.levels


def peak_tree(graph: Graph, seed_of_node: Array | None = None) -> PeakTree:
    """Return the `linked_peak_tree`, with straight paths between the parts of the graph that have no link."""
    tree = linked_peak_tree(graph.heights, graph.neighbours, seed_of_node)
    is_connected = np.count_nonzero(tree.elders < 0) == 1
    return tree if is_connected else with_straight_paths(graph, tree, _across_gaps(graph, tree))


def linked_peak_tree(heights: Array, neighbours: Array, seed_of_node: Array | None = None) -> PeakTree:
    """Send each node to its nearest higher neighbour until it reaches a peak, and join the peaks by the elder rule.

    Nodes may be given to seeds, numbered from 0, or else have -1. Seed i is then peak i, and higher than all others.
    """
    uphill = np.empty(len(heights), np.intp)
    _nearest_higher(heights, neighbours, uphill)
    seed_nodes = np.empty(0, np.intp)
    if seed_of_node is not None:
        seeded = np.flatnonzero(seed_of_node >= 0)
        highest_first = seeded[np.argsort(-heights[seeded])]
        seed_nodes = highest_first[np.unique(seed_of_node[highest_first], return_index=True)[1]]
        uphill[seeded] = seed_nodes[seed_of_node[seeded]]

    is_other_peak = uphill == np.arange(len(uphill))
    is_other_peak[seed_nodes] = False
    nodes = np.concatenate([seed_nodes, np.flatnonzero(is_other_peak)])
    number_of_node = np.empty(len(uphill), np.intp)
    number_of_node[nodes] = np.arange(len(nodes))
    peak_of_node = number_of_node[follow(uphill)]
    seniority = heights[nodes]
    seniority[: len(seed_nodes)] += np.ptp(seniority) + 1
    return _joined(peak_of_node, nodes, seniority, *_passes(heights, neighbours, peak_of_node, len(nodes)))


def with_straight_paths(graph: Graph, tree: PeakTree, ends: Array) -> PeakTree:
    """Return the tree that results if the geodesic between each pair of nodes, `ends[i]`, may be a pass too."""
    space = graph.space
    ends = ends[np.not_equal(*tree.peak_of_node[ends.T])]  # a path within a basin is no pass
    first, second = graph.points[ends.T]
    chords = space.nearest_image(second, first) - first + OFF_MIDDLE * generic_direction(space.columns)
    stops = space.project(first + np.multiply.outer(STOPS, chords))
    lowest_between = graph.log_density(stops.reshape(-1, space.columns)).reshape(stops.shape[:2]).min(axis=0)
    path_levels = np.minimum(graph.heights[ends].min(axis=1), lowest_between)

    has_ended = tree.elders >= 0
    sides = np.vstack([tree.sides[has_ended], tree.peak_of_node[ends]])
    levels = np.concatenate([tree.levels[has_ended], path_levels])
    return _joined(tree.peak_of_node, tree.nodes, tree.seniority, sides, levels)


def _joined(peak_of_node: Array, nodes: Array, seniority: Array, sides: Array, levels: Array) -> PeakTree:
    tree = elder_rule(seniority, sides, levels)
    return PeakTree(**vars(tree), peak_of_node=peak_of_node, nodes=nodes, seniority=seniority)


@compiled
def _nearest_higher(heights: Array, neighbours: Array, uphill: Array) -> None:
    for node in range(len(heights)):
        uphill[node] = node
        for other in neighbours[node]:
            if heights[other] > heights[node]:
                uphill[node] = other
                break


def _passes(heights: Array, neighbours: Array, peak_of_node: Array, peak_count: int) -> tuple[Array, Array]:
    """Return pairs of peaks whose basins touch, with the level of an edge between them. The highest is among them."""
    # Only the part that gets written takes memory.
    sides = np.empty((neighbours.size, 2), np.intp)
    levels = np.empty(neighbours.size)
    starts = np.append(0, np.cumsum(np.bincount(peak_of_node)))
    scratch = starts.copy(), np.empty(len(peak_of_node), np.intp), np.full(peak_count, -1)
    count = _highest_edges(heights, neighbours, peak_of_node, starts, *scratch, sides, levels)
    return sides[:count], levels[:count]


@compiled
def _highest_edges(
    heights: Array,
    neighbours: Array,
    peak_of_node: Array,
    starts: Array,
    next_place: Array,
    by_basin: Array,
    latest_pass: Array,
    sides: Array,
    levels: Array,
) -> int:
    """Take the basins in turn, and keep the highest edge from each to every other. Return the number kept."""
    for node, peak in enumerate(peak_of_node):
        by_basin[next_place[peak]] = node
        next_place[peak] += 1
    count = 0
    for peak in range(len(latest_pass)):
        first_pass = count
        for node in by_basin[starts[peak] : starts[peak + 1]]:
            for other in neighbours[node]:
                other_peak = peak_of_node[other]
                if other_peak == peak:
                    continue
                level = min(heights[node], heights[other]) + TIE_BREAK * abs(heights[node] - heights[other])
                if latest_pass[other_peak] < first_pass:
                    latest_pass[other_peak] = count
                    sides[count, 0] = peak
                    sides[count, 1] = other_peak
                    levels[count] = level
                    count += 1
                levels[latest_pass[other_peak]] = max(levels[latest_pass[other_peak]], level)
    return count


def _across_gaps(graph: Graph, tree: PeakTree) -> Array:
    """Return pairs of nodes that join the graph's components."""
    roots = tree.cut(tree.parents < 0)
    distinct_roots, component_of_peak = np.unique(roots, return_inverse=True)
    return bridges(graph.space, graph.points, component_of_peak[tree.peak_of_node], tree.nodes[distinct_roots])
