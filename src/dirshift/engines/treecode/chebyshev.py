"""Chebyshev interpolation on a square, which both the proxy points and the interpolants of the treecode use."""

import math

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import inlined

# Nodes along each side. `polynomials` is written out for this number.
ORDER = 10
NODES = np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
# Takes the values at the nodes to the coefficients of the series.
TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(NODES, ORDER - 1))
# Interpolation errs by at most half-width^ORDER times the ORDER-th derivative, over this.
ERROR_DIVISOR = 2.0 ** (ORDER - 1) * math.factorial(ORDER)
# Number of series that are evaluated together, and the number of their coefficients of one degree in u.
SERIES = 4
ROW_SIZE = ORDER * SERIES


@inlined
def polynomials(x: float) -> tuple[float, ...]:
    """Return T_0(x) to T_9(x). T_(a + b) = 2 T_a T_b - T_(b - a) makes a shorter chain than the usual recurrence."""
    T2 = 2 * x * x - 1
    T3 = 2 * x * T2 - x
    T4 = 2 * T2 * T2 - 1
    T5 = 2 * T2 * T3 - x
    T6 = 2 * T3 * T3 - 1
    T7 = 2 * T3 * T4 - x
    T8 = 2 * T4 * T4 - 1
    T9 = 2 * T4 * T5 - x
    return 1.0, x, T2, T3, T4, T5, T6, T7, T8, T9


@inlined
def interpolate(coefficients: Array, u: float, v: float, row: Array) -> tuple[float, float, float, float]:
    """Return the sum over i and j of c[i, j, k] T_i(u) T_j(v) for each of four series k, given c as a flat array.

    This is the inner loop of mean shift. The sum over i comes first, into the scratch space `row`, because that loop
    is long enough to be vectorised.
    """
    T_u = polynomials(u)
    T_v = polynomials(v)
    for entry in range(ROW_SIZE):
        total = 0.0
        for i in range(ORDER):
            total += coefficients[i * ROW_SIZE + entry] * T_u[i]
        row[entry] = total
    first = second = third = fourth = 0.0
    for j in range(ORDER):
        first += row[SERIES * j] * T_v[j]
        second += row[SERIES * j + 1] * T_v[j]
        third += row[SERIES * j + 2] * T_v[j]
        fourth += row[SERIES * j + 3] * T_v[j]
    return first, second, third, fourth
