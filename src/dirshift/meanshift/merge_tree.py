"""The merge tree: modes, the passes between them, and the order in which they join.

Every coarser clustering is a cut of it, such as the one that keeps the significant modes.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..topology import elder_rule, follow
from .clusters import Clusters
from .saddles import Passes, find_passes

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
        return follow(np.where(is_kept | (self.parents < 0), np.arange(len(self.parents)), self.parents))


def merge_tree(estimate: Estimate, clusters: Clusters) -> MergeTree:
    """Return the tree in which the clusters join as a level is lowered through the density."""
    tree = join_at_passes(clusters.centres, clusters.log_densities, find_passes(estimate, clusters))
    # If the density falls to nothing all around a mode, it has no pass. It joins the nearest higher mode.
    heights = clusters.log_densities.round(HEIGHT_DECIMALS)  # or a tie could make a mode its own ancestor
    highest, *isolated = sorted(np.flatnonzero(tree.parents < 0), key=lambda mode: -heights[mode])
    for mode in isolated:
        higher = np.append(np.flatnonzero(heights > heights[mode]), highest)
        tree.parents[mode] = higher[np.argmin(estimate.space.distance(tree.modes[higher], tree.modes[mode]))]
    return tree


def join_at_passes(modes: Array, log_densities: Array, passes: Passes) -> MergeTree:
    """Join the modes by the elder rule. A mode's parent is the cluster just across its key pass."""
    joins = elder_rule(log_densities.round(HEIGHT_DECIMALS), passes.labels, passes.log_densities)
    # A key pass of -1 selects the last row, which stands for none.
    levels = np.append(passes.log_densities, -np.inf)[joins.key_pass]
    places = np.vstack([passes.places, np.full(modes.shape[1], np.nan)])[joins.key_pass]
    return MergeTree(modes, joins.across, levels, places)
