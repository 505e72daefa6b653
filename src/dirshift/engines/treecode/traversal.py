"""The kernel sums at one query, by a traversal of the tree. docs/performance.md states the accuracy."""

import math

from ..._base.checks import Array
from ..._base.compiling import inlined, subroutine
from ...kernels.compiled import CompiledProfile, profile_at
from ..exact.inner_loop import BEYOND_ALL, add_points, clear, has_underflowed, restart_from_nearest, smallest_square
from ..exact.totals import R_OFFSET, VALUE, Settings
from ..xyz import Point
from .tree import (
    CHILD,
    PROXY_START,
    PROXY_STOP,
    RADIUS,
    ROUGHNESS,
    START,
    STOP,
    WEIGHT,
    Tree,
    squared_distance_to_centre,
)

# The stack of nodes to visit holds at most one for each level of the tree.
STACK_SIZE = 256
# Pruning always errs in the same direction, and many nodes are pruned, so each gets only this share of the tolerance.
PRUNED_SHARE = 0.001
# A node that surrounds the query is expected to add at least this share of its weight to the sum.
SURROUNDING_SHARE = 0.01


@inlined
def _tenth_derivative_bound(squared_gap: float) -> float:
    """Bound |He_10(s)| exp(-s^2 / 2) for s beyond a gap, as a multiple of exp(-gap^2 / 2), all in bandwidths.

    That is the Gaussian's tenth derivative. The first branch starts from 4^5 > |He_10(0)| = 945. The second
    follows the leading term s^10: it is a bound out to 8.5 bandwidths, and within a factor of 2 beyond.
    """
    return max(squared_gap / 2 + 4, 0.87 * squared_gap) ** 5


@inlined
def _gap(tree: Tree, node: int, y: Point) -> float:
    """Return the distance from y to a node's ball, which is 0 inside it."""
    return max(math.sqrt(squared_distance_to_centre(tree.bounds, node, y)) - tree.bounds[node, RADIUS], 0.0)


@inlined
def _push_children(tree: Tree, node: int, y: Point, stack: Array, size: int) -> int:
    """Stack a node's children so that the nearer comes off first. Return the stack's new size."""
    child = tree.links[node, CHILD]
    to_first = squared_distance_to_centre(tree.bounds, child, y)
    to_second = squared_distance_to_centre(tree.bounds, child + 1, y)
    second_is_nearer = to_second < to_first
    stack[size] = child + 1 - second_is_nearer
    stack[size + 1] = child + second_is_nearer
    return size + 2


@subroutine
def _add_tree(profile: CompiledProfile, settings: Settings, tree: Tree, y: Point, stack: Array, totals: Array) -> None:
    """Add up the tree, near parts first, so that the running sum tells which errors are negligible."""
    links = tree.links
    stack[0] = 0
    size = 1
    while size:
        size -= 1
        node = stack[size]
        squared_gap = _gap(tree, node, y) ** 2 * settings.inverse_h2
        is_outside = squared_gap > 0
        largest_sum = tree.bounds[node, WEIGHT]
        if is_outside:
            largest_sum *= profile_at(profile, max(squared_gap / 2 - totals[R_OFFSET], 0.0), settings.table)[0]
        if largest_sum <= PRUNED_SHARE * settings.tolerance * totals[VALUE]:
            continue
        # Proxy points cannot give a leave-one-out sum for a query inside their box.
        if links[node, PROXY_STOP] and (is_outside or settings.skip_within < 0):
            error = largest_sum * tree.bounds[node, ROUGHNESS] * _tenth_derivative_bound(squared_gap)
            expected_sum = max(totals[VALUE], 0.0 if is_outside else SURROUNDING_SHARE * largest_sum)
            if error <= settings.tolerance * expected_sum:
                add_points(
                    profile, settings, tree.proxies, links[node, PROXY_START], links[node, PROXY_STOP], y, totals
                )
                continue
        if links[node, CHILD]:
            size = _push_children(tree, node, y, stack, size)
        else:
            add_points(profile, settings, tree.points, links[node, START], links[node, STOP], y, totals)


@subroutine
def _squared_distance_to_nearest(settings: Settings, tree: Tree, y: Point, stack: Array) -> float:
    best = BEYOND_ALL
    stack[0] = 0
    size = 1
    while size:
        size -= 1
        node = stack[size]
        if _gap(tree, node, y) > math.sqrt(best):
            continue
        if tree.links[node, CHILD]:
            size = _push_children(tree, node, y, stack, size)
            continue
        best = smallest_square(settings, tree.points, tree.links[node, START], tree.links[node, STOP], y, best)
    return best


@subroutine
def sum_at(profile: CompiledProfile, settings: Settings, tree: Tree, y: Point, stack: Array, totals: Array) -> None:
    """Fill `totals` with the sums at y."""
    clear(totals)
    _add_tree(profile, settings, tree, y, stack, totals)
    if has_underflowed(settings, totals):
        restart_from_nearest(settings, _squared_distance_to_nearest(settings, tree, y, stack), totals)
        _add_tree(profile, settings, tree, y, stack, totals)
