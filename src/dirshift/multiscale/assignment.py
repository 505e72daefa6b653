"""Which cluster a point belongs to, and how surely."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..neighbours import EuclideanSearch, NeighbourSearch
from ..spaces import Space
from .smooth_density import STORED_NEIGHBOURS, Averaging, Kernels

ROWS_PER_BLOCK = 100_000
# A point within this share of an observation's kernel takes its answer, so rounding a fitted row changes nothing.
SAME_PLACE = 0.1


class Assignment(NamedTuple):
    """The answer for each of some points."""

    basins: Array
    is_member: Array  # of the basin's cluster, rather than of the background
    probabilities: Array


@dataclass(frozen=True)
class Assigner:
    """The observations with their answers, which other points take from their neighbours. Levels are log densities."""

    space: Space
    points: Array
    kernels: Kernels
    basins: Array
    reach: Array  # the lowest level on the way from each observation to its core
    agreement: Array  # the share of the density at each that comes from its own basin
    backgrounds: Array  # the level of the background in each basin
    thresholds: Array  # members of each basin reach its core above this level
    rise: Array | None = None  # of both those levels at each observation, where the background has a trend

    @cached_property
    def search(self) -> NeighbourSearch:
        return EuclideanSearch(self.points, self.space)

    def of_observations(self) -> Assignment:
        return self._assignment(self.basins, self.reach - self.rise_at(), self.agreement)

    def rise_at(self, observations: Array | slice = slice(None)) -> Array | float:
        """Return how far the levels rise at some observations."""
        return 0.0 if self.rise is None else self.rise[observations]

    def of_points(self, Y: Array) -> Assignment:
        parts = [self._of_block(Y[block]) for block in blocks(len(Y), ROWS_PER_BLOCK)]
        return Assignment(*map(np.concatenate, zip(*parts, strict=True)))

    def _of_block(self, Y: Array) -> Assignment:
        neighbours = self.search.around(Y, min(STORED_NEIGHBOURS, len(self.points)))
        log_densities, shares = self.kernels.log_density_and_terms(neighbours)
        reach = Averaging.of(self.kernels, neighbours)(log_densities, self.reach)

        votes = self.basins[neighbours.indices]
        support = np.column_stack([agreement(votes, shares, basins) for basins in votes.T])
        deciding = neighbours.indices[np.arange(len(Y)), support.argmax(axis=1)]
        agreements = support.max(axis=1)

        is_observed = neighbours.distances[:, 0] <= SAME_PLACE * self.kernels.widths[neighbours.indices[:, 0]]
        observed = neighbours.indices[is_observed, 0]
        deciding[is_observed] = observed
        reach[is_observed] = self.reach[observed]
        agreements[is_observed] = self.agreement[observed]
        return self._assignment(self.basins[deciding], reach - self.rise_at(deciding), agreements)

    def _assignment(self, basins: Array, reach: Array, agreements: Array) -> Assignment:
        """The probability is 1 - b / (the reach), times the share of the density from the own basin."""
        clustered_shares = -np.expm1(np.minimum(self.backgrounds[basins] - reach, 0))
        return Assignment(basins, reach >= self.thresholds[basins], np.clip(clustered_shares * agreements, 0, 1))


def agreement(votes: Array, shares: Array, basins: Array) -> Array:
    """Return the total share of the neighbours, of shape (m, k), that vote for each row's basin."""
    return np.einsum("mk,mk->m", shares, votes == basins[:, None])
