"""Cube-face coordinates, and Chebyshev tables of the kernel sums over square cells in them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..checks import Array
from ..jit import compiled, inlined

ORDER = 10
NODES = np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
# Takes values at the nodes to Chebyshev coefficients.
TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(NODES, ORDER - 1))


class Grade(NamedTuple):
    """How finely to tabulate."""

    width: float  # of a cell at a face's centre, in bandwidths
    least: int  # rows that a cell must hold to get a table
    tolerance: float  # a table answers where its estimated error is below this share of the sum
    tree_tolerance: float  # for the sums at its nodes


class Tables(NamedTuple):
    """Series for the sum of L and the sum of L X, in some cells of a grid on the cube's faces."""

    divisions: int  # cells along the edge of a face
    keys: Array  # (t,), sorted
    coefficients: Array  # (t, ORDER, ORDER, 4)
    floors: Array  # (t,): the least sum that each table is trusted for


NO_TABLES = Tables(1, np.empty(0, np.int64), np.empty((0, ORDER, ORDER, 4)), np.empty(0))


@inlined
def on_face(x: float, y: float, z: float, axis: int) -> tuple[float, float]:
    """Project from the centre onto a face across `axis`. The circle z = 0 has v = 0."""
    across, u, v = (x, y, z) if axis == 0 else (y, x, z) if axis == 1 else (z, x, y)
    return u / abs(across), v / abs(across)


@inlined
def face_of(x: float, y: float, z: float) -> int:
    """Return twice the largest coordinate's axis, plus 1 if it is negative."""
    if abs(z) > max(abs(x), abs(y)):
        return 4 + (z < 0)
    return 2 + (y < 0) if abs(y) > abs(x) else 0 + (x < 0)


@inlined
def from_face(face: int, u: float, v: float) -> tuple[float, float, float]:
    scale = 1 / np.sqrt(1 + u * u + v * v)
    across, u, v = -scale if face % 2 else scale, u * scale, v * scale
    return (across, u, v) if face < 2 else (u, across, v) if face < 4 else (u, v, across)


@inlined
def cell_at(y: tuple[float, float, float], divisions: int) -> tuple[int, float, float]:
    """Return the key of the cell that holds y, and y's place in it from -1 to 1."""
    face = face_of(y[0], y[1], y[2])
    u, v = on_face(y[0], y[1], y[2], face // 2)
    u, v = (u + 1) * 0.5 * divisions, (v + 1) * 0.5 * divisions
    i, j = min(int(u), divisions - 1), min(int(v), divisions - 1)
    return (face * divisions + i) * divisions + j, 2 * (u - i) - 1, 2 * (v - j) - 1


@inlined
def find_table(keys: Array, key: int) -> int:
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return low if low < len(keys) and keys[low] == key else -1


def _interpolate(typing: Any, coefficients: Any, index: Any, u: Any, v: Any) -> Any:
    """Evaluate table `index` at (u, v). Its four series share one vector, which Numba alone would not do."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, fused = ir.VectorType(ir.DoubleType(), 4), ("contract",)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        first = builder.mul(arguments[1], arguments[1].type(ORDER * ORDER))
        start = builder.gep(builder.bitcast(data, vector.as_pointer()), [first])

        def polynomials(x: Any) -> list[Any]:
            t = builder.insert_element(vector(None), x, ir.IntType(32)(0))
            t = builder.shuffle_vector(t, t, ir.VectorType(ir.IntType(32), 4)(None))
            terms = [vector([1.0] * 4), t]
            for n in range(2, ORDER):  # T(a + b) = 2 T(a) T(b) - T(a - b) makes a short chain
                product = builder.fmul(builder.fadd(terms[n // 2], terms[n // 2]), terms[n - n // 2], flags=fused)
                terms.append(builder.fsub(product, terms[n % 2], flags=fused))
            return terms

        def series(factors: list[Any], terms: list[Any]) -> Any:
            total = factors[0]
            for factor, term in zip(factors[1:], terms[1:], strict=True):
                total = builder.fadd(total, builder.fmul(factor, term, flags=fused), flags=fused)
            return total

        along_u, along_v = polynomials(arguments[2]), polynomials(arguments[3])
        loaded = [builder.load(builder.gep(start, [first.type(i)]), align=8) for i in range(ORDER * ORDER)]
        total = series([series(loaded[i * ORDER : (i + 1) * ORDER], along_v) for i in range(ORDER)], along_u)
        lanes = [builder.extract_element(total, ir.IntType(32)(lane)) for lane in range(4)]
        return context.make_tuple(builder, signature.return_type, lanes)

    return types.UniTuple(types.float64, 4)(coefficients, types.int64, types.float64, types.float64), build


interpolate: Any = intrinsic(_interpolate)


@compiled
def _keys_of(Y: Array, divisions: int, keys: Array) -> None:
    for j in range(len(Y)):
        keys[j] = cell_at((Y[j, 0], Y[j, 1], Y[j, 2]), divisions)[0]


@compiled
def _place_nodes(keys: Array, divisions: int, out: Array) -> None:
    for t in range(len(keys)):
        face, i, j = keys[t] // divisions**2, keys[t] // divisions % divisions, keys[t] % divisions
        for a in range(ORDER):
            for b in range(out.shape[2]):
                v = (2 * j + 1 + NODES[b]) / divisions - 1 if out.shape[2] > 1 else 0.0
                x, y, z = from_face(face, (2 * i + 1 + NODES[a]) / divisions - 1, v)
                out[t, a, b, 0], out[t, a, b, 1], out[t, a, b, 2] = x, y, z


def tabulate(fields: Callable[[Array], Array], Y: Array, h: float, q: int, grade: Grade) -> Tables:
    """Tabulate `fields` (points to four columns) in the cells that hold enough rows of Y."""
    divisions, least = int(np.ceil(2 * (1 / h + 1) / grade.width)), grade.least
    keys = np.empty(len(Y), np.int64)
    _keys_of(Y, divisions, keys)
    keys, counts = np.unique(keys, return_counts=True)
    most_tables = 100_000  # 320 MB
    if len(keys) > most_tables:
        least = max(least, np.partition(counts, -most_tables)[-most_tables] + 1)
    keys = keys[counts >= least]
    coefficients, floors = np.empty((len(keys), ORDER, ORDER, 4)), np.empty(len(keys))
    for start in range(0, len(keys), 4096):
        part = slice(start, start + 4096)
        nodes = np.empty((len(keys[part]), ORDER, ORDER if q == 2 else 1, 3))
        _place_nodes(keys[part], divisions, nodes)
        values = np.broadcast_to(fields(nodes.reshape(-1, 3)).reshape(*nodes.shape[:3], 4), coefficients[part].shape)
        coefficients[part] = (TO_SERIES @ (TO_SERIES @ values).reshape(len(nodes), ORDER, -1)).reshape(values.shape)
        # The last terms foretell those left out; the nodes' own errors follow the largest value.
        sizes = np.abs(coefficients[part, ..., 0])
        last = sizes[:, -2:].sum(axis=2) + sizes[:, :, -2:].sum(axis=1)
        error = last @ [0.02, 0.15] + 0.01 * grade.tolerance * values[..., 0].max(axis=(1, 2))
        floors[part] = error / grade.tolerance + 1e-100
    return Tables(divisions, keys, coefficients, floors)
