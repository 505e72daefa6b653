"""The order in which clusters merge.

Those that are not significant go first, each across its key pass. Between the others, passes lie in the background
or in empty space, and say nothing of which belong together. So they merge by Ward's rule, as weighted points.
"""

import numpy as np

from .._base.checks import Array
from ..spaces import Space
from ..sphere import squared_norm
from ..topology import MergeTree, elder_rule, tree_of_merges
from .partition import Partition


def merges(partition: Partition, shares: Array, significance: float) -> MergeTree:
    """Return the merges of a partition's clusters, which hold these shares of the weight."""
    heights = partition.heights
    shed = partition.shed
    is_significant = partition.cores.p_values <= significance
    tree = elder_rule(heights + is_significant * (np.ptp(heights) + 1), shed.sides, shed.pass_levels)
    doubtful = np.flatnonzero(~is_significant & (tree.parents >= 0))
    least_prominent_first = np.argsort(heights[doubtful] - tree.levels[doubtful], kind="stable")
    first_sides = tree.sides[doubtful[least_prominent_first]]
    return by_wards_rule(partition.assigner.space, partition.cores.places, shares, first_sides)


def by_wards_rule(space: Space, places: Array, shares: Array, first_sides: Array) -> MergeTree:
    """After the merges given, always join the two groups whose union adds the least variance.

    A merge's level is the root of twice the variance that it adds, or 0 if it was given.
    SciPy's version takes neither weights nor axes.
    """
    count = len(places)
    means = places.copy()
    weights = np.maximum(shares, np.finfo(float).tiny)
    groups = np.arange(count)  # each is named for one of its clusters

    def costs_from(group: int, others: Array) -> Array:
        offsets = space.nearest_image(means[others], means[group])
        offsets -= means[group]
        costs = np.full(count, np.inf)
        costs[others] = squared_norm(offsets) * weights[others] * (weights[group] / (weights[others] + weights[group]))
        return costs

    costs = np.array([costs_from(group, groups[:group]) for group in range(count)])
    costs = np.minimum(costs, costs.T)
    merged = np.empty((count - 1, 2), np.intp)
    levels = np.zeros(count - 1)
    for step in range(count - 1):
        if step < len(first_sides):
            ending, kept = groups[first_sides[step]]
        else:
            ending, kept = np.unravel_index(costs.argmin(), costs.shape)
            levels[step] = np.sqrt(2 * costs[ending, kept])
        merged[step] = ending, kept
        weights[kept] += weights[ending]
        offset = space.nearest_image(means[ending], means[kept]) - means[kept]
        means[kept] += weights[ending] / weights[kept] * offset
        groups[groups == ending] = kept
        costs[ending] = costs[:, ending] = np.inf
        others = np.flatnonzero((groups == np.arange(count)) & (groups != kept))
        costs[kept] = costs[:, kept] = costs_from(kept, others)
    return tree_of_merges(count, merged, np.maximum.accumulate(levels))
