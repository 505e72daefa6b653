"""Extrapolated steps: many short mean shift steps in one. They only have to find the right basin.

Where the density is flat, each step nearly repeats the last. A number of them, which need not be whole, is then
extrapolated from the last two, as in the Adams-Bashforth method. The error is of the third order in the extrapolated
length. Unlike a plain step, an extrapolated one is not sure to go uphill.
"""

import math

from .._base.checks import Array
from .._base.compiling import inlined
from .base import Engine, Shifted, Wrapper

# Maximum length of an extrapolated step, in bandwidths. benchmarks/agreement.py sweeps it.
MAX_LENGTH = 0.1
# Maximum relative change of the plain step over that length.
MAX_CHANGE = 0.3
# Maximum number of plain steps that one stands for, and the maximum ratio of that number to the previous one.
MAX_COUNT = 64.0
MAX_GROWTH = 4.0


class ExtrapolatedSteps(Wrapper):
    """Extrapolates the steps of another engine, over at most `max_length` bandwidths."""

    is_exact = False

    def __init__(self, inner: Engine, max_length: float = MAX_LENGTH) -> None:
        super().__init__(inner)
        self.max_length = max_length * min(self.h, 1.0)  # a large h counts as one radian

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        return self.inner.shift(Y, steps, precise, 0.0 if precise else self.max_length)


@inlined
def extrapolate(
    columns: int, y: Array, moved: Array, length: float, last_step: Array, last_count: float, max_length: float
) -> float:
    """Lengthen the step from y to `moved`, and store it in `last_step`. Return the number of steps it now stands for.

    At the start of a path the last step is zero, so the first step is always a plain one.
    """
    count = 1.0
    if length < max_length:
        squared_change = 0.0
        for column in range(columns):
            squared_change += (moved[column] - y[column] - last_step[column]) ** 2
        count = min(MAX_GROWTH * last_count, MAX_COUNT, max_length / length)
        if squared_change > 0:
            count = min(count, last_count * MAX_CHANGE * length / math.sqrt(squared_change))
    for column in range(columns):
        step = moved[column] - y[column]
        if count > 1:
            moved[column] = y[column] + sum_of_steps(step, count, last_step[column], last_count)
        last_step[column] = step
    return max(count, 1.0)


@inlined
def sum_of_steps(step: float, count: float, last_step: float, last_count: float) -> float:
    """Return one coordinate of the sum of `count` steps, if they go on changing as they did since `last_step`."""
    change_per_step = (step - last_step) / last_count
    return count * step + count * (count - 1) / 2 * change_per_step
