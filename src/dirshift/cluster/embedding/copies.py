"""Which rows are copies of one another. A model gives one text slightly different vectors in different batches."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array, unit_rows
from ..._base.threads import for_blocks, serial_blas
from ...sphere import norm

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
    groups = np.append(0, np.cumsum(norm(np.diff(projected[order], axis=0)) > tolerance))
    group_of_row = np.empty(len(vectors), np.intp)
    group_of_row[order] = groups
    weighted_first = np.argsort(~has_weight[order], kind="stable")
    firsts = weighted_first[np.unique(groups[weighted_first], return_index=True)[1]]
    return Copies(order[firsts], group_of_row, tolerance)


def evenly_chosen(items: Array, most: int) -> Array:
    """Return up to `most` of the items, at even steps. Of distinct rows in their order, that is a fair sample."""
    return items if len(items) <= most else items[np.arange(most) * len(items) // most]
