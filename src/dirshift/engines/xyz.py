"""Points of the circle and the sphere as tuples (x, y, z), which compiled code keeps in registers."""

from .._base.checks import Array
from .._base.compiling import inlined

Point = tuple[float, float, float]

# The indices of the three coordinates. A tuple's length is known at compile time, so `step_loop.iterate` unrolls it.
XYZ = (0, 1, 2)
# The rows of an array of data are x, y, z and this one, each contiguous so that loops over them are vectorised.
POINT_WEIGHT = 3


@inlined
def point_in_row(Y: Array, j: int) -> Point:
    return Y[j, 0], Y[j, 1], Y[j, 2]


@inlined
def point_in_column(points: Array, i: int) -> Point:
    return points[0, i], points[1, i], points[2, i]


@inlined
def squared_distance(a: Point, b: Point) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2
