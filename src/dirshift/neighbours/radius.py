"""Fixed-radius searches: which points lie within some distance of others."""

import numpy as np

from .._base.bisection import count_below
from .._base.checks import Array
from .._base.compiling import compiled
from .._base.threads import blocks, for_blocks
from ..spaces import Space
from ..sphere import generic_direction, squared_norm
from .pairwise import rows_per_block, squared_distances

BALL_QUERIES_PER_BLOCK = 20_000
ROWS_PER_TRIANGLE_BLOCK = 100


class RadiusSearch:
    """Repeated queries for the points within one radius."""

    def __init__(self, points: Array, radius: float) -> None:
        from scipy.spatial import KDTree

        self.tree = KDTree(points, balanced_tree=False)
        self.radius = radius

    def near_any(self, Y: Array) -> Array:
        """Return the ascending indices of the points that lie within the radius of some row of Y."""
        return np.unique(np.concatenate(self.tree.query_ball_point(Y, self.radius))).astype(int)


def pairs_within(points: Array, radius: float) -> Array:
    """Return the pairs i < j of points that are at most `radius` apart: shape (m, 2)."""
    from scipy.spatial import KDTree

    return KDTree(points).query_pairs(radius, output_type="ndarray")


def pairs_in_balls(space: Space, points: Array, radii: Array) -> Array:
    """Return the pairs (i, j) for which point j lies strictly within `radii[i]` of point i: shape (m, 2)."""
    images = space.all_images(points)
    pairs = []
    for block in blocks(len(points), rows_per_block(len(images))):
        centres, inside = np.nonzero(squared_distances(points[block], images) < radii[block, None] ** 2)
        pairs.append(np.column_stack([block.start + centres, inside % len(points)]))
    return np.vstack(pairs)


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
