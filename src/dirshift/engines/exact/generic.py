"""The exact engine for any space. It needs only coordinate differences, and leaves the projection to the `Space`.

It sums over the leaves of a k-d tree, and prunes a node whose terms would all be lost to rounding. A small bandwidth
therefore costs less.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled, inlined, subroutine
from ..._base.threads import block_size, for_blocks
from ...kernels.compiled import CompiledProfile, profile_at
from ...kernels.kernel import TAIL
from ..base import COINCIDENT, FAR, SKIP_NONE, Engine, Sums
from .leaves import STACK_SIZE, Leaves, make_leaves, push_children

# A node is pruned if it can add at most this share of the running sum.
NEGLIGIBLE_SHARE = 1e-17
# Measured costs, which size the blocks and space the checks on paths.
SECONDS_PER_PAIR = 0.7e-9
SECONDS_PER_COORDINATE = 0.2e-9
SECONDS_PER_QUERY = 2e-7
# Number of queries from which the cost of a typical one is estimated.
TRIAL_QUERIES = 16

# The columns of a query's totals.
VALUE, SLOPE, R_OFFSET, PAIRS = range(4)
# The rows of the scratch space, each with an entry for every point of a leaf.
R, SLOPES, CURVATURES = range(3)


class Settings(NamedTuple):
    """What the compiled loops need to know besides the profile."""

    r_per_square: float
    decay: float  # the kernel's
    table: Array  # the kernel's
    skip_within: float  # the squared distance up to which points are left out
    order: int


class GenericEngine(Engine):
    """Sums over the leaves of a k-d tree, nearest first."""

    @cached_property
    def leaves(self) -> Leaves:
        return make_leaves(self.points, self.weights, self.h)

    @cached_property
    def _pairs_per_query(self) -> float:
        trial = self.points[:: len(self.points) // TRIAL_QUERIES + 1]
        return float(self._totals(trial, 0, SKIP_NONE, len(trial))[0][:, PAIRS].mean())

    def seconds_per_step(self) -> float:
        return self._pairs_per_query * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * self.space.columns)

    def _totals(self, Y: Array, order: int, skip_within: float, queries_per_block: int) -> tuple[Array, Array, Array]:
        d = self.space.columns
        Y = np.array(Y, order="C")
        totals = np.zeros((len(Y), 4))
        first = np.zeros((len(Y), d))
        second = np.zeros((len(Y), d, d) if order == 2 else (len(Y), 0, 0))
        settings = Settings(0.5 / self.h**2, float(self.kernel.decay), self.kernel.table, skip_within, order)
        shared = self.kernel.compiled, settings, self.leaves

        def work(block: slice) -> None:
            scratch = np.empty(STACK_SIZE, np.intp), np.empty(STACK_SIZE), np.empty((3, self.leaves.weights.shape[1]))
            _sum_all(*shared, Y[block], *scratch, totals[block], first[block], second[block])

        for_blocks(work, len(Y), queries_per_block)
        return totals, first, second

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        seconds = self.seconds_per_step() * (self.space.columns if order == 2 else 1) + SECONDS_PER_QUERY
        skip_within = COINCIDENT if skip_self else SKIP_NONE
        totals, first, second = self._totals(Y, order, skip_within, block_size(len(Y), seconds))
        return Sums(-self.kernel.decay * totals[:, R_OFFSET], totals[:, VALUE], totals[:, SLOPE], first, second)


@compiled
def _sum_all(
    profile: CompiledProfile,
    settings: Settings,
    leaves: Leaves,
    Y: Array,
    stack: Array,
    gaps: Array,
    scratch: Array,
    totals: Array,
    first: Array,
    second: Array,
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
            smallest_r = gaps[waiting] * settings.r_per_square - totals[j, R_OFFSET]
            largest_sum = leaves.box_weights[node] * profile_at(profile, max(smallest_r, 0.0), settings.table)[0]
            if largest_sum <= NEGLIGIBLE_SHARE * totals[j, VALUE]:
                continue
            leaf = node - len(leaves.points)
            if leaf < 0:
                waiting = push_children(len(y), leaves.boxes, node, y, stack, gaps, waiting)
            else:
                points, weights = leaves.points[leaf], leaves.weights[leaf]
                _add_leaf(profile, settings, points, weights, y, scratch, totals[j], first[j], second[j])


@subroutine
def _add_leaf(
    profile: CompiledProfile,
    settings: Settings,
    points: Array,
    weights: Array,
    y: Array,
    scratch: Array,
    totals: Array,
    first: Array,
    second: Array,
) -> None:
    """Each loop runs over the leaf's points, so that it is vectorised whatever the number of columns."""
    count = len(weights)
    r, slopes, curvatures = scratch[R], scratch[SLOPES], scratch[CURVATURES]
    for i in range(count):
        r[i] = 0.0
    for column in range(len(y)):
        x, at = points[column], y[column]
        for i in range(count):
            r[i] += (x[i] - at) ** 2
    for i in range(count):
        r[i] = FAR if r[i] <= settings.skip_within else r[i] * settings.r_per_square
    if totals[R_OFFSET] > 0:
        _lower_offset(settings.decay, r, totals, first, second)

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

    for column in range(len(y) if settings.order > 0 else 0):
        x, at = points[column], y[column]
        moment = 0.0
        for i in range(count):
            moment += slopes[i] * (x[i] - at)
        first[column] += moment
        for other in range(column + 1 if settings.order == 2 else 0):
            other_x, other_at = points[other], y[other]
            moment = 0.0
            for i in range(count):
                moment += curvatures[i] * (x[i] - at) * (other_x[i] - other_at)
            second[column, other] += moment
            second[other, column] = second[column, other]


@inlined
def _lower_offset(decay: float, r: Array, totals: Array, first: Array, second: Array) -> None:
    """In the kernel's tail, lowering every r by the same amount only scales the sums, and prevents underflow."""
    smallest = FAR
    for value in r:
        smallest = min(smallest, value)
        if smallest <= TAIL:
            break
    r_offset = min(max(smallest - TAIL, 0.0), totals[R_OFFSET])
    factor = math.exp(decay * (r_offset - totals[R_OFFSET]))
    totals[R_OFFSET] = r_offset
    totals[VALUE] *= factor
    totals[SLOPE] *= factor
    for column in range(len(first)):
        first[column] *= factor
    for column in range(len(second)):
        for other in range(len(second)):
            second[column, other] *= factor
