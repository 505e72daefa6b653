"""The order in which clusters merge: the least prominent first, each across its key pass."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..elder_rule import elder_rule


class Merges(NamedTuple):
    """The k - 1 merges of k clusters, in order. Each joins the groups that hold its two `sides`."""

    sides: Array
    heights: Array  # the log of the ending peak's density over that at the pass, made non-decreasing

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
            is_in_new = np.isin(groups, merging)
            matrix[row] = *merging, height, is_in_new.sum()
            groups[is_in_new] = count + row
        return matrix


def merges(peak_levels: Array, sides: Array, pass_levels: Array, is_significant: Array) -> Merges:
    """Order the passes of a spanning tree. Clusters that are not significant go before all that are."""
    seniority = peak_levels + is_significant * (np.ptp(peak_levels) + 1)
    joins = elder_rule(seniority, sides, pass_levels)
    ending = np.flatnonzero(joins.elder >= 0)
    passes = joins.key_pass[ending]
    prominences = np.maximum(peak_levels[ending] - pass_levels[passes], 0)
    order = np.lexsort((prominences, is_significant[ending]))
    return Merges(sides[passes[order]], np.maximum.accumulate(prominences[order]))
