"""A k-d tree on the cube's faces, in which a grid of Chebyshev proxies stands in for each crowded box."""

import math
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..jit import compiled, inlined
from ..parallel import for_blocks
from .cells import NODES, ORDER, TO_SERIES, face_of, from_face, on_face

# Columns of `links`, and of `balls` after the centre's three.
START, STOP, CHILD, PROXY_START, PROXY_STOP, FACE = range(6)
RADIUS, WEIGHT, ROUGHNESS = 3, 4, 5
LEAF_POINTS = 96
# Half-widths, in bandwidths, of the boxes that are split no further and of the widest with proxies.
FINEST, COARSEST = 0.25, 3.0
# Chebyshev interpolation errs by at most half-width^ORDER times the ORDER-th derivative, over this.
CHEBYSHEV_GAIN = 2.0 ** (ORDER - 1) * math.factorial(ORDER)
# Nodes 0 to 4 only join the six faces, which are nodes 5 to 10.
FIRST_FACE = 5
STACK_SIZE = 256


class Tree(NamedTuple):
    """Node i covers `points[:, START:STOP]`; its children are CHILD and CHILD + 1."""

    points: Array  # (4, n): x, y, z and weight
    proxies: Array  # (4, p): likewise, with weights of either sign
    links: Array  # (nodes, 6)
    balls: Array  # (nodes, 6): a ball around the node's box


@inlined
def gap(balls: Array, node: int, y: tuple[float, float, float]) -> float:
    """Return the squared distance to a node's centre."""
    return (balls[node, 0] - y[0]) ** 2 + (balls[node, 1] - y[1]) ** 2 + (balls[node, 2] - y[2]) ** 2


def single_leaf(points: Array, weights: Array) -> Tree:
    """Return the tree of one node, whose sums are exact."""
    links, balls = np.array([[0, len(points), 0, 0, 0, 0]]), np.array([[0, 0, 0, 2.0, 1, 0]])
    return Tree(np.ascontiguousarray(np.vstack([points.T, weights])), np.empty((4, 0)), links, balls)


