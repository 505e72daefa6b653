"""The exact engine for the circle and the sphere: one vectorised loop over all pairs."""

from functools import cached_property

import numpy as np

from .._base.checks import Array
from .._base.threads import block_size, for_blocks
from . import loops
from .base import SAME_PLACE, SKIP_NONE, Engine, Sums
from .cube import with_three_columns
from .inner_loop import FIRST, R_OFFSET, SECOND, SIZE_TO_ORDER_1, SIZE_TO_ORDER_2, SLOPE, VALUE, Settings
from .tables import NO_TABLES, Tables
from .traversal import STACK_SIZE
from .tree import Tree, single_leaf

# Measured costs, which size the blocks and space the checks on paths. No result depends on the clock.
SECONDS_PER_PAIR = 1e-9
SECONDS_PER_QUERY = 1e-7
# Where each entry of the symmetric matrix of second moments stands in the totals.
SECOND_MOMENTS = SECOND + np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


class PairEngine(Engine):
    """Runs the compiled loops on a tree of one leaf, with no tables. The fast engine overrides those choices."""

    # The relative errors allowed in ordinary sums, in precise ones, and in steps that only have to find a basin.
    tolerance = 0.0
    precise_tolerance = 0.0
    climbing_tolerance = 0.0

    @cached_property
    def tree(self) -> Tree:
        return single_leaf(with_three_columns(self.points), self.weights)

    @property
    def pairs_per_query(self) -> float:
        return len(self.points)

    def tables_for_sums(self, Y: Array, order: int) -> Tables:
        return NO_TABLES

    def tables_for_steps(self, precise: bool) -> Tables:
        return NO_TABLES

    def seconds_in_doubles(self) -> float:
        return self.pairs_per_query * SECONDS_PER_PAIR

    def _settings(self, tolerance: float, skip_self: bool = False) -> Settings:
        skip_within = SAME_PLACE if skip_self else SKIP_NONE
        return Settings(self.h**-2, float(self.kernel.decay), self.kernel.table, tolerance, skip_within)

    def _totals(self, Y: Array, settings: Settings, tables: Tables, order: int, queries_per_block: int) -> Array:
        """Return the compiled loop's totals at points with three columns."""
        totals = np.zeros((len(Y), SIZE_TO_ORDER_2 if order == 2 else SIZE_TO_ORDER_1))
        shared = self.kernel.compiled, settings, self.tree, tables

        def work(block: slice) -> None:
            loops.sum_all(*shared, Y[block], np.empty(STACK_SIZE, np.int64), totals[block])

        for_blocks(work, len(Y), queries_per_block)
        return totals

    def _queries_per_block(self, queries: int) -> int:
        return block_size(queries, self.pairs_per_query * SECONDS_PER_PAIR + SECONDS_PER_QUERY)

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        Y = with_three_columns(Y)
        tables = NO_TABLES if precise or skip_self else self.tables_for_sums(Y, order)
        settings = self._settings(self.precise_tolerance if precise else self.tolerance, skip_self)
        totals = self._totals(Y, settings, tables, order, self._queries_per_block(len(Y)))
        d = self.space.columns
        return Sums(
            log_scale=-self.kernel.decay * totals[:, R_OFFSET],
            value=totals[:, VALUE],
            slope=totals[:, SLOPE],
            first=totals[:, FIRST : FIRST + d],
            second=totals[:, SECOND_MOMENTS[:d, :d]] if order == 2 else np.empty((0, d, d)),
        )

    def shift_in_doubles(self, Y: Array, steps: int, precise: bool) -> tuple[Array, Array]:
        Y = with_three_columns(Y)
        lengths = np.empty(len(Y))
        settings = self._settings(self.tolerance if precise else self.climbing_tolerance)
        shared = self.kernel.compiled, settings, self.tree, self.tables_for_steps(precise), steps

        def work(block: slice) -> None:
            scratch = np.empty(STACK_SIZE, np.int64), np.empty(SIZE_TO_ORDER_1)
            loops.shift_all(*shared, Y[block], *scratch, lengths[block])

        for_blocks(work, len(Y), block_size(len(Y), steps * (self.seconds_in_doubles() + SECONDS_PER_QUERY)))
        return np.ascontiguousarray(Y[:, : self.space.columns]), lengths
