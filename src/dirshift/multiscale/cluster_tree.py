"""The cluster tree: the components of the density's level sets, and the saddles at which they merge."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from ..neighbours import connected_components, root_of
from .density import Density
from .spanning_tree import spanning_edges


class Saddles(NamedTuple):
    """The merges of two components that both have the minimum size, highest first. Side 0 is the larger."""

    edges: Array  # the index of each one's edge in the spanning tree
    radii: Array  # its mutual reachability distance
    levels: Array
    points: Array  # the midpoints of the edges
    starts: Array  # (saddles, 2) where each side begins in the leaf order
    sizes: Array  # (saddles, 2)


class ClusterTree(NamedTuple):
    """A dendrogram whose leaves are the observations.

    In the leaf order, the smaller component of each merge follows the larger. So every component is a run of
    leaves, and any first part of that run is connected, and lies around its peak.
    """

    leaves: Array  # the observation at each position
    positions: Array  # of each observation
    link_levels: Array  # the level at which each leaf joins the one before it
    ends: Array  # (n - 1, 2) the edges of the spanning tree
    saddles: Saddles

    def run(self, start: int, size: int) -> Array:
        """Return the observations of a component."""
        return self.leaves[start : start + size]

    def parts(self, cut_saddles: Array) -> Array:
        """Return the part of each observation, when the spanning tree is cut at some saddles."""
        return connected_components(len(self.leaves), np.delete(self.ends, self.saddles.edges[cut_saddles], axis=0))

    def merge_levels(self, peak: int, observations: Array) -> Array:
        """Return the level at which each observation joins the component of `peak`, which must be among them."""
        order = np.argsort(self.positions[observations])
        ascending = self.positions[observations[order]]
        between = np.minimum.reduceat(self.link_levels[: ascending[-1] + 1], ascending[:-1] + 1)
        own = np.searchsorted(ascending, self.positions[peak])
        levels = np.full(len(observations), np.inf)
        levels[order[own + 1 :]] = np.minimum.accumulate(between[own:])
        levels[order[:own][::-1]] = np.minimum.accumulate(between[:own][::-1])
        return levels


def build_cluster_tree(density: Density, min_component: int) -> ClusterTree:
    """Join the observations along the spanning tree, from the highest level down."""
    space, points = density.space, density.points
    n = len(points)
    edges = spanning_edges(density)
    merges = np.empty((n - 1, 5), np.intp)
    leaves = np.empty(n, np.intp)
    components = np.arange(n), np.ones(n, np.intp), np.arange(n), np.empty(n, np.intp)
    _kruskal(edges.ends, density.radii, *components, merges, leaves)
    used, heads, sizes = merges[:, 0], merges[:, 1:3], merges[:, 3:]
    ends = edges.ends[used]
    levels = density.level_of(edges.radii[used])
    positions = np.empty(n, np.intp)
    positions[leaves] = np.arange(n)
    link_levels = np.full(n, -np.inf)
    link_levels[positions[heads[:, 1]]] = levels

    kept = np.flatnonzero(sizes[:, 1] >= min_component)
    midpoints = points_between(density, ends[kept], 0.5) if len(kept) else np.empty((0, space.columns))
    saddles = Saddles(kept, edges.radii[used[kept]], levels[kept], midpoints, positions[heads[kept]], sizes[kept])
    return ClusterTree(leaves, positions, link_levels, ends, saddles)


def points_between(density: Density, pairs: Array, share: float) -> Array:
    """Return the points of the space nearest to that share of the way along the chord of each pair of observations."""
    starts, ends = density.points[pairs.T]
    chords = density.space.nearest_image(ends, starts) - starts
    return density.space.project_means(starts + share * chords, starts)


@compiled
def _kruskal(
    ends: Array, radii: Array, parents: Array, sizes: Array, lasts: Array, nexts: Array, merges: Array, leaves: Array
) -> None:
    """Record each merge's edge, and the first leaves and the sizes of its sides. A component is a linked list."""
    count = 0
    larger = 0
    for edge in range(len(ends)):
        first = root_of(parents, ends[edge, 0])
        second = root_of(parents, ends[edge, 1])
        if first == second:
            continue
        is_first_larger = sizes[first] > sizes[second] or (
            sizes[first] == sizes[second] and radii[first] < radii[second]
        )
        larger, smaller = (first, second) if is_first_larger else (second, first)
        merges[count, 0] = edge
        merges[count, 1] = larger
        merges[count, 2] = smaller
        merges[count, 3] = sizes[larger]
        merges[count, 4] = sizes[smaller]
        count += 1
        parents[smaller] = larger
        sizes[larger] += sizes[smaller]
        nexts[lasts[larger]] = smaller
        lasts[larger] = lasts[smaller]
    leaves[0] = larger
    for position in range(1, len(leaves)):
        leaves[position] = nexts[leaves[position - 1]]
