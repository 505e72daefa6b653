"""A mixture on a uniform background: its samples, its Bayes rule, its modes and their basins of attraction.

The basins are the ideal clustering of Chacón (2015): a point belongs to the mode that the gradient flow takes it to.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from .. import sphere
from .._base.checks import Array
from ..spaces import Space, Sphere
from ..vmf import Mixture
from .fisher_bingham import Component
from .records import BACKGROUND, Sample

# The flow is followed by Euler steps of this share of a Newton step.
DAMPING = 0.1
MAX_STEPS = 20_000
ROUNDING_ERROR = 1e-15
# The flow stops at steps of these lengths, in widths of the narrowest component.
STEP_AT_A_MODE = 1e-10
STEP_NEAR_A_MODE = 1e-4
# Two ends are one mode unless the log density dips by this much between them, at one of these shares of the way.
MIN_DIP = 1e-10
WAY = np.concatenate([np.geomspace(1e-7, 0.49, 100), 1 - np.geomspace(1e-7, 0.49, 100)])[:, None]
# The search for modes starts from rows of each component, and from weighted means of those.
STARTS_PER_COMPONENT = 20


@dataclass(frozen=True)
class Population:
    components: tuple[Component, ...]
    weights: tuple[float, ...]  # add up to 1
    background: float  # its share of all rows
    space: Space

    @classmethod
    def of_mixture(cls, mixture: Mixture) -> "Population":
        pairs = zip(mixture.means, mixture.kappas, strict=True)
        components = tuple(Component(tuple(mean), kappa) for mean, kappa in pairs)
        return cls(components, tuple(mixture.weights), background=0.0, space=Sphere(mixture.q))

    def _parts(self) -> list[tuple[int, Component, float]]:
        """Return the label, distribution and share of each component, and of the background."""
        shares = [weight * (1 - self.background) for weight in self.weights]
        parts = list(zip(range(len(shares)), self.components, shares, strict=True))
        parts.append((BACKGROUND, Component(self.components[0].mean), self.background))
        return [part for part in parts if part[2] > 0]

    def sample(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return n independent rows and their labels."""
        names, components, shares = zip(*self._parts(), strict=True)
        labels = rng.choice(names, n, p=shares)
        X = np.empty((n, components[0].q + 1))
        for name, component in zip(names, components, strict=True):
            is_own = labels == name
            X[is_own] = component.sample(is_own.sum(), rng)
        return X, labels

    def predict(self, X: Array) -> Array:
        """Return the most probable label of each row, which is the Bayes rule."""
        labels = np.array([label for label, _, _ in self._parts()])
        log_joints = np.array(
            [
                [np.log(share) + component.log_density(Y) for _, component, share in self._parts()]
                for Y in self.space.images(X)
            ]
        )
        return labels[np.logaddexp.reduce(log_joints).argmax(axis=0)]

    def modes(self) -> Array | None:
        """Return the local maxima of the density, or None if they are not isolated points."""
        if any(component.has_ridge for component in self.components) or self.background == 1 or not _peaks(self):
            return None
        return _modes(self)

    def basins(self, X: Array) -> Array | None:
        """Return the index of the mode that each row flows to, or None if the modes are not isolated points."""
        modes = self.modes()
        if modes is None:
            return None
        ends = _flow(self, X, STEP_NEAR_A_MODE) if len(modes) > 1 else X
        return np.argmin([sphere.norm(self.space.nearest_image(ends, mode) - mode) for mode in modes], axis=0)


@lru_cache(maxsize=16)
def _peaks(population: Population) -> list[tuple[Component, float]]:
    """Return the components that shape the flow, with their weights. A constant density bends no flow line."""
    pairs = zip(population.components, population.weights, strict=True)
    return [
        (replace(component, mean=tuple(mean)), weight)
        for component, weight in pairs
        if weight > 0 and not component.is_uniform
        for mean in population.space.images(np.array(component.mean))
    ]


def _log_joints(population: Population, Y: Array) -> Array:
    return np.array([np.log(weight) + component.log_density(Y) for component, weight in _peaks(population)])


def _step(population: Population, Y: Array) -> Array:
    """Return a short step along the gradient from each row of Y."""
    components = [component for component, _ in _peaks(population)]
    log_joints = _log_joints(population, Y)
    posteriors = np.exp(log_joints - np.logaddexp.reduce(log_joints))
    gradients = np.array([component.log_gradient(Y) for component in components])
    curvatures = np.array([[component.curvature] for component in components])
    local_curvatures = (posteriors * curvatures).sum(axis=0)
    newton_steps = np.einsum("km,kmd->md", posteriors, gradients) / local_curvatures[:, None]
    # No step may leap over a narrow component, so each is held to the distance from the nearest, or to its width.
    clearances = np.maximum(sphere.norm(gradients) / curvatures, curvatures**-0.5).min(axis=0)
    shortening = np.minimum(1, clearances / np.maximum(sphere.norm(newton_steps), sphere.TINY))
    return DAMPING * shortening[:, None] * newton_steps


def _flow(population: Population, starts: Array, tolerance: float) -> Array:
    """Follow the gradient until the steps are short."""
    Y = starts.copy()
    moving = np.arange(len(Y))
    least_width = max(component.curvature for component, _ in _peaks(population)) ** -0.5
    least_step = max(tolerance * min(least_width, 1), ROUNDING_ERROR)
    for _ in range(MAX_STEPS):
        steps = _step(population, Y[moving])
        Y[moving] = sphere.unit(Y[moving] + steps)
        moving = moving[sphere.norm(steps) > least_step]
        if not len(moving):
            break
    return Y


def _has_dip(population: Population, lower: Array, higher: Array) -> bool:
    """On a flat summit the flow never settles, so distance cannot tell whether two of its ends are one mode."""
    higher = population.space.nearest_image(higher, lower)
    if higher @ lower < 0:
        return True
    way = sphere.unit(np.vstack([lower, (1 - WAY) * lower + WAY * higher]))
    log_densities = np.logaddexp.reduce(_log_joints(population, way))
    return bool(log_densities.min() < log_densities[0] - MIN_DIP)


@lru_cache(maxsize=16)
def _modes(population: Population) -> Array:
    """The starts are random, so that none lies on a saddle or leads to one."""
    rng = np.random.default_rng(0)
    rows = np.vstack([component.sample(STARTS_PER_COMPONENT, rng) for component, _ in _peaks(population)])
    between = sphere.unit(rows + rng.permutation(rows) + rng.permutation(rows))
    ends = _flow(population, np.vstack([rows, between]), STEP_AT_A_MODE)
    modes: list[Array] = []
    for end in ends[np.argsort(-np.logaddexp.reduce(_log_joints(population, ends)))]:
        nearest_first = sorted(modes, key=lambda mode: -abs(mode @ end))
        if all(_has_dip(population, end, mode) for mode in nearest_first):
            modes.append(end)
    return np.array(modes)


def true_distribution(sample: Sample) -> Any:
    """Return a sample's distribution. One of ours becomes a `Population`, in the sample's space."""
    distribution = sample.distribution
    if isinstance(distribution, Mixture):
        distribution = Population.of_mixture(distribution)
    return replace(distribution, space=sample.space) if isinstance(distribution, Population) else distribution
