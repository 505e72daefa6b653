"""Mean shift steps for exp(-r) in single precision. They steer a path, which double precision finishes and verifies.

Lengths are scaled so that a point's term is 2^(its log2 weight - its squared distance). Each point is measured from
the middle of its leaf, so its place keeps seven digits of that leaf's width, however small h is.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined, registers
from .._base.exponential import LOG2_E, single_power_of_two
from .._base.threads import block_size, for_blocks
from ..neighbours.kd_tree import Columns
from ..spaces import Space
from .leaves import STACK_SIZE, Leaves, push_children
from .strides import steps_in_stride, stride

# Above so many columns, matrix products are faster.
MOST_COLUMNS = 16
# A leaf wider than so many bandwidths is too coarse, and so is a sum below this share of the largest weight.
WIDEST_LEAF = 100
LOWEST_SUM = 1e-12
# So is the direction of a mean that is shorter than this.
SHORTEST_MEAN = 1e-3
# No term falls below this power of two. Lower ones would make subnormal products, which are slow.
LOWEST_POWER = np.float32(-100)
# Measured costs, which size the blocks and space the checks on paths.
SECONDS_PER_PAIR = 0.4e-9
SECONDS_PER_COORDINATE = 0.1e-9
SECONDS_PER_QUERY = 2e-7
# So many points show what a typical step costs.
TRIAL_QUERIES = 16


class SingleLeaves(NamedTuple):
    """`Leaves` in the scaled lengths."""

    boxes: Array
    log_box_weights: Array
    middles: Array  # (leaves, columns)
    offsets: Array  # (leaves, columns, places) from those
    log_weights: Array  # (leaves, places)
    is_too_wide: Array  # (leaves,)


class Rules(NamedTuple):
    """How to step, in the scaled lengths."""

    sphere_columns: Array  # (spheres, 2) where each sphere's columns start and stop
    sphere_radii: Array
    log_negligible_share: float  # a box that can add at most this share of the sum so far is passed over
    shortest_step: float  # a shorter one is not taken
    longest_stride: float  # 0 for none


class Accuracy(NamedTuple):
    """How closely a `LeafSteering` keeps to the true path."""

    negligible_share: float  # it passes over a box that can add at most this share of a sum
    shortest_step: float  # in bandwidths, far above its errors


class Steering(Protocol):
    """Takes the steps that are far longer than its own errors, and leaves the others."""

    seconds_per_step: float

    def shift(self, Y: Array, steps: int) -> tuple[Array, Array]:
        """Return the end points, and each last step's length. That is NaN where a path stopped early."""


class LeafSteering:
    """Steers by the leaves of a tree."""

    def __init__(self, space: Space, leaves: Leaves, h: float, accuracy: Accuracy, longest_stride: float) -> None:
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
                log_weights=np.maximum(np.log2(leaves.weights / largest), LOWEST_POWER).astype(np.float32),
                is_too_wide=np.ptp(boxes, axis=1).max(axis=1) > WIDEST_LEAF * h,
            )
        is_sphere = [factor.is_bounded for factor in space.factors]
        columns = np.array([(block.start, block.stop) for block in space.blocks])[is_sphere]
        radii = np.ravel(space.stretches)[is_sphere] * self.scale
        self.rules = Rules(
            sphere_columns=columns,
            sphere_radii=radii,
            log_negligible_share=math.log2(accuracy.negligible_share),
            shortest_step=accuracy.shortest_step * h * self.scale,
            longest_stride=longest_stride * self.scale,
        )

        trial = leaves.points[:: len(leaves.points) // TRIAL_QUERIES + 1, :, 0] * self.scale
        pairs = self._shift(np.ascontiguousarray(trial), 1, np.empty(len(trial))) / len(trial)
        self.seconds_per_step = pairs * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * space.columns) + SECONDS_PER_QUERY

    def _shift(self, Y: Array, steps: int, lengths: Array) -> int:
        columns = Y.shape[1]
        stack = np.empty(STACK_SIZE, np.intp), np.empty(STACK_SIZE)
        scratch = np.empty(self.leaves.offsets.shape[2], np.float32), np.empty(columns), np.empty(columns)
        return _shift_all(tuple(range(columns)), self.leaves, self.rules, steps, Y, lengths, *stack, *scratch)

    def shift(self, Y: Array, steps: int) -> tuple[Array, Array]:
        Y = np.multiply(Y, self.scale, order="C")
        lengths = np.empty(len(Y))
        size = block_size(len(Y), steps * self.seconds_per_step)
        for_blocks(lambda block: self._shift(Y[block], steps, lengths[block]), len(Y), size)
        return Y / self.scale, lengths / self.scale


