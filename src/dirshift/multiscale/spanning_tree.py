"""The minimum spanning tree of the mutual reachability distance, by Boruvka's algorithm.

That distance is the largest of two observations' radii and their stretched distance, as in HDBSCAN (Campello,
Moulavi and Sander 2013). Of two edges that are equal in it, the shorter comes first.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from ..neighbours import bridges, connected_components
from ..sphere import norm
from .density import Density


class Edges(NamedTuple):
    """Edges in order of their mutual reachability distance."""

    ends: Array  # (m, 2)
    radii: Array


def spanning_edges(density: Density) -> Edges:
    """Return edges that include the tree's. They come from the graph of neighbours, with its gaps bridged."""
    space, points, radii, stretches = density.space, density.points, density.radii, density.stretches
    found = []
    component_of_point = np.arange(len(points))
    while len(best := _best_edges(density, stretches, component_of_point)):
        found.append(best)
        merged = connected_components(component_of_point.max() + 1, component_of_point[best])
        component_of_point = merged[component_of_point]
    ends = np.vstack([*found, bridges(space, points, component_of_point)])
    first, second = points[ends.T]
    lengths = norm(space.nearest_image(first, second) - second)
    edge_radii = np.maximum(radii[ends].max(axis=1), lengths * stretches[ends].min(axis=1))
    order = np.lexsort((lengths, edge_radii))
    return Edges(ends[order], edge_radii[order])


def _best_edges(density: Density, stretches: Array, component_of_point: Array) -> Array:
    """Return the first edge that leaves each component, if it has one."""
    count = component_of_point.max() + 1
    ends = np.full((count, 2), -1)
    keys = np.full((count, 2), np.inf)
    _find_best_edges(*density.neighbours, density.radii, stretches, component_of_point, keys, ends)
    return ends[ends[:, 0] >= 0]


@compiled
def _find_best_edges(
    indices: Array, distances: Array, radii: Array, stretches: Array, components: Array, keys: Array, ends: Array
) -> None:
    for i in range(len(indices)):
        for rank in range(indices.shape[1]):
            j = indices[i, rank]
            if components[i] == components[j]:
                continue
            length = distances[i, rank]
            radius = max(radii[i], radii[j], length * min(stretches[i], stretches[j]))
            for own in (components[i], components[j]):
                if radius < keys[own, 0] or (radius == keys[own, 0] and length < keys[own, 1]):
                    keys[own, 0] = radius
                    keys[own, 1] = length
                    ends[own, 0] = i
                    ends[own, 1] = j
