"""Data that lies in a linear subspace is clustered on that subspace's own, smaller sphere."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array, unit_rows
from .._base.threads import blocks, serial_blas
from ..sphere import TINY, norm

ROWS_PER_BLOCK = 1000


class Span(NamedTuple):
    """The way between the caller's columns and those of a subspace."""

    basis: Array | None = None  # orthonormal rows, or None for the whole space

    def inside(self, vectors: Array) -> Array:
        """Return the nearest direction in the subspace, in its coordinates."""
        if self.basis is None:
            return vectors
        # A matrix product could round equal rows differently, and they would then count as distinct.
        parts = [
            np.einsum("ij,kj->ik", unit_rows(vectors[block]), self.basis)
            for block in blocks(len(vectors), ROWS_PER_BLOCK)
        ]
        return unit_rows(np.vstack(parts) + TINY)

    def outside(self, X: Array) -> Array:
        return X if self.basis is None else X @ self.basis

    def outside_matrices(self, matrices: Array) -> Array:
        return matrices if self.basis is None else self.basis.T @ matrices @ self.basis

    def distances(self, Y: Array) -> Array:
        """Return how far each unit vector lies from the subspace."""
        assert self.basis is not None
        with serial_blas():
            return norm(Y - Y @ self.basis.T @ self.basis)
