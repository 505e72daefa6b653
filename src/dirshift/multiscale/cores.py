"""Cores: regions that must hold a mode, because the density inside rises significantly above that all around.

Disjoint cores hold different modes, whatever scales they were seen at (compare Duembgen and Walther 2008). So the
clusters are a set of disjoint cores.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import pairs_in_balls
from ..topology import follow, lowest_on_the_way
from .observations import Observations
from .scales import Scale


class Cores(NamedTuple):
    """Each is the part of one scale's graph that is connected to a peak above its cut level."""

    scales: Array
    peaks: Array  # within their scales
    places: Array
    peak_observations: Array  # the observation nearest to each peak
    heights: Array
    cut_levels: Array
    radii: Array  # of the peaks' neighbourhoods
    sizes: Array  # about how many observations each rests on
    evidence: Array
    p_values: Array

    def take(self, which: Array) -> "Cores":
        return Cores(*(column[which] for column in self))


def find_cores(
    observations: Observations, scales: list[Scale], significance: float, evidence_share: float = 1.0
) -> Cores:
    """Return disjoint cores, most significant first. An `evidence_share` below 1 lowers the bar."""
    n = len(observations.points)
    parts = [_candidates(scale, number, n, significance, evidence_share) for number, scale in enumerate(scales)]
    candidates = Cores(*map(np.concatenate, zip(*parts, strict=True)))
    overlaps = _overlaps(observations, scales, candidates)

    # A large core may hold several modes, so the smallest go first.
    chosen = []
    is_free = np.ones(len(overlaps), bool)
    for candidate in np.lexsort((-candidates.heights, candidates.sizes)):
        if is_free[candidate]:
            chosen.append(candidate)
            is_free[overlaps[candidate]] = False

    cores = _with_best_evidence(scales, candidates, overlaps, np.array(chosen))
    return cores.take(np.lexsort((-cores.heights, -cores.evidence, cores.p_values)))


def seeds(scales: list[Scale], cores: Cores, n: int) -> Array:
    """Return for each of n observations the core in whose upper half it lies, or -1. Finer scales have the say."""
    core_of_observation = np.full(n, -1)
    halfway = (cores.heights + cores.cut_levels) / 2
    for number in np.unique(cores.scales)[::-1]:
        own = np.flatnonzero(cores.scales == number)
        holders = _holders(scales[number], cores.peaks[own], halfway[own])
        core_of_observation[scales[number].nearest_observations[holders >= 0]] = own[holders[holders >= 0]]
    core_of_observation[cores.peak_observations] = np.arange(len(cores.peak_observations))
    return core_of_observation


def assured_heights(scales: list[Scale], cores: Cores, significance: float) -> Array:
    """Return a lower confidence bound for the log density at each peak: the best that any scale gives."""
    bounds = []
    for scale in scales:
        nodes = scale.nearest_nodes(cores.places)
        test = scale.test.take(scale.tree.peak_of_node[nodes])._replace(openness=np.ones(len(nodes)))
        bounds.append(scale.heights[nodes] - test.depths(test.critical_evidence(significance)))
    return np.max(bounds, axis=0)


def _candidates(scale: Scale, number: int, n: int, significance: float, evidence_share: float) -> Cores:
    """Return the core of every peak that is prominent enough at one scale."""
    tree = scale.tree
    evidence = scale.test.evidence(tree.depths(scale.heights))
    needed = evidence_share * scale.test.critical_evidence(significance)
    p_values = scale.test.p_values(needed)  # of each core as it is cut; `_with_best_evidence` then lowers them

    # A core ends as soon as its depth would be significant. That may be far above the ground at the key pass, and
    # there the peak is on a ridge again.
    first_cut_levels = scale.peak_heights - scale.test.depths(needed)
    at_cut = scale.test._replace(openness=scale.test.openness * np.exp(np.minimum(tree.levels - first_cut_levels, 0)))
    cut_levels = scale.peak_heights - at_cut.depths(evidence_share * at_cut.critical_evidence(significance))

    # A significant peak also vouches for the higher one that it joins: the same pass lies between them.
    is_core = evidence >= needed
    juniors = np.flatnonzero(is_core & (tree.elders >= 0))
    elders = tree.elders[juniors]
    is_core[elders] = True
    is_above_cut = tree.levels[juniors] > cut_levels[elders]
    np.minimum.at(p_values, elders[is_above_cut], scale.test.p_values(evidence)[juniors[is_above_cut]])
    np.maximum.at(cut_levels, elders, tree.levels[juniors])

    peaks = np.flatnonzero(is_core)
    cut_levels = np.maximum(cut_levels, tree.levels)[peaks]
    nodes_inside = np.bincount(_holders(scale, peaks, cut_levels) + 1, minlength=len(peaks) + 1)[1:]
    return Cores(
        scales=np.full(len(peaks), number),
        peaks=peaks,
        places=scale.search.points[scale.tree.nodes[peaks]],
        peak_observations=scale.nearest_observations[scale.tree.nodes[peaks]],
        heights=scale.peak_heights[peaks],
        cut_levels=cut_levels,
        radii=scale.radii[peaks],
        sizes=nodes_inside * n / len(scale.heights) + scale.k,
        evidence=evidence[peaks],
        p_values=p_values[peaks],
    )


