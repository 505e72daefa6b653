"""The merge tree: modes, the passes between them, and the order in which they join.

Every coarser clustering is a cut of it, such as the one that keeps the significant modes.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from .clusters import Clusters
from .passes import Passes, find_passes

# Modes whose log densities agree to these decimals are equally high, and the heavier counts as the higher.
HEIGHT_DECIMALS = 9


class MergeTree(NamedTuple):
    """Mode i ends at `levels[i]`, where its points go to mode `parents[i]`.

    At one bandwidth, the level is the log density of the mode's key pass: its highest pass to a higher mode. In a
    scan, it is the next bandwidth.
    """

    modes: Array
    parents: Array  # -1 for a mode that never ends
    levels: Array
    passes: Array  # the place of each key pass; NaN if there is none

    def cut(self, is_kept: Array) -> Array:
        """Return, for each mode, the first kept one on its way to the root: itself, if it is kept or a root."""
        ancestors = np.where(is_kept | (self.parents < 0), np.arange(len(self.parents)), self.parents)
        for _ in range(len(ancestors).bit_length()):  # each round doubles the number of generations passed
            ancestors = ancestors[ancestors]
        return ancestors


def merge_tree(estimate: Estimate, clusters: Clusters) -> MergeTree:
    """Return the tree in which the clusters join as a level is lowered through the density."""
    tree = join_at_passes(clusters.centres, clusters.log_densities, find_passes(estimate, clusters))
    # If the density falls to nothing all around a mode, it has no pass. It joins the nearest higher mode.
    heights = clusters.log_densities
    highest, *isolated = sorted(np.flatnonzero(tree.parents < 0), key=lambda mode: -heights[mode])
    for mode in isolated:
        higher = np.append(np.flatnonzero(heights > heights[mode]), highest)
        tree.parents[mode] = higher[np.argmin(estimate.space.distance(tree.modes[higher], tree.modes[mode]))]
    return tree


def join_at_passes(modes: Array, log_densities: Array, passes: Passes) -> MergeTree:
    """Join the modes at the passes, from the highest pass down.

    When two components of a level set meet, the lower of their two highest modes ends. This is the elder rule of
    persistent homology, as in ToMATo (Chazal et al. 2013). Its parent is the cluster just across the pass.
    """
    from scipy.cluster.hierarchy import DisjointSet

    count = len(modes)
    tree = MergeTree(modes, np.full(count, -1), np.full(count, -np.inf), np.full(modes.shape, np.nan))
    heights = [(height, -mode) for mode, height in enumerate(log_densities.round(HEIGHT_DECIMALS))]
    components = DisjointSet(range(count))
    highest_mode = list(range(count))  # of the component that each mode represents

    for index in np.argsort(-passes.log_densities, kind="stable"):
        sides = passes.labels[index].tolist()
        if components.connected(*sides):
            continue
        lower_side, higher_side = sorted(sides, key=lambda side: heights[highest_mode[components[side]]])
        ending = highest_mode[components[lower_side]]
        surviving = highest_mode[components[higher_side]]
        tree.parents[ending] = higher_side
        tree.levels[ending] = passes.log_densities[index]
        tree.passes[ending] = passes.places[index]
        components.merge(*sides)
        highest_mode[components[surviving]] = surviving
    return tree
