"""How models that were stored in format 2 label new points. No fit makes these any more, so they must not change."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled, inlined
from .._base.threads import blocks
from ..multiscale.assignment import Assignment, weight_of
from ..neighbours import EuclideanSearch, Neighbours, NeighbourSearch
from ..spaces import Space

NEIGHBOURS = 16
# A kernel is as wide as the root mean square distance to so many neighbours.
WIDTH_NEIGHBOURS = 8
SMALLEST_WIDTH = 1e-13
# A point within this share of an observation's kernel takes its answer.
SAME_PLACE = 0.1
ROWS_PER_BLOCK = 100_000


class Kernels(NamedTuple):
    """Each is its height, times 1 / (1 + (distance / width)^q)^2."""

    widths: Array
    log_heights: Array


@dataclass(frozen=True)
class VotingAssigner:
    """Observations with their answers, which other points take from their neighbours. Levels are log densities."""

    space: Space
    kernels: Kernels
    label_of_core: Array
    points: Array
    basins: Array  # numbered by their cores
    reach: Array  # the lowest level on the way from each observation to its core
    agreement: Array  # the share of the density at each that comes from its own basin
    backgrounds: Array  # the level of the background in each basin
    thresholds: Array  # members of each basin reach its core above this level
    rise: Array | None = None  # of both those levels at each observation, where the background has a trend

    @cached_property
    def search(self) -> NeighbourSearch:
        return EuclideanSearch(self.points, self.space)

    def of_points(self, Y: Array) -> Assignment:
        parts = [self._of_block(Y[block]) for block in blocks(len(Y), ROWS_PER_BLOCK)]
        return Assignment(*map(np.concatenate, zip(*parts, strict=True)))

    def _of_block(self, Y: Array) -> Assignment:
        neighbours = self.search.around(Y, min(NEIGHBOURS, len(self.points)))
        log_densities = np.empty(len(Y))
        shares = np.empty(neighbours.indices.shape, np.float32)
        _sum_kernels(self.space.q, *self.kernels, *neighbours, log_densities, shares)
        reach = self._mean_reach(log_densities, neighbours)

        votes = self.basins[neighbours.indices]
        support = np.column_stack([weight_of(votes, shares, basins) for basins in votes.T])
        deciding = neighbours.indices[np.arange(len(Y)), support.argmax(axis=1)]
        agreements = support.max(axis=1)

        is_observed = neighbours.distances[:, 0] <= SAME_PLACE * self.kernels.widths[neighbours.indices[:, 0]]
        observed = neighbours.indices[is_observed, 0]
        deciding[is_observed] = observed
        reach[is_observed] = self.reach[observed]
        agreements[is_observed] = self.agreement[observed]
        if self.rise is not None:
            reach -= self.rise[deciding]
        basins = self.basins[deciding]
        probabilities = -np.expm1(np.minimum(self.backgrounds[basins] - reach, 0)) * agreements
        return Assignment(self.label_of_core[basins], reach >= self.thresholds[basins], np.clip(probabilities, 0, 1))

    def _mean_reach(self, log_densities: Array, neighbours: Neighbours) -> Array:
        """Average each point's own level with its neighbours' reach. Those across an edge count for little."""
        nearest = neighbours.distances[:, :WIDTH_NEIGHBOURS]
        squares = np.einsum("mk,mk->m", nearest, nearest) / nearest.shape[1]
        own_widths = np.maximum(np.sqrt(squares, dtype=float), SMALLEST_WIDTH)
        widths = np.minimum(own_widths[:, None], self.kernels.widths[neighbours.indices])
        with np.errstate(over="ignore"):
            weights = (1 / (1 + (neighbours.distances / widths) ** self.space.q) ** 2).astype(np.float32)
        differences = self.reach[neighbours.indices] - log_densities[:, None]
        return log_densities + (weights * differences).sum(axis=1) / (1 + weights.sum(axis=1, dtype=float))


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
