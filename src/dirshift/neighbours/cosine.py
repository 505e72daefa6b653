"""Nearest neighbours among unit vectors of many columns, in single precision. No tree helps there."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from math import isqrt

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.threads import for_blocks, map_in_threads, serial_blas
from .search import Neighbours

# One matrix product compares so many queries with all points.
QUERIES_PER_BLOCK = 256
# Among the points themselves, it compares two tiles of so many. Their products fit in the cache.
TILE = 512
SAMPLE_STEP = 16  # one point in so many gives a first bound
# A first bound on the k nearest comes from the nearest in each of so many groups of points.
GROUPS = 256
# The approximate search sorts m points into about sqrt(m) cells, and looks into this many of them for each query.
PROBED_CELLS = 12
CELL_ROUNDS = 8


def exact_neighbours(points: Array, Y: Array, k: int, own: Array | None = None) -> Neighbours:
    """Return the k points nearest to each row of Y. If Y is `points[own]`, each leaves itself out."""
    cosines = np.empty((len(Y), k), np.float32)
    indices = np.zeros((len(Y), k), np.int32)
    left_out = np.full(len(Y), -1) if own is None else own

    def search(block: slice) -> None:
        products = Y[block] @ points.T
        cosines[block] = _exceeded_by(products, k + 1)
        _keep_largest(products, left_out[block], cosines[block], indices[block])
        order = np.argsort(-cosines[block], axis=1)
        cosines[block] = np.take_along_axis(cosines[block], order, axis=1)
        indices[block] = np.take_along_axis(indices[block], order, axis=1)

    with serial_blas():
        for_blocks(search, len(Y), QUERIES_PER_BLOCK)
    return Neighbours(indices, _chords(cosines))


def own_neighbours(points: Array, k: int) -> Neighbours:
    """Return the k other points that are nearest to each. A pair's product serves both, which halves the work."""
    if len(points) < SAMPLE_STEP * GROUPS:  # too few for a bound
        return exact_neighbours(points, points, k, own=np.arange(len(points)))
    cosines = np.repeat(_likely_bounds(points, k), k, axis=1)
    indices = np.full((len(points), k), -1, np.int32)
    tiles = [slice(start, start + TILE) for start in range(0, len(points), TILE)]

    def compare(pair: tuple[slice, slice]) -> None:
        rows, columns = pair
        products = points[rows] @ points[columns].T
        _keep_largest_both_ways(products, rows.start, columns.start, cosines[columns, 0].copy(), cosines, indices)

    def sort(block: slice) -> None:
        order = np.argsort(-cosines[block], axis=1)
        cosines[block] = np.take_along_axis(cosines[block], order, axis=1)
        indices[block] = np.take_along_axis(indices[block], order, axis=1)

    with serial_blas():
        # As in a tournament, each tile is in one pair of a round, so no two threads touch one heap.
        for round_number in range(len(tiles)):
            pairs = [(one, (round_number - one) % len(tiles)) for one in range(len(tiles))]
            map_in_threads(compare, [(tiles[one], tiles[other]) for one, other in pairs if one <= other])
    for_blocks(sort, len(points), TILE)
    found = Neighbours(indices, _chords(np.maximum(cosines, -1)))
    short = np.flatnonzero((indices < 0).any(axis=1))  # their bounds were too high
    found.indices[short], found.distances[short] = exact_neighbours(points, points[short], k, short)
    return found


def _likely_bounds(points: Array, k: int) -> Array:
    """Return a column of cosines that about 2k neighbours of each point exceed, judged from a sample."""
    sample = np.ascontiguousarray(points[::SAMPLE_STEP])
    bounds = np.empty((len(points), 1), np.float32)

    def work(block: slice) -> None:
        bounds[block] = _exceeded_by(points[block] @ sample.T, 2 * k // SAMPLE_STEP + 2)

    with serial_blas():
        for_blocks(work, len(points), QUERIES_PER_BLOCK)
    return bounds


def has_approximate_search() -> bool:
    """Tell whether the extra `approximate` is installed."""
    return find_spec("faiss") is not None


class ApproximateSearch:
    """Faiss's inverted file. Its cells are seeded, so it repeats exactly. docs/performance.md compares others."""

    def __init__(self, points: Array) -> None:
        import faiss

        self.points = points
        columns = points.shape[1]
        self.index = faiss.IndexIVFFlat(
            faiss.IndexFlatIP(columns), columns, isqrt(len(points)), faiss.METRIC_INNER_PRODUCT
        )
        self.index.cp.niter = CELL_ROUNDS
        self.index.nprobe = PROBED_CELLS
        self.index.cp.min_points_per_centroid = 1  # or it prints a warning
        with _serial_faiss():
            self.index.train(points)
            self.index.add(points)

    def __call__(self, Y: Array, k: int) -> Neighbours:
        cosines = np.empty((len(Y), k), np.float32)
        indices = np.empty((len(Y), k), np.int32)

        def search(block: slice) -> None:
            with _serial_faiss():
                cosines[block], indices[block] = self.index.search(Y[block], k)

        for_blocks(search, len(Y), QUERIES_PER_BLOCK)
        found = Neighbours(indices, _chords(np.maximum(cosines, -1)))
        if (is_short := indices[:, -1] < 0).any():  # their cells held too few
            found.indices[is_short], found.distances[is_short] = exact_neighbours(self.points, Y[is_short], k)
        return found


@contextmanager
def _serial_faiss() -> Iterator[None]:
    """Keep faiss to the calling thread. Its own threads would ignore our limit, and hang after a fork."""
    import faiss

    before = faiss.omp_get_max_threads()
    faiss.omp_set_num_threads(1)
    try:
        yield
    finally:
        faiss.omp_set_num_threads(before)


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


def _chords(cosines: Array) -> Array:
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
