"""Mean shift steps for exp(-r) in single precision. Double precision finishes each path and verifies its end.

Lengths are scaled so that a point's term is 2^(its log2 weight - its squared distance). Each point is stored as an
offset from the middle of its leaf, so it keeps seven digits of that leaf's width, however small h is.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined, registers
from .._base.exponential import LOG2_E, single_power_of_two
from ..neighbours.kd_tree import Columns
from ..spaces import Space
from .base import Engine, Wrapper
from .exact.generic import GenericEngine
from .exact.leaves import STACK_SIZE, Leaves, make_leaves, push_children
from .extrapolation import CompiledEngine
from .step_loop import Paths, iterate, iterate_in_blocks, scratch, spliced

# With more columns than this, matrix products are faster.
MAX_COLUMNS = 16
# Single precision refuses a step that is beyond any of these limits.
MIN_STEP = 1e-4  # in bandwidths, and far above its errors
MAX_LEAF_WIDTH = 100  # in bandwidths
MIN_SUM = 1e-12  # as a share of the largest weight
MIN_MEAN_LENGTH = 1e-3  # on any sphere
# No term falls below this power of two. Lower ones would make subnormal products, which are slow.
MIN_POWER = np.float32(-100)
# Measured costs, which size the blocks and space the checks on paths.
SECONDS_PER_PAIR = 0.4e-9
SECONDS_PER_COORDINATE = 0.1e-9
SECONDS_PER_QUERY = 2e-7
# Number of steps from which the cost of a typical one is estimated.
TRIAL_QUERIES = 16


class Accuracy(NamedTuple):
    """How closely the steps keep to the true path."""

    negligible_share: float  # a node is pruned if it can add at most this share of the running sum
    min_step: float  # in bandwidths; a shorter step is refused


EXACT_ACCURACY = Accuracy(negligible_share=1e-8, min_step=MIN_STEP)
FAST_ACCURACY = Accuracy(negligible_share=1e-6, min_step=MIN_STEP)


class SinglePrecisionSteps(Wrapper, CompiledEngine):
    """Takes the steps that are far longer than the errors of single precision, and leaves the rest to `inner`."""

    def __init__(self, inner: Engine, accuracy: Accuracy) -> None:
        super().__init__(inner)
        self.accuracy = accuracy

    @cached_property
    def stepper(self) -> "LeafStepper":
        inner = self.inner
        leaves = inner.leaves if isinstance(inner, GenericEngine) else make_leaves(self.points, self.weights, self.h)
        return LeafStepper(self.space, leaves, self.h, self.accuracy)

    def seconds_per_step(self) -> float:
        return self.stepper.seconds_per_step

    def shift(
        self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0
    ) -> tuple[Array, Array]:
        if precise:
            return self.inner.shift(Y, steps, precise)
        in_single_precision = partial(self.stepper.shift, max_extrapolation=max_extrapolation)
        return shift_with_fallback([in_single_precision, self.inner.shift], Y, steps)


def shift_with_fallback(
    shifts: Sequence[Callable[[Array, int], tuple[Array, Array]]], Y: Array, steps: int
) -> tuple[Array, Array]:
    """Apply the first function. Each later one continues the paths at which the one before refused a step (NaN)."""
    Y, lengths = shifts[0](Y, steps)
    for shift in shifts[1:]:
        if (is_refused := np.isnan(lengths)).any():
            Y[is_refused], lengths[is_refused] = shift(Y[is_refused], steps)
    return Y, lengths


class SingleLeaves(NamedTuple):
    """`Leaves` in the scaled lengths."""

    boxes: Array
    log_box_weights: Array
    middles: Array  # (leaves, columns)
    offsets: Array  # (leaves, columns, slots) from those
    log_weights: Array  # (leaves, slots)
    is_too_wide: Array  # (leaves,)


class Rules(NamedTuple):
    """How to step, in the scaled lengths."""

    sphere_columns: Array  # (spheres, 2) where each sphere's columns start and stop
    sphere_radii: Array
    log_negligible_share: float
    min_step: float


class LeafStepper:
    """Single-precision steps over the leaves of a k-d tree, in a space of spheres and lines."""

    def __init__(self, space: Space, leaves: Leaves, h: float, accuracy: Accuracy) -> None:
        self.scale = math.sqrt(LOG2_E / 2) / h
        boxes = leaves.boxes[len(leaves.points) :]
        middles = boxes.mean(axis=1)
        largest = leaves.weights.max()
        with np.errstate(divide="ignore"):
            self.leaves = SingleLeaves(
                boxes=leaves.boxes * self.scale,
                log_box_weights=np.log2(leaves.box_weights / largest),
                middles=middles * self.scale,
                offsets=((leaves.points - middles[:, :, None]) * self.scale).astype(np.float32),
                log_weights=np.maximum(np.log2(leaves.weights / largest), MIN_POWER).astype(np.float32),
                is_too_wide=np.ptp(boxes, axis=1).max(axis=1) > MAX_LEAF_WIDTH * h,
            )
        is_sphere = [factor.is_unit_sphere for factor in space.factors]
        self.rules = Rules(
            sphere_columns=np.array([(block.start, block.stop) for block in space.blocks])[is_sphere],
            sphere_radii=np.ravel(space.stretches)[is_sphere] * self.scale,
            log_negligible_share=math.log2(accuracy.negligible_share),
            min_step=accuracy.min_step * h * self.scale,
        )

        trial = np.multiply(leaves.points[:: len(leaves.points) // TRIAL_QUERIES + 1, :, 0], self.scale, order="C")
        paths = Paths(trial, np.empty(len(trial)), 1, 0.0, scratch(space.columns), scratch(space.columns))
        pairs = self._advance(paths) / len(trial)
        self.seconds_per_step = pairs * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * space.columns) + SECONDS_PER_QUERY

    def _advance(self, paths: Paths) -> int:
        """Return the number of pairs that it took."""
        columns = tuple(range(paths.Y.shape[1]))
        stack, gaps, pairs = np.empty(STACK_SIZE, np.intp), np.empty(STACK_SIZE), scratch(1, np.intp)
        powers = np.empty(self.leaves.offsets.shape[2], np.float32)
        _shift_all(columns, self.leaves, self.rules, stack, gaps, powers, pairs, paths)
        return pairs.item()

    def shift(self, Y: Array, steps: int, max_extrapolation: float = 0.0) -> tuple[Array, Array]:
        """Return the end points, and each last step's length. That is NaN where a step was refused."""
        Y = np.multiply(Y, self.scale, order="C")
        lengths = iterate_in_blocks(self._advance, Y, steps, self.seconds_per_step, max_extrapolation * self.scale)
        return Y / self.scale, lengths / self.scale


