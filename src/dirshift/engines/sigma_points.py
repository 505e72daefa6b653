"""Mean shift steps on fewer points with nearly the same kernel sums.

The points in a crowded cell are replaced by 2q sigma points (Julier and Uhlmann 1997): one on each side of their mean,
along each principal axis. Those have the same weight, mean and covariance, so the sums err only at the third order.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import group_by_cell
from .base import Engine, Shifted, Wrapper
from .exact.leaves import make_leaves
from .single_precision import Accuracy, SinglePrecisionSteps

# A larger h counts as this, which keeps the cells small beside a sphere's curvature.
MAX_BANDWIDTH = 0.5


class Grid(NamedTuple):
    """The cells in which points are replaced."""

    cell_width: float  # in bandwidths
    max_share: float  # of the points that may remain, for the set-up to pay off


# The errors grow with the third power of the cell width. Each set is made from the one before, so the finest is first.
ACCURACY_BY_GRID = {
    Grid(cell_width=0.25, max_share=0.15): Accuracy(negligible_share=1e-6, min_step=0.0025),
    Grid(cell_width=0.5, max_share=0.7): Accuracy(negligible_share=1e-5, min_step=0.02),
}


class SigmaPointSteps(Wrapper):
    """Takes each step on the coarsest sigma points that are accurate enough for it, and leaves the rest to `inner`."""

    is_exact = False

    @cached_property
    def coarsest(self) -> Engine:
        """`inner`, wrapped once for each grid that has enough crowded cells. A refused step falls to the next finer."""
        engine = self.inner
        points, weights = self.points, self.weights
        for grid, accuracy in ACCURACY_BY_GRID.items():
            if fewer := sigma_points(points, weights, self.space.q, self.h, grid):
                points, weights = fewer
                engine = SinglePrecisionSteps(engine, accuracy, make_leaves(points, weights, self.h))
        return engine

    def seconds_per_step(self) -> float:
        return self.coarsest.seconds_per_step()

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        engine = self.inner if precise else self.coarsest
        return engine.shift(Y, steps, precise, max_extrapolation)


def sigma_points(points: Array, weights: Array, q: int, h: float, grid: Grid) -> tuple[Array, Array] | None:
    """Return the points and their weights, or None if too few cells are crowded."""
    _, cell_of_point = group_by_cell(points, grid.cell_width * min(h, MAX_BANDWIDTH))
    counts = np.bincount(cell_of_point)
    if np.minimum(counts, 2 * q).sum() > grid.max_share * len(points):
        return None
    is_crowded = counts > 2 * q
    is_replaced = is_crowded[cell_of_point]
    cell_of_replaced = (np.cumsum(is_crowded) - 1)[cell_of_point[is_replaced]]
    totals, means, covariances = _moments(points[is_replaced], weights[is_replaced], cell_of_replaced)

    variances, axes = np.linalg.eigh(covariances)
    half_axes = (axes * np.sqrt(q * np.maximum(variances, 0))[:, None]).transpose(0, 2, 1)[:, -q:]
    replacements = (means[:, None] + np.hstack([half_axes, -half_axes])).reshape(-1, points.shape[1])
    replacement_weights = np.repeat(totals / (2 * q), 2 * q)
    return np.vstack([points[~is_replaced], replacements]), np.append(weights[~is_replaced], replacement_weights)


def _moments(points: Array, weights: Array, cells: Array) -> tuple[Array, Array, Array]:
    """Return each cell's weight, its mean, and the lower triangle of its covariance."""
    totals = np.bincount(cells, weights)
    shares = weights / totals[cells]
    means = np.column_stack([np.bincount(cells, shares * column) for column in points.T])
    offsets = np.ascontiguousarray((points - means[cells]).T)
    covariances = np.zeros((len(totals), len(offsets), len(offsets)))
    for row, column in zip(*np.tril_indices(len(offsets)), strict=True):
        covariances[:, row, column] = np.bincount(cells, shares * offsets[row] * offsets[column])
    return totals, means, covariances
