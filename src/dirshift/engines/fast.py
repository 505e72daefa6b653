"""The linear-time engine for the circle and the sphere.

A tree drops far data and replaces crowds by proxies, wherever a bound shows that the error is a negligible
share of the sum. Where many queries fall in one cell, a table of the sums is interpolated instead.
"""

from functools import cached_property

import numpy as np

from ..checks import Array
from ..kernels import Kernel
from . import cells, loops, tree
from .pairs import PairEngine, in_space

FOR_VALUES = cells.Grade(width=2.0, least=150, tolerance=4e-6, tree_tolerance=2e-5)
# Paths only have to reach the right trap, and the modes are placed by precise sums. A point takes many steps,
# so that a few points repay a table.
FOR_CLIMBING = cells.Grade(width=3.3, least=6, tolerance=4e-4, tree_tolerance=2e-2)


class FastEngine(PairEngine):
    """Sums with a relative error below 1e-5. The bounds that the tolerances apply to are far from tight."""

    name = "fast"
    tolerance, precise_tolerance, climbing_tolerance = (FOR_VALUES.tree_tolerance, 1e-8, FOR_CLIMBING.tree_tolerance)

    def __init__(self, points: Array, weights: Array, kernel: Kernel, h: float) -> None:
        super().__init__(points, weights, kernel, h)
        self.noise = 2e-15 + 1e-10 * h
        self._tables: dict[bool, cells.Tables] = {}

    @cached_property
    def tree(self) -> tree.Tree:
        points = self.points if self.q == 2 else in_space(self.points)
        return tree.build(points, self.weights, self.h, with_proxies=self.kernel.gaussian)

    @cached_property
    def pairs_per_query(self) -> float:
        trial = in_space(self.points[:: len(self.points) // 32 + 1])
        return float(
            self._rows(trial, cells.NO_TABLES, self._settings(self.tolerance), 1, len(trial))[:, loops.PAIRS].mean()
        )

    def seconds_per_step(self) -> float:
        return 2e-7 if self.kernel.gaussian else super().seconds_per_step()

    def climbing_tables(self, precise: bool) -> cells.Tables:
        """Tables chosen by the data alone, so that a path does not depend on which others climb with it."""
        if precise not in self._tables:
            grade = FOR_VALUES._replace(least=2) if precise else FOR_CLIMBING
            self._tables[precise] = self._tabulate(self.points if self.q == 2 else in_space(self.points), grade)
        return self._tables[precise]

    def tables_for(self, Y: Array) -> cells.Tables:
        return self._tabulate(Y, FOR_VALUES) if len(Y) > 20 * FOR_VALUES.least else cells.NO_TABLES

    def _tabulate(self, Y: Array, grade: cells.Grade) -> cells.Tables:
        def fields(nodes: Array) -> Array:
            size = self._block_size(len(nodes), (self.pairs_per_query + 100) * 1e-9)
            out = self._rows(nodes, cells.NO_TABLES, self._settings(grade.tree_tolerance), 1, size)
            value, first = out[:, [loops.VALUE]], out[:, loops.FIRST : loops.FIRST + 3]
            return np.hstack([value, first + value * nodes]) * np.exp(-self.kernel.decay * out[:, [loops.SHIFT]])

        return cells.tabulate(fields, Y, self.h, self.q, grade) if self.kernel.gaussian else cells.NO_TABLES
