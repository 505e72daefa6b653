"""Which points are near which. Distances here are straight lines between coordinate vectors."""

from typing import Any

import numpy as np

from .._base.bisection import count_below
from .._base.checks import Array
from .._base.compiling import compiled
from .._base.threads import blocks, for_blocks
from ..sphere import generic_direction, norm, squared_norm

# With more columns than this, a k-d tree is slower than comparing all pairs by a matrix product.
MOST_TREE_COLUMNS = 8
# Inner products cannot rank points that are closer than this share of their length.
SMALLEST_PRODUCT_DISTANCE = 1e-5
# A block of pairwise numbers holds about this many, or 8 MB.
BLOCK_ENTRIES = 2**20
# Knuth's 64-bit multiplier, whose powers mix a cell's coordinates into one number.
HASH_MULTIPLIER = 6364136223846793005
BALL_QUERIES_PER_BLOCK = 20_000
ROWS_PER_TRIANGLE_BLOCK = 100


def kd_tree(points: Array, **options: Any) -> Any:
    """Return SciPy's k-d tree. Its module is slow to load, and plain clustering never needs it."""
    from scipy.spatial import KDTree

    return KDTree(points, **options)


def squared_distances(Y: Array, points: Array) -> Array:
    """Return all squared distances, from differences, which keep their digits however close the points are."""
    from scipy.spatial.distance import cdist

    return cdist(Y, points, "sqeuclidean")


def rows_per_block(n: int) -> int:
    """Return how many queries to compare with n points at a time."""
    return BLOCK_ENTRIES // n + 1


def nearest(points: Array, Y: Array, count: int) -> tuple[Array, Array]:
    """Return the distances and indices of the `count` `points` nearest to each row of Y, nearest first."""
    if points.shape[1] <= MOST_TREE_COLUMNS:
        return kd_tree(points).query(Y, range(1, count + 1))
    parts = [_nearest_of_all(points, Y[block], count) for block in blocks(len(Y), rows_per_block(len(points)))]
    distances, indices = zip(*parts, strict=True)
    return np.vstack(distances), np.vstack(indices)


def _nearest_of_all(points: Array, Y: Array, count: int) -> tuple[Array, Array]:
    indices = np.argpartition(squared_norm(points) / 2 - Y @ points.T, count - 1)[:, :count]
    distances = norm(points[indices] - Y[:, None])
    too_close = distances.max(axis=1) < SMALLEST_PRODUCT_DISTANCE * norm(Y)
    if too_close.any():
        indices[too_close] = np.argpartition(squared_distances(Y[too_close], points), count - 1)[:, :count]
        distances = norm(points[indices] - Y[:, None])
    order = np.argsort(distances, kind="stable")
    return np.take_along_axis(distances, order, 1), np.take_along_axis(indices, order, 1)


def pairs_within(points: Array, radius: float) -> Array:
    """Return the pairs i < j of points that are at most `radius` apart: shape (m, 2)."""
    return kd_tree(points).query_pairs(radius, output_type="ndarray")


def first_within(Y: Array, distance: float) -> Array:
    """Return for each row the first one within a distance of it. It compares all pairs, by matrix products."""
    centred = Y - Y.mean(axis=0)
    halves = squared_norm(centred) / 2
    first = np.arange(len(Y))
    for block in blocks(len(Y), min(rows_per_block(len(Y)), ROWS_PER_TRIANGLE_BLOCK)):
        nearness = centred[block] @ centred[: block.stop].T - halves[: block.stop]
        is_near = nearness >= halves[block, None] - distance**2 / 2
        is_near[np.arange(len(is_near)), first[block]] = True  # whatever the rounding
        first[block] = is_near.argmax(axis=1)
    return first


def grid_cells(Y: Array, spacing: float) -> Array:
    """Return a number for each row's cell in a grid. The grid is offset, so that round places lie on no border."""
    cells = np.floor(Y / spacing + generic_direction(Y.shape[1])).astype(np.int64)
    return cells @ np.cumprod(np.full(Y.shape[1], HASH_MULTIPLIER))


def first_in_each_cell(Y: Array, spacing: float) -> Array:
    """Return the first row in each cell of a grid."""
    return np.unique(grid_cells(Y, spacing), return_index=True)[1]


def first_in_same_cell(Y: Array, spacing: float) -> Array:
    """Return for each row the first one in its cell of a grid."""
    _, first, cell_of_row = np.unique(grid_cells(Y, spacing), return_index=True, return_inverse=True)
    return first[cell_of_row]


def first_ball_holding(centres: Array, radii: Array, Y: Array) -> Array:
    """Return the first ball that holds each row of Y, or -1.

    A k-d tree answers for one radius only, and this is asked of every path every few steps. So the balls are
    sorted along a line, and a row is compared with those that lie within the largest radius along it.
    """
    found = np.full(len(Y), -1)
    if not len(radii):
        return found
    Y = np.ascontiguousarray(Y)
    line = generic_direction(Y.shape[1])
    positions = centres @ line
    order = np.argsort(positions)
    sorted_balls = order, positions[order], centres[order], radii[order]
    window = radii.max() + np.finfo(float).resolution

    def search(block: slice) -> None:
        _search_balls(*sorted_balls, window, line, Y[block], found[block])

    for_blocks(search, len(Y), BALL_QUERIES_PER_BLOCK)
    return found


@compiled
def _search_balls(
    numbers: Array, positions: Array, centres: Array, radii: Array, window: float, line: Array, Y: Array, found: Array
) -> None:
    for j in range(len(Y)):
        position = 0.0
        for column in range(len(line)):
            position += line[column] * Y[j, column]
        for i in range(count_below(positions, position - window), len(positions)):
            if positions[i] > position + window:
                break
            room = radii[i] * radii[i]
            for column in range(len(line)):
                room -= (centres[i, column] - Y[j, column]) ** 2
                if room < 0:
                    break
            if room >= 0 and (found[j] < 0 or numbers[i] < found[j]):
                found[j] = numbers[i]
