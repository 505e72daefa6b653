"""Which rows are copies of one another. A model gives one text slightly different vectors in different batches."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array, unit_rows
from ..._base.threads import for_blocks, serial_blas
from ...sphere import norm
from ..clusters import joined_groups

# Rows are copies if they are as close as half precision leaves them, and far closer than the data's spread.
HALF_PRECISION = 1e-3
LARGEST_SHARE_OF_SPREAD = 0.01
# Random projections keep distances about as they are, so rows are compared in so many of them.
PROJECTIONS = 8
ROWS_PER_BLOCK = 1000


class Copies(NamedTuple):
    """Groups of rows, in an order that does not depend on that of the rows."""

    rows: Array  # one of each group
    group_of_row: Array
    tolerance: float  # the distance within which rows are copies


def find_copies(vectors: Array, has_weight: Array) -> Copies:
    """Group the rows, which may have any length. A group is stood for by a row with weight, if it has one."""
    directions = np.random.default_rng(0).standard_normal((vectors.shape[1], PROJECTIONS)) / np.sqrt(PROJECTIONS)
    projected = np.empty((len(vectors), PROJECTIONS))

    def project(block: slice) -> None:
        projected[block] = unit_rows(vectors[block]) @ directions

    with serial_blas():
        for_blocks(project, len(vectors), ROWS_PER_BLOCK)
    order = np.argsort(projected[:, 0], kind="stable")
    spread = float(np.sqrt(projected[order[has_weight[order]]].var(axis=0).sum()))
    tolerance = max(min(HALF_PRECISION, LARGEST_SHARE_OF_SPREAD * spread), float(np.finfo(float).resolution))
    groups = _close_groups(projected[order], tolerance)
    group_of_row = np.empty(len(vectors), np.intp)
    group_of_row[order] = groups
    weighted_first = np.argsort(~has_weight[order], kind="stable")
    firsts = weighted_first[np.unique(groups[weighted_first], return_index=True)[1]]
    return Copies(order[firsts], group_of_row, tolerance)


def _close_groups(points: Array, tolerance: float) -> Array:
    """Return a group for each of the sorted points. Most copies follow one another, and a tree joins the rest."""
    from scipy.spatial import KDTree

    starts_run = np.append(True, norm(np.diff(points, axis=0)) > tolerance)
    points = points[starts_run]
    group_of_run = np.arange(len(points))
    open_runs = np.arange(len(points))
    while len(open_runs) > 1:
        tree = KDTree(points[open_runs], balanced_tree=False, compact_nodes=False)
        nearest = tree.query(tree.data, [2], distance_upper_bound=tolerance)[1][:, 0]
        has_copy = nearest < len(open_runs)
        pairs = np.column_stack([open_runs[has_copy], open_runs[nearest[has_copy]]])
        group_of_run = joined_groups(len(points), group_of_run[pairs])[group_of_run]
        open_runs = pairs[np.unique(group_of_run[pairs[:, 0]], return_index=True)[1], 0]
    return group_of_run[np.cumsum(starts_run) - 1]


def evenly_chosen(items: Array, most: int) -> Array:
    """Return up to `most` of the items, at even steps. Of distinct rows in their order, that is a fair sample."""
    return items if len(items) <= most else items[np.arange(most) * len(items) // most]
