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
from .links import OutlierRule, gaps_to, link_weights
from .tuning import GraphTuning

ROWS_PER_BLOCK = 5000


class NodeLabels(NamedTuple):
    """A node whose own cluster was dropped lies in the basin of another, but is no member."""

    basins: Array
    is_member: Array


class Votes(NamedTuple):
    """Each row's voting neighbours and their weights. They do not depend on the clusters."""

    voters: Array
    shares: Array  # add up to 1 for each row
    is_outlier: Array

    @classmethod
    def of(cls, neighbours: Neighbours, count: int, is_outlier: Array, tuning: GraphTuning) -> "Votes":
        weights = link_weights(neighbours.distances[:, :count], tuning.decay)
        return cls(neighbours.indices[:, :count], weights / weights.sum(axis=1, keepdims=True), is_outlier)

    def counted(self, node_labels: NodeLabels, tuning: GraphTuning) -> Assignment:
        """Return the winners. Nodes that are no members give a row its basin, but no support."""
        votes = node_labels.basins[self.voters]
        totals = np.column_stack([weight_of(votes, self.shares, basins) for basins in votes.T])
        basins = votes[np.arange(len(votes)), totals.argmax(axis=1)]
        shares_of_members = self.shares * node_labels.is_member[self.voters]
        support = np.minimum(weight_of(votes, shares_of_members, basins), 1, dtype=float)
        return Assignment(basins, (support > tuning.min_support) & ~self.is_outlier, support * ~self.is_outlier)


@dataclass(frozen=True)
class Voters:
    """What it takes to find the nodes around any row."""

    points: Array
    coordinates: Coordinates
    outlier_rule: OutlierRule
    tolerance: float  # a node this close is the row itself, and has no vote
    tuning: GraphTuning

    @cached_property
    def directions(self) -> Array:
        return self.coordinates(self.points)

    @property
    def count(self) -> int:
        return min(self.tuning.voters, self.tuning.link_count(len(self.points)))

    def of_rows(self, vectors: Array, rows: Array, approximate: bool = False) -> Votes:
        """Return the votes on `vectors[rows]`, which may have any length and precision."""
        search = ApproximateSearch(self.directions) if approximate else CosineSearch(self.directions)
        parts = []
        with progress.stage("placing rows") as advance:
            for block in blocks(len(rows), ROWS_PER_BLOCK):
                X = unit_rows(vectors[rows[block]]).astype(np.float32)
                neighbours = self._without_own(X, search.around(self.coordinates(X), self.count + 1))
                is_outlier = self.outlier_rule.is_outlier(X, gaps_to(self.points, X, neighbours))
                parts.append(Votes.of(neighbours, self.count, is_outlier, self.tuning))
                advance(block.stop / len(rows))
        return Votes(*map(np.concatenate, zip(*parts, strict=True)))

    def _without_own(self, X: Array, neighbours: Neighbours) -> Neighbours:
        is_node = linked_distances(self.points, X, neighbours.indices[:, :1]) <= self.tolerance
        return Neighbours(*(np.where(is_node, found[:, 1:], found[:, :-1]) for found in neighbours))
