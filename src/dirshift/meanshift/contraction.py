"""How far around a mode the mean shift map contracts. By Banach's theorem, every path within that ends at the mode.

docs/method.md derives the bound.
"""

import numpy as np

from .._base.checks import Array
from ..engines import Engine, Sums
from ..engines.base import has_only_spheres_and_lines
from ..sphere import TINY, outer
from .balls import Balls
from .newton import local_shape

# Lengths are in bandwidths, except those named for radians.
# Where the kernel's slope jumps, a mode is a fixed point that paths reach exactly.
FIXED_POINT_RADIUS = 1e-7
FIXED_POINT_ROUNDING_RADIANS = 1e-14
# Where no bound is known, a mode's ball has this radius, times its concavity.
CAUTIOUS_RADIUS = 0.01
# Data matters out to where a kernel has fallen to the density at the mode, plus this margin.
DATA_MARGIN = 3
MAX_RADIUS = 0.5
MAX_RADIANS = 0.25

# A ball then grows while the map contracts at test points on rings around the mode.
RING_RADII = (0.15, 0.3, 0.5, 0.8, 1.15, 1.5)
RING_POINTS = 12
MAX_RING_BANDWIDTH = 0.35  # a larger h counts as this, which keeps the rings well inside a hemisphere
# In more than two dimensions, the test points lie on the axes of the mode's Hessian, and stay closer.
AXIS_RADII = (0.25, 0.5)
# With more axes than this, their Hessians would cost more than the steps that they spare.
MAX_AXES = 5
# On a ring, the rate may have gone this share of the way from the mode's own rate to 1.
ALLOWED_RISE = 0.8
# The ball stays inside the last ring that passed.
SHARE_OF_RING = 0.9
# Minimum kernel sum at a mode, in data points, for growing its ball to pay off.
MIN_POINTS_TO_GROW = 4
# Rings can miss what happens between their points for other kernels, or in more than two dimensions. A fast engine
# still trusts them above this kernel sum at the mode, in data points.
MIN_POINTS_TO_TRUST = 50


def fixed_point_radius(h: float) -> float:
    """Return the distance within which a path has reached a fixed point."""
    return FIXED_POINT_RADIUS * h + FIXED_POINT_ROUNDING_RADIANS


def radii_from_curvature(engine: Engine, modes: Array, sums: Sums, concavities: Array) -> Array:
    """Return a radius of contraction around each mode, given its sums and its `LocalShape.concavity`.

    For exp(-r), the map's derivative is the local covariance of the data. Over a distance s it grows by at most
    exp(s D), where D is the distance of the farthest data that matters, and both are in bandwidths. The bound
    neglects farther data. Other kernels, and spaces that are not made of spheres and lines, have no such bound.
    Their balls are small by comparison.
    """
    h = engine.h
    if not engine.kernel.is_differentiable:
        return np.full(len(modes), fixed_point_radius(h))
    if not (engine.kernel.is_exponential and has_only_spheres_and_lines(engine.space)):
        return CAUTIOUS_RADIUS * concavities * min(h, 1.0)
    mean_lengths = np.maximum(engine.space.mean_lengths(sums.means(modes)).max(axis=1), TINY)
    rates = np.clip(1 - concavities / mean_lengths, np.finfo(float).tiny, 1)
    farthest = np.minimum(engine.space.diameter / h, DATA_MARGIN + np.sqrt(2 * np.abs(sums.log_value)))
    return np.minimum(-np.log(rates) / farthest * h, min(MAX_RADIUS * h, MAX_RADIANS))


def grown(engine: Engine, balls: Balls) -> Balls:
    """Return the balls, grown for as long as the map contracts on rings of test points.

    This is a numerical check and not a proof, so an exact engine makes it only where a ring covers all directions.
    """
    space = engine.space
    kernel = engine.kernel
    rings_show_all = kernel.is_exponential and space.is_low_dimensional
    trusts_rings = kernel.is_differentiable and not engine.is_exact and space.q <= MAX_AXES
    if not (balls.number and has_only_spheres_and_lines(space) and (rings_show_all or trusts_rings)):
        return balls
    points_at_mode = engine.sums(balls.centres, order=0).value * len(engine.points)
    growing = np.flatnonzero(points_at_mode > (MIN_POINTS_TO_GROW if rings_show_all else MIN_POINTS_TO_TRUST))
    if not len(growing):
        return balls
    rates_at_modes = np.ones(balls.number)
    rates_at_modes[growing] = _contraction_rates(engine, balls.centres[growing])
    highest_rates = ALLOWED_RISE + (1 - ALLOWED_RISE) * rates_at_modes
    directions, ring_radii = _rings(engine, balls.centres)
    # A mode of curvature -c may have a second mode about 2 sqrt(c) bandwidths away. No ring may cross their saddle.
    shrinkage = np.minimum(np.sqrt(np.maximum(1 - rates_at_modes, 0)) / ring_radii[0], 1)
    units = shrinkage * min(engine.h * kernel.width(space), MAX_RING_BANDWIDTH)
    radii = balls.radii.copy()
    for ring_radius in ring_radii:
        offsets = ring_radius * units[growing, None, None] * directions[growing]
        rings = space.project(balls.centres[growing, None] + offsets)
        rates = _contraction_rates(engine, rings.reshape(-1, space.columns)).reshape(len(growing), -1)
        growing = growing[rates.max(axis=1) < highest_rates[growing]]
        if not len(growing):
            break
        radii[growing] = np.maximum(radii[growing], SHARE_OF_RING * ring_radius * units[growing])
    return balls._replace(radii=radii)


def _rings(engine: Engine, modes: Array) -> tuple[Array, tuple[float, ...]]:
    """Return the directions of each mode's test points, of shape (m, points, columns), and the rings' radii."""
    space = engine.space
    if space.is_low_dimensional:
        return space.tangent_ring(RING_POINTS) @ space.tangent_basis(modes), RING_RADII
    axes = local_shape(engine, modes).axes[:, :, -space.q :].transpose(0, 2, 1)
    return np.hstack([axes, -axes]), AXIS_RADII


def _contraction_rates(engine: Engine, Y: Array) -> Array:
    """Return the largest eigenvalue of the map's derivative, which has a closed form for exp(-r) at q <= 2."""
    if not (engine.kernel.is_exponential and engine.space.is_low_dimensional):
        return 1 - local_shape(engine, Y).concavity  # this neglects a term as small as the step
    sums = engine.sums(Y, order=2)
    mean_offset = sums.first / sums.value[:, None]
    covariance = engine.space.tangent_matrices(Y, sums.second / sums.value[:, None, None] - outer(mean_offset))
    # Two eigenvalues follow from their sum and the sum of their squares.
    total = np.einsum("mii->m", covariance)
    total_of_squares = np.einsum("mij,mij->m", covariance, covariance)
    largest = (total + np.sqrt(np.maximum(2 * total_of_squares - total**2, 0))) / 2
    return largest / (engine.h**2 * np.maximum(engine.space.mean_lengths(Y + mean_offset).min(axis=1), TINY))
