"""The interface of every k-nearest-neighbour search."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from .._base.checks import Array


class Neighbours(NamedTuple):
    """The k nearest neighbours of each of m queries, nearest first. Both arrays have shape (m, k)."""

    indices: Array
    distances: Array


class NeighbourSearch(ABC):
    """A search among some distinct `points`."""

    points: Array

    @abstractmethod
    def around(self, Y: Array, k: int) -> Neighbours:
        """Return the k points nearest to each row of Y."""

    @abstractmethod
    def around_own(self, k: int, own: Array | None = None) -> Neighbours:
        """Return the k other points nearest to each point, or to each of `points[own]`."""
