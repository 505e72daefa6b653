"""Strides: many short mean shift steps in one. Only fast engines take them, and only to find a basin.

Where the density is flat, each step is nearly the last one again. Then a number of them, which need not be whole, is
extrapolated from the last two, as in the method of Adams and Bashforth. The error is of the third order in the stride's
length. Unlike a step, a stride is not sure to go uphill.
"""

import math

from .._base.compiling import inlined

# A stride is at most so many bandwidths long, and over it the step should change by at most this share of itself.
LONGEST_STRIDE = 0.1
LARGEST_CHANGE = 0.3
# It stands for at most so many steps, and for at most so many times those of the stride before.
MOST_STEPS = 64.0
FASTEST_GROWTH = 4.0
# Strides send about two paths in 10,000 across a border. In fewer points, chance could make that one in 1,000.
FEWEST_POINTS = 8000


def longest_stride(h: float, n: int) -> float:
    """Return that length in the space's own units, or 0 if n points are too few. A large h counts as one radian."""
    return LONGEST_STRIDE * min(h, 1.0) if n >= FEWEST_POINTS else 0.0


@inlined
def steps_in_stride(squared_length: float, squared_change: float, last_count: float, longest: float) -> float:
    """Return for how many steps a stride may stand, given its first step and how that changed over the last stride.

    At the start of a path the last step counts as zero, so the first is always a plain one.
    """
    if squared_length >= longest**2:
        return 1.0
    count = min(FASTEST_GROWTH * last_count, MOST_STEPS, longest / math.sqrt(squared_length))
    if squared_change > 0:
        count = min(count, last_count * LARGEST_CHANGE * math.sqrt(squared_length / squared_change))
    return max(count, 1.0)


@inlined
def stride(step: float, count: float, last_step: float, last_count: float) -> float:
    """Return one coordinate of the sum of `count` steps, if they go on changing as they did over the last stride."""
    change_per_step = (step - last_step) / last_count
    return count * step + count * (count - 1) / 2 * change_per_step
