"""Data in the form that the algorithms take: distinct points in a fixed order, with weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import sphere
from .checks import Array, as_directions, as_weights


class Sample(NamedTuple):
    """Distinct points of positive weight, in an order that does not depend on that of the rows."""

    points: Array
    weights: Array  # add up to 1
    squares: Array  # the sum of the squared weights of each point's rows
    axial: bool = False

    @property
    def q(self) -> int:
        return self.points.shape[1] - 1

    @property
    def size(self) -> float:
        """The effective number of rows."""
        return float(1 / self.squares.sum())

    def mirrored(self) -> tuple[Array, Array]:
        """Return the points and weights that the estimate is made from."""
        if not self.axial:
            return self.points, self.weights
        return np.vstack([self.points, -self.points]), np.tile(self.weights / 2, 2)

    def aligned(self) -> Array:
        """Return the points; if they are axes, flipped into the hemisphere of their principal axis."""
        if not self.axial:
            return self.points
        principal = np.linalg.eigh((self.points.T * self.weights) @ self.points)[1][:, -1]
        return np.where((self.points @ principal < 0)[:, None], -self.points, self.points)

    def thinned(self, count: int) -> "Sample":
        """Return a repeatable random choice of at most `count` points."""
        if len(self.points) <= count:
            return self
        kept = np.sort(np.random.default_rng(0).choice(len(self.points), count, replace=False))
        total = self.weights[kept].sum()
        return Sample(self.points[kept], self.weights[kept] / total, self.squares[kept] / total**2, self.axial)


def upper(X: Array) -> Array:
    """Return each axis as the one of its two directions whose last non-zero coordinate is positive."""
    last = X.shape[1] - 1 - np.argmax(np.abs(X[:, ::-1]) > 1e-12, axis=1)
    return X * np.sign(X[np.arange(len(X)), last])[:, None]


def distinct(X: Array) -> tuple[Array, Array]:
    """Return the distinct rows in a fixed order, and each row's place among them."""
    order = np.argsort(sphere.dot(X, sphere.generic_direction(X.shape[1])))
    ordered = np.take(X, order, axis=0)
    new = np.zeros(len(X), bool)
    new[0] = True
    for column in ordered.T:
        new[1:] |= column[1:] != column[:-1]
    places = np.empty(len(X), np.intp)
    places[order] = np.cumsum(new) - 1
    return ordered if new.all() else ordered[new], places


class Rows(NamedTuple):
    """The caller's rows, as `points[places]`. The `weighted` points make up the sample."""

    points: Array
    places: Array
    weighted: Array
    sample: Sample


def prepare(X: ArrayLike, sample_weight: ArrayLike | None = None, axial: bool = False, normalize: bool = False) -> Rows:
    """Check the caller's data, and merge its duplicates."""
    X = as_directions(X, normalize=normalize)
    weights = as_weights(sample_weight, len(X))
    weights /= weights.sum()
    points, places = distinct(upper(X) if axial else X)
    totals, squares = np.bincount(places, weights), np.bincount(places, weights**2)
    used = slice(None) if totals.all() else totals > 0
    return Rows(points, places, totals > 0, Sample(points[used], totals[used], squares[used], bool(axial)))
