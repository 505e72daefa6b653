"""Mean shift steps for exp(-r) on a sphere of many dimensions, by two matrix products in single precision."""

from functools import cached_property

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from .._base.exponential import LOG2_E, single_power_of_two
from .._base.threads import for_blocks, serial_blas
from ..sphere import norm
from .base import Shifted
from .single_precision import MIN_MEAN_LENGTH, MIN_POWER, MIN_STEP, MIN_SUM, StepsWithFallback

# From inner products, r errs by about 1e-7 / h^2.
MIN_BANDWIDTH = 0.1
# The target number of pairs in a block, and its minimum number of rows, below which matrix products are slow.
PAIRS_PER_BLOCK = 2**17
MIN_ROWS = 64
# Measured costs, which only serve to warn of long jobs and to space the checks on paths.
SECONDS_PER_PAIR = 0.5e-9
SECONDS_PER_COORDINATE = 5e-11


class SinglePrecisionBlasSteps(StepsWithFallback):
    """Steps over all pairs, a block of queries at a time."""

    @cached_property
    def _points_and_log_weights(self) -> tuple[Array, Array]:
        return self.points.astype(np.float32), np.log2(self.weights / self.weights.max()).astype(np.float32)

    def seconds_per_step(self) -> float:
        return len(self.points) * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * self.space.columns)

    def try_shift(self, Y: Array, steps: int, max_extrapolation: float = 0.0) -> Shifted:
        with serial_blas():
            Y, lengths = self._step(Y)
            for _ in range(steps - 1):
                is_moving = ~np.isnan(lengths)
                Y[is_moving], lengths[is_moving] = self._step(Y[is_moving])
        return Y, lengths

    def _step(self, Y: Array) -> Shifted:
        """Return the next points and the steps' lengths. Where a step is refused, y stays and the length is NaN."""
        points, log_weights = self._points_and_log_weights
        ends = np.empty(Y.shape)
        lengths = np.empty(len(Y))

        def work(block: slice) -> None:
            pairs = Y[block].astype(np.float32) @ points.T
            totals = np.empty(len(pairs))
            _apply_kernel(log_weights, np.float32(LOG2_E / self.h**2), pairs, totals)
            means = pairs @ points / totals[:, None]
            mean_lengths = norm(means)
            moved = means / np.maximum(mean_lengths, MIN_MEAN_LENGTH)[:, None]
            length = norm(moved - Y[block])
            is_trusted = (totals > MIN_SUM) & (mean_lengths > MIN_MEAN_LENGTH) & (length >= MIN_STEP * self.h)
            ends[block] = np.where(is_trusted[:, None], moved, Y[block])
            lengths[block] = np.where(is_trusted, length, np.nan)

        for_blocks(work, len(Y), max(PAIRS_PER_BLOCK // len(points), MIN_ROWS))
        return ends, lengths


@compiled
def _apply_kernel(log_weights: Array, power_per_product: np.float32, pairs: Array, totals: Array) -> None:
    """Overwrite the inner products in `pairs` with w L, and add up each row."""
    for j in range(len(pairs)):
        row = pairs[j]
        total = np.float32(0)
        for i in range(len(row)):
            power = log_weights[i] + (row[i] - np.float32(1)) * power_per_product
            row[i] = single_power_of_two(power if power > MIN_POWER else MIN_POWER)
            total += row[i]
        totals[j] = total
