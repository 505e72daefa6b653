"""The peaks of a density on a nearest-neighbour graph, their basins, and the saddles between them."""

from dataclasses import dataclass

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from ..topology import MergeTree, elder_rule, follow

# Of two saddles at one node, that to the higher neighbour comes first. This share of its height breaks the tie.
TIE_BREAK = 1e-10


@dataclass(frozen=True)
class PeakTree(MergeTree):
    """The merge tree of a graph's peaks, with the nodes in their basins. One peak in each connected part never ends."""

    peak_of_node: Array
    nodes: Array  # the node at each peak

    def depths(self, heights: Array) -> Array:
        """Return how far each peak rises above its key saddle, given the nodes' heights."""
        return heights[self.nodes] - self.levels


def linked_peak_tree(heights: Array, neighbours: Array) -> PeakTree:
    """Send each node to its nearest higher neighbour until it reaches a peak, and join the peaks by the elder rule."""
    uphill = np.empty(len(heights), np.intp)
    _nearest_higher(heights, neighbours, uphill)
    nodes, peak_of_node = np.unique(follow(uphill), return_inverse=True)
    tree = elder_rule(heights[nodes], *_saddles(heights, neighbours, peak_of_node, len(nodes)))
    return PeakTree(**vars(tree), peak_of_node=peak_of_node, nodes=nodes)


@compiled
def _nearest_higher(heights: Array, neighbours: Array, uphill: Array) -> None:
    for node in range(len(heights)):
        uphill[node] = node
        for other in neighbours[node]:
            if heights[other] > heights[node]:
                uphill[node] = other
                break


def _saddles(heights: Array, neighbours: Array, peak_of_node: Array, peak_count: int) -> tuple[Array, Array]:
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
    latest_saddle: Array,
    sides: Array,
    levels: Array,
) -> int:
    """Take the basins in turn, and keep the highest edge from each to every other. Return the number kept."""
    for node, peak in enumerate(peak_of_node):
        by_basin[next_place[peak]] = node
        next_place[peak] += 1
    count = 0
    for peak in range(len(latest_saddle)):
        first_saddle = count
        for node in by_basin[starts[peak] : starts[peak + 1]]:
            for other in neighbours[node]:
                other_peak = peak_of_node[other]
                if other_peak == peak:
                    continue
                level = min(heights[node], heights[other]) + TIE_BREAK * abs(heights[node] - heights[other])
                if latest_saddle[other_peak] < first_saddle:
                    latest_saddle[other_peak] = count
                    sides[count, 0] = peak
                    sides[count, 1] = other_peak
                    levels[count] = level
                    count += 1
                levels[latest_saddle[other_peak]] = max(levels[latest_saddle[other_peak]], level)
    return count
