"""The volume of a ball in a product, whose squared distance is the sum of those in its factors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .._base.checks import Array
from .base import Space

# Below this share of its radius a sphere is flat, and beyond this multiple it is a point.
FLAT_BELOW = 1e-3
POINT_BEYOND = 1e4
TABLE_SIZE = 400
# The number of slices in the integral over a ball.
SLICES = 64

LogVolume = Callable[[Array], Array]


@dataclass(frozen=True)
class BallVolumes:
    """The log volume at any radius r: q log r, as in a flat space, plus a correction that is tabulated."""

    q: int
    log_radii: Array
    corrections: Array

    def __call__(self, radii: Array) -> Array:
        log_radii = np.log(radii)
        return self.q * log_radii + np.interp(log_radii, self.log_radii, self.corrections)


def ball_volumes(factors: Sequence[Space], stretches: Array, diameter: float) -> BallVolumes:
    """Return the volumes in the product of these stretched factors, by adding one factor at a time."""
    sphere_radii = [s for factor, s in zip(factors, stretches, strict=True) if factor.is_bounded] or [1.0]
    radii = np.geomspace(FLAT_BELOW * min(sphere_radii), min(diameter, POINT_BEYOND * max(sphere_radii)), TABLE_SIZE)

    def tabulated(q: int, log_volumes: Array) -> BallVolumes:
        return BallVolumes(q, np.log(radii), log_volumes - q * np.log(radii))

    volumes = tabulated(factors[0].q, _in_factor(factors[0], stretches[0])(radii))
    for factor, stretch in zip(factors[1:], stretches[1:], strict=True):
        volumes = tabulated(volumes.q + factor.q, _convolved(_in_factor(factor, stretch), volumes, radii))
    return volumes


def _in_factor(factor: Space, stretch: float) -> LogVolume:
    def log_volume(radii: Array) -> Array:
        unstretched = np.minimum(factor.log_ball_measure(radii / stretch), factor.log_total_measure)
        return unstretched + factor.q * np.log(stretch)

    return log_volume


def _convolved(first: LogVolume, second: LogVolume, radii: Array) -> Array:
    """Add up slices: a shell at r sin(angle) in the first space, times a ball of radius r cos(angle) in the second."""
    from scipy.special import logsumexp

    edges = np.linspace(0, np.pi / 2, SLICES + 1)
    middles = (edges[:-1] + edges[1:]) / 2
    within = first(np.outer(radii, np.sin(edges[1:])))
    log_growth = np.diff(within, axis=1, prepend=-np.inf)
    with np.errstate(divide="ignore"):  # past a sphere's antipode, the shells are empty
        log_shells = within + np.log(-np.expm1(-np.maximum(log_growth, 0)))
    return logsumexp(log_shells + second(np.outer(radii, np.cos(middles))), axis=1)
