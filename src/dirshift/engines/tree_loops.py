"""The fast engine's loops over queries. Each tries a table first, and then the tree."""

import math

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from ..kernels.compiled import CompiledProfile
from .chebyshev import interpolate
from .cube import Point, direction_of_mean, point_in_row, squared_distance
from .inner_loop import FIRST, SLOPE, VALUE, Settings, shifted
from .strides import steps_in_stride, stride
from .tables import Tables, locate, table_of
from .traversal import sum_at
from .tree import Tree


@compiled
def sum_all(
    profile: CompiledProfile, settings: Settings, tree: Tree, tables: Tables, Y: Array, stack: Array, totals: Array
) -> None:
    """Fill each row of `totals` with the sums at that row of Y."""
    for j in range(len(Y)):
        y = point_in_row(Y, j)
        cell, u, v = locate(y, tables.divisions)
        table = table_of(tables.cells, cell)
        if table >= 0:
            value, sum_x, sum_y, sum_z = interpolate(tables.coefficients, table, u, v)
            if value > tables.trusted_above[table]:
                totals[j, VALUE] = value
                totals[j, SLOPE] = value  # tables give derivatives only where -L' = L
                totals[j, FIRST] = sum_x - value * y[0]
                totals[j, FIRST + 1] = sum_y - value * y[1]
                totals[j, FIRST + 2] = sum_z - value * y[2]
                continue
        sum_at(profile, settings, tree, y, stack, totals[j])


@compiled
def shift_all(
    profile: CompiledProfile,
    settings: Settings,
    tree: Tree,
    tables: Tables,
    steps: int,
    longest_stride: float,
    Y: Array,
    stack: Array,
    totals: Array,
    lengths: Array,
) -> None:
    """Move each row of Y by `steps` mean shift steps, in place, and fill `lengths` with those of the last.

    Unless the `longest_stride` is 0, some of the steps are the first of a stride.
    """
    for j in range(len(Y)):
        y = point_in_row(Y, j)
        squared_length = 0.0
        previous_cell = -1
        table = -1
        last_step = (0.0, 0.0, 0.0)
        last_count = 1.0
        for _ in range(steps):
            cell, u, v = locate(y, tables.divisions)
            if cell != previous_cell:
                table = table_of(tables.cells, cell)
                previous_cell = cell
            weight = sum_x = sum_y = sum_z = 0.0
            if table >= 0:
                weight, sum_x, sum_y, sum_z = interpolate(tables.coefficients, table, u, v)
            if table >= 0 and weight > tables.trusted_above[table]:
                moved = direction_of_mean((sum_x, sum_y, sum_z), weight, y)
            else:
                sum_at(profile, settings, tree, y, stack, totals)
                if totals[SLOPE] <= 0:
                    squared_length = math.nan
                    break
                moved = shifted(y, totals)
            squared_length = squared_distance(moved, y)
            if squared_length == 0:
                break
            step = moved[0] - y[0], moved[1] - y[1], moved[2] - y[2]
            count = steps_in_stride(squared_length, squared_distance(step, last_step), last_count, longest_stride)
            y = _after_stride(y, step, count, last_step, last_count) if count > 1 else moved
            last_step, last_count = step, count
        Y[j, 0], Y[j, 1], Y[j, 2] = y
        lengths[j] = math.sqrt(squared_length)


@inlined
def _after_stride(y: Point, step: Point, count: float, last_step: Point, last_count: float) -> Point:
    end = (
        y[0] + stride(step[0], count, last_step[0], last_count),
        y[1] + stride(step[1], count, last_step[1], last_count),
        y[2] + stride(step[2], count, last_step[2], last_count),
    )
    return direction_of_mean(end, 1.0, y)
