"""How often noise would give each side of each saddle so much evidence, anywhere in the data."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .ball_test import ball_test
from .cluster_tree import ClusterTree
from .density import MAX_NEIGHBOUR_SHARE, Density
from .observations import SAME_POINT
from .tuning import Tuning
from .window_test import window_test

# The dimension is measured by how the radius grows while the number of neighbours grows by this factor.
GROWTH = 4


class Evidence(NamedTuple):
    """The smallest `log_false_rate` of each side of each saddle, by each test."""

    by_balls: Array  # (saddles, 2)
    by_windows: Array  # (saddles, 2)
    dimensions: Array  # (saddles,)
    observations: int

    def log_expected_counts(self, tuning: Tuning) -> Array:
        """Return the log of the expected number of equally strong false peaks: shape (saddles, 2)."""
        # One gap cuts a curve. A plane has many ways round, so its highest saddle is seldom low by chance.
        multiplicities = np.log([tuning.ridge_multiplicity, tuning.plane_multiplicity])
        by_balls = self.by_balls + np.interp(self.dimensions, [1, 2], multiplicities)[:, None]
        by_windows = self.by_windows + np.log(tuning.window_multiplicity)
        # A small sample holds no long ridge, and leaves the tests few sizes to choose from.
        count = max(len(self.dimensions), 1) * min(self.observations / tuning.small_sample, 1)
        return np.log(count) + np.minimum(by_balls, by_windows)


def weigh_evidence(density: Density, tree: ClusterTree, tuning: Tuning) -> Evidence:
    """Run both tests on every saddle."""
    if not len(tree.saddles.levels):
        return Evidence(np.empty((0, 2)), np.empty((0, 2)), np.empty(0), len(tree.leaves))
    dimensions = local_dimensions(density, tree.saddles.points, tuning)
    by_windows = window_test(density, tree, dimensions, tuning)
    return Evidence(ball_test(density, tree, tuning), by_windows, dimensions, len(tree.leaves))


def local_dimensions(density: Density, places: Array, tuning: Tuning) -> Array:
    """Return the intrinsic dimension around each place, from 1 to q. It is the lower of those at two scales.

    A thick band looks like a plane at the smaller scale, and a set of thin ones does at the larger.
    """
    k = min(tuning.dimension_neighbours, int(MAX_NEIGHBOUR_SHARE * len(density.points)))
    ranks = np.array([k // GROWTH**2, k // GROWTH, k])
    ranks = ranks[ranks >= tuning.min_component]
    if len(ranks) < 2:
        return np.ones(len(places))
    distances = np.maximum(density.search.around(places, k).distances[:, ranks - 1], SAME_POINT)
    with np.errstate(divide="ignore"):
        dimensions = np.diff(np.log(ranks)) / np.diff(np.log(distances, dtype=float))
    return np.clip(dimensions.min(axis=1), 1, density.space.q)
