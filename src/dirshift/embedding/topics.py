"""From the graph to its clusters: all merges of its peaks, from the least doubtful on."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from .._base.threads import map_in_threads, serial_blas
from ..neighbours import connected_components
from ..topology import MergeTree, elder_rule
from . import blobs
from .contact import conductances, merges_by_contact
from .coordinates import directions_of
from .nodes import Nodes
from .peaks import Peaks, find_peaks, links_after_blurring
from .tuning import GraphTuning


class Topics(NamedTuple):
    """Each merge joins two groups of peaks. After the last, the groups are the clusters."""

    peak_of_node: Array
    tree: MergeTree

    def labels(self, undone: int = 0) -> Array:
        """Return the cluster of each node, without the last few merges."""
        return self.tree.groups(len(self.tree) - len(self.tree.order) + undone)[self.peak_of_node]


def find_topics(nodes: Nodes, tuning: GraphTuning) -> Topics:
    """Merge slight peaks, then basins in close contact, and then all that lies in one blob."""
    count = tuning.blurring_link_count(len(nodes.points))
    blurred_links = links_after_blurring(directions_of(nodes.offsets), nodes.links, count, tuning)
    peaks = find_peaks(blurred_links, count)
    peak_of_node = peaks.tree.peak_of_node
    least_prominent_first = np.argsort(peaks.prominences, kind="stable")
    slight = least_prominent_first[: np.count_nonzero(peaks.prominences < tuning.min_prominence)]
    merges = peaks.tree.sides[slight]

    basin_of_peak = peaks.joined_below(tuning.min_prominence)
    peak_of_basin = np.unique(basin_of_peak, return_index=True)[1]
    by_contact = merges_by_contact(nodes.links, basin_of_peak[peak_of_node], tuning)
    merges = np.vstack([merges, peak_of_basin[by_contact]])

    part_of_peak = np.unique(blobs.sure_parts(blurred_links, tuning)[peaks.tree.nodes], return_inverse=True)[1]
    merges = np.vstack([merges, _merges_within_blobs(nodes, peaks, part_of_peak, merges, tuning)])
    # Falling levels keep the merges in order, and equal heights number the groups by their first peaks.
    return Topics(peak_of_node, elder_rule(np.zeros(len(peaks.tree)), merges, -np.arange(len(merges))))


def _merges_within_blobs(nodes: Nodes, peaks: Peaks, part_of_peak: Array, earlier: Array, tuning: GraphTuning) -> Array:
    """Return the merges that make one group of each blob: across its key saddles if they lie within it."""
    groups = connected_components(len(peaks.prominences), earlier)
    parts = members_of(part_of_peak)

    sizes = np.bincount(peaks.tree.peak_of_node)
    conductance_of_peak = conductances(nodes.links, groups[peaks.tree.peak_of_node], tuning)[groups]

    def blobs_of_part(own: Array) -> list[Array]:
        """A few small clusters look Gaussian too, and a few clear ones can hide a blob. Their groups are not porous."""
        is_large = len(parts) == 1 or sizes[own].sum() >= tuning.ample_nodes
        if is_large and (found := _blobs_among(own, nodes, peaks, groups, tuning)):
            return found
        typical = np.average(conductance_of_peak[own], weights=sizes[own])
        porous = own[conductance_of_peak[own] > max(tuning.min_conductance, typical / 3)]
        is_mostly_porous = 2 * sizes[porous].sum() > sizes[own].sum()
        return _blobs_among(porous, nodes, peaks, groups, tuning) if is_mostly_porous else []

    with serial_blas():
        found = map_in_threads(blobs_of_part, [own for own in parts if np.ptp(groups[own])])
    merges = []
    for own_peaks in chain.from_iterable(found):
        *lesser_peaks, highest = own_peaks[np.argsort(peaks.prominences[own_peaks], kind="stable")]
        key_saddles = [peaks.tree.sides[peak] for peak in lesser_peaks if np.isfinite(peaks.prominences[peak])]
        inner_saddles = [sides for sides in key_saddles if np.isin(sides, own_peaks).all()]
        for sides in inner_saddles + [np.array([peak, highest]) for peak in lesser_peaks]:
            first, second = groups[sides]
            if first != second:
                merges.append(sides)
                groups[groups == first] = second
    return np.array(merges, np.intp).reshape(-1, 2)


def _blobs_among(own_peaks: Array, nodes: Nodes, peaks: Peaks, groups: Array, tuning: GraphTuning) -> list[Array]:
    """Return the sets of these peaks that noise explains, and that are still in several groups."""
    if not np.ptp(groups[own_peaks]):
        return []
    is_own = np.isin(peaks.tree.peak_of_node, own_peaks)
    offsets = nodes.offsets[is_own]
    blurring_links = tuning.blurring_link_count(len(nodes.points))
    if not blobs.is_blob(offsets, peaks.prominences[own_peaks], blurring_links, tuning):
        return []
    signs = blobs.sides_if_bimodal(offsets, tuning)
    is_positive = np.bincount(peaks.tree.peak_of_node[is_own], signs)[own_peaks] > 0
    if is_positive.all() or not is_positive.any():
        return [own_peaks]
    halves = own_peaks[is_positive], own_peaks[~is_positive]
    return [blob for half in halves for blob in _blobs_among(half, nodes, peaks, groups, tuning)]
