"""Exact nearest neighbours among unit vectors of many columns, by cosines in single precision. No tree helps there."""

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.threads import blocks, for_blocks, map_in_threads, serial_blas
from .base import Neighbours, NeighbourSearch

# The number of queries that one matrix product compares with all points.
QUERIES_PER_BLOCK = 256
# Among the points themselves, it compares two tiles of this size, whose products fit in the cache.
TILE = 512
# First bounds on the cosines of the k nearest come from the points at this stride,
SAMPLE_STEP = 16
# and from the nearest point in each of this number of groups.
GROUPS = 256


class CosineSearch(NeighbourSearch):
    """A search among unit vectors in float32. Each query keeps its largest cosines in a heap."""

    def __init__(self, points: Array) -> None:
        self.points = points

    def around(self, Y: Array, k: int) -> Neighbours:
        return self._search(Y, k, left_out=np.full(len(Y), -1))

    def around_own(self, k: int, own: Array | None = None) -> Neighbours:
        if own is not None:
            return self._search(self.points[own], k, left_out=own)
        if len(self.points) < SAMPLE_STEP * GROUPS:  # too few for a first bound
            return self._search(self.points, k, left_out=np.arange(len(self.points)))
        found = self._search_by_tiles(k)
        short = np.flatnonzero((found.indices < 0).any(axis=1))  # their bounds were too high
        found.indices[short], found.distances[short] = self.around_own(k, short)
        return found

    def _search(self, Y: Array, k: int, left_out: Array) -> Neighbours:
        cosines = np.empty((len(Y), k), np.float32)
        indices = np.zeros((len(Y), k), np.int32)

        def search(block: slice) -> None:
            products = Y[block] @ self.points.T
            cosines[block] = _exceeded_by(products, k + 1)
            _keep_largest(products, left_out[block], cosines[block], indices[block])
            _sort_rows(cosines[block], indices[block])

        with serial_blas():
            for_blocks(search, len(Y), QUERIES_PER_BLOCK)
        return Neighbours(indices, chords(cosines))

    def _search_by_tiles(self, k: int) -> Neighbours:
        """Search around every point. A pair's product serves both of its points, which halves the work."""
        points = self.points
        cosines = np.repeat(self._likely_bounds(k), k, axis=1)
        indices = np.full((len(points), k), -1, np.int32)
        tiles = blocks(len(points), TILE)

        def compare(pair: tuple[slice, slice]) -> None:
            rows, columns = pair
            products = points[rows] @ points[columns].T
            _keep_largest_both_ways(products, rows.start, columns.start, cosines[columns, 0].copy(), cosines, indices)

        with serial_blas():
            # As in a tournament, each tile is in one pair of a round, so no two threads touch one heap.
            for round_number in range(len(tiles)):
                pairs = [(one, (round_number - one) % len(tiles)) for one in range(len(tiles))]
                map_in_threads(compare, [(tiles[one], tiles[other]) for one, other in pairs if one <= other])
        for_blocks(lambda block: _sort_rows(cosines[block], indices[block]), len(points), TILE)
        return Neighbours(indices, chords(np.maximum(cosines, -1)))

    def _likely_bounds(self, k: int) -> Array:
        """Return a column of cosines that about 2k neighbours of each point exceed, judged from a sample."""
        sample = np.ascontiguousarray(self.points[::SAMPLE_STEP])
        bounds = np.empty((len(self.points), 1), np.float32)

        def work(block: slice) -> None:
            bounds[block] = _exceeded_by(self.points[block] @ sample.T, 2 * k // SAMPLE_STEP + 2)

        with serial_blas():
            for_blocks(work, len(self.points), QUERIES_PER_BLOCK)
        return bounds


def linked_distances(points: Array, Y: Array, indices: Array) -> Array:
    """Return the distance from each row i of Y to `points[indices[i]]`. Differences keep the digits of close pairs."""
    distances = np.empty(indices.shape, np.float32)
    indices = np.ascontiguousarray(indices)

    def work(block: slice) -> None:
        _linked_distances(points, Y[block], indices[block], distances[block])

    for_blocks(work, len(Y), QUERIES_PER_BLOCK)
    return distances


def _exceeded_by(products: Array, count: int) -> Array:
    """Return a column of bounds, each below at least `count` values of its row. They spare most work on the heaps."""
    members = products.shape[1] // GROUPS
    if not members or count > GROUPS:
        return np.full((len(products), 1), -np.inf)
    largest = products[:, : members * GROUPS].reshape(-1, members, GROUPS).max(axis=1)
    return np.nextafter(np.partition(largest, -count, axis=1)[:, -count, None], -np.inf)


def _sort_rows(cosines: Array, indices: Array) -> None:
    """Put the largest cosine of each row first, in place."""
    order = np.argsort(-cosines, axis=1)
    cosines[:] = np.take_along_axis(cosines, order, axis=1)
    indices[:] = np.take_along_axis(indices, order, axis=1)


def chords(cosines: Array) -> Array:
    """Return the distances between unit vectors that have these cosines."""
    return np.sqrt(np.maximum(2 - 2 * cosines, 0))


@compiled
def _keep_largest(products: Array, left_out: Array, heaps: Array, indices: Array) -> None:
    """Offer each row of `products` to that query's heap, whose root is the smallest value that it keeps."""
    for i in range(len(products)):
        row = products[i]
        smallest = heaps[i, 0]
        for j in range(len(row)):
            if row[j] > smallest and j != left_out[i]:
                _replace_root(heaps[i], indices[i], row[j], j)
                smallest = heaps[i, 0]


@compiled
def _keep_largest_both_ways(
    products: Array, first_row: int, first_column: int, smallest_of_column: Array, heaps: Array, indices: Array
) -> None:
    """Offer each product to the heaps of both of its points. Within one tile, only those above the diagonal count."""
    rows, columns = products.shape
    for i in range(rows):
        row = products[i]
        point = first_row + i
        smallest = heaps[point, 0]
        for j in range(i + 1 if first_row == first_column else 0, columns):
            if row[j] > smallest:
                _replace_root(heaps[point], indices[point], row[j], first_column + j)
                smallest = heaps[point, 0]
            if row[j] > smallest_of_column[j]:
                _replace_root(heaps[first_column + j], indices[first_column + j], row[j], point)
                smallest_of_column[j] = heaps[first_column + j, 0]


@inlined
def _replace_root(heap: Array, indices: Array, value: float, index: int) -> None:
    place = 0
    child = 1
    while child < len(heap):
        if child + 1 < len(heap):
            child += heap[child + 1] < heap[child]
        if heap[child] >= value:
            break
        heap[place] = heap[child]
        indices[place] = indices[child]
        place = child
        child = 2 * place + 1
    heap[place] = value
    indices[place] = index


@compiled
def _linked_distances(points: Array, Y: Array, indices: Array, distances: Array) -> None:
    for i in range(len(Y)):
        for j, other in enumerate(indices[i]):
            total = np.float32(0)
            for column in range(Y.shape[1]):
                difference = Y[i, column] - points[other, column]
                total += difference * difference
            distances[i, j] = np.sqrt(total)
