"""The shape of the density near a point, and Newton's step uphill from it."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..engines import Engine, Sums
from ..sphere import TINY, generic_direction, norm

# A curvature below this, in units of one kernel's own, cannot be told from none.
ZERO_CURVATURE = 1e-7
# The direction that leaves the space is given this curvature. Every true one is above it, so it is never the largest.
NORMAL_CURVATURE = -2.0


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
    hessian = engine.hessian(Y, sums) / sums.safe_slope[:, None, None]
    curvatures, axes = np.linalg.eigh(hessian + NORMAL_CURVATURE * space.normal_projector(Y))
    return LocalShape(gradient, curvatures, axes, norm(gradient) <= engine.step_noise(Y), sums)


def newton_steps(shape: LocalShape, max_lengths: Array) -> Array:
    """Return Newton's steps uphill, damped as by Levenberg and Marquardt to be at most `max_lengths` long.

    A point that rests on a saddle or a minimum gets a step of full length along its most convex axis.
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
