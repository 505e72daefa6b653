"""Which saddles part two clusters: those with a significant component on each side.

`log_counts` are the logs of E, the expected number of false peaks, for each side of each saddle. A merged component
starts where its side 0 does in the leaf order. So a dictionary by start follows the components up the tree.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .cluster_tree import ClusterTree
from .tuning import Tuning


class Splits(NamedTuple):
    """The saddles that could part two clusters, best first."""

    saddles: Array
    log_counts: Array  # the expected number of false peaks, for the weaker side
    p_values: Array
    strongest: Array  # (all saddles, 2) the smallest log count of any component within each side


class Cluster(NamedTuple):
    """A cluster in the tree. Components are given by their start and size in the leaf order."""

    component: tuple[int, int]  # the largest that holds no other cluster
    core: tuple[int, int] | None  # the smallest within it that is significant
    saddle_level: float  # at which it meets another cluster; inf if there is none
    p_value: float  # of the split that it needs; 0 for the strongest cluster, which needs none


def rank_splits(tree: ClusterTree, log_counts: Array, tuning: Tuning) -> Splits:
    """Rank the saddles by the best component on their weaker side.

    The p-values are those of Holm's (1979) step-down test. The first few bound the family-wise error rate. Later
    ones allow errors in proportion to the splits so far, which is the idea of Benjamini and Hochberg (1995).
    """
    strongest = log_counts.copy()
    best_from_start: dict[int, float] = {}
    for saddle, starts in enumerate(tree.saddles.starts.tolist()):
        for side, start in enumerate(starts):
            strongest[saddle, side] = min(strongest[saddle, side], best_from_start.get(start, np.inf))
        best_from_start[starts[0]] = strongest[saddle].min()
    weaker = strongest.max(axis=1)
    # Among saddles with equally little evidence, the larger components go first.
    order = np.lexsort((-tree.saddles.sizes[:, 1], weaker))[: np.count_nonzero(weaker < np.inf)]
    earlier = np.arange(len(order))
    undecided_shares = 1 - earlier / max(len(weaker), 1)
    allowed_errors = np.maximum((earlier + 1) / tuning.discoveries_per_error, 1)
    p_values = -np.expm1(-np.maximum.accumulate(np.exp(weaker[order]) * undecided_shares / allowed_errors))
    return Splits(order, weaker[order], p_values, strongest)


def clusters_of(tree: ClusterTree, log_counts: Array, splits: Splits, count: int, significance: float) -> list[Cluster]:
    """Return the clusters that the best `count` splits leave, in the leaf order."""
    saddles = tree.saddles
    p_value_of_saddle = dict(zip(splits.saddles[:count].tolist(), splits.p_values.tolist(), strict=False))
    found: list[tuple[int, int, float]] = []
    p_values: list[float] = []
    strongest_from_start: dict[int, int] = {}  # the strongest cluster in each component that holds several
    for saddle, starts in enumerate(saddles.starts.tolist()):
        if saddle in p_value_of_saddle:
            for start, size in zip(starts, saddles.sizes[saddle].tolist(), strict=True):
                if start not in strongest_from_start:
                    strongest_from_start[start] = len(found)
                    found.append((start, size, saddles.levels[saddle]))
                    p_values.append(0.0)
            stronger = int(splits.strongest[saddle].argmin())
            p_values[strongest_from_start[starts[1 - stronger]]] = p_value_of_saddle[saddle]
            strongest_from_start[starts[0]] = strongest_from_start[starts[stronger]]
        elif starts[1] in strongest_from_start:
            strongest_from_start[starts[0]] = strongest_from_start[starts[1]]
    if not found:
        found, p_values = [(0, len(tree.leaves), np.inf)], [0.0]

    limit = max(np.log(significance), splits.log_counts[:count].max(initial=-np.inf))
    is_significant = log_counts <= limit
    order = np.argsort(saddles.starts[is_significant], kind="stable")
    starts, sizes = saddles.starts[is_significant][order], saddles.sizes[is_significant][order]

    def core_within(start: int, size: int) -> tuple[int, int] | None:
        first, last = np.searchsorted(starts, [start, start + size])
        if first == last:
            return None
        smallest = first + sizes[first:last].argmin()
        return int(starts[smallest]), int(sizes[smallest])

    clusters = [
        Cluster((start, size), core_within(start, size), level, p_value)
        for (start, size, level), p_value in zip(found, p_values, strict=True)
    ]
    return sorted(clusters, key=lambda cluster: cluster.component)


def without(tree: ClusterTree, log_counts: Array, dropped: list[Cluster]) -> Array:
    """Return the log counts, with no evidence left in any component of the dropped clusters."""
    starts, sizes = np.array(sorted(cluster.component for cluster in dropped)).T
    around = np.searchsorted(starts, tree.saddles.starts, side="right") - 1
    is_inside = (around >= 0) & (tree.saddles.starts + tree.saddles.sizes <= (starts + sizes)[around])
    return np.where(is_inside, np.inf, log_counts)
