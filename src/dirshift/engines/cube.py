"""Coordinates on the sphere from the faces of a cube around it.

A point is projected from the centre onto the nearest face, where it has coordinates (u, v) from -1 to 1. They
have no poles and no seam inside a face. The circle is the equator z = 0, on which v = 0.
"""

import math

import numpy as np

from .._base.checks import Array
from .._base.compiling import inlined
from ..spaces.sphere import NO_DIRECTION

Point = tuple[float, float, float]

FACES = 6


def with_three_columns(Y: Array) -> Array:
    """Return a copy of points on the circle or the sphere, as points on the sphere."""
    copy = np.zeros((len(Y), 3))
    copy[:, : Y.shape[1]] = Y
    return copy


@inlined
def point_in_row(Y: Array, j: int) -> Point:
    return Y[j, 0], Y[j, 1], Y[j, 2]


@inlined
def point_in_column(points: Array, i: int) -> Point:
    return points[0, i], points[1, i], points[2, i]


@inlined
def squared_distance(a: Point, b: Point) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2


@inlined
def direction_of_mean(total: Point, weight: float, y: Point) -> Point:
    """Return the direction of the mean `total / weight`, or y if it has none."""
    size = math.sqrt(total[0] * total[0] + total[1] * total[1] + total[2] * total[2])
    return (total[0] / size, total[1] / size, total[2] / size) if size > NO_DIRECTION * weight else y


@inlined
def face_of(point: Point) -> int:
    """Return twice the axis of the largest coordinate, plus 1 if that is negative."""
    x, y, z = point
    if abs(z) > max(abs(x), abs(y)):
        return 4 + (z < 0)
    if abs(y) > abs(x):
        return 2 + (y < 0)
    return 0 + (x < 0)


@inlined
def to_face(face: int, point: Point) -> tuple[float, float]:
    """Return a point's coordinates (u, v) on a face."""
    x, y, z = point
    if face < 2:
        outward, u, v = x, y, z
    elif face < 4:
        outward, u, v = y, x, z
    else:
        outward, u, v = z, x, y
    return u / abs(outward), v / abs(outward)


@inlined
def from_face(face: int, u: float, v: float) -> Point:
    """Return the unit vector at (u, v) on a face."""
    scale = 1 / np.sqrt(1 + u * u + v * v)
    outward = -scale if face % 2 else scale
    if face < 2:
        return outward, u * scale, v * scale
    if face < 4:
        return u * scale, outward, v * scale
    return u * scale, v * scale, outward
