"""The loops over pairs. They are written once, and `loops_for` compiles a copy around each kernel.

They allocate nothing, so they are compiled without reference counting.
"""

import inspect
import math
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from .. import jit
from ..checks import Array
from ..kernels import TAIL, Kernel
from .base import UNDERFLOW
from .cells import Tables, cell_at, find_table, interpolate
from .tree import CHILD, PROXY_START, PROXY_STOP, RADIUS, ROUGHNESS, START, STOP, WEIGHT, Tree, gap

# Columns of a row of results.
VALUE, SLOPE, FIRST, SHIFT, PAIRS, SECOND, COLUMNS = 0, 1, 2, 5, 6, 7, 13
# Points this close (a squared distance) count as one place.
SAME_PLACE = 1e-29
# An r at which every kernel is zero.
FAR = 1e280

Point = tuple[float, float, float]
# 1 / h^2, the kernel's decay, the relative tolerance, and the squared distance up to which data is skipped.
Settings = tuple[float, float, float, float]

profile: Any = None  # bound by `loops_for`


def evaluate(r: Array, table: Array, out: Array) -> None:
    for i in range(len(r)):
        out[0, i], out[1, i], out[2, i] = profile(r[i], table)


def add_terms(
    points: Array,
    start: int,
    stop: int,
    y: Point,
    half_k: float,
    skipped: float,
    curved: bool,
    table: Array,
    row: Array,
) -> None:
    """The inner loop: add columns start to stop of `points` (x, y, z, weight) to a row of results."""
    shift = row[SHIFT]
    value = slope = gx = gy = gz = xx = xy = xz = yy = yz = zz = 0.0
    # Unsigned indices spare the test for negative ones, which would block vectorisation.
    for i in range(np.uint64(start), np.uint64(stop)):
        dx, dy, dz = points[0, i] - y[0], points[1, i] - y[1], points[2, i] - y[2]
        square = dx * dx + dy * dy + dz * dz
        level, fall, bend = profile(FAR if skipped >= 0 and square <= skipped else square * half_k - shift, table)
        pull, bend = -points[3, i] * fall, points[3, i] * bend
        value, slope = value + points[3, i] * level, slope + pull
        gx, gy, gz = gx + pull * dx, gy + pull * dy, gz + pull * dz
        if curved:
            xx, xy, xz = xx + bend * dx * dx, xy + bend * dx * dy, xz + bend * dx * dz
            yy, yz, zz = yy + bend * dy * dy, yz + bend * dy * dz, zz + bend * dz * dz
    row[VALUE] += value
    row[SLOPE] += slope
    row[FIRST] += gx
    row[FIRST + 1] += gy
    row[FIRST + 2] += gz
    row[PAIRS] += stop - start
    if curved:
        for column, total in enumerate((xx, xy, xz, yy, yz, zz)):
            row[SECOND + column] += total


def add_pairs(points: Array, start: int, stop: int, y: Point, settings: Settings, table: Array, row: Array) -> None:
    """Choose among copies of the inner loop, each compiled without the tests and sums that it does not need."""
    if len(row) == COLUMNS:
        add_terms(points, start, stop, y, settings[0] / 2, -1.0, True, table, row)
    elif settings[3] < 0:
        add_terms(points, start, stop, y, settings[0] / 2, -1.0, False, table, row)
    else:
        add_terms(points, start, stop, y, settings[0] / 2, settings[3], False, table, row)


def push_children(tree: Tree, node: int, y: Point, stack: Array, top: int) -> int:
    """Stack a node's children so that the nearer comes off first."""
    child = tree.links[node, CHILD]
    second_nearer = gap(tree.balls, child + 1, y) < gap(tree.balls, child, y)
    stack[top], stack[top + 1] = child + 1 - second_nearer, child + second_nearer
    return top + 2


def add_tree(tree: Tree, y: Point, settings: Settings, table: Array, stack: Array, row: Array) -> None:
    """Add up the tree, near parts first, so that the sum so far tells which errors are negligible."""
    k, _, tolerance, skipped = settings
    stack[0], top = 0, 1
    while top:
        top -= 1
        node = stack[top]
        clearance = max(math.sqrt(gap(tree.balls, node, y)) - tree.balls[node, RADIUS], 0.0)
        reach = clearance * clearance * k
        most = tree.balls[node, WEIGHT]
        if reach > 0:
            most *= profile(max(reach / 2 - row[SHIFT], 0.0), table)[0]
        if most <= 0.001 * tolerance * row[VALUE]:
            continue
        links = tree.links
        if links[node, PROXY_STOP] and (skipped < 0 or reach > 0):
            # An envelope of the tenth Hermite polynomial bounds the Gaussian's tenth derivative.
            error = most * tree.balls[node, ROUGHNESS] * max(reach / 2 + 4, 0.87 * reach) ** 5
            if error <= tolerance * max(row[VALUE], 0.01 * most if reach == 0 else 0.0):
                add_pairs(tree.proxies, links[node, PROXY_START], links[node, PROXY_STOP], y, settings, table, row)
                continue
        if links[node, CHILD]:
            top = push_children(tree, node, y, stack, top)
        else:
            add_pairs(tree.points, links[node, START], links[node, STOP], y, settings, table, row)


