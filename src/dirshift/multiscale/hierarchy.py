"""The order in which clusters merge.

Those that are not significant go first, each across its key pass. Between the others, passes lie in the background
or in empty space, and say nothing of which belong together. So they merge by Ward's rule, as weighted points.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..spaces import Space
from ..sphere import squared_norm
from ..topology import elder_rule
from .partition import Partition


class Merges(NamedTuple):
    """The k - 1 merges of k clusters, in order. Each joins the groups that hold its two `sides`."""

    sides: Array
    heights: Array  # the root of twice the variance that a merge adds; 0 for a cluster that is not significant

    def groups(self, count: int) -> Array:
        """Return the group of each cluster when `count` groups are left, numbered from 0."""
        groups = np.arange(len(self.sides) + 1)
        for first, second in self.sides[: len(groups) - count]:
            groups[groups == groups[first]] = groups[second]
        return np.unique(groups, return_inverse=True)[1]

    def remaining(self, group_of_cluster: Array) -> "Merges":
        """Return the merges between the groups that a cut has left."""
        sides = group_of_cluster[self.sides]
        is_between = sides[:, 0] != sides[:, 1]
        return Merges(sides[is_between], self.heights[is_between])

    def linkage(self) -> Array:
        """Return the merges in SciPy's form."""
        count = len(self.sides) + 1
        groups = np.arange(count)
        matrix = np.empty((count - 1, 4))
        for row, (sides, height) in enumerate(zip(self.sides, self.heights, strict=True)):
            merging = np.sort(groups[sides])
            is_in_new = (groups == merging[0]) | (groups == merging[1])
            matrix[row] = *merging, height, is_in_new.sum()
            groups[is_in_new] = count + row
        return matrix


def merges(partition: Partition, shares: Array, significance: float) -> Merges:
    """Return the merges of a partition's clusters, which hold these shares of the weight."""
    heights = partition.heights
    shed = partition.shed
    is_significant = partition.cores.p_values <= significance
    joins = elder_rule(heights + is_significant * (np.ptp(heights) + 1), shed.sides, shed.pass_levels)
    doubtful = np.flatnonzero(~is_significant & (joins.elder >= 0))
    passes = joins.key_pass[doubtful]
    least_prominent_first = np.argsort(heights[doubtful] - shed.pass_levels[passes], kind="stable")
    first_sides = shed.sides[passes[least_prominent_first]]
    return by_wards_rule(partition.assigner.space, partition.cores.places, shares, first_sides)


def by_wards_rule(space: Space, places: Array, shares: Array, first_sides: Array) -> Merges:
    """After the merges given, always join the two groups whose union adds the least variance.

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
    merged = Merges(np.empty((count - 1, 2), np.intp), np.zeros(count - 1))
    for step in range(count - 1):
        if step < len(first_sides):
            ending, kept = groups[first_sides[step]]
        else:
            ending, kept = np.unravel_index(costs.argmin(), costs.shape)
            merged.heights[step] = np.sqrt(2 * costs[ending, kept])
        merged.sides[step] = ending, kept
        weights[kept] += weights[ending]
        offset = space.nearest_image(means[ending], means[kept]) - means[kept]
        means[kept] += weights[ending] / weights[kept] * offset
        groups[groups == ending] = kept
        costs[ending] = costs[:, ending] = np.inf
        others = np.flatnonzero((groups == np.arange(count)) & (groups != kept))
        costs[kept] = costs[:, kept] = costs_from(kept, others)
    return merged._replace(heights=np.maximum.accumulate(merged.heights))
