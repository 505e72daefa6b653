"""Distances between all pairs, in blocks of bounded memory."""

from .._base.checks import Array

# The number of pairs in a block, which then takes 8 MB.
BLOCK_ENTRIES = 2**20


def squared_distances(Y: Array, points: Array) -> Array:
    """Return all squared distances, from differences, which keep their digits however close the points are."""
    from scipy.spatial.distance import cdist

    return cdist(Y, points, "sqeuclidean")


def rows_per_block(n: int) -> int:
    """Return how many queries to compare with n points at a time."""
    return BLOCK_ENTRIES // n + 1
