"""The number of modes of the paper's estimate, by mean shift paths that end where they meet an earlier one.

A bootstrap counts the modes of hundreds of small samples, for which `meanshift` would spend its time setting up.
"""

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.exponential import exp
from ..spaces import Space

# In bandwidths. Two modes this close count as one, which changes a critical bandwidth by about its square.
MEETING_DISTANCE = 0.1
# A path has reached a mode when its step is this short. It crawls past the shoulder where one has just vanished.
MODE_STEP = 1e-4
MAX_STEPS = 5000
# The earlier paths are remembered by at most so many of their points.
MAX_TRAIL = 20_000


def has_more_modes(space: Space, X: Array, weights: Array, h: float, modes: int, min_sum: float) -> bool:
    """Tell whether the von Mises estimate has more modes than that, at which its kernel sum reaches `min_sum`."""
    columns = np.ascontiguousarray(space.all_images(X).T)
    limit = modes * space.image_count
    scratch = np.empty((space.columns, MAX_TRAIL)), np.empty(max(columns.shape[1], MAX_TRAIL))
    position, mean = np.empty((2, space.columns))
    return (
        _count_modes(
            columns, space.image_weights(weights), h, min_sum / space.image_count, limit, *scratch, position, mean
        )
        > limit
    )


@inlined
def _squared_distances(columns: Array, first: int, last: int, position: Array, out: Array) -> None:
    for i in range(last - first):
        out[i] = 0.0
    for axis in range(len(position)):
        values = columns[axis, first:last]
        coordinate = position[axis]
        for i in range(last - first):
            out[i] += (values[i] - coordinate) ** 2


@inlined
def _is_near(trail: Array, first: int, last: int, position: Array, distance: float, scratch: Array) -> bool:
    _squared_distances(trail, first, last, position, scratch)
    near = 0
    for i in range(last - first):
        near += scratch[i] < distance**2
    return near > 0


@inlined
def _shift(columns: Array, weights: Array, h: float, position: Array, mean: Array, scratch: Array) -> float:
    """Take one mean shift step, and return its length."""
    n = len(weights)
    _squared_distances(columns, 0, n, position, scratch)
    for i in range(n):
        scratch[i] = weights[i] * exp(scratch[i] * (-0.5 / h**2))
    squared_length = 0.0
    for axis in range(len(position)):
        values = columns[axis]
        total = 0.0
        for i in range(n):
            total += scratch[i] * values[i]
        mean[axis] = total
        squared_length += total**2
    squared_step = 0.0
    for axis in range(len(position) if squared_length > 0 else 0):
        moved = mean[axis] / np.sqrt(squared_length)
        squared_step += (moved - position[axis]) ** 2
        position[axis] = moved
    return np.sqrt(squared_step)


@compiled
def _count_modes(
    columns: Array,
    weights: Array,
    h: float,
    min_sum: float,
    limit: int,
    trail: Array,
    scratch: Array,
    position: Array,
    mean: Array,
) -> int:
    """Follow a path from each point, until more than `limit` modes are found."""
    length = min(h, 1.0)
    modes = 0
    marks = 0
    for start in range(len(weights)):
        for axis in range(len(position)):
            position[axis] = columns[axis, start]
        earlier_marks = marks
        unmarked = length
        for step in range(MAX_STEPS):
            if _is_near(trail, 0, earlier_marks, position, MEETING_DISTANCE * length, scratch):
                break
            # Half of the trail is kept for the modes themselves.
            if unmarked > MEETING_DISTANCE * length / 2 and marks < MAX_TRAIL // 2:
                for axis in range(len(position)):
                    trail[axis, marks] = position[axis]
                marks += 1
                unmarked = 0.0
            moved = _shift(columns, weights, h, position, mean, scratch)
            unmarked += moved
            if moved < MODE_STEP * length or step == MAX_STEPS - 1:
                kernel_sum = 0.0
                for i in range(len(weights)):
                    kernel_sum += scratch[i]
                modes += kernel_sum >= min_sum
                if modes > limit or marks == MAX_TRAIL:
                    return modes
                for axis in range(len(position)):
                    trail[axis, marks] = position[axis]
                marks += 1
                break
    return modes
