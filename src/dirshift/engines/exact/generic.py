"""The exact engine for any space. It needs only coordinate differences, and leaves the projection to the `Space`.

It sums over the leaves of a k-d tree, and prunes a node whose terms would all be lost to rounding. A small bandwidth
therefore costs less.
"""

import math
from functools import cached_property

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled, inlined, subroutine
from ..._base.threads import block_size
from ...kernels.compiled import CompiledProfile, profile_at
from ...kernels.kernel import TAIL
from ..base import Engine, Sums
from .leaves import STACK_SIZE, Leaves, make_leaves, push_children
from .totals import FAR, FIRST, PAIRS, R_OFFSET, SLOPE, VALUE, Settings, as_sums, settings_for, totals_in_blocks

# A node is pruned if it can add at most this share of the running sum.
NEGLIGIBLE_SHARE = 1e-17
# Measured costs, which size the blocks and space the checks on paths.
SECONDS_PER_PAIR = 0.7e-9
SECONDS_PER_COORDINATE = 0.2e-9
SECONDS_PER_QUERY = 2e-7
# Number of queries from which the cost of a typical one is estimated.
TRIAL_QUERIES = 16

# The rows of the scratch space, each with an entry for every point of a leaf.
R, SLOPES, CURVATURES = range(3)


class GenericEngine(Engine):
    """Sums over the leaves of a k-d tree, nearest first."""

    @cached_property
    def leaves(self) -> Leaves:
        return make_leaves(self.points, self.weights, self.h)

    @cached_property
    def _pairs_per_query(self) -> float:
        trial = self.points[:: len(self.points) // TRIAL_QUERIES + 1]
        return float(self._totals(trial, 0, False, len(trial))[:, PAIRS].mean())

    def seconds_per_step(self) -> float:
        return self._pairs_per_query * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * self.space.columns)

    def _totals(self, Y: Array, order: int, skip_self: bool, queries_per_block: int) -> Array:
        settings, leaves = settings_for(self, skip_self=skip_self), self.leaves

        def loop(Y: Array, totals: Array) -> None:
            scratch = np.empty(STACK_SIZE, np.intp), np.empty(STACK_SIZE), np.empty((3, leaves.weights.shape[1]))
            _sum_all(self.kernel.compiled, settings, leaves, *scratch, Y, totals)

        return totals_in_blocks(loop, np.array(Y, order="C"), order, queries_per_block)

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        d = self.space.columns
        seconds = self.seconds_per_step() * (d if order == 2 else 1) + SECONDS_PER_QUERY
        return as_sums(self, self._totals(Y, order, skip_self, block_size(len(Y), seconds)), d)


@compiled
def _sum_all(
    profile: CompiledProfile,
    settings: Settings,
    leaves: Leaves,
    stack: Array,
    gaps: Array,
    scratch: Array,
    Y: Array,
    totals: Array,
) -> None:
    for j in range(len(Y)):
        y = Y[j]
        totals[j, R_OFFSET] = FAR if settings.decay > 0 else 0.0
        stack[0] = 1
        gaps[0] = 0.0
        waiting = 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            smallest_r = gaps[waiting] * settings.inverse_h2 / 2 - totals[j, R_OFFSET]
            largest_sum = leaves.box_weights[node] * profile_at(profile, max(smallest_r, 0.0), settings.table)[0]
            if largest_sum <= NEGLIGIBLE_SHARE * totals[j, VALUE]:
                continue
            leaf = node - len(leaves.points)
            if leaf < 0:
                waiting = push_children(len(y), leaves.boxes, node, y, stack, gaps, waiting)
            else:
                _add_leaf(profile, settings, leaves.points[leaf], leaves.weights[leaf], y, scratch, totals[j])


@subroutine
def _add_leaf(
    profile: CompiledProfile, settings: Settings, points: Array, weights: Array, y: Array, scratch: Array, totals: Array
) -> None:
    """Each loop runs over the leaf's points, so that it is vectorised whatever the number of columns."""
    count, d = len(weights), len(y)
    r_per_square = settings.inverse_h2 / 2
    r, slopes, curvatures = scratch[R], scratch[SLOPES], scratch[CURVATURES]
    for i in range(count):
        r[i] = 0.0
    for column in range(d):
        x, at = points[column], y[column]
        for i in range(count):
            r[i] += (x[i] - at) ** 2
    for i in range(count):
        r[i] = FAR if r[i] <= settings.skip_within else r[i] * r_per_square
    if totals[R_OFFSET] > 0:
        _lower_offset(settings.decay, r, totals)

    r_offset = totals[R_OFFSET]
    total_value = total_slope = 0.0
    for i in range(count):
        value, derivative, second_derivative = profile_at(profile, r[i] - r_offset, settings.table)
        slopes[i] = -weights[i] * derivative
        curvatures[i] = weights[i] * second_derivative
        total_value += weights[i] * value
        total_slope += slopes[i]
    totals[VALUE] += total_value
    totals[SLOPE] += total_slope
    totals[PAIRS] += count

    second = FIRST + d  # where the second moments start, if the totals go on that far
    for column in range(d if len(totals) > FIRST else 0):
        x, at = points[column], y[column]
        moment = 0.0
        for i in range(count):
            moment += slopes[i] * (x[i] - at)
        totals[FIRST + column] += moment
        for other in range(column + 1 if len(totals) > second else 0):
            other_x, other_at = points[other], y[other]
            moment = 0.0
            for i in range(count):
                moment += curvatures[i] * (x[i] - at) * (other_x[i] - other_at)
            totals[second + column * d + other] += moment
            totals[second + other * d + column] = totals[second + column * d + other]


@inlined
def _lower_offset(decay: float, r: Array, totals: Array) -> None:
    """In the kernel's tail, lowering every r by the same amount only scales the sums, and prevents underflow."""
    smallest = FAR
    for value in r:
        smallest = min(smallest, value)
        if smallest <= TAIL:
            break
    r_offset = min(max(smallest - TAIL, 0.0), totals[R_OFFSET])
    factor = math.exp(decay * (r_offset - totals[R_OFFSET]))
    totals[R_OFFSET] = r_offset
    for entry in range(VALUE, len(totals)):
        totals[entry] *= factor
