"""The fast engine's loops over queries. Each tries a table first, and then the tree."""

import math

from .._base.checks import Array
from .._base.compiling import compiled
from ..kernels.compiled import CompiledProfile
from .chebyshev import interpolate
from .cube import direction_of_mean, point_in_row, squared_distance
from .inner_loop import FIRST, SLOPE, VALUE, Settings, shifted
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
    Y: Array,
    stack: Array,
    totals: Array,
    lengths: Array,
) -> None:
    """Move each row of Y by `steps` mean shift steps, in place, and fill `lengths` with those of the last."""
    for j in range(len(Y)):
        y = point_in_row(Y, j)
        squared_length = 0.0
        previous_cell = -1
        table = -1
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
            y = moved
            if squared_length == 0:
                break
        Y[j, 0], Y[j, 1], Y[j, 2] = y
        lengths[j] = math.sqrt(squared_length)
