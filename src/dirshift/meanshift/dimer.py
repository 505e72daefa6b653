"""Saddles of the density, by the dimer method (Henkelman and Jonsson 1999), which needs no Hessian.

Two close points, the dimer, take mean shift steps together. As in the power method, the gap between them turns
towards the axis that the map stretches most. The dimer then moves downhill along that axis, and uphill across it.
"""

import numpy as np

from .._base.checks import Array
from ..engines import Engine
from ..sphere import TINY, dot, norm, unit

MAX_ITER = 80
# Lengths are in bandwidths.
HALF_GAP = 0.02
MAX_DESCENT = 0.15
TOLERANCE = 1e-3
# The move along the axis is Newton's, with the curvature taken as at least this.
MIN_CURVATURE = 0.02
# Mean shift steps are short, and any multiple of them below 2 still converges.
OVER_RELAXATION = 1.6


def nearby_saddles(engine: Engine, starts: Array, axes: Array) -> tuple[Array, Array]:
    """Return the saddles that were found from `starts`, given a guess at each convex axis, and their true axes."""
    space = engine.space
    scale = min(engine.h, 1.0)
    half_gap = HALF_GAP * scale
    points = starts.copy()
    axes = axes.copy()
    is_saddle = np.zeros(len(points), bool)
    active = np.arange(len(points))
    for _ in range(MAX_ITER):
        if not len(active):
            break
        here = points[active]
        dimers = space.project(np.vstack([here + half_gap * axes[active], here - half_gap * axes[active]]))
        ahead, behind = np.split(engine.shift(dimers)[0], 2)
        gap = space.tangent_projection(here, ahead - behind)
        curvature = norm(gap) / (2 * half_gap) - 1  # the map stretches by 1 + curvature
        axis = unit(gap + TINY * axes[active])

        step = space.tangent_projection(here, (ahead + behind) / 2 - here)
        step_along = dot(step, axis)
        step_across = step - step_along[:, None] * axis
        descent = -step_along / np.maximum(curvature, MIN_CURVATURE)
        descent = np.clip(descent, -MAX_DESCENT * scale, MAX_DESCENT * scale)
        move = OVER_RELAXATION * step_across + descent[:, None] * axis

        points[active] = space.project(here + move)
        axes[active] = axis
        is_saddle[active] = (norm(move) < TOLERANCE * scale) & (curvature > 0)
        active = active[~is_saddle[active]]
    return points[is_saddle], axes[is_saddle]