def _holders(scale: Scale, peaks: Array, cut_levels: Array, nodes: Array | slice = slice(None)) -> Array:
    """Return which of the cores with these peaks and cut levels holds each node, or -1."""
    tree = scale.tree
    core_at_peak = np.full(len(tree.nodes), -1)
    core_at_peak[peaks] = np.arange(len(peaks))
    is_end = (core_at_peak >= 0) | (tree.elders < 0)
    links = np.where(is_end, np.arange(len(tree.nodes)), tree.elders)
    core_of_peak = core_at_peak[follow(links)]
    is_linked = lowest_on_the_way(links, np.where(is_end, np.inf, tree.levels)) > cut_levels[core_of_peak]
    holders = np.where(is_linked, core_of_peak, -1)[tree.peak_of_node[nodes]]
    return np.where(scale.heights[nodes] > cut_levels[holders], holders, -1)


def _overlaps(observations: Observations, scales: list[Scale], cores: Cores) -> list[list[int]]:
    """List the cores that each overlaps, with itself. Two overlap if one's peak is in the other, or among its
    peak's neighbours: a peak is placed no more exactly than that.
    """
    space = observations.space
    places = cores.places
    overlaps: list[set[int]] = [set() for _ in places]
    pairs = [np.column_stack([np.arange(len(places))] * 2)]
    for number, scale in enumerate(scales):
        own = np.flatnonzero(cores.scales == number)
        holders = _holders(scale, cores.peaks[own], cores.cut_levels[own], scale.nearest_nodes(places))
        pairs.append(np.column_stack([own[holders[holders >= 0]], np.flatnonzero(holders >= 0)]))
    pairs.append(pairs_in_balls(space, places, cores.radii))
    for first, second in np.vstack(pairs).tolist():
        overlaps[first].add(second)
        overlaps[second].add(first)
    return [sorted(others) for others in overlaps]


def _with_best_evidence(scales: list[Scale], candidates: Cores, overlaps: list[list[int]], chosen: Array) -> Cores:
    """Return the chosen cores, each with its p-value at the scale that sets it best apart from the others."""
    cluster_at = np.full(len(overlaps), -1)
    cluster_at[chosen] = np.arange(len(chosen))
    overlapped = [[cluster for cluster in cluster_at[others] if cluster >= 0] for others in overlaps]
    owners = np.array([clusters[0] if len(clusters) == 1 else -1 for clusters in overlapped])
    places = candidates.places[chosen]

    evidence = np.zeros(len(owners))
    p_values = np.ones(len(owners))
    for number, scale in enumerate(scales):
        own = np.flatnonzero((candidates.scales == number) & (owners >= 0))
        peaks = candidates.peaks[own]
        owner_of_peak = np.full(len(scale.tree.nodes), -1)
        owner_of_peak[peaks] = owners[own]
        # A peak ends at its key pass, or sooner if it meets another cluster.
        ends = scale.tree.levels.copy()
        for clusters, met_peaks, levels in _meetings(scale, scale.nearest_nodes(places)):
            is_other = owner_of_peak[met_peaks] != clusters
            np.maximum.at(ends, met_peaks[is_other], levels[is_other])
        test = scale.test.take(peaks)
        evidence[own] = test.evidence(candidates.heights[own] - ends[peaks])
        p_values[own] = test.p_values(evidence[own])

    best_first = np.lexsort((-evidence, p_values))
    best_first = best_first[owners[best_first] >= 0]
    best = best_first[np.unique(owners[best_first], return_index=True)[1]]
    cores = candidates.take(chosen)
    return cores._replace(evidence=evidence[best], p_values=np.minimum(p_values[best], cores.p_values))


def _meetings(scale: Scale, nodes: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Yield which of the nodes join the component of which peak, and at what level, as the level is lowered."""
    tree = scale.tree
    which = np.arange(len(nodes))
    peaks = tree.peak_of_node[nodes]
    levels = scale.heights[nodes]
    while len(which):
        yield which, peaks, levels
        goes_on = tree.elders[peaks] >= 0
        which = which[goes_on]
        levels = np.minimum(levels, tree.levels[peaks])[goes_on]
        peaks = tree.elders[peaks[goes_on]]
