"""Groups of rows that are equal, within a tolerance of each other, or in one cell of a grid."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..sphere import dot, generic_direction, norm
from .components import connected_components

# The relative rounding error of a row's position along a line.
POSITION_ROUNDING = 1e-14
# Knuth's 64-bit multiplier, whose powers hash a cell's coordinates into one number.
HASH_MULTIPLIER = 6364136223846793005


class Groups(NamedTuple):
    """A partition of some rows. The order of the groups does not depend on that of the rows."""

    representatives: Array  # one row of each group
    group_of_row: Array


def find_duplicates(X: Array, tolerance: float = 0.0, sort_by: Array | None = None) -> Groups:
    """Group the rows that are equal, or that are linked by distances within the `tolerance`.

    The rows are sorted by their positions along a generic line, which brings nearly all duplicates together and is
    several times faster than `np.unique`. `sort_by` gives the same rows in other coordinates, for that sort alone.
    With a tolerance, those must not lengthen any distance.
    """
    coordinates = X if sort_by is None else sort_by
    positions = dot(coordinates, generic_direction(coordinates.shape[1]))
    order = np.argsort(positions)
    ascending = positions[order]
    # Only rows at nearly the same position need comparing.
    max_gap = tolerance + POSITION_ROUNDING * np.abs(ascending[[0, -1]]).max()
    suspects = np.flatnonzero(np.diff(ascending) <= max_gap)
    offsets = X[order[suspects + 1]] - X[order[suspects]]
    starts_run = np.ones(len(X), bool)
    starts_run[suspects + 1] = norm(offsets) > tolerance if tolerance else offsets.any(axis=1)
    representatives = order[starts_run]
    group_of_row = _run_of_row(order, starts_run)
    if not tolerance:
        return Groups(representatives, group_of_row)

    # Another row may lie between two near-duplicates on the line.
    is_close = np.diff(ascending[starts_run]) <= max_gap
    candidates = np.flatnonzero(np.append(is_close, False) | np.append(False, is_close))
    pairs = candidates[_linking_pairs(X[representatives[candidates]], tolerance)]
    if not len(pairs):
        return Groups(representatives, group_of_row)
    group_of_run = connected_components(len(representatives), pairs)
    first_runs = np.unique(group_of_run, return_index=True)[1]
    return Groups(representatives[first_runs], group_of_run[group_of_row])


def _run_of_row(order: Array, starts_run: Array) -> Array:
    runs = np.empty(len(order), np.intp)
    runs[order] = np.arange(len(order)) if starts_run.all() else np.cumsum(starts_run) - 1
    return runs


def _linking_pairs(points: Array, tolerance: float) -> Array:
    """Return pairs that link the near-duplicates. Listing all close pairs would cost n^2 in a large group.

    Each point is linked to its nearest neighbour, and one point of each resulting group goes on to the next round.
    """
    pairs = np.empty((0, 2), np.intp)
    active = np.arange(len(points))
    while len(active) > 1:
        from scipy.spatial import KDTree

        tree = KDTree(points[active], balanced_tree=False, compact_nodes=False)
        neighbours = tree.query(tree.data, [2], distance_upper_bound=tolerance)[1][:, 0]
        is_linked = neighbours < len(active)
        pairs = np.vstack([pairs, np.column_stack([active[is_linked], active[neighbours[is_linked]]])])
        active = active[is_linked]
        active = active[np.unique(connected_components(len(points), pairs)[active], return_index=True)[1]]
    return pairs


def group_by_cell(X: Array, spacing: float) -> Groups:
    """Group the rows by their cell in a grid. The first row in each cell represents it.

    The grid is offset, so that round coordinates lie on no border.
    """
    cells = np.floor(X / spacing + generic_direction(X.shape[1])).astype(np.int64)
    hashes = cells @ np.cumprod(np.full(X.shape[1], HASH_MULTIPLIER))
    order = np.argsort(hashes)
    starts_run = np.ones(len(X), bool)
    starts_run[1:] = np.diff(hashes[order]) != 0
    return Groups(np.minimum.reduceat(order, np.flatnonzero(starts_run)), _run_of_row(order, starts_run))
