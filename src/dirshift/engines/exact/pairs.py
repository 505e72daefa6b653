"""The exact engine for the circle and the sphere: one vectorised loop over all pairs.

`_step` is the compiled twin of `dirshift.reference.step`.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled, inlined, subroutine
from ..._base.threads import block_size
from ...kernels.compiled import CompiledProfile
from ...neighbours.kd_tree import padded_to_xyz
from ...spaces.sphere import NO_DIRECTION
from ..base import Engine, Shifted, Sums
from ..step_loop import Paths, iterate, iterate_in_blocks, scratch, spliced
from ..xyz import XYZ, Point, point_in_row, squared_distance
from .inner_loop import BEYOND_ALL, add_points, clear, has_underflowed, restart_from_nearest, smallest_square
from .totals import FIRST, SIZE_TO_ORDER_1, SLOPE, Settings, as_sums, settings_for, totals_in_blocks

# Measured costs, which size the blocks and space the checks on paths. No result depends on the clock.
SECONDS_PER_PAIR = 1e-9
SECONDS_PER_QUERY = 1e-7


@spliced
def _step(data: Any, y: Array, moved: Array) -> float:
    """Take one step of Algorithm 1, from y to `moved`. Return its length."""
    profile, settings, points, totals = data
    _sum_at(profile, settings, points, (y[0], y[1], y[2]), totals)
    return update(y, totals, moved)


@inlined
def update(y: Array, totals: Array, moved: Array) -> float:
    """Apply the paper's equation (20): y_new = m / |m|, where m is the mean of the data under the weights -L'(r).

    The totals hold the sums of -L' and of -L' (X - y), so m - y is their ratio: the mean shift vector of (19).
    """
    slope = totals[SLOPE]
    if slope <= 0:  # no data is within the kernel's support
        return math.nan
    m = y[0] + totals[FIRST] / slope, y[1] + totals[FIRST + 1] / slope, y[2] + totals[FIRST + 2] / slope
    return move_to_direction(m, 1.0, y, moved)


@inlined
def move_to_direction(m: Point, weight: float, y: Array, moved: Array) -> float:
    """Set `moved` to m / |m|, or to y if the mean `m / weight` has no direction. Return its distance from y."""
    start = y[0], y[1], y[2]
    size = math.sqrt(m[0] * m[0] + m[1] * m[1] + m[2] * m[2])
    end = (m[0] / size, m[1] / size, m[2] / size) if size > NO_DIRECTION * weight else start
    moved[0], moved[1], moved[2] = end
    return math.sqrt(squared_distance(end, start))


@inlined
def normalise(data: Any, point: Array) -> None:
    move_to_direction((point[0], point[1], point[2]), 1.0, point, point)


@subroutine
def _sum_at(profile: CompiledProfile, settings: Settings, points: Array, y: Point, totals: Array) -> None:
    n = points.shape[1]
    clear(totals)
    add_points(profile, settings, points, 0, n, y, totals)
    if has_underflowed(settings, totals):
        restart_from_nearest(settings, smallest_square(settings, points, 0, n, y, BEYOND_ALL), totals)
        add_points(profile, settings, points, 0, n, y, totals)


@compiled
def _sum_all(profile: CompiledProfile, settings: Settings, points: Array, Y: Array, totals: Array) -> None:
    for j in range(len(Y)):
        _sum_at(profile, settings, points, point_in_row(Y, j), totals[j])


@compiled
def _shift_all(profile: CompiledProfile, settings: Settings, points: Array, totals: Array, paths: Paths) -> None:
    iterate(XYZ, _step, normalise, (profile, settings, points, totals), paths)


class PairEngine(Engine):
    """Runs those loops over blocks of queries."""

    @cached_property
    def _points_and_weights(self) -> Array:
        return np.ascontiguousarray(np.vstack([padded_to_xyz(self.points).T, self.weights]))

    def seconds_per_step(self) -> float:
        return len(self.points) * SECONDS_PER_PAIR

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        settings = settings_for(self, skip_self=skip_self)
        loop = partial(_sum_all, self.kernel.compiled, settings, self._points_and_weights)
        return as_sums(self, totals_xyz(loop, padded_to_xyz(Y), order, self.seconds_per_step()), len(XYZ))

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        loop = partial(_shift_all, self.kernel.compiled, settings_for(self), self._points_and_weights)
        return shift_xyz(loop, Y, steps, self.seconds_per_step(), max_extrapolation)


def totals_xyz(loop: Callable[[Array, Array], None], Y: Array, order: int, seconds_each: float) -> Array:
    """Return the totals at points with three columns. `loop(Y, totals)` fills in those of one block."""
    return totals_in_blocks(loop, Y, max(order, 1), block_size(len(Y), seconds_each + SECONDS_PER_QUERY))


def shift_xyz(
    loop: Callable[[Array, Paths], None], Y: Array, steps: int, seconds_each: float, max_extrapolation: float
) -> Shifted:
    """Take steps on the circle or the sphere. `loop(totals, paths)` advances one block, with `totals` as scratch."""

    def advance(paths: Paths) -> None:
        loop(scratch(SIZE_TO_ORDER_1), paths)

    xyz = padded_to_xyz(Y)
    lengths = iterate_in_blocks(advance, xyz, steps, seconds_each + SECONDS_PER_QUERY, max_extrapolation)
    return np.ascontiguousarray(xyz[:, : Y.shape[1]]), lengths
