"""Density ridges, by subspace constrained mean shift on the log density (Zhang and Chen 2023)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array, as_count, as_share
from .._base.errors import InputError, Option, warn
from ..engines.base import rounding
from ..neighbours import group_by_cell
from ..sphere import TINY, dot, norm, outer, squared_norm
from .estimate import Estimate
from .regions import log_level
from .ridge_lines import can_link, link

# Lengths are in bandwidths. A step shorter than this ends a path.
TOLERANCE = 1e-7
# Once steps shrink by a steady ratio and all that remain add up to less than this, they are taken at once.
MAX_EXTRAPOLATION = 0.003
# With more points than this, the default starts are one point in each cell of a grid of this spacing.
MAX_STARTS = 5000
START_SPACING = 1.0
# The fast engine's error in a log density, which must not drop a start that lies exactly at the threshold.
LOG_DENSITY_ERROR = 1e-5
# The number of Hessian entries in a block of starts, which bounds memory.
HESSIAN_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Ridges:
    """Points on a density's ridges. As an array, it is `points`.

    Attributes
    ----------
    points : ndarray of shape (m, q + 1)
        Where each start that was used ended.
    rows : ndarray of shape (m,)
        The row that each point started from: of `starts` if they were given, and otherwise of the fitted data.
        For axial data, both ends of an axis have its row.
    converged : ndarray of shape (m,)
        Whether each point reached a ridge.
    lines : list of ndarray
        On the sphere, the converged points thinned and linked in order. A loop ends on its first point.
    """

    points: Array
    rows: Array
    converged: Array
    lines: list[Array]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.points, dtype=dtype, copy=copy)


class _Step(NamedTuple):
    vector: Array  # the part of the mean shift step that goes across the ridge
    curvature_across: Array  # the least negative one; a ridge needs it below zero
    along: Array  # the ridge's direction


def find_ridges(
    estimate: Estimate, starts: Array | None, dimension: int, threshold: float, max_iter: int = 1000
) -> Ridges:
    """Return the ridges that the starts reach, in the caller's coordinates.

    With the default starts, `rows` index the sample's points.
    """
    space = estimate.space
    if not estimate.kernel.is_differentiable:
        problem = " has no curvature, and so no ridges; use "
        raise InputError(Option("kernel", estimate.kernel_name), problem, Option("kernel", "von_mises"))
    if as_count(dimension, "dimension", least=0) >= space.q:
        raise InputError(Option("dimension"), f" of a ridge must be less than q = {space.q}, not {dimension}")
    as_count(max_iter, "max_iter")
    starts, rows = _default_starts(estimate) if starts is None else (starts, np.arange(len(starts)))
    if threshold != 0:
        lowest = log_level(estimate, 1 - as_share(threshold, "threshold"))
        is_dense = estimate.log_density(starts) >= lowest - LOG_DENSITY_ERROR
        starts, rows = starts[is_dense], rows[is_dense]

    blocks = np.array_split(starts, len(starts) * space.columns**2 // HESSIAN_ENTRIES + 1)
    parts = [_converge(estimate, block, dimension, max_iter) for block in blocks]
    points, converged, directions = (np.concatenate(part) for part in zip(*parts, strict=True))
    if not converged.all():
        warn(f"{(~converged).sum():,} of {len(rows):,} starts did not converge to a ridge in {max_iter} steps")
    lines = []
    if can_link(space, dimension) and converged.any():
        lines = link(points[converged], directions[converged], estimate.h)
    return Ridges(space.outward(points), rows, converged, lines)


def _default_starts(estimate: Estimate) -> tuple[Array, Array]:
    """Return starts, and the point of the sample that each is an image of."""
    images = estimate.space.all_images(estimate.sample.points)
    chosen = np.arange(len(images))
    if len(images) > MAX_STARTS:
        chosen = group_by_cell(images, START_SPACING * estimate.h).representatives
    return images[chosen], chosen % len(estimate.sample.points)


def _converge(estimate: Estimate, starts: Array, dimension: int, max_iter: int) -> tuple[Array, Array, Array]:
    """Return the end points, whether each converged, and the ridge's direction there."""
    h = estimate.h
    Y = starts.copy()
    converged = np.zeros(len(Y), bool)
    directions = np.zeros_like(Y)
    previous_steps = np.zeros_like(Y)
    active = np.arange(len(Y))
    with progress.stage("ridges") as advance:
        for _ in range(max_iter):
            if not len(active):
                break
            step = _constrained_step(estimate, Y[active], dimension)
            length = norm(step.vector)
            # Aitken's extrapolation: steps that shrink by a steady ratio add up to step / (1 - ratio).
            previous = previous_steps[active]
            ratio = dot(step.vector, previous) / np.maximum(squared_norm(previous), TINY**2)
            extrapolated = (ratio > 0) & (length < MAX_EXTRAPOLATION * h * (1 - ratio))
            divisor = np.where(extrapolated, 1 - ratio, 1.0)
            Y[active] = estimate.space.project(Y[active] + step.vector / divisor[:, None])
            previous_steps[active] = np.where(extrapolated[:, None], 0.0, step.vector)
            directions[active] = step.along
            stopped = length < TOLERANCE * h + rounding(Y[active]) / 2
            converged[active] = stopped & (step.curvature_across < 0)
            active = active[~stopped]
            advance(1 - len(active) / len(Y))
    return Y, converged, directions


def _constrained_step(estimate: Estimate, Y: Array, dimension: int) -> _Step:
    space = estimate.space
    sums = estimate.engine.sums(Y, order=2)
    value = np.where(sums.value > 0, sums.value, 1.0)[:, None]
    # The derivatives of the log density, times h^2.
    gradient = space.tangent_projection(Y, sums.first) / value
    hessian = sums.hessian(estimate.space, Y, estimate.h) / value[:, None] - outer(gradient) / estimate.h**2

    basis = space.tangent_basis(Y)
    curvatures, eigenvectors = _eigh(basis @ hessian @ basis.transpose(0, 2, 1))
    axes = eigenvectors.transpose(0, 2, 1) @ basis
    codimension = space.q - dimension
    across = axes[:, :codimension]
    step = np.einsum("mj,mji->mi", dot(across, gradient[:, None]), across)
    step /= np.maximum(space.mean_lengths(sums.total_gradient(Y) / value).max(axis=1), TINY)[:, None]
    return _Step(step, curvatures[:, codimension - 1], axes[:, -1])


def _eigh(A: Array) -> tuple[Array, Array]:
    """Like `np.linalg.eigh`, which is slow for many 2 x 2 matrices."""
    if A.shape[1] != 2:
        return np.linalg.eigh(A)
    mean = (A[:, 0, 0] + A[:, 1, 1]) / 2
    half_difference = (A[:, 0, 0] - A[:, 1, 1]) / 2
    radius = np.hypot(half_difference, A[:, 0, 1])
    angle = np.arctan2(A[:, 0, 1], half_difference) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    return np.column_stack([mean - radius, mean + radius]), np.array([[-sin, cos], [cos, sin]]).T
