"""The data's own dimension, which decides the method. Columns of zeros, or a rotation into more, change nothing.

The *span* is the smallest linear space that holds the rows. The *local dimension* d is the power at which the number
of neighbours grows with distance, and the *coarse dimension* is the same among far neighbours. Embeddings have a
local dimension of 5 to 20 in a span of hundreds.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array, unit_rows
from .._base.threads import blocks, serial_blas
from .coordinates import ROWS_PER_BLOCK, evenly_chosen

SURVEYED_ROWS = 1000
# A dimension is measured from each of these ranks of neighbour to the next, up to this share of the rows.
RANKS = np.array([2, 4, 8, 16, 32, 64, 128, 256])
LARGEST_RANKED_SHARE = 0.4
# The first steps give the local dimension, and the last the coarse one. Each is the highest of its steps, because a
# gap between clusters lowers one of them.
LOCAL_STEPS = 4
COARSE_STEPS = 2
# A span may leave out this share of the squared distance from a row to its nearest neighbour, for nearly all rows.
NEGLIGIBLE_SHARE = 0.01
CLOSE_QUANTILE = 0.1
# Second moments are resolved no better than this.
ROUNDING = 1e-14
# A density can be estimated in a span this small, whatever the data does there,
SMALL_SPAN = 9
# or on a curve, surface or solid in any span,
LOW_DIMENSION = 3.6
# or along a curve or surface that noise has thickened,
LOW_COARSE_DIMENSION = 2.5
# or in a span up to this size, if the local dimension is this share of what as many uniform points show there.
LARGEST_FILLED_SPAN = 100
FILLED_SHARE = 0.6


class Dimension(NamedTuple):
    local: float
    coarse: float
    span: int
    surveyed_rows: int
    basis: Array | None  # orthonormal rows that give the span, if it is smaller than the space of the columns

    @property
    def suits_a_density(self) -> bool:
        is_low = self.span <= SMALL_SPAN or self.local <= LOW_DIMENSION or self.coarse <= LOW_COARSE_DIMENSION
        return is_low or self.fills_span

    @property
    def fills_span(self) -> bool:
        if self.span > LARGEST_FILLED_SPAN:
            return False
        uniform = unit_rows(np.random.default_rng(0).standard_normal((self.surveyed_rows, self.span)))
        return self.local >= FILLED_SHARE * _dimensions(_squared_neighbour_distances(uniform))[0]


def own_dimension(vectors: Array, distinct_rows: Array) -> Dimension:
    """Measure the dimensions on some of the distinct rows."""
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
        return Dimension(*_dimensions(squares), X.shape[1], len(X), None)
    return Dimension(*_dimensions(squares), len(basis), len(X), basis)


def _squared_neighbour_distances(X: Array) -> Array:
    """Return those to the nearest other rows, in order."""
    offsets = X - X.mean(axis=0)
    squares = offsets @ offsets.T
    squared_lengths = squares.diagonal().copy()
    squares *= -2
    squares += squared_lengths
    squares += squared_lengths[:, None]
    count = min(RANKS[-1], int(LARGEST_RANKED_SHARE * len(X)))
    nearest = np.sort(squares.astype(np.float32), axis=1)[:, 1 : count + 1]
    return np.maximum(nearest, np.finfo(np.float32).tiny, dtype=float)


def _dimensions(squares: Array) -> tuple[float, float]:
    """Return the local and the coarse dimension. In d dimensions, twice the neighbours lie 2^(1/d) times as far."""
    log_distances = np.log(squares[:, RANKS[squares.shape[1] >= RANKS] - 1]) / 2
    log_ratios = np.median(np.diff(log_distances, axis=1), axis=0)
    by_step = np.log(2) / np.maximum(log_ratios, ROUNDING)
    return float(by_step[:LOCAL_STEPS].max()), float(by_step[-COARSE_STEPS:].max())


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
