"""Which cluster a point belongs to, and how surely."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from .._base.checks import Array
from ..neighbours import EuclideanSearch, NeighbourSearch
from ..spaces import Space


class Assignment(NamedTuple):
    """The answer for each of some points."""

    basins: Array
    is_member: Array  # of the basin's cluster, rather than of the background
    probabilities: Array

    def take(self, which: Array) -> "Assignment":
        return Assignment(*(column[which] for column in self))


class Assigner(Protocol):
    def of_points(self, Y: Array) -> Assignment:
        """Return the answer for each point, in the coordinates of the sample."""


@dataclass(frozen=True)
class NearestAssigner:
    """A point takes the answer of the nearest observation. If that is too far, the point is background."""

    space: Space
    points: Array
    answers: Assignment
    max_distances: Array

    @cached_property
    def search(self) -> NeighbourSearch:
        return EuclideanSearch(self.points, self.space)

    def of_points(self, Y: Array) -> Assignment:
        nearest, distances = (found[:, 0] for found in self.search.around(Y, 1))
        basins, is_member, probabilities = self.answers.take(nearest)
        is_near = distances <= self.max_distances[nearest]
        return Assignment(basins, is_member & is_near, probabilities * is_near)


def weight_of(votes: Array, weights: Array, choices: Array) -> Array:
    """Return the total weight of the votes, of shape (m, k), for each row's choice."""
    return np.einsum("mk,mk->m", weights, votes == choices[:, None])
