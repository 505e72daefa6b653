"""The exact engine's loops over queries. With no tree and no tables, they compile in half the time."""

import math

from .._base.checks import Array
from .._base.compiling import compiled, subroutine
from ..kernels.compiled import CompiledProfile
from .cube import Point, point_in_row, squared_distance
from .inner_loop import (
    BEYOND_ALL,
    SLOPE,
    Settings,
    add_points,
    clear,
    has_underflowed,
    restart_from_nearest,
    shifted,
    smallest_square,
)


@subroutine
def _sum_at(profile: CompiledProfile, settings: Settings, points: Array, y: Point, totals: Array) -> None:
    n = points.shape[1]
    clear(totals)
    add_points(profile, settings, points, 0, n, y, totals)
    if has_underflowed(settings, totals):
        restart_from_nearest(settings, smallest_square(settings, points, 0, n, y, BEYOND_ALL), totals)
        add_points(profile, settings, points, 0, n, y, totals)


@compiled
def sum_all(profile: CompiledProfile, settings: Settings, points: Array, Y: Array, totals: Array) -> None:
    """Fill each row of `totals` with the sums at that row of Y."""
    for j in range(len(Y)):
        _sum_at(profile, settings, points, point_in_row(Y, j), totals[j])


@compiled
def shift_all(
    profile: CompiledProfile, settings: Settings, points: Array, steps: int, Y: Array, totals: Array, lengths: Array
) -> None:
    """Move each row of Y by `steps` mean shift steps, in place, and fill `lengths` with those of the last."""
    for j in range(len(Y)):
        y = point_in_row(Y, j)
        length = 0.0
        for _ in range(steps):
            _sum_at(profile, settings, points, y, totals)
            if totals[SLOPE] <= 0:
                length = math.nan
                break
            moved = shifted(y, totals)
            length = math.sqrt(squared_distance(moved, y))
            y = moved
            if length == 0:
                break
        Y[j, 0], Y[j, 1], Y[j, 2] = y
        lengths[j] = length
