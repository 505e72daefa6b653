"""Finding modes by Newton's method, and verifying them.

A short mean shift step proves nothing. A mode is a point where the Hessian is negative definite, and Newton's step
has shrunk to a millionth of a bandwidth.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..engines import Engine
from ..engines.base import has_only_spheres_and_lines
from ..neighbours import group_by_cell
from ..sphere import dot, generic_direction, norm
from . import contraction
from .balls import Balls
from .newton import ZERO_CURVATURE, LocalShape, local_scatter, local_shape, newton_steps


class NewtonSchedule(NamedTuple):
    """How to go uphill."""

    max_step: float  # in bandwidths
    max_iter: int
    stops_unless_concave: bool
    marks_degenerate: bool


# Long steps find modes quickly but may cross a basin boundary, so they never decide a label.
DISCOVER = NewtonSchedule(max_step=0.5, max_iter=8, stops_unless_concave=True, marks_degenerate=False)
# Steps this short stay on the mean shift path, and every point must end in a ball.
FOLLOW = NewtonSchedule(max_step=0.03, max_iter=1000, stops_unless_concave=False, marks_degenerate=True)

# Lengths are in bandwidths. Newton's method has converged once its step is below this, times the concavity.
CONVERGED_STEP = 1e-6
# The Hessian keeps its sign over this length, times the concavity. Even a step lost in rounding must be shorter.
TRUSTED_STEP = 0.01
# A stationary point whose concavity is below this, but which is not a verified mode, is a degenerate maximum.
# A mode that is more concave is located well enough, despite rounding, to pass the test of TRUSTED_STEP.
DEGENERATE_CONCAVITY = 10 * ZERO_CURVATURE**0.5
DEGENERATE_RADIUS = 0.25
# A point is verified without its Hessian if a bound shows it to be sharply concave, and it has stopped moving.
SHARP_CONCAVITY = 0.5
SHARP_MODE_STEP = 1e-9
# The size of the perturbation that tests a fixed point.
PERTURBATION = 1e-9


def ascend(engine: Engine, starts: Array, known: Balls, schedule: NewtonSchedule) -> tuple[Array, Balls]:
    """Move points uphill until each is in a ball. Return the end points, and the `known` balls with any new ones."""
    Y, found = newton_ascent(engine, starts, known, schedule)
    return Y, known.join(_distinct_new_balls(engine, found, known))


def newton_ascent(engine: Engine, starts: Array, known: Balls, schedule: NewtonSchedule) -> tuple[Array, Balls]:
    """Do the same, but return only the new balls, as they are first verified: small, and with duplicates."""
    scale = min(engine.h, 1.0)
    Y = starts.copy()
    active = np.flatnonzero(known.holding(Y) < 0)
    is_sharp, found = _sharp_modes(engine, Y[active])
    active = active[~is_sharp]
    max_lengths = np.full(len(Y), schedule.max_step * scale)
    previous_steps = np.zeros_like(Y)

    for _ in range(schedule.max_iter):
        if not len(active):
            break
        here = Y[active]
        shape = local_shape(engine, here)
        steps = newton_steps(shape, max_lengths[active])
        there, is_mode = _step_and_verify(engine, here, steps, shape)
        radii = contraction.radii_from_curvature(engine, here, shape.sums, np.maximum(shape.concavity, 0))

        is_degenerate = schedule.marks_degenerate & ~is_mode & _is_degenerate(shape)
        there[is_degenerate] = here[is_degenerate]
        radii[is_degenerate] = DEGENERATE_RADIUS * scale
        has_ended = is_mode | is_degenerate
        found = found.join(Balls(there, radii, is_degenerate).take(has_ended))

        has_turned_back = dot(steps, previous_steps[active]) < 0
        max_lengths[active[has_turned_back]] /= 2
        previous_steps[active] = steps
        Y[active] = there
        goes_on = ~has_ended & (known.join(found).holding(there) < 0)
        if schedule.stops_unless_concave:
            goes_on &= shape.concavity > 0
        active = active[goes_on]

    if schedule.marks_degenerate:  # points that are still wandering have found no isolated mode
        found = found.join(Balls.around(Y[active], DEGENERATE_RADIUS * scale, is_degenerate=True))
    return Y, found


def _step_and_verify(engine: Engine, Y: Array, steps: Array, shape: LocalShape) -> tuple[Array, Array]:
    """Return the points after their Newton steps, and which of them are modes."""
    lengths = norm(steps) / engine.h
    has_converged = shape.is_stationary | (lengths < CONVERGED_STEP * shape.concavity)
    is_mode = (shape.concavity > ZERO_CURVATURE) & has_converged & (lengths < TRUSTED_STEP * shape.concavity)
    moved = engine.space.project(Y + steps)
    if not engine.kernel.is_differentiable:
        candidates = np.flatnonzero(is_mode)
        moved[candidates], is_mode[candidates] = _perturb(engine, moved[candidates])
    return moved, is_mode


def _is_degenerate(shape: LocalShape) -> Array:
    return shape.is_stationary & (shape.concavity > -ZERO_CURVATURE) & (shape.concavity < DEGENERATE_CONCAVITY)


def _perturb(engine: Engine, Y: Array) -> tuple[Array, Array]:
    """Perturb fixed points both ways, and take a mean shift step. Return where they go, and which came back.

    If the kernel's slope jumps, the Hessian cannot see a data point that lies exactly at the edge of the support.
    A perturbation brings it in, and the point then moves on.
    """
    space = engine.space
    size = PERTURBATION * engine.h + contraction.FIXED_POINT_ROUNDING_RADIANS / engine.h
    offset = size * space.tangent_projection(Y, generic_direction(space.columns))
    ahead = engine.shift(space.project(Y + offset))[0]
    behind = engine.shift(space.project(Y - offset))[0]
    radius = contraction.fixed_point_radius(engine.h)
    back_from_ahead = norm(ahead - Y) < radius
    back_from_behind = norm(behind - Y) < radius
    return np.where(back_from_ahead[:, None], behind, ahead), back_from_ahead & back_from_behind


def _sharp_modes(engine: Engine, Y: Array) -> tuple[Array, Balls]:
    """Verify what modes can be verified without a Hessian, which is costly at high q. Mark them, and give their balls.

    For exp(-r), no eigenvalue of the local covariance exceeds its trace, which is twice the scatter. On spheres and
    lines, that settles isolated points, which at high q may be most of the data.
    """
    space = engine.space
    has_bound = engine.kernel.is_exponential and has_only_spheres_and_lines(space)
    if space.is_low_dimensional or not has_bound or not len(Y):
        return np.zeros(len(Y), bool), Balls.none(space)
    sums = engine.sums(Y, precise=True)
    scatter = local_scatter(engine, Y, sums)
    least_concavity = 1 - scatter - 2 * scatter / engine.h**2
    step_lengths = norm(space.tangent_projection(Y, sums.first)) / sums.slope
    is_sharp = (least_concavity > SHARP_CONCAVITY) & (step_lengths < SHARP_MODE_STEP * engine.h)
    radii = contraction.radii_from_curvature(engine, Y, sums, least_concavity)
    return is_sharp, Balls.around(Y, radii).take(is_sharp)


def _distinct_new_balls(engine: Engine, found: Balls, known: Balls) -> Balls:
    """Keep one ball for each new mode, and enough of those on degenerate maxima to cover the rest."""
    modes = found.take(~found.is_degenerate).without_duplicates()
    modes = modes.take(known.holding(modes.centres) < 0)
    degenerate = found.take(found.is_degenerate)
    # A cell's diagonal is then within the radius, so one ball covers the centres of the others in its cell.
    spacing = DEGENERATE_RADIUS * min(engine.h, 1.0) / np.sqrt(engine.space.columns + 1)
    covering = degenerate.take(group_by_cell(degenerate.centres, spacing).representatives)
    return contraction.grown(engine, modes).join(covering)
