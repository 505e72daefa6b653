"""The treecode for the circle and the sphere.

It prunes distant nodes of a k-d tree wherever a bound shows that they are a negligible share of the sum. `proxies`
and `interpolants` build on it.
"""

from functools import cached_property
from typing import Any

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled
from ...kernels.compiled import CompiledProfile
from ...neighbours.kd_tree import padded_to_xyz
from ..base import Engine, Shifted, Sums
from ..exact.pairs import SECONDS_PER_PAIR, normalise, shift_xyz, totals_xyz, update
from ..exact.totals import PAIRS, SIZE_TO_ORDER_1, Settings, as_sums, settings_for
from ..step_loop import Paths, iterate, spliced
from ..xyz import XYZ, point_in_row
from .traversal import STACK_SIZE, sum_at
from .tree import Tree, build

# The relative error that one node may add. The bounds that these apply to are far from tight.
TOLERANCE = 2e-5
PRECISE_TOLERANCE = 1e-8
# The tolerance of a step which only has to reach the right basin, since precise sums locate the modes.
BASIN_TOLERANCE = 2e-2
# Maximum number of points in a leaf. The terms of a compact kernel are so cheap that smaller leaves would cost more.
LEAF_POINTS = 200
# Number of queries from which the cost of a typical one is estimated.
TRIAL_QUERIES = 32


class Treecode(Engine):
    """Sums with a relative error below 1e-5."""

    is_exact = False
    step_accuracy = 1e-10

    @cached_property
    def xyz(self) -> Array:
        """The points, with three columns."""
        return self.points if self.space.columns == 3 else padded_to_xyz(self.points)

    @cached_property
    def tree(self) -> Tree:
        return build(self.xyz, self.weights, self.h, LEAF_POINTS)[0]

    @cached_property
    def _pairs_per_query(self) -> float:
        trial = padded_to_xyz(self.points[:: len(self.points) // TRIAL_QUERIES + 1])
        totals = np.zeros((len(trial), SIZE_TO_ORDER_1))
        _sum_all(*self.traversal(settings_for(self, TOLERANCE)), trial, totals)
        return float(totals[:, PAIRS].mean())

    def seconds_per_step(self) -> float:
        return self._pairs_per_query * SECONDS_PER_PAIR

    def traversal(self, settings: Settings) -> tuple[CompiledProfile, Settings, Tree, Array]:
        """Return what one thread needs to traverse the tree. The last is its stack."""
        return self.kernel.compiled, settings, self.tree, np.empty(STACK_SIZE, np.int64)

    def totals(self, Y: Array, order: int, tolerance: float, skip_self: bool = False) -> Array:
        """Return the totals at points with three columns."""
        settings = settings_for(self, tolerance, skip_self)

        def loop(Y: Array, totals: Array) -> None:
            _sum_all(*self.traversal(settings), Y, totals)

        return totals_xyz(loop, Y, order, self.seconds_per_step())

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        tolerance = PRECISE_TOLERANCE if precise else TOLERANCE
        return as_sums(self, self.totals(padded_to_xyz(Y), order, tolerance, skip_self), len(XYZ))

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        settings = settings_for(self, TOLERANCE if precise else BASIN_TOLERANCE)

        def loop(totals: Array, paths: Paths) -> None:
            _shift_all(*self.traversal(settings), totals, paths)

        return shift_xyz(loop, Y, steps, self.seconds_per_step(), max_extrapolation)


@compiled
def _sum_all(profile: CompiledProfile, settings: Settings, tree: Tree, stack: Array, Y: Array, totals: Array) -> None:
    for j in range(len(Y)):
        sum_at(profile, settings, tree, point_in_row(Y, j), stack, totals[j])


@compiled
def _shift_all(
    profile: CompiledProfile, settings: Settings, tree: Tree, stack: Array, totals: Array, paths: Paths
) -> None:
    iterate(XYZ, _step, normalise, (profile, settings, tree, stack, totals), paths)


@spliced
def _step(data: Any, y: Array, moved: Array) -> float:
    profile, settings, tree, stack, totals = data
    sum_at(profile, settings, tree, (y[0], y[1], y[2]), stack, totals)
    return update(y, totals, moved)
