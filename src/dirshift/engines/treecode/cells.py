"""Fitting Chebyshev interpolants of the kernel sums, each over one square cell of a grid on the cube's faces."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.bisection import count_below
from ..._base.checks import Array
from ..._base.compiling import compiled, inlined
from ..._base.threads import blocks
from ...sphere import TINY
from ..xyz import Point, point_in_row
from .chebyshev import NODES, ORDER, SERIES, TO_SERIES
from .cube import face_of, from_face, to_face

# An interpolant takes 3.2 kB.
MAX_INTERPOLANTS = 100_000
CELLS_PER_BLOCK = 4096
# A series' error is estimated in two parts. tests/engines/test_treecode.py checks the accuracy that results.
TRUNCATION_SHARES = (0.02, 0.15)  # of its coefficients of the last two degrees
NODE_ERROR_SHARE = 0.01  # of the tolerance for the errors at its nodes


class Resolution(NamedTuple):
    """How finely to interpolate."""

    cell_width: float  # at a face's centre, in bandwidths
    min_queries: int  # that a cell must hold to get an interpolant
    tolerance: float  # an interpolant is used where its estimated error is below this share of the sum
    tree_tolerance: float  # for the sums at its nodes


class Interpolants(NamedTuple):
    """Series for the sum of L and the three coordinates of the sum of L X, in some of the cells."""

    divisions: int  # cells along the edge of a face
    cells: Array  # (t,) their numbers, ascending
    coefficients: Array  # (t, ORDER * ORDER * SERIES)
    trusted_above: Array  # (t,) the sum of L above which each interpolant meets its tolerance


@inlined
def locate(y: Point, divisions: int) -> tuple[int, float, float]:
    """Return the number of the cell that holds y, and y's coordinates in it from -1 to 1."""
    face = face_of(y)
    u, v = to_face(face, y)
    u = (u + 1) * 0.5 * divisions
    v = (v + 1) * 0.5 * divisions
    i = min(int(u), divisions - 1)
    j = min(int(v), divisions - 1)
    return (face * divisions + i) * divisions + j, 2 * (u - i) - 1, 2 * (v - j) - 1


@inlined
def interpolant_of(cells: Array, cell: int) -> int:
    """Return the index of a cell's interpolant, or -1."""
    index = count_below(cells, cell)
    return index if index < len(cells) and cells[index] == cell else -1


@compiled
def _locate_all(Y: Array, divisions: int, cells: Array) -> None:
    for j in range(len(Y)):
        cells[j] = locate(point_in_row(Y, j), divisions)[0]


@compiled
def _place_nodes(cells: Array, divisions: int, nodes: Array) -> None:
    """Fill `nodes` with each cell's Chebyshev nodes. With one node across, they lie on the equator."""
    for t in range(len(cells)):
        face = cells[t] // divisions**2
        i = cells[t] // divisions % divisions
        j = cells[t] % divisions
        for a in range(ORDER):
            u = (2 * i + 1 + NODES[a]) / divisions - 1
            for b in range(nodes.shape[2]):
                v = (2 * j + 1 + NODES[b]) / divisions - 1 if nodes.shape[2] > 1 else 0.0
                nodes[t, a, b, 0], nodes[t, a, b, 1], nodes[t, a, b, 2] = from_face(face, u, v)


def _busy_cells(Y: Array, divisions: int, min_queries: int) -> Array:
    cells = np.empty(len(Y), np.int64)
    _locate_all(Y, divisions, cells)
    cells, counts = np.unique(cells, return_counts=True)
    if len(cells) > MAX_INTERPOLANTS:
        min_queries = max(min_queries, np.partition(counts, -MAX_INTERPOLANTS)[-MAX_INTERPOLANTS] + 1)
    return cells[counts >= min_queries]


def _estimated_errors(coefficients: Array, values: Array, tolerance: float) -> Array:
    """Return each interpolant's error in the sum of L. The last terms of a series predict those left out."""
    sizes = np.abs(coefficients[..., 0])
    last_two_degrees = sizes[:, -2:].sum(axis=2) + sizes[:, :, -2:].sum(axis=1)
    largest_values = values[..., 0].max(axis=(1, 2))
    return last_two_degrees @ TRUNCATION_SHARES + NODE_ERROR_SHARE * tolerance * largest_values


def fit_interpolants(
    sums_at: Callable[[Array], Array], Y: Array, h: float, q: int, resolution: Resolution
) -> Interpolants:
    """Interpolate `sums_at`, which gives four columns for any points, in the cells that hold enough rows of Y."""
    # The 1 keeps cells small beside the sphere's own curvature when h is large.
    divisions = int(np.ceil(2 * (1 / h + 1) / resolution.cell_width))
    cells = _busy_cells(Y, divisions, resolution.min_queries)
    coefficients = np.empty((len(cells), ORDER, ORDER, SERIES))
    errors = np.empty(len(cells))
    for block in blocks(len(cells), CELLS_PER_BLOCK):
        count = len(cells[block])
        nodes = np.empty((count, ORDER, ORDER ** (q - 1), 3))
        _place_nodes(cells[block], divisions, nodes)
        values = sums_at(nodes.reshape(-1, 3)).reshape(count, ORDER, -1, SERIES)
        values = np.broadcast_to(values, (count, ORDER, ORDER, SERIES))
        series_along_v = (TO_SERIES @ values).reshape(count, ORDER, -1)
        coefficients[block] = (TO_SERIES @ series_along_v).reshape(values.shape)
        errors[block] = _estimated_errors(coefficients[block], values, resolution.tolerance)
    flattened = coefficients.reshape(len(cells), ORDER * ORDER * SERIES)
    return Interpolants(divisions, cells, flattened, errors / resolution.tolerance + TINY)
