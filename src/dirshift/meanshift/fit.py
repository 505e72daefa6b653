"""Mean shift clustering at one bandwidth. The estimators, the command and the workflow all call `find_clusters`.

1. Each point ascends to a mode of the estimate, directly or after blurring (`clusters`, `blurring`).
2. If a test is asked for, the modes are joined at their saddles (`merge_tree`) and tested (`significance`). The tree
   is cut to keep those that are significant.
3. The caller's rows get the labels of their points.

It stands apart from the estimators because loading scikit-learn would double the time of a command.
"""

from dataclasses import dataclass

import numpy as np

from .._base.checks import Array, as_choice, as_count, as_share
from .._base.errors import Option, listed, warn
from ..kde.estimate import Estimate
from ..kde.sample import Rows
from ..result import Result
from . import blurring
from .climb import warn_if_slow
from .clusters import Clusters, basins
from .merge_tree import merge_tree
from .predictor import BasinPredictor, mean_shift_result
from .seeding import likely_seeds
from .significance import significance_of_modes

# Minimum sample size for the warning that most points are clusters of their own.
MIN_POINTS_TO_WARN = 10


@dataclass(frozen=True)
class Clustering:
    """How to cluster."""

    blurring_stop: str | None = None  # a name from `blurring.STOPS`, or None for plain mean shift
    max_iter: int = 500  # of blurring
    significance: float | None = None  # the level at which clusters that fail the test are merged

    def __post_init__(self) -> None:
        as_count(self.max_iter, "max_iter")
        if self.blurring_stop is not None:
            as_choice(self.blurring_stop, blurring.STOPS, "stop")
        if self.significance is not None:
            as_share(self.significance, "significance")


def find_clusters(rows: Rows, estimate: Estimate, clustering: Clustering) -> Result:
    """Cluster the rows that the estimate was made from."""
    if clustering.blurring_stop is None:
        warn_if_slow(estimate.engine, likely_seeds(estimate.engine, len(estimate.sample.points)))
        return make_result(rows, estimate, basins(estimate), clustering.significance)
    clusters, steps = blurring.STOPS[clustering.blurring_stop](estimate, clustering.max_iter)
    return make_result(rows, estimate, clusters, clustering.significance, steps)


def make_result(rows: Rows, estimate: Estimate, clusters: Clusters, level: float | None, steps: int = 0) -> Result:
    """Merge the clusters that are not significant at `level`, unless it is None, and label the rows."""
    clusters.warn_of_degenerate_maxima()
    _warn_of_single_points(estimate, clusters)
    significance = None
    if level is not None:
        tree = merge_tree(estimate, clusters)
        significance = significance_of_modes(estimate, clusters, tree)
        clusters, kept = clusters.merged(tree.cut(significance.p_values <= level))
        significance = significance.take(kept)
    labels = _row_labels(rows, estimate, clusters)
    return mean_shift_result(BasinPredictor(estimate, clusters, significance), labels, steps)


def _warn_of_single_points(estimate: Estimate, clusters: Clusters) -> None:
    """Selectors that aim at the density leave each point a mode of its own at high q."""
    n = len(clusters.labels)
    if estimate.selector in (None, "stable") or n < MIN_POINTS_TO_WARN or len(clusters.centres) <= n / 2:
        return
    alone = np.count_nonzero(np.bincount(clusters.labels + 1)[1:] == 1)
    if alone > n / 2:
        warn(
            f"the {estimate.selector!r} bandwidth, h = {listed(estimate.bandwidth)}, smooths too little: "
            f"{alone:,} of {n:,} distinct points are each a cluster of their own; try ",
            Option("bandwidth", "stable"),
        )


def _row_labels(rows: Rows, estimate: Estimate, clusters: Clusters) -> Array:
    """Return a label for each of the caller's rows. Those of no weight go to the basin that they lie in."""
    labels = np.empty(len(rows.points), np.intp)
    labels[rows.in_sample] = clusters.labels
    if not rows.in_sample.all():
        weightless = estimate.space.inward(rows.points[~rows.in_sample])
        warn_if_slow(estimate.engine, len(weightless))
        labels[~rows.in_sample] = clusters.predict(estimate, weightless)
    return labels[rows.point_of_row]
