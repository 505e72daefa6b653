"""Chebyshev interpolation on a square, which both the proxy points and the interpolants of the treecode use."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..._base.checks import Array
from ..._base.compiling import IS_COMPILING, inlined
from ..._base.numba_internals import code_generator

# Nodes along each side.
ORDER = 10
NODES = np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
# Takes the values at the nodes to the coefficients of the series.
TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(NODES, ORDER - 1))
# Interpolation errs by at most half-width^ORDER times the ORDER-th derivative, over this.
ERROR_DIVISOR = 2.0 ** (ORDER - 1) * math.factorial(ORDER)
# Number of series that are evaluated together, in the lanes of one vector register.
LANES = 4

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)
_FUSED = ("contract",)  # lets a multiplication and an addition become one instruction


def _polynomials(builder: Any, x: Any) -> list[Any]:
    """Emit T_0(x) to T_(ORDER - 1)(x), each repeated in all lanes."""
    in_first_lane = builder.insert_element(_VECTOR(None), x, _INDEX(0))
    in_all_lanes = builder.shuffle_vector(in_first_lane, in_first_lane, ir.VectorType(_INDEX, LANES)(None))
    T = [_VECTOR([1.0] * LANES), in_all_lanes]
    for degree in range(2, ORDER):
        # T_(a + b) = 2 T_a T_b - T_(b - a) makes a shorter chain than the usual recurrence.
        a = degree // 2
        b = degree - a
        product = builder.fmul(builder.fadd(T[a], T[a]), T[b], flags=_FUSED)
        T.append(builder.fsub(product, T[b - a], flags=_FUSED))
    return T


def _series(builder: Any, coefficients: list[Any], T: list[Any]) -> Any:
    """Emit the sum of the coefficients times the polynomials."""
    total = coefficients[0]
    for coefficient, polynomial in zip(coefficients[1:], T[1:], strict=True):
        total = builder.fadd(total, builder.fmul(coefficient, polynomial, flags=_FUSED), flags=_FUSED)
    return total


def _emit_interpolation(builder: Any, data: Any, index: Any, u: Any, v: Any) -> list[Any]:
    start = builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [builder.mul(index, index.type(ORDER**2))])
    along_u = _polynomials(builder, u)
    along_v = _polynomials(builder, v)
    rows = []
    for i in range(ORDER):
        addresses = [builder.gep(start, [index.type(i * ORDER + j)]) for j in range(ORDER)]
        rows.append(_series(builder, [builder.load(address, align=8) for address in addresses], along_v))
    total = _series(builder, rows, along_u)
    return [builder.extract_element(total, _INDEX(lane)) for lane in range(LANES)]


_generate = code_generator(_emit_interpolation) if IS_COMPILING else None


def _interpolate(typing_context: Any, coefficients: Any, index: Any, u: Any, v: Any) -> Any:
    """Return the sum over i and j of `coefficients[index, i, j, :]` T_i(u) T_j(v), as a tuple of four.

    It is the inner loop of mean shift. Numba would not put the four series in one vector, so it is written in LLVM.
    """
    returned = types.UniTuple(types.float64, LANES)
    return returned(coefficients, types.int64, types.float64, types.float64), _generate


@inlined
def _one_series(coefficients: Array, index: int, lane: int, u: float, v: float) -> float:
    total = 0.0
    T_u, next_T_u = 1.0, u
    for i in range(ORDER):
        T_v, next_T_v = 1.0, v
        for j in range(ORDER):
            total += coefficients[index, i, j, lane] * T_u * T_v
            T_v, next_T_v = next_T_v, 2 * v * next_T_v - T_v
        T_u, next_T_u = next_T_u, 2 * u * next_T_u - T_u
    return total


@inlined
def _interpolate_without_llvm(coefficients: Array, index: int, u: float, v: float) -> tuple[float, ...]:
    """The same sums, for when the compiler is off or Numba lacks the private interface that LLVM code needs."""
    return (
        _one_series(coefficients, index, 0, u, v),
        _one_series(coefficients, index, 1, u, v),
        _one_series(coefficients, index, 2, u, v),
        _one_series(coefficients, index, 3, u, v),
    )


interpolate: Any = intrinsic(_interpolate) if _generate else _interpolate_without_llvm
