"""A mixture with given parameters: its density, its posterior probabilities, and draws from it."""

import math
from typing import NamedTuple

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.threads import for_blocks, serial_blas
from .families import Family

# Keeps responsibilities above the subnormal numbers, which are slow.
MIN_LOG_RESPONSIBILITY = -300
# A block of rows has about so many responsibilities, which then stay in the processor's cache.
VALUES_PER_BLOCK = 2**16
MIN_ROWS_PER_BLOCK = 2048


class Model(NamedTuple):
    """The weights add up to 1. A uniform component has the last one, and no mean or kappa."""

    family: Family
    means: Array
    kappas: Array
    weights: Array

    @property
    def has_background(self) -> bool:
        return len(self.weights) > len(self.means)

    @property
    def rows_per_block(self) -> int:
        return max(VALUES_PER_BLOCK // len(self.weights), MIN_ROWS_PER_BLOCK)

    @property
    def parameter_count(self) -> int:
        return len(self.means) * (self.family.q + 1) + len(self.weights) - 1

    def bic(self, mean_log_likelihood: float, n: float) -> float:
        return -2 * n * mean_log_likelihood + self.parameter_count * math.log(n)

    def log_heights(self) -> Array:
        """Return the log of each component's weight times its highest density."""
        log_peaks = np.append(self.family.log_peaks(self.kappas), -sphere.log_area(self.family.q))
        return np.log(self.weights) + log_peaks[: len(self.weights)]

    def posterior_at(self, cosines: Array, log_heights: Array) -> tuple[Array, Array]:
        """Return the log density and the responsibilities, given the cosines between the means (rows) and points."""
        logs = np.zeros((len(self.weights), cosines.shape[1]))
        np.multiply(self.family.gaps(cosines), -self.kappas[:, None], out=logs[: len(self.means)])
        logs += log_heights[:, None]
        largest = logs.max(axis=0)
        logs -= largest
        responsibilities = np.exp(np.maximum(logs, MIN_LOG_RESPONSIBILITY, out=logs), out=logs)
        totals = responsibilities.sum(axis=0)
        responsibilities /= totals
        return largest + np.log(totals), responsibilities

    def posterior(self, X: Array) -> tuple[Array, Array]:
        """Return the log density of each unit row, and the responsibilities: shape (components, n)."""
        log_densities = np.empty(len(X))
        responsibilities = np.empty((len(self.weights), len(X)))
        log_heights = self.log_heights()

        def work(block: slice) -> None:
            log_densities[block], responsibilities[:, block] = self.posterior_at(self.means @ X[block].T, log_heights)

        with serial_blas():
            for_blocks(work, len(X), self.rows_per_block)
        return log_densities, responsibilities

    def labels_of(self, components: Array) -> Array:
        """The uniform component has the label -1."""
        return np.where(components < len(self.means), components, -1)

    def predict(self, X: Array) -> Array:
        """Return the most probable component of each unit row."""
        return self.labels_of(self.posterior(X)[1].argmax(axis=0))

    def draw(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return n points and their labels."""
        labels = self.labels_of(rng.choice(len(self.weights), n, p=self.weights))
        X = sphere.unit(rng.standard_normal((n, self.family.q + 1)))
        for label, (mean, kappa) in enumerate(zip(self.means, self.kappas, strict=True)):
            rows = np.flatnonzero(labels == label)
            X[rows] = sphere.scatter_around(mean, self.family.draw_angles(kappa, len(rows), rng), rng)
        return X, labels
