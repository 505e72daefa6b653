"""Weighted points in the leaves of a k-d tree, laid out for vectorised loops."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import inlined
from ...neighbours.kd_tree import KDTree, squared_gap

LEAF_POINTS = 256
# If the data is narrower than NARROW_DATA bandwidths, few leaves can be pruned, and larger leaves cost less.
NARROW_DATA = 10
LARGE_LEAF_POINTS = 1024
# Leaves are padded to a multiple of this, so that their loops leave no remainder for scalar code.
VECTOR_POINTS = 32
# The stack of nodes to visit holds at most one for each level of the tree.
STACK_SIZE = 64


class Leaves(NamedTuple):
    """Node 1 is the root, and node i has the children 2i and 2i + 1. The second half of the nodes are the leaves."""

    boxes: Array  # (nodes, 2, columns) each node's lowest and highest coordinates
    box_weights: Array  # (nodes,)
    points: Array  # (leaves, columns, slots)
    weights: Array  # (leaves, slots) 0 for the padding


def make_leaves(points: Array, weights: Array, h: float) -> Leaves:
    is_narrow = max(np.ptp(column) for column in points.T) < NARROW_DATA * h
    tree = KDTree(points, LARGE_LEAF_POINTS if is_narrow else LEAF_POINTS)
    starts, stops = tree.spans[len(tree.spans) // 2 :].T
    size = -(-(stops - starts).max() // VECTOR_POINTS) * VECTOR_POINTS
    slots = starts[:, None] + np.arange(size)
    members = tree.order[np.minimum(slots, stops[:, None] - 1)]  # the last point is repeated as padding
    leaf_weights = np.where(slots < stops[:, None], weights[members], 0.0)

    levels = [leaf_weights.sum(axis=1)]
    while len(levels[0]) > 1:
        levels.insert(0, levels[0][::2] + levels[0][1::2])
    box_weights = np.concatenate([levels[0], *levels])  # there is no node 0
    boxes = np.ascontiguousarray(tree.boxes[:, :, : points.shape[1]])
    boxes[0] = boxes[1]
    return Leaves(boxes, box_weights, np.ascontiguousarray(points[members].transpose(0, 2, 1)), leaf_weights)


@inlined
def push_children(columns: int, boxes: Array, node: int, y: Array, stack: Array, gaps: Array, waiting: int) -> int:
    """Stack a node's children with their squared gaps from y, so that the nearer comes off first."""
    left_gap = squared_gap(columns, boxes, 2 * node, y)
    right_gap = squared_gap(columns, boxes, 2 * node + 1, y)
    nearer = 2 * node + (right_gap < left_gap)
    stack[waiting] = nearer ^ 1
    gaps[waiting] = max(left_gap, right_gap)
    stack[waiting + 1] = nearer
    gaps[waiting + 1] = min(left_gap, right_gap)
    return waiting + 2
