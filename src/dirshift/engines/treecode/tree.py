"""A k-d tree of weighted points, with boxes on the cube's faces."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled, inlined
from ..xyz import POINT_WEIGHT, Point, point_in_row, squared_distance
from .chebyshev import ERROR_DIVISOR, ORDER
from .cube import FACES, face_of, from_face, to_face

# While the tree is built, the first two rows of `points` hold u and v.
U, V = 0, 1
# The columns of `links`.
START, STOP, CHILD, PROXY_START, PROXY_STOP, FACE = range(6)
# The columns of `bounds`, after the three of the centre.
RADIUS, WEIGHT, ROUGHNESS = 3, 4, 5
# The columns of `boxes`: the centre's u and v, and then their half-widths.
HALF_WIDTH = 2

# A box is split no further once it has this half-width, in bandwidths.
LEAF_HALF_WIDTH = 0.25
# A box with any width at all is given at least this, in bandwidths, or else rounding errors would fill it.
MIN_HALF_WIDTH = 1e-3
# Added to 1 / h, so that the faces' own curvature limits a box when h is large.
FACE_CURVATURE = 1.5
# Nodes 0 to 4 only join the six faces, which are nodes 5 to 10.
FIRST_FACE = FACES - 1
# A ball of this radius around the origin holds the whole sphere.
EVERYWHERE = 2.0
# Keeps rounding from putting a point outside its ball.
RADIUS_MARGIN = 1e-14
# The arrays of nodes grow by this number of rows per data point at a time.
NODES_PER_POINT = 1 / 40


class Tree(NamedTuple):
    """Node i covers `points[:, START:STOP]`. Its children are CHILD and CHILD + 1, and a leaf has CHILD 0."""

    points: Array  # (4, n) x, y, z and weight, each contiguous so that loops over them are vectorised
    proxies: Array  # (4, p) likewise, with weights of either sign
    links: Array  # (nodes, 6) integers
    bounds: Array  # (nodes, 6) a ball around the box, its weight, and the factor of its interpolation error


@inlined
def squared_distance_to_centre(bounds: Array, node: int, y: Point) -> float:
    return squared_distance(point_in_row(bounds, node), y)


def bandwidths_per_unit(h: float) -> float:
    """Return the factor from a length on a face to the bandwidths that matter for interpolation."""
    return 1 / h + FACE_CURVATURE


def build(points: Array, weights: Array, h: float, leaf_points: int) -> tuple[Tree, Array]:
    """Return the tree of unit `points` of shape (n, 3), without proxy points, and the box of each node."""
    scale = bandwidths_per_unit(h)
    sorted_points = np.empty((4, len(points)))
    face_ends = np.zeros(FACES, np.int64)
    _sort_by_face(points, weights, sorted_points, face_ends)
    links, boxes = _split_faces(sorted_points, face_ends, leaf_points, LEAF_HALF_WIDTH / scale)

    half_widths = boxes[:, HALF_WIDTH:]
    half_widths[:] = np.where(half_widths > 0, np.maximum(half_widths, MIN_HALF_WIDTH / scale), 0.0)
    bounds = np.zeros((len(links), 6))
    _restore_and_bound(sorted_points, links, boxes, bounds)
    bounds[:FIRST_FACE, RADIUS] = EVERYWHERE
    bounds[:FIRST_FACE, WEIGHT] = 1.0
    bounds[:, ROUGHNESS] = ((half_widths * scale) ** ORDER).sum(axis=1) / ERROR_DIVISOR
    return Tree(sorted_points, np.empty((4, 0)), links, bounds), boxes


def _split_faces(points: Array, face_ends: Array, leaf_points: int, finest: float) -> tuple[Array, Array]:
    """Return the links and boxes of all nodes. The compiled loop cannot allocate, so the arrays grow here."""
    done = FIRST_FACE
    count = FIRST_FACE + FACES
    links = np.zeros((count, 6), np.int64)
    links[:FIRST_FACE, CHILD] = 2 * np.arange(FIRST_FACE) + 1
    links[FIRST_FACE:, START] = [0, *face_ends[:-1]]
    links[FIRST_FACE:, STOP] = face_ends
    links[FIRST_FACE:, FACE] = range(FACES)
    boxes = np.zeros((count, 4))
    while done < count:
        more_rows = ((0, count + int(NODES_PER_POINT * points.shape[1])), (0, 0))
        links = np.pad(links, more_rows)
        boxes = np.pad(boxes, more_rows)
        done, count = _split_nodes(points, links, boxes, done, count, leaf_points, finest)
    return links[:count], boxes[:count]


@compiled
def _sort_by_face(points: Array, weights: Array, out: Array, ends: Array) -> None:
    """A counting sort: fill `out` with u, v and weight, face after face, and `ends` with where each face ends."""
    for i in range(len(points)):
        for later_face in range(face_of(point_in_row(points, i)) + 1, FACES):
            ends[later_face] += 1
    for i in range(len(points)):
        point = point_in_row(points, i)
        face = face_of(point)
        out[U, ends[face]], out[V, ends[face]] = to_face(face, point)
        out[POINT_WEIGHT, ends[face]] = weights[i]
        ends[face] += 1


@inlined
def _fit_box(points: Array, start: int, stop: int, boxes: Array, node: int) -> None:
    for side in (U, V):
        low = 1.0
        high = -1.0
        for i in range(start, stop):
            low = min(low, points[side, i])
            high = max(high, points[side, i])
        boxes[node, side] = (low + high) / 2
        boxes[node, HALF_WIDTH + side] = max(high - low, 0.0) / 2


@inlined
def _partition(points: Array, start: int, stop: int, side: int, cut: float) -> int:
    """Move the points below `cut` to the front, and return where the others start."""
    middle = start
    for i in range(start, stop):
        is_below = points[side, i] < cut
        for row in (U, V, POINT_WEIGHT):  # always swapping beats a branch that cannot be predicted
            points[row, i], points[row, middle] = points[row, middle], points[row, i]
        middle += is_below
    return middle


@compiled
def _split_nodes(
    points: Array, links: Array, boxes: Array, node: int, count: int, leaf_points: int, finest: float
) -> tuple[int, int]:
    """Halve boxes from `node` on, until all are done or the arrays are full. Return the next node and the count."""
    while node < count <= len(links) - 2:
        start = links[node, START]
        stop = links[node, STOP]
        _fit_box(points, start, stop, boxes, node)
        longer = U if boxes[node, HALF_WIDTH + U] >= boxes[node, HALF_WIDTH + V] else V
        if stop - start > leaf_points and boxes[node, HALF_WIDTH + longer] > finest:
            middle = _partition(points, start, stop, longer, boxes[node, longer])
            links[node, CHILD] = count
            for child_start, child_stop in ((start, middle), (middle, stop)):
                links[count, START] = child_start
                links[count, STOP] = child_stop
                links[count, FACE] = links[node, FACE]
                count += 1
        node += 1
    return node, count


@compiled
def _restore_and_bound(points: Array, links: Array, boxes: Array, bounds: Array) -> None:
    """Turn `points` back into unit vectors, and give each node its weight and ball. Children come first."""
    for node in range(len(links) - 1, FIRST_FACE - 1, -1):
        face = links[node, FACE]
        child = links[node, CHILD]
        if child:
            bounds[node, WEIGHT] = bounds[child, WEIGHT] + bounds[child + 1, WEIGHT]
        else:
            for i in range(links[node, START], links[node, STOP]):
                points[0, i], points[1, i], points[2, i] = from_face(face, points[U, i], points[V, i])
                bounds[node, WEIGHT] += points[POINT_WEIGHT, i]
        centre = from_face(face, boxes[node, U], boxes[node, V])
        bounds[node, 0], bounds[node, 1], bounds[node, 2] = centre
        for sign_u in (-1, 1):
            for sign_v in (-1, 1):
                u = boxes[node, U] + sign_u * boxes[node, HALF_WIDTH + U]
                v = boxes[node, V] + sign_v * boxes[node, HALF_WIDTH + V]
                to_corner = math.sqrt(squared_distance(centre, from_face(face, u, v)))
                bounds[node, RADIUS] = max(bounds[node, RADIUS], to_corner + RADIUS_MARGIN)
