"""Exponentials and a logarithm that LLVM can vectorise. A call to the C library's would keep a loop scalar."""

import math

import numpy as np

from .compiling import inlined


def _fit_power_of_two(degree: int) -> tuple[float, ...]:
    """Return a polynomial for 2^f on [-1/2, 1/2], highest power first. It is exact at 0."""
    nodes = np.cos(np.pi * (np.arange(64) + 0.5) / 64) / 2
    powers = np.vander(nodes, degree + 1)[:, :-1]
    coefficients = np.linalg.lstsq(powers, np.expm1(nodes * math.log(2)))[0]
    return (*map(float, coefficients), 1.0)


C9, C8, C7, C6, C5, C4, C3, C2, C1, C0 = _fit_power_of_two(9)  # good to 4e-14
S4, S3, S2, S1, S0 = map(np.float32, _fit_power_of_two(4))  # good to 6e-6


def _fit_inverse_tanh() -> tuple[float, ...]:
    """Return a polynomial in s^2 for 2 atanh(s) / s on [0, 1/3], highest power first. It is good to 1e-14."""
    s = (1 + np.cos(np.pi * (np.arange(64) + 0.5) / 64)) / 6
    coefficients = np.linalg.lstsq(np.vander(9 * s**2, 9)[:, :-1], 2 * np.arctanh(s) / s - 2)[0]
    return (*map(float, coefficients * 9.0 ** np.arange(8, 0, -1)), 2.0)


T8, T7, T6, T5, T4, T3, T2, T1, T0 = _fit_inverse_tanh()
LOG2_E = 1 / math.log(2)
# The bit layout of a double-precision number.
MANTISSA_BITS = 52
EXPONENT_BIAS = 1023.0
# Adding this to a whole number leaves it, with the exponent's bias, in the low bits of the mantissa.
TO_LOW_BITS = 2.0**MANTISSA_BITS + EXPONENT_BIAS
# The same in single precision.
SINGLE_MANTISSA_BITS = 23
SINGLE_TO_LOW_BITS = np.float32(2.0**SINGLE_MANTISSA_BITS + 127)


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


@inlined
def log1p_up_to_one(x: float) -> float:
    """Return log(1 + x) for x from 0 to 1, which is 2 atanh(x / (2 + x))."""
    s = x / (2.0 + x)
    square = s * s
    fourth = square * square
    odd = ((T7 * fourth + T5) * fourth + T3) * fourth + T1
    even = (((T8 * fourth + T6) * fourth + T4) * fourth + T2) * fourth + T0
    return s * (odd * square + even)


@inlined
def single_power_of_two(power: np.float32) -> np.float32:
    """Return 2^power in single precision, for a power from -126 to 127."""
    whole = np.rint(power)
    fraction = power - whole
    exponent_bits = np.float32(whole + SINGLE_TO_LOW_BITS).view(np.int32) << SINGLE_MANTISSA_BITS
    polynomial = (((S4 * fraction + S3) * fraction + S2) * fraction + S1) * fraction + S0
    return polynomial * np.int32(exponent_bits).view(np.float32)
