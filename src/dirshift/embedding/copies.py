"""Which rows are copies of one another. A model gives one text slightly different vectors in different batches."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array, unit_rows
from .._base.threads import for_blocks, serial_blas
from ..neighbours import find_duplicates
from .coordinates import ROWS_PER_BLOCK

# Rows are copies within these shares of the data's spread. The first is what half precision leaves of one vector.
# Embeddings of different things lie much farther apart, so for them the second holds, which covers bfloat16 too.
CLOSE_COPIES = 0.001
LOOSE_COPIES = 0.02
# Random projections keep distances about as they are, so rows are compared in so many of them.
PROJECTIONS = 8


class Copies(NamedTuple):
    """Groups of rows, in an order that does not depend on that of the rows."""

    rows: Array  # one of each group
    group_of_row: Array
    tolerance: float  # the distance within which rows are copies


class Projection(NamedTuple):
    """The rows in a few random directions, sorted by the first."""

    rows: Array
    points: Array
    has_weight: Array

    @classmethod
    def of(cls, vectors: Array, has_weight: Array) -> "Projection":
        """The rows may have any length."""
        rng = np.random.default_rng(0)
        directions = rng.standard_normal((vectors.shape[1], PROJECTIONS)) / np.sqrt(PROJECTIONS)
        points = np.empty((len(vectors), PROJECTIONS))

        def project(block: slice) -> None:
            points[block] = unit_rows(vectors[block]) @ directions

        with serial_blas():
            for_blocks(project, len(vectors), ROWS_PER_BLOCK)
        rows = np.argsort(points[:, 0], kind="stable")
        return cls(rows, points[rows], has_weight[rows])

    def copies(self, share_of_spread: float) -> Copies:
        """Group the rows that are so close. A group is stood for by a row with weight, if it has one."""
        spread = float(np.sqrt(self.points[self.has_weight].var(axis=0).sum()))
        tolerance = max(share_of_spread * spread, float(np.finfo(float).resolution))
        _, groups = find_duplicates(self.points, tolerance, sort_by=self.points[:, :1])
        group_of_row = np.empty(len(groups), np.intp)
        group_of_row[self.rows] = groups
        weighted_first = np.argsort(~self.has_weight, kind="stable")
        firsts = weighted_first[np.unique(groups[weighted_first], return_index=True)[1]]
        return Copies(self.rows[firsts], group_of_row, tolerance)
