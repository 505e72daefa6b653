"""The merge tree: peaks, the saddles between them, and the order in which they join.

Every coarser clustering is a cut of such a tree: the significant modes, the modes at a larger bandwidth, a given
number of clusters, and each level of a dendrogram.
"""

from dataclasses import dataclass

import numpy as np

from ._base.checks import Array
from ._base.compiling import compiled
from .neighbours import root_of

# In a linkage matrix, merges of height 0 are spaced evenly up to this fraction of the lowest positive height.
ZERO_HEIGHTS_RANGE = 0.5
# A merge that is no higher than the one before is raised above it by this relative amount.
TIE_INCREMENT = 1e-9


@dataclass(frozen=True)
class MergeTree:
    """A forest in which peak i ends at `levels[i]`, where its points go to peak `parents[i]`.

    A level is whatever drives the merging: the log density at a saddle, a bandwidth, or Ward's distance.
    A root never ends. Its indices are -1, and its level is -inf.
    """

    parents: Array  # the peak whose basin lies just across the key saddle
    elders: Array  # the peak that survives the merge: the highest in the parent's component
    levels: Array
    sides: Array  # (k, 2) the two peaks whose basins meet at the key saddle
    saddles: Array  # (k, d) the key saddle's coordinates; NaN if there is none, and d = 0 if none are known
    order: Array  # the peaks that end, from the first merge to the last

    def __len__(self) -> int:
        return len(self.parents)

    @property
    def merges(self) -> Array:
        """A row for each merge, in order: the peak that ends, and its parent."""
        return np.column_stack([self.order, self.parents[self.order]])

    def links(self, is_kept: Array) -> Array:
        """Return each peak's parent, or the peak itself if it is kept or a root."""
        return np.where(is_kept | (self.parents < 0), np.arange(len(self)), self.parents)

    def cut(self, is_kept: Array) -> Array:
        """Return for each peak the first kept one on its way to the root, or else the root."""
        return follow(self.links(is_kept))

    def groups(self, count: int) -> Array:
        """Merge in order until `count` groups are left. Return each peak's group, numbered from 0."""
        is_kept = np.ones(len(self), bool)
        is_kept[self.order[: len(self) - count]] = False
        return np.unique(self.cut(is_kept), return_inverse=True)[1]

    def between(self, group_of_peak: Array) -> "MergeTree":
        """Return the tree of the merges that remain between some groups of peaks, as from a cut."""
        merges = group_of_peak[self.merges]
        remains = merges[:, 0] != merges[:, 1]
        return tree_of_merges(group_of_peak.max() + 1, merges[remains], self.levels[self.order][remains])

    def totals(self, amounts: Array) -> Array:
        """Return each peak's amount, plus those of all peaks that have joined it before it ends."""
        totals = amounts.astype(float)
        _add_to_elders(self.order, self.elders, totals)
        return totals

    def linkage(self) -> Array:
        """Return SciPy's linkage matrix of a tree that has one root, and whose levels are distances.

        SciPy cuts by height, so it finds the same `groups` only if the heights increase strictly.
        """
        count = len(self)
        heights = _strictly_increasing(self.levels[self.order])
        matrix = np.empty((count - 1, 4))
        links = np.arange(2 * count - 1)  # from each node of the dendrogram towards its root
        sizes = np.ones(2 * count - 1)
        for row, merge in enumerate(self.merges):
            nodes = sorted(root_of(links, peak) for peak in merge)
            links[nodes] = count + row
            sizes[count + row] = sizes[nodes].sum()
            matrix[row] = *nodes, heights[row], sizes[count + row]
        return matrix


def _strictly_increasing(heights: Array) -> Array:
    """Separate the zeros and the ties in non-decreasing heights, and keep all others."""
    zeros = np.count_nonzero(heights == 0)
    lowest_positive = heights[zeros] if zeros < len(heights) else 1.0
    heights = heights.copy()
    heights[:zeros] = np.linspace(0, ZERO_HEIGHTS_RANGE * lowest_positive, zeros + 1)[1:]
    for row in range(1, len(heights)):
        if heights[row] <= heights[row - 1]:
            heights[row] = heights[row - 1] * (1 + TIE_INCREMENT)
    return heights


def tree_of_merges(count: int, merges: Array, levels: Array) -> MergeTree:
    """Return the tree of `count` peaks in which peak `merges[i, 0]` joins `merges[i, 1]` at `levels[i]`, in order."""
    order = merges[:, 0].copy()
    merge_of_peak = np.full(count, -1)
    merge_of_peak[order] = np.arange(len(order))
    sides = _take(merges, merge_of_peak, -1)
    parents = sides[:, 1].copy()
    return MergeTree(parents, parents, _take(levels, merge_of_peak, -np.inf), sides, np.empty((count, 0)), order)


def elder_rule(heights: Array, sides: Array, levels: Array, locations: Array | None = None) -> MergeTree:
    """Join peaks at their saddles, from the highest saddle down. Saddle i lies between the two peaks `sides[i]`.

    When two components of a level set meet, the lower of their two highest peaks ends. That saddle is its key
    saddle. This is the elder rule of persistent homology, as in ToMATo (Chazal et al. 2013). Of equally high peaks,
    the first is the elder.
    """
    count = len(heights)
    sides = np.ascontiguousarray(sides, np.intp)
    highest_first = np.argsort(-levels, kind="stable")
    key_saddles, parents, elders, order = np.full((4, count), -1)
    _join(heights.astype(float), sides, highest_first, np.arange(count), key_saddles, parents, elders, order)
    return MergeTree(
        parents=parents,
        elders=elders,
        levels=_take(levels, key_saddles, -np.inf),
        sides=_take(sides, key_saddles, -1),
        saddles=np.empty((count, 0)) if locations is None else _take(locations, key_saddles, np.nan),
        order=order[order >= 0],
    )


def _take(rows: Array, indices: Array, missing: float) -> Array:
    """Return `rows[indices]`, with the value `missing` where an index is -1."""
    taken = np.full((len(indices), *rows.shape[1:]), missing)
    taken[indices >= 0] = rows[indices[indices >= 0]]
    return taken


@compiled
def _join(
    heights: Array,
    sides: Array,
    highest_first: Array,
    links: Array,
    key_saddles: Array,
    parents: Array,
    elders: Array,
    order: Array,
) -> None:
    merge = 0
    for saddle in highest_first:
        lower_side = sides[saddle, 0]
        higher_side = sides[saddle, 1]
        ending = root_of(links, lower_side)
        surviving = root_of(links, higher_side)
        if ending == surviving:
            continue
        if heights[ending] > heights[surviving] or (heights[ending] == heights[surviving] and ending < surviving):
            ending, surviving = surviving, ending
            higher_side = lower_side
        links[ending] = surviving
        key_saddles[ending] = saddle
        parents[ending] = higher_side
        elders[ending] = surviving
        order[merge] = ending
        merge += 1


@compiled
def _add_to_elders(order: Array, elders: Array, totals: Array) -> None:
    for peak in order:
        totals[elders[peak]] += totals[peak]


def follow(links: Array) -> Array:
    """Follow links to their ends, by pointer jumping. An end links to itself."""
    for _ in range(len(links).bit_length() + 1):
        farther = links[links]  # each round doubles the number of links followed
        if np.array_equal(farther, links):
            return links
        links = farther
    raise AssertionError("the links form a cycle")
