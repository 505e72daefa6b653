"""The compiled loop that repeats a step. Each engine whose steps are compiled gives it a step function of its own.

A step can take a tenth of a microsecond, which is far less than a round of `Engine.shift` in Python.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .._base.checks import Array
from .._base.threads import block_size, for_blocks
from ..neighbours.kd_tree import Columns
from .extrapolation import extrapolate

# Unused entries on each side of a scratch array. Threads that wrote to one cache line would stall each other.
PADDING = 16

# Pastes a function into its caller before compiling. With `inlined`, LLVM would optimise the kernel sums anew at each
# level of the call, which adds a fifth to the compiling.
spliced: Any = njit(inline="always")


class Paths(NamedTuple):
    """A block of paths for `iterate` to advance in place."""

    Y: Array  # (m, columns)
    lengths: Array  # (m,) of each last step
    steps: int
    max_extrapolation: float  # the maximum length of an extrapolated step; 0 for none
    moved: Array  # (columns,) scratch space
    last_step: Array  # (columns,) scratch space


@spliced
def iterate(columns: Columns, step: Callable[..., float], project: Callable[..., Any], data: Any, paths: Paths) -> None:
    """Advance each path. It ends early at a fixed point, or where `step` fails.

    `step(data, y, moved)` writes the point after y into `moved`. It returns the step's length, or NaN if it fails.
    `project(data, moved)` brings an extrapolated point back into the space.
    """
    Y, lengths, steps, max_extrapolation, moved, last_step = paths
    for j in range(len(Y)):
        y = Y[j]
        length = math.nan
        count = 1.0  # the number of plain steps that the last one stood for
        for column in range(len(columns)):
            last_step[column] = 0.0
        for _ in range(steps):
            length = step(data, y, moved)
            if not length > 0:
                break
            if max_extrapolation > 0:
                count = extrapolate(len(columns), y, moved, length, last_step, count, max_extrapolation)
                if count > 1:
                    project(data, moved)
            for column in range(len(columns)):
                y[column] = moved[column]
        lengths[j] = length


def scratch(size: int, dtype: type = float) -> Array:
    """Return zeros for one thread to write to."""
    return np.zeros(size + 2 * PADDING, dtype)[PADDING:-PADDING]


def iterate_in_blocks(
    loop: Callable[[Paths], Any], Y: Array, steps: int, seconds_per_step: float, max_extrapolation: float = 0.0
) -> Array:
    """Move the rows of Y in place, with a compiled `loop` that calls `iterate`. Return the last steps' lengths."""
    lengths = np.empty(len(Y))
    columns = Y.shape[1]

    def work(block: slice) -> None:
        loop(Paths(Y[block], lengths[block], steps, max_extrapolation, scratch(columns), scratch(columns)))

    for_blocks(work, len(Y), block_size(len(Y), steps * seconds_per_step))
    return lengths
