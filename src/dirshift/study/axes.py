"""The three formulas of the baselines and metrics that differ between directions and axes."""

import numpy as np

from .. import sphere
from .._base.checks import Array


def euclidean(X: Array, axial: bool) -> Array:
    """Return coordinates in which Euclidean distance grows with the angle. For an axis x, they are those of x x'."""
    return np.einsum("ni,nj->nij", X, X).reshape(len(X), -1) if axial else X


def similarities(X: Array, centres: Array, axial: bool) -> Array:
    """Return the inner products in those coordinates."""
    cosines = X @ centres.T
    return cosines**2 if axial else cosines


def mean_direction(X: Array, weights: Array, axial: bool) -> Array:
    """Return the direction that is most similar to the rows. For axes, that is the scatter matrix's principal axis."""
    if axial:
        return np.linalg.eigh((X.T * weights) @ X).eigenvectors[:, -1]
    return sphere.unit(weights @ X + sphere.TINY * X[0])
