"""Every row, fitted or new, gets the cluster that its nearest other nodes vote for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array, unit_rows
from .._base.threads import blocks
from ..multiscale.assignment import Assignment, weight_of
from ..neighbours import ApproximateSearch, CosineSearch, Neighbours, linked_distances
from .coordinates import Coordinates
from .links import Remoteness, gaps_to, link_count, link_weights

VOTERS = 10
# A row is background if its cluster gets no more than this share of the votes.
SMALLEST_SUPPORT = 0.5
ROWS_PER_BLOCK = 5000


class NodeLabels(NamedTuple):
    """A node whose own cluster was dropped lies in the basin of another, but is no member."""

    basins: Array
    is_member: Array


class Ballots(NamedTuple):
    """The nodes that vote on each of some rows. They do not depend on the clusters."""

    voters: Array
    shares: Array  # add up to 1 for each row
    is_far: Array

    @classmethod
    def of(cls, neighbours: Neighbours, count: int, is_far: Array) -> "Ballots":
        weights = link_weights(neighbours.distances[:, :count])
        return cls(neighbours.indices[:, :count], weights / weights.sum(axis=1, keepdims=True), is_far)

    def counted(self, basin_of_node: Array, is_member: Array) -> Assignment:
        """Return the winners. Nodes that are no members give a row its basin, but no support."""
        votes = basin_of_node[self.voters]
        totals = np.column_stack([weight_of(votes, self.shares, basins) for basins in votes.T])
        basins = votes[np.arange(len(votes)), totals.argmax(axis=1)]
        support = np.minimum(weight_of(votes, self.shares * is_member[self.voters], basins), 1, dtype=float)
        return Assignment(basins, (support > SMALLEST_SUPPORT) & ~self.is_far, support * ~self.is_far)


@dataclass(frozen=True)
class Voters:
    """What it takes to find the nodes around any row."""

    points: Array
    coordinates: Coordinates
    remoteness: Remoteness
    tolerance: float  # a node this close is the row itself, and has no vote

    @cached_property
    def directions(self) -> Array:
        return self.coordinates(self.points)

    @property
    def count(self) -> int:
        return min(VOTERS, link_count(len(self.points)))

    def of_rows(self, vectors: Array, rows: Array, approximate: bool = False) -> Ballots:
        """Return the ballots of `vectors[rows]`, which may have any length and precision."""
        search = ApproximateSearch(self.directions) if approximate else CosineSearch(self.directions)
        parts = []
        with progress.stage("placing rows") as advance:
            for block in blocks(len(rows), ROWS_PER_BLOCK):
                X = unit_rows(vectors[rows[block]]).astype(np.float32)
                neighbours = self._without_own(X, search.around(self.coordinates(X), self.count + 1))
                is_far = self.remoteness.is_far(X, gaps_to(self.points, X, neighbours))
                parts.append(Ballots.of(neighbours, self.count, is_far))
                advance(block.stop / len(rows))
        return Ballots(*map(np.concatenate, zip(*parts, strict=True)))

    def _without_own(self, X: Array, neighbours: Neighbours) -> Neighbours:
        is_node = linked_distances(self.points, X, neighbours.indices[:, :1]) <= self.tolerance
        return Neighbours(*(np.where(is_node, found[:, 1:], found[:, :-1]) for found in neighbours))
