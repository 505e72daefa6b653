"""Approximate nearest neighbours among unit vectors, by faiss. docs/performance.md compares other libraries."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from math import isqrt

import numpy as np

from .._base.checks import Array
from .._base.threads import for_blocks
from .base import Neighbours
from .cosine import QUERIES_PER_BLOCK, CosineSearch, chords

# k-means sorts n points into about sqrt(n) cells, and a query probes the nearest of those.
PROBED_CELLS = 12
K_MEANS_ITERATIONS = 8


def has_approximate_search() -> bool:
    """Tell whether the extra `approximate` is installed."""
    return find_spec("faiss") is not None


class ApproximateSearch(CosineSearch):
    """An inverted file index, for new queries. Its cells are seeded, so it repeats exactly."""

    def __init__(self, points: Array) -> None:
        import faiss

        super().__init__(points)
        columns = points.shape[1]
        self.index = faiss.IndexIVFFlat(
            faiss.IndexFlatIP(columns), columns, isqrt(len(points)), faiss.METRIC_INNER_PRODUCT
        )
        self.index.cp.niter = K_MEANS_ITERATIONS
        self.index.nprobe = PROBED_CELLS
        self.index.cp.min_points_per_centroid = 1  # or it prints a warning
        with _serial_faiss():
            self.index.train(points)
            self.index.add(points)

    def around(self, Y: Array, k: int) -> Neighbours:
        cosines = np.empty((len(Y), k), np.float32)
        indices = np.empty((len(Y), k), np.int32)

        def search(block: slice) -> None:
            with _serial_faiss():
                cosines[block], indices[block] = self.index.search(Y[block], k)

        for_blocks(search, len(Y), QUERIES_PER_BLOCK)
        found = Neighbours(indices, chords(np.maximum(cosines, -1)))
        if (is_short := indices[:, -1] < 0).any():  # their cells held too few
            found.indices[is_short], found.distances[is_short] = super().around(Y[is_short], k)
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