@compiled
def _sort_by_face(points: Array, weights: Array, rows: Array, ends: Array) -> None:
    """Fill `rows` with (u, v, weight), face after face, and `ends` with where each face ends."""
    for i in range(len(points)):
        for later in range(face_of(points[i, 0], points[i, 1], points[i, 2]) + 1, 6):
            ends[later] += 1
    for i in range(len(points)):
        face = face_of(points[i, 0], points[i, 1], points[i, 2])
        rows[0, ends[face]], rows[1, ends[face]] = on_face(points[i, 0], points[i, 1], points[i, 2], face // 2)
        rows[3, ends[face]] = weights[i]
        ends[face] += 1


@compiled
def _split(rows: Array, links: Array, boxes: Array, done: int, count: int, finest: float) -> tuple[int, int]:
    """Halve boxes (centre u, v; half-width u, v) until all are done or the arrays are full."""
    while done < count <= len(links) - 2:
        start, stop = links[done, START], links[done, STOP]
        for axis in range(2):
            low, high = 1.0, -1.0
            for i in range(start, stop):
                low, high = min(low, rows[axis, i]), max(high, rows[axis, i])
            boxes[done, axis], boxes[done, 2 + axis] = (low + high) / 2, max(high - low, 0.0) / 2
        axis = 0 if boxes[done, 2] >= boxes[done, 3] else 1
        if stop - start > LEAF_POINTS and boxes[done, 2 + axis] > finest:
            middle, cut = start, boxes[done, axis]
            for i in range(start, stop):  # always swapping beats a branch that cannot be predicted
                below = rows[axis, i] < cut
                for row in (0, 1, 3):
                    rows[row, i], rows[row, middle] = rows[row, middle], rows[row, i]
                middle += below
            links[done, CHILD] = count
            links[count, START], links[count, STOP] = start, middle
            links[count + 1, START], links[count + 1, STOP] = middle, stop
            links[count, FACE] = links[count + 1, FACE] = links[done, FACE]
            count += 2
        done += 1
    return done, count


@compiled
def _finish(rows: Array, links: Array, boxes: Array, balls: Array) -> None:
    """Turn `rows` back into unit vectors, and give each node its ball and weight."""
    for node in range(len(links) - 1, FIRST_FACE - 1, -1):
        face, child = links[node, FACE], links[node, CHILD]
        if child:
            balls[node, WEIGHT] = balls[child, WEIGHT] + balls[child + 1, WEIGHT]
        else:
            for i in range(links[node, START], links[node, STOP]):
                rows[0, i], rows[1, i], rows[2, i] = from_face(face, rows[0, i], rows[1, i])
                balls[node, WEIGHT] += rows[3, i]
        u, v, half_u, half_v = boxes[node, 0], boxes[node, 1], boxes[node, 2], boxes[node, 3]
        balls[node, 0], balls[node, 1], balls[node, 2] = from_face(face, u, v)
        for corner_u in (u - half_u, u + half_u):
            for corner_v in (v - half_v, v + half_v):
                reach = math.sqrt(gap(balls, node, from_face(face, corner_u, corner_v))) + 1e-14
                balls[node, RADIUS] = max(balls[node, RADIUS], reach)


@inlined
def _add_moments(sources: Array, start: int, stop: int, axis: int, box: Array, terms: Array, moments: Array) -> None:
    for i in range(start, stop):
        for side, place in enumerate(on_face(sources[0, i], sources[1, i], sources[2, i], axis)):
            t = (place - box[side]) / box[2 + side] if box[2 + side] > 0 else 0.0
            terms[side, 0], terms[side, 1] = 1.0, t
            for a in range(2, ORDER):
                terms[side, a] = 2 * t * terms[side, a - 1] - terms[side, a - 2]
        for a in range(ORDER):
            factor = sources[3, i] * terms[0, a]
            for b in range(ORDER):
                moments[a, b] += factor * terms[1, b]


@compiled
def _fill_proxies(tree: Tree, boxes: Array, nodes: Array, terms: Array, moments: Array) -> None:
    """Give each node's proxies the same polynomial moments as its points. Children must come first."""
    links = tree.links
    for node in nodes:
        face, box, child = links[node, FACE], boxes[node], links[node, CHILD]
        moments[:] = 0.0
        for part in range(child if child else node, child + 2 if child else node + 1):
            sources, column = (tree.proxies, PROXY_START) if child and links[part, PROXY_STOP] else (tree.points, START)
            _add_moments(sources, links[part, column], links[part, column + 1], face // 2, box, terms, moments)
        # A side of no width has a single node, which takes the zeroth moment.
        count_u, count_v, at = (ORDER if box[2] > 0 else 1, ORDER if box[3] > 0 else 1, links[node, PROXY_START])
        for a in range(count_u):
            for j in range(count_v):
                terms[0, j] = 0.0
                for i in range(count_u):
                    terms[0, j] += (TO_SERIES[i, a] if count_u > 1 else 1.0) * moments[i, j]
            for b in range(count_v):
                weight = 0.0
                for j in range(count_v):
                    weight += (TO_SERIES[j, b] if count_v > 1 else 1.0) * terms[0, j]
                x, y, z = from_face(face, box[0] + box[2] * NODES[a], box[1] + box[3] * NODES[b])
                tree.proxies[0, at], tree.proxies[1, at], tree.proxies[2, at], tree.proxies[3, at] = (x, y, z, weight)
                at += 1


def build(points: Array, weights: Array, h: float, with_proxies: bool) -> Tree:
    """Return the tree of unit `points`, of shape (n, 3)."""
    rows, ends = np.empty((4, len(points))), np.zeros(6, np.int64)
    _sort_by_face(points, weights, rows, ends)
    done, count = FIRST_FACE, FIRST_FACE + 6
    links, boxes = np.zeros((count, 6), np.int64), np.zeros((count, 4))
    links[:done, CHILD] = 2 * np.arange(done) + 1
    links[done:, START], links[done:, STOP], links[done:, FACE] = [0, *ends[:-1]], ends, range(6)
    # The faces' own curvature limits a box when h is large.
    scale = 1 / h + 1.5
    while done < count:
        more = ((0, count + len(points) // 40 + 2), (0, 0))
        links, boxes = np.pad(links, more), np.pad(boxes, more)
        done, count = _split(rows, links, boxes, done, count, FINEST / scale)
    links, boxes, balls = links[:count], boxes[:count], np.zeros((count, 6))
    halves = boxes[:, 2:]
    halves[:] = np.where(halves > 0, np.maximum(halves, 1e-3 / scale), 0.0)  # else rounding fills a box
    _finish(rows, links, boxes, balls)
    balls[:FIRST_FACE, RADIUS], balls[:FIRST_FACE, WEIGHT] = 2.0, 1.0
    balls[:, ROUGHNESS] = ((halves * scale) ** ORDER).sum(axis=1) / CHEBYSHEV_GAIN

    sizes = np.where(halves > 0, ORDER, 1).prod(axis=1)
    crowded = (links[:, STOP] - links[:, START] > 1.3 * sizes) & (halves.max(axis=1) * scale <= COARSEST)
    nodes = np.flatnonzero(crowded & with_proxies)[::-1]
    links[nodes, PROXY_STOP] = np.cumsum(sizes[nodes])
    links[nodes, PROXY_START] = links[nodes, PROXY_STOP] - sizes[nodes]
    tree = Tree(rows, np.empty((4, sizes[nodes].sum())), links, balls)

    def fill(faces: slice) -> None:
        on_faces = nodes[np.isin(links[nodes, FACE], range(6)[faces])]
        _fill_proxies(tree, boxes, on_faces, np.empty((2, ORDER)), np.empty((ORDER, ORDER)))

    for_blocks(fill, 6, 1 if len(points) > 20_000 else 6)
    return tree
