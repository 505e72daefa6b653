"""Coordinates on the sphere from the faces of a cube around it.

A point is projected from the centre onto the nearest face, where it has coordinates (u, v) from -1 to 1. They
have no poles and no seam inside a face. The circle is the equator z = 0, on which v = 0.
"""

import numpy as np

from ..._base.compiling import inlined
from ..xyz import Point

FACES = 6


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
