"""The exact engine for q > 2: two matrix products a block, with the kernel applied in between."""

from functools import cached_property

import numpy as np

from ..checks import Array
from ..parallel import for_blocks, serial_blas
from .base import Engine, Sums
from .loops import loops_for


class BlasEngine(Engine):
    """Works on blocks of queries, whose size does not depend on the number of threads."""

    @cached_property
    def _columns(self) -> Array:
        return np.ascontiguousarray(self.points.T)

    def seconds_per_step(self) -> float:
        return len(self.points) * (1.2e-9 + 1e-10 * self.q)

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        n, d = self.points.shape
        totals, first = np.empty((len(Y), 3)), np.zeros((len(Y), d))
        second = np.empty((len(Y) if order == 2 else 0, d, d))
        # Inner products of equal rows miss 1 by rounding.
        settings = self.h**-2, float(self.kernel.decay), 0.0, 1e-15 * d**0.5 if skip_self else -1.0
        weigh = loops_for(self.kernel).weigh

        def work(part: slice) -> None:
            block = Y[part] @ self._columns
            bends = np.empty_like(block if order == 2 else block[:0])
            weigh(block, self.weights, settings, self.kernel.parameters, bends, totals[part])
            if order:
                first[part] = block @ self.points - totals[part, 1:2] * Y[part]
            for j, bend in enumerate(bends, part.start):
                near = bend > 1e-18 * bend.max()
                offsets = self.points[near]
                offsets -= Y[j]
                offsets *= np.sqrt(bend[near])[:, None]
                second[j] = offsets.T @ offsets

        # At low q a block should stay in the cache; at high q it must be tall enough for BLAS.
        size = max(1, min(max(2**16 // n, d), 2**22 // n))
        with serial_blas():
            for_blocks(work, len(Y), max(1, size // d) if order == 2 and d > 30 else size)
        return Sums(-self.kernel.decay * totals[:, 2], totals[:, 0], totals[:, 1], first, second)
