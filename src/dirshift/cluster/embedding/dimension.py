"""The data's own dimension, which decides the method. Columns of zeros, or a rotation into more, change nothing.

The *span* is the smallest linear space that holds the rows. The *local dimension* d is the power at which the number
of neighbours grows with distance. Embeddings have a local dimension of 5 to 20 in a span of hundreds.
"""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array, unit_rows
from ..._base.threads import blocks, serial_blas
from .copies import ROWS_PER_BLOCK, evenly_chosen

SURVEYED_ROWS = 1000
# The local dimension is measured from each of these ranks of neighbour to the next.
RANKS = np.array([2, 4, 8, 16, 32])
# A span may leave out this share of the squared distance from a row to its nearest neighbour, for nearly all rows.
NEGLIGIBLE_SHARE = 0.01
CLOSE_QUANTILE = 0.1
# Second moments are resolved no better than this.
ROUNDING = 1e-14
# A density can be estimated in a span this small, whatever the data does there,
SMALL_SPAN = 9
# or on a curve, surface or solid in any span,
LOW_DIMENSION = 3.6
# or in a span up to this size, if the data fills it. Finite samples show only about half of a high dimension.
LARGEST_FILLED_SPAN = 100
FILLED_SHARE = 1 / 3


class Dimension(NamedTuple):
    local: float
    span: int
    basis: Array | None  # orthonormal rows that give the span, if it is smaller than the space of the columns

    @property
    def suits_a_density(self) -> bool:
        fills_span = self.span <= LARGEST_FILLED_SPAN and self.local >= FILLED_SHARE * self.span
        return self.span <= SMALL_SPAN or self.local <= LOW_DIMENSION or fills_span


def own_dimension(vectors: Array, distinct_rows: Array) -> Dimension:
    """Measure both dimensions on some of the distinct rows."""
    with serial_blas():
        X = unit_rows(vectors[evenly_chosen(distinct_rows, SURVEYED_ROWS)])
        squares = _squared_neighbour_distances(X)
        negligible = max(NEGLIGIBLE_SHARE * np.quantile(squares[:, 0], CLOSE_QUANTILE), ROUNDING)
        # Few rows span few dimensions, whatever they are.
        largest_span = min(len(X) // 2, LARGEST_FILLED_SPAN, X.shape[1] - 1)
        basis = None
        if _span(np.linalg.eigvalsh(X.T @ X if len(X) > X.shape[1] else X @ X.T) / len(X), negligible) <= largest_span:
            basis = _basis(vectors, distinct_rows, negligible)
    if basis is None or len(basis) > largest_span:
        return Dimension(_local_dimension(squares), X.shape[1], None)
    return Dimension(_local_dimension(squares), len(basis), basis)


def _squared_neighbour_distances(X: Array) -> Array:
    """Return those to the nearest other rows, in order."""
    offsets = X - X.mean(axis=0)
    products = offsets @ offsets.T
    squares = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    count = min(RANKS[-1], len(X) - 1)
    nearest = np.sort(np.partition(squares, count, axis=1)[:, : count + 1], axis=1)
    return np.maximum(nearest[:, 1:], np.finfo(float).tiny)


def _local_dimension(squares: Array) -> float:
    """Twice the neighbours lie 2^(1/d) times as far. The highest d counts, since a gap between clusters lowers it."""
    log_distances = np.log(squares[:, RANKS[squares.shape[1] >= RANKS] - 1]) / 2
    log_ratios = np.median(np.diff(log_distances, axis=1), axis=0)
    return float(np.log(2) / max(log_ratios.min(), ROUNDING))


def _span(ascending_moments: Array, negligible: float) -> int:
    """Return how many of the second moments are needed. A direction has at least two coordinates."""
    return max(int(np.count_nonzero(np.cumsum(ascending_moments) > negligible)), 2)


def _basis(vectors: Array, rows: Array, negligible: float) -> Array:
    """Return the span of all the rows. A few may lie far out of that of the others."""
    moments = np.zeros((vectors.shape[1],) * 2)
    for block in blocks(len(rows), ROWS_PER_BLOCK):
        X = unit_rows(vectors[rows[block]])
        moments += X.T @ X / len(rows)
    values, axes = np.linalg.eigh(moments)
    one_far_row = NEGLIGIBLE_SHARE / len(rows)
    return axes[:, ::-1][:, : _span(values, min(negligible, one_far_row))].T
