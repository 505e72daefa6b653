"""The exact engine for the circle and the sphere: one vectorised loop over all pairs."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from .._base.checks import Array
from .._base.threads import block_size, for_blocks
from . import pair_loops
from .base import SAME_PLACE, SKIP_NONE, Engine, Sums
from .cube import with_three_columns
from .inner_loop import FIRST, R_OFFSET, SECOND, SIZE_TO_ORDER_1, SIZE_TO_ORDER_2, SLOPE, VALUE, Settings

# Measured costs, which size the blocks and space the checks on paths. No result depends on the clock.
SECONDS_PER_PAIR = 1e-9
SECONDS_PER_QUERY = 1e-7
# Where each entry of the symmetric matrix of second moments stands in the totals.
SECOND_MOMENTS = SECOND + np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


# Fills its second argument from a block of queries: with their totals, or with their last steps' lengths.
Loop = Callable[[Array, Array], None]


class PairEngine(Engine):
    """Runs compiled loops over blocks of queries. The fast engine puts its own loops in their place."""

    @cached_property
    def _points_and_weights(self) -> Array:
        return np.ascontiguousarray(np.vstack([with_three_columns(self.points).T, self.weights]))

    @property
    def pairs_per_query(self) -> float:
        return len(self.points)

    def seconds_in_doubles(self) -> float:
        return self.pairs_per_query * SECONDS_PER_PAIR

    def _settings(self, tolerance: float = 0.0, skip_self: bool = False) -> Settings:
        skip_within = SAME_PLACE if skip_self else SKIP_NONE
        return Settings(self.h**-2, float(self.kernel.decay), self.kernel.table, tolerance, skip_within)

    def _summing_loop(self, Y: Array, order: int, precise: bool, skip_self: bool) -> Loop:
        settings = self._settings(skip_self=skip_self)
        return partial(pair_loops.sum_all, self.kernel.compiled, settings, self._points_and_weights)

    def _stepping_loop(self, steps: int, precise: bool) -> Loop:
        shared = self.kernel.compiled, self._settings(), self._points_and_weights, steps
        return lambda Y, lengths: pair_loops.shift_all(*shared, Y, np.empty(SIZE_TO_ORDER_1), lengths)

    def _totals(self, loop: Loop, Y: Array, order: int) -> Array:
        """Return a summing loop's totals at points with three columns."""
        totals = np.zeros((len(Y), SIZE_TO_ORDER_2 if order == 2 else SIZE_TO_ORDER_1))
        size = block_size(len(Y), self.pairs_per_query * SECONDS_PER_PAIR + SECONDS_PER_QUERY)
        for_blocks(lambda block: loop(Y[block], totals[block]), len(Y), size)
        return totals

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        Y = with_three_columns(Y)
        totals = self._totals(self._summing_loop(Y, order, precise, skip_self), Y, order)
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
        loop = self._stepping_loop(steps, precise)
        size = block_size(len(Y), steps * (self.seconds_in_doubles() + SECONDS_PER_QUERY))
        for_blocks(lambda block: loop(Y[block], lengths[block]), len(Y), size)
        return np.ascontiguousarray(Y[:, : self.space.columns]), lengths