@compiled
def _shift_all(
    columns: Columns,
    leaves: SingleLeaves,
    rules: Rules,
    steps: int,
    Y: Array,
    lengths: Array,
    stack: Array,
    gaps: Array,
    powers: Array,
    moved: Array,
    last_step: Array,
) -> int:
    """Move each row of Y in place. Return the number of pairs that it took."""
    pairs = 0
    for j in range(len(Y)):
        y = Y[j]
        last_count = 1.0
        for column in range(len(columns)):
            last_step[column] = 0.0
        for _ in range(steps):
            total, leaf_count = _sum_tree(columns, leaves, rules, y, stack, gaps, powers, moved)
            pairs += leaf_count * len(powers)
            length = _step(rules, y, total, moved) if total > LOWEST_SUM else 0.0
            if length < rules.shortest_step:
                lengths[j] = math.nan
                break
            lengths[j] = length
            last_count = _lengthen(rules, y, length, last_step, last_count, moved)
            for column in range(len(columns)):
                y[column] = moved[column]
    return pairs


@inlined
def _step(rules: Rules, y: Array, total: float, moved: Array) -> float:
    """Turn the first moment in `moved` into the next point, as `Space.project_means` does. Return how far that is."""
    for column in range(len(y)):
        moved[column] = y[column] + moved[column] / total
    if not _project(rules, moved):
        return 0.0
    square = 0.0
    for column in range(len(y)):
        square += (moved[column] - y[column]) ** 2
    return math.sqrt(square)


@inlined
def _lengthen(rules: Rules, y: Array, length: float, last_step: Array, last_count: float, moved: Array) -> float:
    """Turn the step from y to `moved` into a stride, and note it as the last. Return how many steps that stands for."""
    squared_change = 0.0
    for column in range(len(y)):
        squared_change += (moved[column] - y[column] - last_step[column]) ** 2
    count = steps_in_stride(length**2, squared_change, last_count, rules.longest_stride)
    for column in range(len(y)):
        step = moved[column] - y[column]
        if count > 1:
            moved[column] = y[column] + stride(step, count, last_step[column], last_count)
        last_step[column] = step
    if count > 1:
        _project(rules, moved)
    return count


@inlined
def _project(rules: Rules, moved: Array) -> bool:
    """Bring a point back onto the spheres. Tell whether it had a direction on each."""
    for sphere in range(len(rules.sphere_radii)):
        start, stop = rules.sphere_columns[sphere, 0], rules.sphere_columns[sphere, 1]
        square = 0.0
        for column in range(start, stop):
            square += moved[column] ** 2
        mean_length = math.sqrt(square) / rules.sphere_radii[sphere]
        if mean_length < SHORTEST_MEAN:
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
    own = registers(columns)
    moments = registers(columns)
    for column in range(len(columns)):
        own[column] = y[column] - leaves.middles[leaf, column]
        moments[column] = 0
    for i in range(len(powers)):
        power = log_weights[i]
        for column in range(len(columns)):
            power -= (offsets[column, i] - own[column]) * (offsets[column, i] - own[column])
        powers[i] = power if power > LOWEST_POWER else LOWEST_POWER
    total = np.float32(0)
    for i in range(len(powers)):
        term = single_power_of_two(powers[i])
        total += term
        for column in range(len(columns)):
            moments[column] += term * offsets[column, i]
    for column in range(len(columns)):
        first[column] += moments[column] - float(total) * (y[column] - leaves.middles[leaf, column])
    return float(total)
