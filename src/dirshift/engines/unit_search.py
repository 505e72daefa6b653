"""Nearest neighbours among unit vectors of many columns, in single precision. No tree helps there."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from math import isqrt

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.threads import for_blocks, serial_blas
from .graph import Neighbours

# One matrix product compares so many queries with all points.
QUERIES_PER_BLOCK = 256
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


def has_approximate_search() -> bool:
    """Tell whether the extra `approximate` is installed."""
    return find_spec("faiss") is not None


class ApproximateSearch:
    """Faiss's inverted file. Its cells are seeded, so it repeats exactly. docs/performance.md says why it was chosen."""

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
