"""The density that rows are labelled by. It is smooth, but keeps the sharp edge of a tight cluster.

A nearest-neighbour density would give a tight cluster a wide halo. Here each observation instead spreads its weight
over its own neighbourhood (Breiman, Meisel and Purcell 1977), so that a cluster's members spread theirs narrowly.
"""

import math
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.threads import for_blocks
from ..neighbours import Neighbours
from ..spaces import Space

# Points this close differ only by floating-point error, as do longitudes 0 and 360.
SAME_POINT = 1e-13
# So many neighbours are found for every observation.
STORED_NEIGHBOURS = 16
# An observation's kernel is as wide as the root mean square distance to so many neighbours.
WIDTH_NEIGHBOURS = 8
# The share of a kernel's weight that falls on the stored neighbours, which fill four times its volume: 4 / (1 + 4).
KERNEL_SHARE_SUMMED = 0.8
# The log density is then averaged over neighbours so many times.
SMOOTHING_ROUNDS = 8
# Neighbours in even data differ by about this much. A larger difference is an edge, and counts as no more (Huber).
LARGEST_DIFFERENCE = 0.5
ROWS_PER_BLOCK = 20_000


class Kernels(NamedTuple):
    """Each is its height, times 1 / (1 + (distance / width)^q)^2."""

    q: int
    widths: Array
    log_heights: Array

    @classmethod
    def of(cls, space: Space, neighbours: Neighbours, weights: Array | None) -> "Kernels":
        widths = rms_distances(neighbours.distances[:, :WIDTH_NEIGHBOURS])
        log_masses = np.log((1.0 if weights is None else weights) / (len(widths) * KERNEL_SHARE_SUMMED))
        return cls(space.q, widths, log_masses - space.log_ball_measure(widths))

    def log_density_and_terms(self, neighbours: Neighbours) -> tuple[Array, Array]:
        """Return the log of the sum of the kernels of each place's neighbours, and each one's share of that sum."""
        log_sums = np.empty(len(neighbours.indices))
        shares = np.empty(neighbours.indices.shape, np.float32)

        def work(block: slice) -> None:
            _sum_kernels(*self, neighbours.indices[block], neighbours.distances[block], log_sums[block], shares[block])

        for_blocks(work, len(log_sums), ROWS_PER_BLOCK)
        return log_sums, shares


class Averaging(NamedTuple):
    """A weighted mean over each of some places and its neighbours. Those that lie across an edge count for little."""

    neighbours: Array
    weights: Array  # of the neighbours; that of the place itself is 1

    @classmethod
    def of(cls, kernels: Kernels, neighbours: Neighbours) -> "Averaging":
        own_widths = rms_distances(neighbours.distances[:, :WIDTH_NEIGHBOURS])
        weights = np.empty(neighbours.indices.shape, np.float32)

        def work(block: slice) -> None:
            links = neighbours.indices[block], neighbours.distances[block]
            _link_weights(kernels.q, kernels.widths, own_widths[block], *links, weights[block])

        for_blocks(work, len(weights), ROWS_PER_BLOCK)
        return cls(neighbours.indices, weights)

    def __call__(self, own_values: Array, observed_values: Array, largest_difference: float = np.inf) -> Array:
        means = np.empty(len(own_values))

        def work(block: slice) -> None:
            links = self.neighbours[block], self.weights[block]
            _average(own_values[block], observed_values, *links, largest_difference, means[block])

        for_blocks(work, len(means), ROWS_PER_BLOCK)
        return means


def rms_distances(distances: Array, weights: Array | None = None) -> Array:
    """Return the root mean square of each row: the distance to measure of Chazal, Cohen-Steiner and Merigot (2011)."""
    if weights is None:
        squares = np.einsum("mk,mk->m", distances, distances) / distances.shape[1]
    else:
        squares = np.einsum("mk,mk,mk->m", distances, distances, weights) / weights.sum(axis=1)
    return np.maximum(np.sqrt(squares, dtype=float), SAME_POINT)


def smooth_log_density(log_densities: Array, kernels: Kernels, neighbours: Neighbours) -> Array:
    """Return the log density at each observation, averaged over its `neighbours`."""
    average = Averaging.of(kernels, neighbours)
    for _ in range(SMOOTHING_ROUNDS):
        log_densities = average(log_densities, log_densities, LARGEST_DIFFERENCE)
    return log_densities


@inlined
def _log_profile(q: int, distance: float, width: float) -> float:
    ratio = distance / width
    volume = ratio**q
    return -2 * (math.log(1 + volume) if volume < np.inf else q * math.log(ratio))


@compiled
def _sum_kernels(
    q: int, widths: Array, log_heights: Array, indices: Array, distances: Array, log_sums: Array, shares: Array
) -> None:
    for i in range(len(indices)):
        largest = -np.inf
        for j, other in enumerate(indices[i]):
            shares[i, j] = log_heights[other] + _log_profile(q, distances[i, j], widths[other])
            largest = max(largest, shares[i, j])
        total = 0.0
        for j in range(indices.shape[1]):
            shares[i, j] = math.exp(shares[i, j] - largest)
            total += shares[i, j]
        for j in range(indices.shape[1]):
            shares[i, j] /= total
        log_sums[i] = largest + math.log(total)


@compiled
def _link_weights(q: int, widths: Array, own_widths: Array, indices: Array, distances: Array, weights: Array) -> None:
    for i in range(len(indices)):
        for j, other in enumerate(indices[i]):
            volume = (distances[i, j] / min(own_widths[i], widths[other])) ** q
            weights[i, j] = 1 / (1 + volume) ** 2


@compiled
def _average(own_values: Array, values: Array, indices: Array, weights: Array, limit: float, means: Array) -> None:
    for i in range(len(indices)):
        total = 0.0
        total_weight = 1.0
        for j, other in enumerate(indices[i]):
            total += weights[i, j] * min(max(values[other] - own_values[i], -limit), limit)
            total_weight += weights[i, j]
        means[i] = own_values[i] + total / total_weight
