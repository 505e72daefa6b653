"""The exact engine for the circle and the sphere: one vectorised loop over all pairs."""

from functools import cached_property

import numpy as np

from ..checks import Array
from ..parallel import for_blocks
from . import loops
from .base import Engine, Sums
from .cells import NO_TABLES, Tables
from .tree import STACK_SIZE, Tree, single_leaf

SECONDS_PER_PAIR = 1e-9
_SYMMETRIC = loops.SECOND + np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


def in_space(Y: Array) -> Array:
    """Return a copy with three columns: the circle is the sphere's equator."""
    copy = np.zeros((len(Y), 3))
    copy[:, : Y.shape[1]] = Y
    return copy


class PairEngine(Engine):
    """Runs the compiled loops on a tree. Here the tree is one leaf, and there are no tables."""

    tolerance = precise_tolerance = climbing_tolerance = 0.0

    @cached_property
    def tree(self) -> Tree:
        return single_leaf(in_space(self.points), self.weights)

    @property
    def pairs_per_query(self) -> float:
        return len(self.points)

    def climbing_tables(self, precise: bool) -> Tables:
        return NO_TABLES

    def tables_for(self, Y: Array) -> Tables:
        return NO_TABLES

    def seconds_per_step(self) -> float:
        return self.pairs_per_query * SECONDS_PER_PAIR

    def _block_size(self, count: int, seconds_each: float) -> int:
        """Blocks last from 0.1 ms, to be worth a thread's while, to 20 ms, to let Ctrl-C through."""
        return int(np.clip(count / 4, 1e-4 / seconds_each, 2e-2 / seconds_each)) + 1

    def _settings(self, tolerance: float, skip_self: bool = False) -> loops.Settings:
        return self.h**-2, float(self.kernel.decay), tolerance, loops.SAME_PLACE if skip_self else -1.0

    def _rows(self, Y: Array, tables: Tables, settings: loops.Settings, order: int, size: int) -> Array:
        out = np.zeros((len(Y), loops.COLUMNS if order == 2 else loops.SECOND))
        tree, run, table = self.tree, loops.loops_for(self.kernel).sums, self.kernel.parameters

        def work(part: slice) -> None:
            run(tree, tables, Y[part], settings, table, np.empty(STACK_SIZE, np.int64), out[part])

        for_blocks(work, len(Y), size)
        return out

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        Y, d = in_space(Y), self.q + 1
        tables = NO_TABLES if order == 2 or precise or skip_self else self.tables_for(Y)
        size = self._block_size(len(Y), (self.pairs_per_query + 100) * SECONDS_PER_PAIR)
        settings = self._settings(self.precise_tolerance if precise else self.tolerance, skip_self)
        out = self._rows(Y, tables, settings, order, size)
        return Sums(
            -self.kernel.decay * out[:, loops.SHIFT],
            out[:, loops.VALUE],
            out[:, loops.SLOPE],
            out[:, loops.FIRST : loops.FIRST + d],
            out[:, _SYMMETRIC[:d, :d]] if order == 2 else np.empty((0, d, d)),
        )

    def shift(self, Y: Array, steps: int = 1, precise: bool = False) -> tuple[Array, Array]:
        Y, lengths = in_space(Y), np.empty(len(Y))
        tree, tables = self.tree, self.climbing_tables(precise)
        settings = self._settings(self.tolerance if precise else self.climbing_tolerance)
        run, table = loops.loops_for(self.kernel).walk, self.kernel.parameters

        def work(part: slice) -> None:
            scratch = np.empty(STACK_SIZE, np.int64), np.empty(loops.SECOND)
            run(tree, tables, Y[part], steps, settings, table, *scratch, lengths[part])

        for_blocks(work, len(Y), self._block_size(len(Y), steps * (self.seconds_per_step() + 1e-7)))
        return np.ascontiguousarray(Y[:, : self.q + 1]), lengths
