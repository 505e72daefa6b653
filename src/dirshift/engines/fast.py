"""The linear-time engine for the circle and the sphere.

A tree drops far data and replaces crowded boxes by proxies, wherever a bound shows that the error is a negligible
share of the sum. Where many queries fall in one cell, a table of the sums is interpolated instead.
"""

from functools import cached_property, partial

import numpy as np

from .._base.checks import Array
from ..sphere import norm
from . import tree_loops
from .cube import with_three_columns
from .inner_loop import FIRST, PAIRS, R_OFFSET, SIZE_TO_ORDER_1, VALUE, Settings
from .pairs import Loop, PairEngine
from .proxies import with_proxies
from .steering import Steering
from .tables import NO_TABLES, Resolution, Tables, tabulate
from .traversal import STACK_SIZE
from .tree import Tree, build

# A table costs 100 sums, so one evaluation needs more queries than that in a cell.
FOR_SUMS = Resolution(cell_width=2.0, fewest_queries=150, tolerance=4e-6, tree_tolerance=2e-5)
# A point takes many steps, so a few points repay a table.
FOR_PRECISE_STEPS = FOR_SUMS._replace(fewest_queries=2)
# These paths only have to reach the right basin, since the modes are placed by precise sums.
FOR_CLIMBING = Resolution(cell_width=3.3, fewest_queries=6, tolerance=4e-4, tree_tolerance=2e-2)
# Fewer queries than this seldom fill a cell.
FEWEST_TABULATED_QUERIES = 20 * FOR_SUMS.fewest_queries
SECONDS_PER_TABULATED_STEP = 2e-7
# The terms of a compact kernel are so cheap that the walk through small leaves would cost more.
LEAF_POINTS_WITHOUT_PROXIES = 200
# So many points show what a typical query costs.
TRIAL_QUERIES = 32
# Coarse tables would bend the paths of flat data, such as counts on a grid. Data is flat if, of so many points, this
# share has kernel sums worth several points and steps below so many bandwidths.
FLATNESS_QUERIES = 200
FLAT_SHARE = 0.25
FLAT_POINTS = 4
FLAT_STEP = 0.025


class FastEngine(PairEngine):
    """Sums with a relative error below 1e-5. The bounds that the tolerances apply to are far from tight."""

    # The relative errors allowed in ordinary sums, in precise ones, and in steps that only have to find a basin.
    tolerance = FOR_SUMS.tree_tolerance
    precise_tolerance = 1e-8
    climbing_tolerance = FOR_CLIMBING.tree_tolerance
    step_accuracy = 1e-10

    def _steerings(self) -> list[Steering]:
        """Tables are faster still."""
        return []

    @cached_property
    def _points_on_sphere(self) -> Array:
        return self.points if self.space.columns == 3 else with_three_columns(self.points)

    @cached_property
    def tree(self) -> Tree:
        if not self.kernel.is_interpolable:
            return build(self._points_on_sphere, self.weights, self.h, LEAF_POINTS_WITHOUT_PROXIES)[0]
        return with_proxies(*build(self._points_on_sphere, self.weights, self.h), self.h)

    @cached_property
    def pairs_per_query(self) -> float:
        trial = with_three_columns(self.points[:: len(self.points) // TRIAL_QUERIES + 1])
        totals = np.zeros((len(trial), SIZE_TO_ORDER_1))
        self._tree_loop(self._settings(self.tolerance))(trial, totals)
        return float(totals[:, PAIRS].mean())

    def seconds_in_doubles(self) -> float:
        return SECONDS_PER_TABULATED_STEP if self._can_tabulate(order=1) else super().seconds_in_doubles()

    @cached_property
    def _is_flat(self) -> bool:
        if not self._can_tabulate(order=1):
            return False
        trial = self.points[:: len(self.points) // FLATNESS_QUERIES + 1]
        sums = self.sums(trial)
        lengths = norm(self.space.tangent_projection(trial, sums.first)) / sums.slope
        is_crowded = sums.value > FLAT_POINTS / len(self.points)  # a point that is alone does not move either
        return bool((is_crowded & (lengths < FLAT_STEP * self.h)).mean() > FLAT_SHARE)

    def _tree_loop(self, settings: Settings, tables: Tables = NO_TABLES) -> Loop:
        shared = self.kernel.compiled, settings, self.tree, tables
        return lambda Y, totals: tree_loops.sum_all(*shared, Y, np.empty(STACK_SIZE, np.int64), totals)

    def _summing_loop(self, Y: Array, order: int, precise: bool, skip_self: bool) -> Loop:
        settings = self._settings(self.precise_tolerance if precise else self.tolerance, skip_self)
        return self._tree_loop(settings, NO_TABLES if precise or skip_self else self.tables_for_sums(Y, order))

    def _stepping_loop(self, steps: int, precise: bool) -> Loop:
        longest = self.longest_stride if self.kernel.is_exponential and not precise else 0.0
        precise = precise or self._is_flat
        settings = self._settings(self.tolerance if precise else self.climbing_tolerance)
        shared = self.kernel.compiled, settings, self.tree, self.tables_for_steps(precise), steps, longest

        def loop(Y: Array, lengths: Array) -> None:
            tree_loops.shift_all(*shared, Y, np.empty(STACK_SIZE, np.int64), np.empty(SIZE_TO_ORDER_1), lengths)

        return loop

    def _can_tabulate(self, order: int) -> bool:
        """Tables hold the sums of L and of L X. The second gives the gradient only where -L' = L."""
        return self.kernel.is_interpolable and (order == 0 or (order == 1 and self.kernel.is_exponential))

    def tables_for_sums(self, Y: Array, order: int) -> Tables:
        if len(Y) <= FEWEST_TABULATED_QUERIES or not self._can_tabulate(order):
            return NO_TABLES
        return self._tabulate(Y, FOR_SUMS)

    def tables_for_steps(self, precise: bool) -> Tables:
        """The data alone chooses these, so that a path does not depend on which others climb with it."""
        if not self._can_tabulate(order=1):
            return NO_TABLES
        return self._tables_for_precise_steps if precise else self._tables_for_climbing

    @cached_property
    def _tables_for_precise_steps(self) -> Tables:
        return self._tabulate(self._points_on_sphere, FOR_PRECISE_STEPS)

    @cached_property
    def _tables_for_climbing(self) -> Tables:
        return self._tabulate(self._points_on_sphere, FOR_CLIMBING)

    def _tabulate(self, Y: Array, resolution: Resolution) -> Tables:
        sums_at = partial(self._sums_to_tabulate, tolerance=resolution.tree_tolerance)
        return tabulate(sums_at, Y, self.h, self.space.q, resolution)

    def _sums_to_tabulate(self, nodes: Array, tolerance: float) -> Array:
        """Return the true sums of L and of L X."""
        totals = self._totals(self._tree_loop(self._settings(tolerance)), nodes, order=1)
        value = totals[:, [VALUE]]
        first = totals[:, FIRST : FIRST + 3]
        return np.hstack([value, first + value * nodes]) * np.exp(-self.kernel.decay * totals[:, [R_OFFSET]])
