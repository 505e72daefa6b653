"""The sampling variance of the kernel sums, with the sample's rows taken as independent draws."""

import numpy as np

from .._base.checks import Array
from ..neighbours import RadiusSearch
from ..sphere import squared_norm
from .estimate import Estimate

# A k-d tree is worth its set-up above this sample size, if the kernel's support radius is below this angle.
MIN_INDEXED_POINTS = 5000
MAX_INDEXED_RADIUS = 0.3

Selection = Array | slice


class SamplingVariance:
    """Variances from the spread of the sums' terms, each the mean over a point's images. They omit the constant c."""

    def __init__(self, estimate: Estimate) -> None:
        self.estimate = estimate
        self.sample = estimate.sample
        self.space = estimate.space
        self.total_squared_weight = self.sample.squared_weights.sum()
        radius = estimate.kernel.support_radius * estimate.h
        is_local = self.space.is_low_dimensional and radius < MAX_INDEXED_RADIUS
        is_large = len(self.sample.points) > MIN_INDEXED_POINTS
        self.search = RadiusSearch(self.sample.points, radius) if is_local and is_large else None

    def of_value(self, y: Array) -> float:
        """Return the variance of the sum of L at y."""
        near = self._within_support(y[None])
        return self._covariance(near, self._values(near, y)[:, None]).item()

    def of_difference(self, y: Array, z: Array) -> float:
        """Return the variance of the sum of L at y, less that at z."""
        near = self._within_support(np.array([y, z]))
        differences = self._values(near, y) - self._values(near, z)
        return self._covariance(near, differences[:, None]).item()

    def _within_support(self, queries: Array) -> Selection:
        """Select the points that have a term at any of these queries."""
        return slice(None) if self.search is None else self.search.near_any(self.space.all_images(queries))

    def _values(self, near: Selection, y: Array) -> Array:
        return np.mean([self._profile(offsets)[0] for offsets in self._offsets(near, y)], axis=0)

    def _offsets(self, near: Selection, y: Array) -> list[Array]:
        return [image - y for image in self.space.images(self.sample.points[near])]

    def _profile(self, offsets: Array) -> Array:
        return self.estimate.kernel(squared_norm(offsets) / (2 * self.estimate.h**2))

    def _covariance(self, near: Selection, terms: Array) -> Array:
        """Return the covariance of the weighted sum of `terms`, of shape (m, d). All other points have terms of 0."""
        mean = self.sample.weights[near] @ terms
        squared_weights = self.sample.squared_weights[near]
        squared_weight_of_others = max(self.total_squared_weight - squared_weights.sum(), 0)
        centred = terms - mean
        return (centred.T * squared_weights) @ centred + squared_weight_of_others * np.outer(mean, mean)
