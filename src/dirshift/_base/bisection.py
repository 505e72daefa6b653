"""Bisection in compiled code. Numba's `searchsorted` takes ten times as long to compile."""

from .checks import Array
from .compiling import inlined


@inlined
def count_below(ascending: Array, value: float) -> int:
    """Return how many entries are less than the value."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
