"""Steering on a sphere of many dimensions, by two matrix products in single precision."""

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from .._base.exponential import LOG2_E, single_power_of_two
from .._base.threads import for_blocks, serial_blas
from ..sphere import norm
from .steering import LOWEST_POWER, LOWEST_SUM, SHORTEST_MEAN

# From inner products, r errs by about 1e-7 / h^2.
SMALLEST_BANDWIDTH = 0.1
# A block has about so many pairs, but at least so many rows, below which matrix products are slow.
PAIRS_PER_BLOCK = 2**17
FEWEST_ROWS = 64
# Measured costs, which only serve to warn of long jobs and to space the checks on paths.
SECONDS_PER_PAIR = 0.5e-9
SECONDS_PER_COORDINATE = 5e-11


class BlasSteering:
    """A `Steering` for exp(-r). `shortest_step` is in bandwidths."""

    def __init__(self, points: Array, weights: Array, h: float, shortest_step: float) -> None:
        self.points = points.astype(np.float32)
        self.log_weights = np.log2(weights / weights.max()).astype(np.float32)
        self.power_per_product = np.float32(LOG2_E / h**2)
        self.shortest_step = shortest_step * h
        self.seconds_per_step = len(points) * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * points.shape[1])

    def shift(self, Y: Array, steps: int) -> tuple[Array, Array]:
        Y = Y.copy()
        lengths = np.empty(len(Y))
        moving = np.arange(len(Y))

        def step(block: slice) -> None:
            rows = moving[block]
            pairs = Y[rows].astype(np.float32) @ self.points.T
            totals = np.empty(len(rows))
            _apply_kernel(self.log_weights, self.power_per_product, pairs, totals)
            means = pairs @ self.points / totals[:, None]
            mean_lengths = norm(means)
            moved = means / np.maximum(mean_lengths, SHORTEST_MEAN)[:, None]
            length = norm(moved - Y[rows])
            is_trusted = (totals > LOWEST_SUM) & (mean_lengths > SHORTEST_MEAN) & (length >= self.shortest_step)
            Y[rows[is_trusted]] = moved[is_trusted]
            lengths[rows] = np.where(is_trusted, length, np.nan)

        with serial_blas():
            for _ in range(steps):
                for_blocks(step, len(moving), max(PAIRS_PER_BLOCK // len(self.points), FEWEST_ROWS))
                moving = moving[~np.isnan(lengths[moving])]
        return Y, lengths


@compiled
def _apply_kernel(log_weights: Array, power_per_product: np.float32, pairs: Array, totals: Array) -> None:
    """Overwrite the inner products in `pairs` with w L, and add up each row."""
    for j in range(len(pairs)):
        row = pairs[j]
        total = np.float32(0)
        for i in range(len(row)):
            power = log_weights[i] + (row[i] - np.float32(1)) * power_per_product
            row[i] = single_power_of_two(power if power > LOWEST_POWER else LOWEST_POWER)
            total += row[i]
        totals[j] = total
