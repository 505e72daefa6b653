"""The connected components of a graph, and the short edges that would join them."""

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..spaces import Space
from .euclidean import EuclideanSearch

# The number of times that the search for the closest pair of two sets alternates between them.
CLOSEST_PAIR_ROUNDS = 2


def connected_components(count: int, edges: Array) -> Array:
    """Return the component of each of `count` nodes, numbered in order of their first nodes."""
    if not len(edges):  # the usual case, which spares loading SciPy
        return np.arange(count)
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), (count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.intp)


def bridges(space: Space, points: Array, component_of_point: Array, hubs: Array) -> Array:
    """Return pairs of close points that join all components of a graph: shape (components - 1, 2).

    Component i holds the point `hubs[i]`. The pairs follow a minimum spanning tree of those.
    """
    members = members_of(component_of_point)
    searches = [EuclideanSearch(points[own], space) for own in members]

    def closest(component: int, to_point: int) -> int:
        return int(members[component][searches[component].around(points[to_point][None], 1).indices.item()])

    pairs = []
    for first, second in _spanning_tree(space, points[hubs]):
        near_end = hubs[first]
        for _ in range(CLOSEST_PAIR_ROUNDS):
            far_end = closest(second, near_end)
            near_end = closest(first, far_end)
        pairs.append((near_end, far_end))
    return np.array(pairs)


def _spanning_tree(space: Space, points: Array) -> list[tuple[int, int]]:
    """Return the edges of the minimum spanning tree, by Prim's algorithm, which stores no table of distances."""
    is_outside = np.ones(len(points), bool)
    gaps = np.full(len(points), np.inf)
    nearest_inside = np.zeros(len(points), int)
    edges = []
    newest = 0
    for _ in range(len(points) - 1):
        is_outside[newest] = False
        distances = space.distance(points, points[newest])
        nearest_inside[distances < gaps] = newest
        gaps = np.where(is_outside, np.minimum(gaps, distances), np.inf)
        newest = int(np.argmin(gaps))
        edges.append((int(nearest_inside[newest]), newest))
    return edges
