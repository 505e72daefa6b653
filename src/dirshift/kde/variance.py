"""The sampling variance of the kernel sums, with the sample's rows taken as independent draws."""

import numpy as np

from .._base.checks import Array
from ..engines.terms import Selection, Terms
from .estimate import Estimate


class SamplingVariance:
    """Variances from the spread of the sums' own terms. They leave out the estimate's constant c."""

    def __init__(self, estimate: Estimate) -> None:
        self.sample = estimate.sample
        self.terms = Terms(estimate.space, self.sample.points, estimate.kernel, estimate.h)
        self.total_squared_weight = self.sample.squared_weights.sum()

    def of_value(self, y: Array) -> float:
        """Return the variance of the sum of L at y."""
        near = self.terms.within_support(y[None])
        return self._covariance(near, self.terms.values(near, y)[:, None]).item()

    def of_difference(self, y: Array, z: Array) -> float:
        """Return the variance of the sum of L at y, less that at z."""
        near = self.terms.within_support(np.array([y, z]))
        differences = self.terms.values(near, y) - self.terms.values(near, z)
        return self._covariance(near, differences[:, None]).item()

    def of_gradient(self, y: Array) -> Array:
        """Return the covariance matrix of the tangent part of the sum of -L' X at y."""
        near = self.terms.within_support(y[None])
        return self._covariance(near, self.terms.gradients(near, y))

    def _covariance(self, near: Selection, terms: Array) -> Array:
        """Return the covariance of the weighted sum of `terms`, of shape (m, d). All other points have terms of 0."""
        mean = self.sample.weights[near] @ terms
        squared_weights = self.sample.squared_weights[near]
        squared_weight_of_others = max(self.total_squared_weight - squared_weights.sum(), 0)
        centred = terms - mean
        return (centred.T * squared_weights) @ centred + squared_weight_of_others * np.outer(mean, mean)
