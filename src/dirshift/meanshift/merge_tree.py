"""The merge tree of the modes at one bandwidth. Its levels are the log densities at their key saddles."""

import numpy as np

from ..kde.estimate import Estimate
from ..topology import MergeTree, elder_rule
from .clusters import Clusters
from .saddles import find_saddles

# Modes whose log densities agree to these decimals are equally high, and the heavier counts as the higher.
HEIGHT_DECIMALS = 9


def merge_tree(estimate: Estimate, clusters: Clusters) -> MergeTree:
    """Return the tree in which the clusters join as a level is lowered through the density."""
    modes = clusters.centres
    heights = clusters.log_densities.round(HEIGHT_DECIMALS)
    sides, levels, locations = find_saddles(estimate, clusters)
    roots = np.flatnonzero(elder_rule(heights, sides, levels).parents < 0)

    # If the density falls to zero all around a mode, it has no saddle. It joins the nearest higher mode at that level.
    highest, *isolated = sorted(roots, key=lambda mode: -heights[mode])
    gaps = np.empty((len(isolated), 2), np.intp)
    for row, mode in enumerate(isolated):
        higher = np.append(np.flatnonzero(heights > heights[mode]), highest)
        gaps[row] = mode, higher[np.argmin(estimate.space.distance(modes[higher], modes[mode]))]
    return elder_rule(
        heights,
        sides=np.vstack([sides, gaps]),
        levels=np.append(levels, np.full(len(gaps), -np.inf)),
        locations=np.vstack([locations, np.full_like(modes[isolated], np.nan)]),
    )
