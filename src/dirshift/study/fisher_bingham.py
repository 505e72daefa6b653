"""The part of the Fisher-Bingham family that holds the vMF, Watson, small-circle and Kent distributions.

With t the cosine of the angle from the mean, and u and v the coordinates along a major and a minor axis, the density is
proportional to exp(linear t + quadratic t^2 + ovalness (u^2 - v^2)). See Mardia and Jupp (2000), chapter 9.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import sphere
from .._base.checks import Array

# The angle from the mean is drawn by inverting its distribution function on a grid. The grid zooms in on the angles
# whose density is within this many natural logarithms of the highest.
GRID_CELLS = 8192
ZOOMS = 3
LOG_DENSITY_RANGE = 40


@dataclass(frozen=True)
class Component:
    """One distribution. Its vectors are tuples, so that what is computed from it can be cached."""

    mean: tuple[float, ...]
    linear: float = 0.0
    quadratic: float = 0.0
    ovalness: float = 0.0  # only for q = 2
    major_axis: tuple[float, ...] = ()

    @property
    def q(self) -> int:
        return len(self.mean) - 1

    @property
    def curvature(self) -> float:
        """The largest curvature of the log density at the mean. Its root is one over the component's width."""
        return self.linear + 2 * self.quadratic + 2 * self.ovalness

    @property
    def is_uniform(self) -> bool:
        return not (self.linear or self.quadratic or self.ovalness)

    @property
    def has_ridge(self) -> bool:
        """Whether the density is highest on a whole circle. For q = 1, that "circle" is two points."""
        return self.quadratic < 0

    def _axes(self) -> Array:
        return np.array([self.major_axis, np.cross(self.mean, self.major_axis)])

    def _log_profile(self, gaps: Array) -> Array:
        """Return the terms in t, less their value at the mean. The gap 1 - t keeps its digits when t is near 1."""
        return -(self.linear + 2 * self.quadratic) * gaps + self.quadratic * gaps**2

    def log_density(self, X: Array) -> Array:
        exponent = self._log_profile(sphere.squared_norm(X - self.mean) / 2)
        if self.ovalness:
            u, v = self._axes() @ X.T
            exponent += self.ovalness * (u**2 - v**2)
        return exponent - _angle_table(self).log_integral

    def log_gradient(self, X: Array) -> Array:
        """Return the Riemannian gradient of the log density."""
        total = np.outer(self.linear + 2 * self.quadratic * (X @ self.mean), self.mean)
        if self.ovalness:
            major, minor = self._axes()
            total += 2 * self.ovalness * (np.outer(X @ major, major) - np.outer(X @ minor, minor))
        return total - sphere.dot(total, X)[:, None] * X

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        table = _angle_table(self)
        angles = np.interp(rng.random(n), table.probabilities, table.angles)
        if not self.linear:
            angles = np.where(rng.random(n) < 0.5, angles, np.pi - angles)
        if not self.ovalness:
            return sphere.scatter_around(np.array(self.mean), angles, rng)
        # Given the angle, twice the azimuth from the major axis has a von Mises distribution.
        azimuths = rng.vonmises(0, self.ovalness * np.sin(angles) ** 2) / 2 + np.pi * rng.integers(2, size=n)
        headings = np.column_stack([np.cos(azimuths), np.sin(azimuths)]) @ self._axes()
        return np.outer(np.cos(angles), self.mean) + np.sin(angles)[:, None] * headings


class _AngleTable(NamedTuple):
    angles: Array
    probabilities: Array  # of a smaller angle
    log_integral: float  # of the unnormalised density, over the whole sphere


@lru_cache(maxsize=256)
def _angle_table(component: Component) -> _AngleTable:
    """With no linear term the two hemispheres are mirror images, and the table covers only the mean's."""
    hemispheres = 1 if component.linear else 2
    low, high = 0.0, np.pi / hemispheres
    for _ in range(ZOOMS + 1):
        edges = np.linspace(low, high, GRID_CELLS + 1)
        log_densities = _log_density_of_angle(component, (edges[:-1] + edges[1:]) / 2)
        matters = np.flatnonzero(log_densities > log_densities.max() - LOG_DENSITY_RANGE)
        low, high = edges[max(matters[0] - 1, 0)], edges[min(matters[-1] + 2, GRID_CELLS)]
    masses = np.append(0, np.exp(log_densities - log_densities.max()).cumsum())
    log_integral = log_densities.max() + np.log(hemispheres * masses[-1] * (edges[1] - edges[0]))
    return _AngleTable(edges, masses / masses[-1], log_integral)


def _log_density_of_angle(component: Component, angles: Array) -> Array:
    """Return the log of the unnormalised density's integral over the ring at each angle from the mean."""
    log_ring_areas = sphere.log_area(component.q - 1) + (component.q - 1) * np.log(np.sin(angles))
    log_densities = component._log_profile(2 * np.sin(angles / 2) ** 2) + log_ring_areas
    if component.ovalness:
        from scipy.special import i0e

        concentrations = component.ovalness * np.sin(angles) ** 2
        log_densities += np.log(i0e(concentrations)) + concentrations
    return log_densities