@compiled
def _shift_all(
    columns: Columns,
    leaves: SingleLeaves,
    rules: Rules,
    stack: Array,
    gaps: Array,
    powers: Array,
    pairs: Array,
    paths: Paths,
) -> None:
    iterate(columns, _step, _project, (rules, columns, leaves, stack, gaps, powers, pairs), paths)


@spliced
def _step(data: Any, y: Array, moved: Array) -> float:
    rules, columns, leaves, stack, gaps, powers, pairs = data
    total, leaf_count = _sum_tree(columns, leaves, rules, y, stack, gaps, powers, moved)
    pairs[0] += leaf_count * len(powers)
    if not total > MIN_SUM:
        return math.nan
    for column in range(len(columns)):
        moved[column] = y[column] + moved[column] / total
    if not _project(data, moved):
        return math.nan
    square = 0.0
    for column in range(len(columns)):
        square += (moved[column] - y[column]) ** 2
    length = math.sqrt(square)
    return length if length >= rules.min_step else math.nan


@inlined
def _project(data: Any, moved: Array) -> bool:
    """Bring a point back onto the spheres, as `Space.project_means` does. Tell whether it had a direction on each."""
    rules = data[0]
    for sphere in range(len(rules.sphere_radii)):
        start, stop = rules.sphere_columns[sphere, 0], rules.sphere_columns[sphere, 1]
        square = 0.0
        for column in range(start, stop):
            square += moved[column] ** 2
        mean_length = math.sqrt(square) / rules.sphere_radii[sphere]
        if mean_length < MIN_MEAN_LENGTH:
            return False
        for column in range(start, stop):
            moved[column] /= mean_length
    return True


@inlined
def _sum_tree(
    columns: Columns,
    leaves: SingleLeaves,
    rules: Rules,
    y: Array,
    stack: Array,
    gaps: Array,
    powers: Array,
    first: Array,
) -> tuple[float, int]:
    """Fill `first` with the first moment at y. Return the sum, or 0 if it cannot be trusted, and the leaves visited."""
    for column in range(len(columns)):
        first[column] = 0.0
    total = 0.0
    negligible_power = -math.inf
    visited = 0
    stack[0] = 1
    gaps[0] = 0.0
    waiting = 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        leaf = node - len(leaves.middles)
        if leaves.log_box_weights[node] - gaps[waiting] <= negligible_power:
            continue
        if leaf < 0:
            waiting = push_children(len(columns), leaves.boxes, node, y, stack, gaps, waiting)
        elif leaves.is_too_wide[leaf]:
            return 0.0, visited
        else:
            total += _sum_leaf(columns, leaves, leaf, y, powers, first)
            negligible_power = math.log2(total) + rules.log_negligible_share
            visited += 1
    return total, visited


@inlined
def _sum_leaf(columns: Columns, leaves: SingleLeaves, leaf: int, y: Array, powers: Array, first: Array) -> float:
    """Two short loops are faster than one, whose chain of dependent operations would leave the processor waiting."""
    offsets, log_weights = leaves.offsets[leaf], leaves.log_weights[leaf]
    query = registers(columns)
    moments = registers(columns)
    for column in range(len(columns)):
        query[column] = y[column] - leaves.middles[leaf, column]
        moments[column] = 0
    for i in range(len(powers)):
        power = log_weights[i]
        for column in range(len(columns)):
            power -= (offsets[column, i] - query[column]) * (offsets[column, i] - query[column])
        powers[i] = power if power > MIN_POWER else MIN_POWER
    total = np.float32(0)
    for i in range(len(powers)):
        term = single_power_of_two(powers[i])
        total += term
        for column in range(len(columns)):
            moments[column] += term * offsets[column, i]
    for column in range(len(columns)):
        first[column] += moments[column] - float(total) * (y[column] - leaves.middles[leaf, column])
    return float(total)
