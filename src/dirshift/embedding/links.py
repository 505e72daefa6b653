"""A row's links to its nearest nodes: their weights, and whether their lengths make the row an outlier."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import Neighbours, linked_distances
from .tuning import GraphTuning

# A row's gap is its mean distance to so many of its neighbours, in the data's own columns.
GAP_NEIGHBOURS = 3
# Blurred points in single precision are placed no more exactly than this.
SMALLEST_DISTANCE = 1e-7


class OutlierRule(NamedTuple):
    """An outlier's gap is unusually wide, and nearly as wide as its distance from all the data."""

    mean: Array
    widest_gap: float
    share: float

    @classmethod
    def fitted(cls, mean: Array, gaps: Array, tuning: GraphTuning) -> "OutlierRule":
        from scipy.special import ndtri

        deviation = np.median(np.abs(gaps - np.median(gaps))) / ndtri(0.75)
        return cls(mean, float(np.median(gaps) + tuning.outlier_deviations * deviation), tuning.outlier_share)

    def is_outlier(self, X: Array, gaps: Array) -> Array:
        rms_distances_to_all = np.sqrt(np.maximum(2 - 2 * np.einsum("ij,j->i", X, self.mean), 0))
        return (gaps > self.widest_gap) & (gaps > self.share * rms_distances_to_all)


def gaps_to(points: Array, X: Array, neighbours: Neighbours) -> Array:
    return linked_distances(points, X, neighbours.indices[:, :GAP_NEIGHBOURS]).mean(axis=1)


def link_weights(distances: Array, decay: float) -> Array:
    """Return a kernel's weights that are 1 at the nearest neighbour: in many dimensions, only the excess tells."""
    excess = distances - distances[:, :1]
    return np.exp(-decay * excess / np.maximum(excess.mean(axis=1, keepdims=True), SMALLEST_DISTANCE))
