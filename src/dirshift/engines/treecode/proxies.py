"""Proxy points: a Chebyshev grid whose weights give it the same polynomial moments as the points of a box.

For any kernel that is smooth over the box, the sum over the proxy points then nearly equals that over the data.
This is the barycentric treecode of Wang, Krasny and Tlupova (2020).
"""

from functools import cached_property

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled, inlined
from ..._base.threads import for_blocks
from ..xyz import POINT_WEIGHT, point_in_column
from .chebyshev import NODES, ORDER, TO_SERIES, polynomials
from .cube import FACES, from_face, to_face
from .engine import Treecode
from .tree import (
    CHILD,
    FACE,
    HALF_WIDTH,
    PROXY_START,
    PROXY_STOP,
    START,
    STOP,
    Tree,
    U,
    V,
    bandwidths_per_unit,
    build,
)

# Maximum number of data points in a leaf: about as many as a box has proxy points.
LEAF_POINTS = 96
# A box gets proxy points only if it has enough data points for each, and a small enough half-width in bandwidths.
MIN_POINTS_PER_PROXY = 1.3
MAX_HALF_WIDTH = 3.0
# Minimum sample size for distributing the cube's faces over threads.
MIN_POINTS_FOR_THREADS = 20_000


class ProxyPoints(Treecode):
    """The treecode `inner`, on a tree whose crowded boxes have proxy points. The kernel must be interpolable."""

    def __init__(self, inner: Treecode) -> None:
        super().__init__(inner.space, inner.points, inner.weights, inner.kernel, inner.h)

    @cached_property
    def tree(self) -> Tree:
        return _with_proxies(*build(self.xyz, self.weights, self.h, LEAF_POINTS), self.h)


def _with_proxies(tree: Tree, boxes: Array, h: float) -> Tree:
    """Return the tree with proxy points for its crowded boxes."""
    links = tree.links.copy()
    half_widths = boxes[:, HALF_WIDTH:]
    # A side of no width needs a single node.
    proxy_counts = np.where(half_widths > 0, ORDER, 1).prod(axis=1)
    is_crowded = links[:, STOP] - links[:, START] > MIN_POINTS_PER_PROXY * proxy_counts
    is_small = half_widths.max(axis=1) * bandwidths_per_unit(h) <= MAX_HALF_WIDTH
    nodes = np.flatnonzero(is_crowded & is_small)[::-1]  # children before their parents
    links[nodes, PROXY_STOP] = np.cumsum(proxy_counts[nodes])
    links[nodes, PROXY_START] = links[nodes, PROXY_STOP] - proxy_counts[nodes]
    tree = tree._replace(proxies=np.empty((4, proxy_counts[nodes].sum())), links=links)

    def fill(faces: slice) -> None:
        on_faces = nodes[np.isin(links[nodes, FACE], range(FACES)[faces])]
        _fill_proxies(tree, boxes, on_faces, np.empty(ORDER), np.empty((ORDER, ORDER)))

    for_blocks(fill, FACES, 1 if tree.points.shape[1] > MIN_POINTS_FOR_THREADS else FACES)
    return tree


@inlined
def _add_moments(points: Array, start: int, stop: int, face: int, box: Array, moments: Array) -> None:
    """Add the sums of w T_a(u) T_b(v), with u and v scaled to the box."""
    half_u, half_v = box[HALF_WIDTH + U], box[HALF_WIDTH + V]
    for i in range(start, stop):
        u, v = to_face(face, point_in_column(points, i))
        T_u = polynomials((u - box[U]) / half_u if half_u > 0 else 0.0)
        T_v = polynomials((v - box[V]) / half_v if half_v > 0 else 0.0)
        for a in range(ORDER):
            factor = points[POINT_WEIGHT, i] * T_u[a]
            for b in range(ORDER):
                moments[a, b] += factor * T_v[b]


@inlined
def _node_share(degree: int, node: int, node_count: int) -> float:
    """Return how much of a moment goes to a node. A single node takes the zeroth moment whole."""
    return TO_SERIES[degree, node] if node_count > 1 else 1.0


@inlined
def _write_proxies(proxies: Array, index: int, face: int, box: Array, moments: Array, row: Array) -> None:
    """Write a box's proxy points from `index` on. `row` is scratch space for the moments along v."""
    count_u = ORDER if box[HALF_WIDTH + U] > 0 else 1
    count_v = ORDER if box[HALF_WIDTH + V] > 0 else 1
    for a in range(count_u):
        for j in range(count_v):
            row[j] = 0.0
            for i in range(count_u):
                row[j] += _node_share(i, a, count_u) * moments[i, j]
        for b in range(count_v):
            weight = 0.0
            for j in range(count_v):
                weight += _node_share(j, b, count_v) * row[j]
            u = box[U] + box[HALF_WIDTH + U] * NODES[a]
            v = box[V] + box[HALF_WIDTH + V] * NODES[b]
            proxies[0, index], proxies[1, index], proxies[2, index] = from_face(face, u, v)
            proxies[POINT_WEIGHT, index] = weight
            index += 1


@compiled
def _fill_proxies(tree: Tree, boxes: Array, nodes: Array, row: Array, moments: Array) -> None:
    links = tree.links
    for node in nodes:
        face = links[node, FACE]
        child = links[node, CHILD]
        moments[:] = 0.0
        # A child's proxy points have the moments of its data, and are fewer.
        for part in range(child, child + 2) if child else range(node, node + 1):
            if child and links[part, PROXY_STOP]:
                points, start, stop = tree.proxies, links[part, PROXY_START], links[part, PROXY_STOP]
            else:
                points, start, stop = tree.points, links[part, START], links[part, STOP]
            _add_moments(points, start, stop, face, boxes[node], moments)
        _write_proxies(tree.proxies, links[node, PROXY_START], face, boxes[node], moments, row)
