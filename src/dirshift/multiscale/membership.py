"""From the clusters in the tree to each observation's basin, and the probability that it is a member."""

import math
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from .assignment import Assignment
from .background import LOG_TWO, clumpy_level, field_level, shelf_level
from .cluster_tree import ClusterTree
from .density import Density
from .overlap import measure_overlap
from .selection import Cluster
from .tuning import Tuning

# A peak's height is this quantile of the levels in its core.
HEIGHT_QUANTILE = 0.875


class Membership(NamedTuple):
    assignment: Assignment  # of the observations
    peaks: Array  # the densest observation of each cluster
    neighbouring: Array  # (splits, 2) the clusters that meet at each split
    hosts: Array  # the clusters that are only an uneven background to others


def find_membership(
    density: Density, tree: ClusterTree, clusters: list[Cluster], splits: Array, dimensions: Array, tuning: Tuning
) -> Membership:
    """Cut the spanning tree into basins at the saddles `splits`, remove the background, and settle the borders."""
    levels = density.level_of(density.radii)
    cores = [tree.run(*(cluster.core or cluster.component)) for cluster in clusters]
    peaks = np.array([core[levels[core].argmax()] for core in cores])
    parts = tree.parts(splits)
    basins = np.argsort(parts[peaks])[parts]
    neighbouring = basins[tree.ends[tree.saddles.edges[splits]]]

    # An observation counts as no denser than the lowest point on its way to the peak. So a cluster is connected.
    connected_levels = levels.copy()
    for peak, own in zip(peaks, members_of(basins), strict=True):
        connected_levels[own] = np.minimum(levels[own], tree.merge_levels(peak, own))

    heights = np.array([np.quantile(levels[core], HEIGHT_QUANTILE) for core in cores])
    saddle_levels = np.array([cluster.saddle_level for cluster in clusters])
    backgrounds = _background_levels(density, tree, clusters, basins, connected_levels, tuning)
    if len(clusters) > 1:
        clumpy, lowering = clumpy_level(density, connected_levels, heights[basins], dimensions, tuning)
        backgrounds = np.maximum(backgrounds, np.minimum(clumpy, saddle_levels) - lowering)
    # A faint cluster keeps what lies above half its height.
    thresholds = np.minimum(backgrounds + LOG_TWO, np.minimum((backgrounds + heights) / 2, heights))
    is_member = connected_levels >= thresholds[basins]
    shares = np.ones(len(basins))
    hosts = np.empty(0, np.intp)
    if len(clusters) > 1:
        neighbours = _nearest_neighbours(neighbouring, tree.saddles.levels[splits])
        new_basins = _handed_over(basins, neighbours, connected_levels, thresholds)
        hosts = np.unique(new_basins[new_basins != basins])
        basins = new_basins
        is_member = connected_levels >= thresholds[basins]
        space_shares = np.bincount(basins, density.space_shares * is_member)
        hosts = hosts[space_shares[hosts] > tuning.max_host_share]
        in_order = tree.leaves[is_member[tree.leaves]]
        overlap = measure_overlap(density, [in_order[own] for own in members_of(basins[in_order])], basins, tuning)
        is_on_border = (connected_levels <= saddle_levels[basins]) & (connected_levels >= thresholds[overlap.rivals])
        moves = is_on_border & (overlap.own_shares < 0.5)
        moves[peaks] = False
        basins = np.where(moves, overlap.rivals, basins)
        shares = np.where(moves, 1 - overlap.own_shares, overlap.own_shares)
    probabilities = shares * -np.expm1(np.minimum(backgrounds[basins] - connected_levels, 0))
    return Membership(Assignment(basins, is_member, np.minimum(probabilities, 1)), peaks, neighbouring, hosts)


def _background_levels(
    density: Density, tree: ClusterTree, clusters: list[Cluster], basins: Array, connected_levels: Array, tuning: Tuning
) -> Array:
    """Return for each cluster the higher of its own shelf and the even field around all."""
    is_core = np.zeros(len(basins), bool)
    for cluster in clusters:
        if cluster.core is not None:
            is_core[tree.run(*cluster.core)] = True
    field = field_level(density, tree, is_core, tuning)

    # A chance gap in a curve must not make a shelf of all that lies beyond it. A wider gap makes an island.
    slack = density.space.q * math.log(tuning.max_gap)
    profile_levels = np.minimum(density.level_of(density.radii), connected_levels + slack)
    shelves = [
        shelf_level(profile_levels[own], cluster.saddle_level, tuning)
        for own, cluster in zip(members_of(basins), clusters, strict=True)
    ]
    return np.maximum(shelves, field)


def _nearest_neighbours(neighbouring: Array, saddle_levels: Array) -> Array:
    """Return for each cluster the one that it meets at its highest saddle."""
    highest_first = neighbouring[np.argsort(-saddle_levels, kind="stable")]
    firsts = np.unique(highest_first, return_index=True)[1]
    return highest_first[:, ::-1].ravel()[firsts]


def _handed_over(basins: Array, neighbours: Array, levels: Array, thresholds: Array) -> Array:
    """Return the basins, after each tight cluster on the slope of a broad one has passed its background to that one.

    The broad one must have more members than that below the tight one's threshold.
    """
    members = members_of(basins)
    ascending = [np.sort(levels[own]) for own in members]
    new_basins = basins.copy()
    for cluster, (own, neighbour) in enumerate(zip(members, neighbours, strict=True)):
        offered = own[(levels[own] < thresholds[cluster]) & (levels[own] >= thresholds[neighbour])]
        first, last = np.searchsorted(ascending[neighbour], thresholds[[neighbour, cluster]])
        if last - first > len(offered):
            new_basins[offered] = neighbour
    return new_basins
