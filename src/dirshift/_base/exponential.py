"""An exponential function that LLVM can vectorise. A call to the C library's would keep a loop scalar."""

import math

import numpy as np

from .compiling import inlined


def _fit_power_of_two() -> tuple[float, ...]:
    """Return a polynomial of degree 9 for 2^f on [-1/2, 1/2], highest power first: exact at 0, good to 4e-14."""
    nodes = np.cos(np.pi * (np.arange(64) + 0.5) / 64) / 2
    powers = np.vander(nodes, 10)[:, :-1]
    coefficients = np.linalg.lstsq(powers, np.expm1(nodes * math.log(2)))[0]
    return (*map(float, coefficients), 1.0)


C9, C8, C7, C6, C5, C4, C3, C2, C1, C0 = _fit_power_of_two()
LOG2_E = 1 / math.log(2)
# The layout of a double.
MANTISSA_BITS = 52
EXPONENT_BIAS = 1023.0
# Adding this to a whole number leaves it, with the exponent's bias, in the low bits of a double.
TO_LOW_BITS = 2.0**MANTISSA_BITS + EXPONENT_BIAS


@inlined
def exp(x: float) -> float:
    """Return e^x for x < 709, as 2^whole times 2^fraction."""
    power = x * LOG2_E
    power = power if power > -EXPONENT_BIAS else -EXPONENT_BIAS  # whose bits, below, make exactly zero
    whole = np.rint(power)
    fraction = power - whole
    # Two short chains of multiplications run side by side.
    square = fraction * fraction
    odd = (((C9 * square + C7) * square + C5) * square + C3) * square + C1
    even = (((C8 * square + C6) * square + C4) * square + C2) * square + C0
    exponent_bits = np.float64(whole + TO_LOW_BITS).view(np.int64) << MANTISSA_BITS
    return (odd * fraction + even) * np.int64(exponent_bits).view(np.float64)
