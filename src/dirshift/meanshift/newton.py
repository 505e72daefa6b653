"""The shape of the density near a point, and Newton's step uphill from it."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..engines import Engine, Sums
from ..engines.base import rounding
from ..neighbours import rows_per_block, squared_distances
from ..sphere import TINY, dot, generic_direction, norm

# A curvature below this, in units of one kernel's own, is indistinguishable from zero.
ZERO_CURVATURE = 1e-7
# The direction that leaves the space is given this curvature. Every true one is above it, so it is never the largest.
NORMAL_CURVATURE = -2.0
# Below this h, squared distances of the order of h^2 are lost in the rounding of the points' lengths.
MIN_RADIAL_BANDWIDTH = 1e-6


class LocalShape(NamedTuple):
    """The density near m points, scaled so that the peak of one kernel has curvature -1."""

    gradient: Array  # (m, d) to first order, the mean shift step
    curvatures: Array  # (m, d) the Hessian's eigenvalues, ascending
    axes: Array  # (m, d, d) its eigenvectors, in columns
    is_stationary: Array  # (m,) whether the gradient is lost in rounding
    sums: Sums

    @property
    def concavity(self) -> Array:
        """Minus the largest curvature: positive where the Hessian is negative definite."""
        return -self.curvatures[:, -1]


def local_shape(engine: Engine, Y: Array) -> LocalShape:
    """Return the shape of the density at each row of Y, from precise sums."""
    space = engine.space
    sums = engine.sums(Y, order=2, precise=True)
    gradient = space.tangent_projection(Y, sums.first) / sums.safe_slope[:, None]
    hessian = sums.hessian(space, Y, engine.h) / sums.safe_slope[:, None, None]
    curvatures, axes = np.linalg.eigh(hessian + NORMAL_CURVATURE * space.normal_projector(Y))
    is_stationary = norm(gradient) <= rounding(Y) + engine.step_accuracy * engine.h
    return LocalShape(gradient, curvatures, axes, is_stationary, sums)


def local_scatter(engine: Engine, Y: Array, sums: Sums) -> Array:
    """Return half the mean squared distance from each row of Y to the data, under the weights -L' of mean shift."""
    is_unit_sphere = engine.space.is_unit_sphere
    if is_unit_sphere and engine.h >= MIN_RADIAL_BANDWIDTH:
        # There |X - y|^2 / 2 = -y.(X - y), so the first moments give it.
        return -dot(Y, sums.first) / sums.slope
    if not is_unit_sphere and engine.kernel.is_exponential:
        # L'' = -L', so it is half the trace of the second moments.
        to_order_2 = engine.sums(Y, order=2)
        return np.einsum("mii->m", to_order_2.second) / (2 * to_order_2.slope)
    scatter = np.empty(len(Y))
    for block in blocks(len(Y), rows_per_block(len(engine.points))):
        halves = squared_distances(Y[block], engine.points) / 2
        slopes = -engine.kernel(halves / engine.h**2)[1] * engine.weights
        with np.errstate(invalid="ignore"):  # NaN where no data is within the kernel's support
            scatter[block] = (slopes * halves).sum(axis=1) / slopes.sum(axis=1)
    return scatter


def newton_steps(shape: LocalShape, max_lengths: Array) -> Array:
    """Return Newton's steps uphill, damped as by Levenberg and Marquardt to be at most `max_lengths` long.

    A point that is stationary at a saddle or a minimum gets a step of full length along its most convex axis.
    """
    gradient = np.einsum("mij,mi->mj", shape.axes, shape.gradient)  # along each axis
    convexity = np.maximum(-shape.concavity, 0)
    # Lowering all curvatures until none is positive makes every step go uphill.
    resistance = convexity[:, None] - shape.curvatures
    needs_damping = norm(gradient / np.maximum(resistance, TINY)) > max_lengths
    damping = np.where(needs_damping, norm(gradient) / max_lengths, 0.0)
    steps = gradient / np.maximum(resistance + damping[:, None], TINY)

    on_saddle = shape.is_stationary & (convexity > ZERO_CURVATURE)
    # An eigenvector's sign is arbitrary, so a fixed direction chooses the side.
    side = shape.axes[:, :, -1] @ generic_direction(steps.shape[1])
    steps[on_saddle] = 0.0
    steps[on_saddle, -1] = np.copysign(max_lengths, side)[on_saddle]
    return np.einsum("mij,mj->mi", shape.axes, steps)
