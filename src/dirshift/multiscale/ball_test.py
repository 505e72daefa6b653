"""The ball test: a small ball around a saddle holds fewer observations than equal balls near a peak do.

It finds gaps and tight groups of any shape. Equal balls need no volume, so the data may have any dimension.
"""

import numpy as np

from .._base.checks import Array
from .cluster_tree import ClusterTree
from .density import Density
from .observations import SAME_POINT
from .poisson import log_false_rate
from .tuning import Tuning

# The numbers of observations near a peak over which its density is averaged. More would add no precision to the test.
SUMMITS = 2 ** np.arange(2, 10) + 1


def ball_test(density: Density, tree: ClusterTree, tuning: Tuning) -> Array:
    """Return the smallest `log_false_rate` of each side of each saddle: shape (saddles, 2)."""
    saddles = tree.saddles
    counts = np.array([count for count in tuning.ball_counts if count <= len(density.points)])
    best = np.zeros(saddles.sizes.shape)
    if not len(counts):
        return best
    around = density.search.around(saddles.points, counts.max())
    log_radii = np.log(np.maximum(around.distances[:, None, counts - 1], SAME_POINT), dtype=float)
    saddle_weights = np.cumsum(density.weights[around.indices], axis=1)[:, None, counts - 1]

    ranks = 2 ** np.arange(density.neighbours.distances.shape[1].bit_length())
    log_distances = _RunMeans(np.log(density.neighbours.distances[:, ranks - 1])[tree.leaves], saddles.starts)
    weights = _RunMeans(density.weights[tree.leaves, None], saddles.starts)
    for summit in SUMMITS:
        sizes = np.minimum(summit, saddles.sizes)
        log_counts = _log_counts_within(log_radii, log_distances.over(sizes), ranks, sizes)
        log_ratios = log_counts + np.log(weights.over(sizes) / saddle_weights)
        best = np.minimum(best, log_false_rate(counts, sizes[..., None], log_ratios, density.efficiency).min(axis=2))
    return best


class _RunMeans:
    """The means of some columns over the first leaves of each component."""

    def __init__(self, values: Array, starts: Array) -> None:
        self.totals = np.vstack([np.zeros(values.shape[1]), np.cumsum(values, axis=0, dtype=float)])
        self.starts = starts

    def over(self, sizes: Array) -> Array:
        return (self.totals[self.starts + sizes] - self.totals[self.starts]) / sizes[..., None]


def _log_counts_within(log_radii: Array, log_distances: Array, ranks: Array, sizes: Array) -> Array:
    """Return the log of the typical number of neighbours within each radius, for summits of these sizes.

    It is interpolated between the mean log distances at the ranks that the summit itself can fill. Beyond them it
    grows in proportion to the radius, as along a curve, which is the slowest that connected data allows.
    """
    log_counts = np.log(ranks - 0.5)  # the median count within the distance to that neighbour
    last = np.searchsorted(ranks, sizes)[..., None] - 1
    found = log_counts[0] + np.maximum(log_radii - np.take_along_axis(log_distances, last, axis=2), 0)
    for step in range(len(ranks) - 1):
        inner, outer = log_distances[..., step, None], log_distances[..., step + 1, None]
        progress = np.clip((log_radii - inner) / np.maximum(outer - inner, np.finfo(float).eps), 0, 1)
        found = found + (step < last) * progress * (log_counts[step + 1] - log_counts[step])
    return found