def nearest_square(tree: Tree, y: Point, skipped: float, stack: Array) -> float:
    """Return the squared distance to the nearest point that is not skipped."""
    best, stack[0], top = 5.0, 0, 1
    while top:
        top -= 1
        node = stack[top]
        if math.sqrt(gap(tree.balls, node, y)) - tree.balls[node, RADIUS] > math.sqrt(best):
            continue
        if tree.links[node, CHILD]:
            top = push_children(tree, node, y, stack, top)
            continue
        for i in range(tree.links[node, START], tree.links[node, STOP]):
            square = (tree.points[0, i] - y[0]) ** 2 + (tree.points[1, i] - y[1]) ** 2
            square += (tree.points[2, i] - y[2]) ** 2
            if skipped < square < best:
                best = square
    return best


def sum_at(tree: Tree, y: Point, settings: Settings, table: Array, stack: Array, row: Array) -> None:
    shift = 0.0
    for attempt in range(2):
        for column in range(len(row)):
            row[column] = 0.0
        row[SHIFT] = shift
        add_tree(tree, y, settings, table, stack, row)
        if attempt or row[VALUE] > UNDERFLOW or settings[1] == 0:
            return
        shift = max(nearest_square(tree, y, settings[3], stack) * settings[0] / 2 - TAIL, 0.0)


def sums(tree: Tree, tables: Tables, Y: Array, settings: Settings, table: Array, stack: Array, out: Array) -> None:
    for j in range(len(Y)):
        y = (Y[j, 0], Y[j, 1], Y[j, 2])
        key, u, v = cell_at(y, tables.divisions)
        index = find_table(tables.keys, key)
        if index >= 0:
            value, x0, x1, x2 = interpolate(tables.coefficients, index, u, v)
            if value > tables.floors[index]:
                for column, total in enumerate((value, value, x0 - value * y[0], x1 - value * y[1], x2 - value * y[2])):
                    out[j, column] = total
                continue
        sum_at(tree, y, settings, table, stack, out[j])


def walk(
    tree: Tree, tables: Tables, Y: Array, steps: int, settings: Settings, table: Array, stack: Array, row: Array,
    lengths: Array,
) -> None:  # fmt: skip
    """Move each row of Y by `steps` mean shift steps, in place."""
    for j in range(len(Y)):
        y, length, last_key, index = (Y[j, 0], Y[j, 1], Y[j, 2]), 0.0, -1, -1
        for _ in range(steps):
            key, u, v = cell_at(y, tables.divisions)
            if key != last_key:
                last_key, index = key, find_table(tables.keys, key)
            slope = x0 = x1 = x2 = 0.0
            if index >= 0:
                slope, x0, x1, x2 = interpolate(tables.coefficients, index, u, v)
            if index < 0 or slope <= tables.floors[index]:
                sum_at(tree, y, settings, table, stack, row)
                if row[SLOPE] <= 0:
                    length = math.nan
                    break
                slope = 1.0
                x0, x1, x2 = (y[0] + row[2] / row[SLOPE], y[1] + row[3] / row[SLOPE], y[2] + row[4] / row[SLOPE])
            size = math.sqrt(x0 * x0 + x1 * x1 + x2 * x2)
            moved = (x0 / size, x1 / size, x2 / size) if size > 1e-15 * slope else y
            y, length = moved, (moved[0] - y[0]) ** 2 + (moved[1] - y[1]) ** 2 + (moved[2] - y[2]) ** 2
            if length == 0:
                break
        Y[j, 0], Y[j, 1], Y[j, 2] = y
        lengths[j] = math.sqrt(length)


def weigh(block: Array, weights: Array, settings: Settings, table: Array, bends: Array, out: Array) -> None:
    """Turn inner products into weights -w L', in place, and fill `bends` with w L'' if it has rows."""
    k, decay, _, skipped = settings
    for j in range(len(block)):
        if skipped >= 0:
            for i in range(len(weights)):
                block[j, i] = -FAR if 1 - block[j, i] <= skipped else block[j, i]
        # Underflow is ruled out beforehand, since the row is overwritten.
        shift = 0.0
        if decay * k > 200:
            nearest = -1.0
            for i in range(len(weights)):
                nearest = max(nearest, block[j, i])
            shift = max((1 - nearest) * k - TAIL, 0.0)
        if len(bends):
            for i in range(len(weights)):
                bends[j, i] = weights[i] * profile((1 - block[j, i]) * k - shift, table)[2]
        value = slope = 0.0
        for i in range(len(weights)):
            level, fall, _ = profile((1 - block[j, i]) * k - shift, table)
            value += weights[i] * level
            slope -= weights[i] * fall
            block[j, i] = -weights[i] * fall
        out[j, 0], out[j, 1], out[j, 2] = value, slope, shift


_HELPERS = (add_pairs, push_children, add_tree, nearest_square, sum_at)
_ENTRIES = (evaluate, sums, walk, weigh)


def loops_for(kernel: Kernel) -> SimpleNamespace:
    """Return the entry points, compiled with the kernel's profile inlined."""
    return _specialise(kernel.profile)


@cache
def _specialise(function: Any) -> SimpleNamespace:
    inner = jit.inlined(getattr(function, "py_func", function))
    takes_table = len(inspect.signature(function).parameters) == 2
    scope = {**globals(), "profile": inner if takes_table else jit.inlined(lambda r, table: inner(r))}
    variant = jit.fingerprint(function)
    scope["add_terms"] = jit.inlined(FunctionType(add_terms.__code__, scope))
    for loop in _HELPERS:
        scope[loop.__name__] = jit.inlined(FunctionType(loop.__code__, scope), always=False)
    return SimpleNamespace(
        **{loop.__name__: jit.compiled(FunctionType(loop.__code__, scope), variant, _nrt=False) for loop in _ENTRIES}
    )
