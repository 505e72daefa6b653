"""The connected components of a graph, and the short edges that would join them."""

import math

import numpy as np

from .._base.checks import Array
from .._base.compiling import inlined
from .._base.labels import members_of
from ..spaces import Space
from .euclidean import EuclideanSearch

# Each component is represented by so many points. With twice as many neighbours, each has some in other components.
REPRESENTATIVES = 16
# The number of times that the search for the closest pair of two sets alternates between them.
CLOSEST_PAIR_ROUNDS = 2


def connected_components(count: int, edges: Array) -> Array:
    """Return the component of each of `count` nodes, numbered in order of their first nodes."""
    if not len(edges):  # the usual case, which spares loading SciPy
        return np.arange(count)
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), (count, count))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.intp)


@inlined
def root_of(links: Array, node: int) -> int:
    """Find the root in a disjoint-set forest, and halve the path to it."""
    while links[node] != node:
        links[node] = links[links[node]]
        node = links[node]
    return node


def bridges(space: Space, points: Array, component_of_point: Array) -> Array:
    """Return pairs of close points between neighbouring components, enough to join all: shape (pairs, 2)."""
    found = [np.empty((0, 2), np.intp)]
    while count := component_of_point.max():
        members = members_of(component_of_point)
        pairs = _neighbouring_pairs(space, points, component_of_point, members)
        searches = [EuclideanSearch(points[own], space) for own in members]
        for end in (0, 1) * CLOSEST_PAIR_ROUNDS:
            for component, own in enumerate(members_of(component_of_point[pairs[:, end]])):
                if len(own):
                    nearest = searches[component].around(points[pairs[own, 1 - end]], 1).indices[:, 0]
                    pairs[own, end] = members[component][nearest]
        found.append(pairs)
        component_of_point = connected_components(count + 1, component_of_point[pairs])[component_of_point]
    return np.vstack(found)


def _neighbouring_pairs(space: Space, points: Array, component_of_point: Array, members: list[Array]) -> Array:
    """Return the closest representatives of each two components that have neighbouring ones."""
    chosen = np.concatenate([own[:: math.ceil(len(own) / REPRESENTATIVES)] for own in members])
    k = min(2 * REPRESENTATIVES, len(chosen) - 1)
    neighbours = EuclideanSearch(points[chosen], space).around_own(k)
    pairs = np.column_stack([np.repeat(chosen, k), chosen[neighbours.indices.ravel()]])
    components = np.sort(component_of_point[pairs], axis=1)
    crossing = np.flatnonzero(components[:, 0] != components[:, 1])
    closest_first = crossing[np.argsort(neighbours.distances.ravel()[crossing], kind="stable")]
    keys = components[closest_first] @ [len(members), 1]
    return pairs[closest_first[np.unique(keys, return_index=True)[1]]]
