"""Nearest neighbours within a space, and the graphs that they make."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks, for_blocks, serial_blas
from ..spaces import Space
from .kd_tree import BoxTree
from .radius import kd_tree, nearest, rows_per_block, squared_distances

# With more columns than this, the tree is slower than comparing all pairs by matrix products.
MOST_BOX_COLUMNS = 16
# For up to so many points and queries, any tree is quick, and SciPy's spares a first run the compiling of ours.
FEW_POINTS = 2000
# A block of queries to a k-d tree asks for about so many neighbours in all.
NEIGHBOURS_PER_BLOCK = 2**16
# The search for the closest pair of two sets goes to and fro so many times.
CLOSEST_PAIR_ROUNDS = 2


class Neighbours(NamedTuple):
    """The k nearest points to each of m places, nearest first. Both arrays have shape (m, k)."""

    indices: Array
    distances: Array  # in a straight line, to the nearest image


class _SciPyTree:
    """SciPy's k-d tree, asked as a `BoxTree` is."""

    def __init__(self, points: Array) -> None:
        self.tree = kd_tree(points)

    def query(self, Y: Array, skipped: int, indices: Array, distances: Array) -> None:
        count = skipped + indices.shape[1]
        if count > self.tree.n:  # it would fill in points that do not exist
            raise ValueError(f"cannot find {count} neighbours among {self.tree.n} points")
        distances[:], indices[:] = self.tree.query(Y, range(skipped + 1, count + 1))


class NeighbourSearch:
    """Exact nearest neighbours among some points. A caller with many `queries` says so, and gets the faster tree."""

    def __init__(self, space: Space, points: Array, queries: int = 0) -> None:
        self.points = points
        self.images = space.all_images(points)
        tree_class = _SciPyTree if max(len(points), queries) <= FEW_POINTS else BoxTree
        self.tree = tree_class(self.images) if space.columns <= MOST_BOX_COLUMNS else None

    def around(self, Y: Array, k: int) -> Neighbours:
        """Return the k points nearest to each row of Y."""
        return self._search(Y, k, skipped=0)

    def around_own(self, own: Array | slice, k: int) -> Neighbours:
        """Return the k other points nearest to each of `points[own]`."""
        return self._search(self.points[own], k, skipped=1)

    def _search(self, Y: Array, k: int, skipped: int) -> Neighbours:
        found = Neighbours(np.empty((len(Y), k), np.int32), np.empty((len(Y), k), np.float32))

        def search(block: slice) -> None:
            indices, distances = found.indices[block], found.distances[block]
            if self.tree is not None:
                self.tree.query(Y[block], skipped, indices, distances)
            else:
                distances[:], indices[:] = (part[:, skipped:] for part in nearest(self.images, Y[block], skipped + k))
            if self.images is not self.points:
                indices %= len(self.points)

        if self.tree is None:
            with serial_blas():
                for_blocks(search, len(Y), rows_per_block(len(self.images)))
        else:
            for_blocks(search, len(Y), NEIGHBOURS_PER_BLOCK // k + 1)
        return found


def local_order(points: Array) -> Array:
    """Return an order that keeps close points together. Work on a large graph then stays in the processor's cache."""
    if len(points) <= FEW_POINTS or points.shape[1] > MOST_BOX_COLUMNS:
        return np.arange(len(points))
    return BoxTree(points).order


def pairs_in_balls(space: Space, points: Array, radii: Array) -> Array:
    """Return the pairs (i, j) for which point j lies strictly within `radii[i]` of point i: shape (m, 2)."""
    images = space.all_images(points)
    pairs = []
    for block in blocks(len(points), rows_per_block(len(images))):
        centres, inside = np.nonzero(squared_distances(points[block], images) < radii[block, None] ** 2)
        pairs.append(np.column_stack([block.start + centres, inside % len(points)]))
    return np.vstack(pairs)


def bridges(space: Space, points: Array, component_of_point: Array, hubs: Array) -> Array:
    """Return pairs of close points that join all components of a graph: shape (components - 1, 2).

    Component i holds the point `hubs[i]`. The pairs follow a minimum spanning tree of those.
    """
    order = np.argsort(component_of_point, kind="stable")
    members = np.split(order, np.cumsum(np.bincount(component_of_point))[:-1])
    searches = [NeighbourSearch(space, points[own]) for own in members]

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
