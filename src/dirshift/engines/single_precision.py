"""Mean shift steps for exp(-r) in single precision. Double precision finishes each path and verifies its end.

Lengths are scaled so that a point's term is 2^(its log2 weight - its squared distance). Each point is stored as an
offset from the middle of its leaf, so it keeps seven digits of that leaf's width, however small h is.
"""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined, registers
from .._base.exponential import LOG2_E, single_power_of_two
from ..neighbours.kd_tree import Columns
from .base import Engine, Shifted, Wrapper
from .exact.generic import GenericEngine
from .exact.leaves import STACK_SIZE, Leaves, make_leaves, push_children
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


class StepsWithFallback(Wrapper):
    """Takes the steps that are far longer than the errors of single precision, and leaves the rest to `inner`."""

    @abstractmethod
    def try_shift(self, Y: Array, steps: int, max_extrapolation: float = 0.0) -> Shifted:
        """Do as `shift` in single precision. A path stops before a step that is refused, with a length of NaN."""

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        if precise:
            return self.inner.shift(Y, steps, precise)
        Y, lengths = self.try_shift(Y, steps, max_extrapolation)
        if (is_refused := np.isnan(lengths)).any():
            Y[is_refused], lengths[is_refused] = self.inner.shift(Y[is_refused], steps, precise, max_extrapolation)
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


class Workspace(NamedTuple):
    """What one thread writes to."""

    stack: Array  # the nodes to visit
    gaps: Array  # their squared gaps from the query
    powers: Array  # (slots,) log2 of the terms of one leaf
    pairs: Array  # (1,) the number of terms so far


class SinglePrecisionSteps(StepsWithFallback):
    """Steps over the leaves of a k-d tree, in a space of spheres and lines. A `substitute` stands in for the data."""

    def __init__(self, inner: Engine, accuracy: Accuracy, substitute: Leaves | None = None) -> None:
        super().__init__(inner)
        self.accuracy = accuracy
        self.substitute = substitute
        self.scale = math.sqrt(LOG2_E / 2) / self.h

    @cached_property
    def _leaves(self) -> SingleLeaves:
        leaves = self.substitute or self._leaves_of_data()
        boxes = leaves.boxes[len(leaves.points) :]
        middles = boxes.mean(axis=1)
        largest = leaves.weights.max()
        with np.errstate(divide="ignore"):
            return SingleLeaves(
                boxes=leaves.boxes * self.scale,
                log_box_weights=np.log2(leaves.box_weights / largest),
                middles=middles * self.scale,
                offsets=((leaves.points - middles[:, :, None]) * self.scale).astype(np.float32),
                log_weights=np.maximum(np.log2(leaves.weights / largest), MIN_POWER).astype(np.float32),
                is_too_wide=np.ptp(boxes, axis=1).max(axis=1) > MAX_LEAF_WIDTH * self.h,
            )

    def _leaves_of_data(self) -> Leaves:
        inner = self.inner
        return inner.leaves if isinstance(inner, GenericEngine) else make_leaves(self.points, self.weights, self.h)

    @cached_property
    def _rules(self) -> Rules:
        is_sphere = [factor.is_unit_sphere for factor in self.space.factors]
        return Rules(
            sphere_columns=np.array([(block.start, block.stop) for block in self.space.blocks])[is_sphere],
            sphere_radii=np.ravel(self.space.stretches)[is_sphere] * self.scale,
            log_negligible_share=math.log2(self.accuracy.negligible_share),
            min_step=self.accuracy.min_step * self.h * self.scale,
        )

    @cached_property
    def _pairs_per_query(self) -> float:
        first_points = self._leaves.middles + self._leaves.offsets[:, :, 0]
        trial = first_points[:: len(first_points) // TRIAL_QUERIES + 1].copy()
        paths = Paths(trial, np.empty(len(trial)), 1, 0.0, scratch(self.space.columns), scratch(self.space.columns))
        return self._advance(paths) / len(trial)

    def seconds_per_step(self) -> float:
        seconds_per_pair = SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * self.space.columns
        return self._pairs_per_query * seconds_per_pair + SECONDS_PER_QUERY

    def _advance(self, paths: Paths) -> int:
        """Return the number of pairs that it took."""
        powers = np.empty(self._leaves.offsets.shape[2], np.float32)
        workspace = Workspace(np.empty(STACK_SIZE, np.intp), np.empty(STACK_SIZE), powers, scratch(1, np.intp))
        _shift_all(tuple(range(self.space.columns)), self._leaves, self._rules, workspace, paths)
        return workspace.pairs.item()

    def try_shift(self, Y: Array, steps: int, max_extrapolation: float = 0.0) -> Shifted:
        Y = np.multiply(Y, self.scale, order="C")
        lengths = iterate_in_blocks(self._advance, Y, steps, self.seconds_per_step(), max_extrapolation * self.scale)
        return Y / self.scale, lengths / self.scale


@compiled
def _shift_all(columns: Columns, leaves: SingleLeaves, rules: Rules, workspace: Workspace, paths: Paths) -> None:
    iterate(columns, _step, _project, (rules, columns, leaves, workspace), paths)


@spliced
def _step(data: Any, y: Array, moved: Array) -> float:
    rules, columns, leaves, workspace = data
    total = _sum_tree(columns, leaves, rules, workspace, y, moved)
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
def _sum_tree(columns: Columns, leaves: SingleLeaves, rules: Rules, work: Workspace, y: Array, first: Array) -> float:
    """Fill `first` with the first moment at y. Return the sum, or 0 if it cannot be trusted."""
    stack, gaps, powers, pairs = work
    for column in range(len(columns)):
        first[column] = 0.0
    total = 0.0
    negligible_power = -math.inf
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
            return 0.0
        else:
            total += _sum_leaf(columns, leaves, leaf, y, powers, first)
            negligible_power = math.log2(total) + rules.log_negligible_share
            pairs[0] += len(powers)
    return total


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
