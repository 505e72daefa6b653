"""The single terms of the kernel sums at a few places, from which their sampling variances follow."""

import numpy as np

from .. import sphere
from ..checks import Array
from ..kernels import Kernel
from ..sample import Sample


class Terms:
    """Treats the sample's rows as independent draws. An axis and its mirror image are one draw."""

    def __init__(self, sample: Sample, kernel: Kernel, h: float) -> None:
        from scipy.spatial import KDTree

        self.sample, self.kernel, self.h = sample, kernel, h
        self.signs = (1.0, -1.0) if sample.axial else (1.0,)
        self.total_squares = sample.squares.sum()
        local = sample.q <= 2 and len(sample.points) > 5000 and kernel.reach * h < 0.3
        self.index = KDTree(sample.points, balanced_tree=False) if local else None

    def _near(self, *places: Array) -> Array | slice:
        if self.index is None:
            return slice(None)
        centres = [sign * place for place in places for sign in self.signs]
        return np.unique(np.concatenate(self.index.query_ball_point(centres, self.kernel.reach * self.h))).astype(int)

    def _profiles(self, X: Array, y: Array) -> Array:
        return self.kernel(sphere.dot(X - y, X - y) / (2 * self.h**2)) / len(self.signs)

    def _covariance(self, rows: Array | slice, terms: Array) -> Array:
        """Return the covariance of the weighted sum of `terms` (m, d), which are zero in the other rows."""
        mean, squares = self.sample.weights[rows] @ terms, self.sample.squares[rows]
        centred = terms - mean
        return (centred.T * squares) @ centred + max(self.total_squares - squares.sum(), 0) * np.outer(mean, mean)

    def difference_variance(self, high: Array, low: Array | None) -> float:
        """Return the variance of the sum of L at `high`, less that at `low` if it is given."""
        places = [high] if low is None else [high, low]
        rows = self._near(*places)
        X = self.sample.points[rows]
        values = [sum(self._profiles(sign * X, y)[0] for sign in self.signs) for y in places]
        return float(self._covariance(rows, np.subtract.reduce(values)[:, None])[0, 0])

    def slope_covariance(self, y: Array) -> Array:
        """Return the covariance of the tangent part of the sum of -L' X at y."""
        rows = self._near(y)
        X = self.sample.points[rows]
        slopes = np.sum([-self._profiles(sign * X, y)[1][:, None] * (sign * X - y) for sign in self.signs], axis=0)
        return self._covariance(rows, sphere.tangent_projection(y, slopes))
