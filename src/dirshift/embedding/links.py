"""A row's links to its nearest nodes: their number, their weights, and whether they show the row to be far."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import Neighbours, linked_distances

# No node has more links than this number, or than this share of the nodes.
MOST_LINKS = 80
LARGEST_LINKED_SHARE = 1 / 3
# A row's gap is its mean distance to so many of its neighbours, in the data's own columns.
GAP_NEIGHBOURS = 3
# A row is far if its gap exceeds the median by so many robust standard deviations, and is at least this share of its
# distance from all the data. The rows of a broad cluster have wide gaps too, but are nearer to each other than that.
FAR_DEVIATIONS = 2.5
FAR_SHARE = 0.85
# A link that is longer than a node's shortest by the mean such excess has the weight exp(-DECAY).
DECAY = 2.0
# Blurred points in single precision are placed no more exactly than this.
SMALLEST_DISTANCE = 1e-7


class Remoteness(NamedTuple):
    """What makes a row far."""

    mean: Array
    widest_gap: float

    @classmethod
    def fitted(cls, mean: Array, gaps: Array) -> "Remoteness":
        from scipy.special import ndtri

        deviation = np.median(np.abs(gaps - np.median(gaps))) / ndtri(0.75)
        return cls(mean, float(np.median(gaps) + FAR_DEVIATIONS * deviation))

    def is_far(self, X: Array, gaps: Array) -> Array:
        rms_distances_to_all = np.sqrt(np.maximum(2 - 2 * np.einsum("ij,j->i", X, self.mean), 0))
        return (gaps > self.widest_gap) & (gaps > FAR_SHARE * rms_distances_to_all)


def link_count(nodes: int) -> int:
    return min(MOST_LINKS, int(LARGEST_LINKED_SHARE * nodes))


def gaps_to(points: Array, X: Array, neighbours: Neighbours) -> Array:
    return linked_distances(points, X, neighbours.indices[:, :GAP_NEIGHBOURS]).mean(axis=1)


def link_weights(distances: Array) -> Array:
    """Return a kernel's weights that are 1 at the nearest neighbour: in many dimensions, only the excess tells."""
    excess = distances - distances[:, :1]
    return np.exp(-DECAY * excess / np.maximum(excess.mean(axis=1, keepdims=True), SMALLEST_DISTANCE))
