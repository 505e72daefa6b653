"""Exact nearest neighbours in any space: by a k-d tree in few columns, and otherwise by brute force."""

from contextlib import nullcontext
from typing import Any

import numpy as np

from .._base.checks import Array
from .._base.threads import for_blocks, serial_blas
from ..spaces import Space
from ..sphere import norm, squared_norm
from .base import Neighbours, NeighbourSearch
from .kd_tree import KDTree
from .pairwise import rows_per_block, squared_distances

# With more columns, a k-d tree is slower than comparing all pairs by matrix products, which costs n^2.
MAX_TREE_COLUMNS = 16
# Up to this number of points and queries any tree is quick, and SciPy's spares a first run the compiling of ours.
MAX_SMALL_SIZE = 2000
# The number of neighbours that one block of queries asks a tree for.
NEIGHBOURS_PER_BLOCK = 2**16
# Inner products cannot rank points that are closer than this share of their length.
MIN_RESOLVED_DISTANCE = 1e-5


class _SciPyTree:
    """SciPy's k-d tree, with the `query` of ours."""

    def __init__(self, points: Array) -> None:
        from scipy import spatial  # slow to load, and clustering at one bandwidth never needs it

        self.tree = spatial.KDTree(points)

    def query(self, Y: Array, skipped: int, indices: Array, distances: Array) -> None:
        ranks = range(skipped + 1, skipped + indices.shape[1] + 1)
        distances[:], indices[:] = self.tree.query(Y, ranks)


class _BruteForce:
    """A comparison of all pairs, with the same `query`."""

    def __init__(self, points: Array) -> None:
        self.points = points

    def query(self, Y: Array, skipped: int, indices: Array, distances: Array) -> None:
        points = self.points
        count = skipped + indices.shape[1]
        closest = np.argpartition(squared_norm(points) / 2 - Y @ points.T, count - 1)[:, :count]
        lengths = norm(points[closest] - Y[:, None])
        is_unresolved = lengths.max(axis=1) < MIN_RESOLVED_DISTANCE * norm(Y)
        if is_unresolved.any():
            squares = squared_distances(Y[is_unresolved], points)
            closest[is_unresolved] = np.argpartition(squares, count - 1)[:, :count]
            lengths = norm(points[closest] - Y[:, None])
        order = np.argsort(lengths, kind="stable")[:, skipped:]
        indices[:] = np.take_along_axis(closest, order, axis=1)
        distances[:] = np.take_along_axis(lengths, order, axis=1)


class EuclideanSearch(NeighbourSearch):
    """A search in double precision.

    Parameters
    ----------
    points : ndarray of shape (n, columns)
    space : Space, optional
        If it is given, the distance to a point is that to its nearest image.
    queries : int
        The number of queries to expect, if it exceeds n.
    dtype : type
        Of the distances that are returned. Single precision halves the memory of a large graph.
    """

    def __init__(self, points: Array, space: Space | None = None, queries: int = 0, dtype: Any = np.float32) -> None:
        self.points = points
        self.indexed = points if space is None else space.all_images(points)
        self.dtype = dtype
        self.index: KDTree | _SciPyTree | _BruteForce
        if points.shape[1] > MAX_TREE_COLUMNS:
            self.index = _BruteForce(self.indexed)
        elif max(len(points), queries) > MAX_SMALL_SIZE and dtype is np.float32:  # ours is compiled for that alone
            self.index = KDTree(self.indexed)
        else:
            self.index = _SciPyTree(self.indexed)

    def around(self, Y: Array, k: int) -> Neighbours:
        return self._search(Y, k, skipped=0)

    def around_own(self, k: int, own: Array | None = None) -> Neighbours:
        return self._search(self.points if own is None else self.points[own], k, skipped=1)

    def _search(self, Y: Array, k: int, skipped: int) -> Neighbours:
        """Return the k neighbours that follow the `skipped` nearest."""
        if skipped + k > len(self.indexed):
            raise ValueError(f"cannot find {skipped + k} neighbours among {len(self.indexed)} points")
        found = Neighbours(np.empty((len(Y), k), np.int32), np.empty((len(Y), k), self.dtype))

        def search(block: slice) -> None:
            self.index.query(Y[block], skipped, found.indices[block], found.distances[block])
            found.indices[block] %= len(self.points)  # from an image to its point

        uses_blas = isinstance(self.index, _BruteForce)
        block_size = rows_per_block(len(self.indexed)) if uses_blas else NEIGHBOURS_PER_BLOCK // k + 1
        with serial_blas() if uses_blas else nullcontext():
            for_blocks(search, len(Y), block_size)
        return found


def nearest(points: Array, Y: Array, k: int) -> Neighbours:
    """Return the k points nearest to each row of Y, with distances in double precision."""
    return EuclideanSearch(points, dtype=np.float64).around(Y, k)


def local_order(points: Array) -> Array:
    """Return an order that keeps close points together. Work on a large graph then stays in the processor's cache."""
    if len(points) <= MAX_SMALL_SIZE or points.shape[1] > MAX_TREE_COLUMNS:
        return np.arange(len(points))
    return KDTree(points).order
