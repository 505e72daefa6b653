"""What a fit by the method "graph" keeps: enough to label new rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.checks import Array, unit_rows
from .._base.threads import for_blocks
from ..multiscale.assignment import Assignment
from ..neighbours import CosineSearch
from ..result import Column, Method, Output, Result, Unit
from ..spaces import Sphere
from .coordinates import ROWS_PER_BLOCK
from .voting import NodeLabels, Voters

METHOD = Method("graph", "blurring among neighbours, as suits embeddings; it gives no p-values")


@dataclass(frozen=True)
class GraphPredictor:
    """Labels a row by the votes of its nearest nodes."""

    voters: Voters
    node_labels: NodeLabels
    centres: Array
    has_background: bool

    def predict(self, X: Array) -> Array:
        """Return the label of each row, which may have any length and precision."""
        rows = np.arange(len(X))
        assignment = self.voters.of_rows(X, rows).counted(self.node_labels, self.voters.tuning)
        if self.has_background:
            return np.where(assignment.is_member, assignment.basins, -1)
        return basins_of(X, rows, assignment, self.centres)


def basins_of(vectors: Array, rows: Array, assignment: Assignment, centres: Array) -> Array:
    """Return each row's basin. For a background row, the nearest centre is a better guess than a split vote."""
    basins = assignment.basins.copy()
    background = single_precision(vectors, rows[~assignment.is_member])
    basins[~assignment.is_member] = CosineSearch(centres.astype(np.float32)).around(background, 1).indices[:, 0]
    return basins


def single_precision(vectors: Array, rows: Array) -> Array:
    """Return some rows at length 1."""
    X = np.empty((len(rows), vectors.shape[1]), np.float32)

    def work(block: slice) -> None:
        X[block] = unit_rows(vectors[rows[block]])

    for_blocks(work, len(rows), ROWS_PER_BLOCK)
    return X


def graph_result(
    predictor: GraphPredictor,
    shares: Array,
    bandwidths: Array,
    extents: Array,
    central_rows: list[Array],
    **fields: Any,
) -> Result:
    """Return the result. `fields` are its labels, basins, probabilities and hierarchy."""
    count, width = predictor.centres.shape
    # The columns of NaN give its files, and `AdaptiveModes`, the same form as those of the method "density".
    columns = {
        "share": Column(shares),
        "density": Column(np.full(count, np.nan), Output.DATA),
        "p_value": Column(np.full(count, np.nan), Output.DATA),
        "bandwidth": Column(bandwidths, Output.DATA, Unit.BANDWIDTH),
        "extent": Column(extents, Output.TABLES, Unit.DISTANCE),
        "radius": Column(np.full(count, np.nan), Output.DATA, Unit.DISTANCE),
        "central_rows": Column(central_rows, Output.DATA | Output.TERMINAL, Unit.ROWS),
        "covariance": Column(np.broadcast_to(np.nan, (count, width, width)), Output.FIGURE),
    }
    return Result(
        space=Sphere(width - 1),
        centres=predictor.centres,
        columns=columns,
        predictor=predictor,
        has_background=predictor.has_background,
        method=METHOD,
        is_embedding=True,
        **fields,
    )
