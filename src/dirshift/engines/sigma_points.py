"""Fewer points with nearly the same kernel sums.

The points in a crowded cell give way to 2q sigma points (Julier and Uhlmann 1997): one on each side of their mean,
along each principal axis. Those have the same weight, mean and covariance, so the sums err only at the third order.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import group_by_cell

# A larger h counts as this, which keeps the cells small beside a sphere's curvature.
LARGEST_BANDWIDTH = 0.5


class Grid(NamedTuple):
    """The cells in which points are replaced."""

    cell_width: float  # in bandwidths
    largest_share: float  # of the points that may be left, if the set-up is to pay


def sigma_points(points: Array, weights: Array, q: int, h: float, grid: Grid) -> tuple[Array, Array] | None:
    """Return the points and their weights, or None if too few cells are crowded."""
    _, cell_of_point = group_by_cell(points, grid.cell_width * min(h, LARGEST_BANDWIDTH))
    counts = np.bincount(cell_of_point)
    if np.minimum(counts, 2 * q).sum() > grid.largest_share * len(points):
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
