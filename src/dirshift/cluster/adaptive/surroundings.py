"""A closer look around the few peaks that may be significant."""

import numpy as np

from ..._base.checks import Array
from ..._base.threads import blocks
from ...engines.graph import NeighbourSearch
from ...engines.neighbours import rows_per_block
from .graph_peaks import Graph
from .observations import SAME_POINT, Observations

# A shortcut is sought among so many nodes, and to so many other peaks.
SEARCHED_NODES = 128
SEARCHED_PEAKS = 3
# In radii of the peak's neighbourhood. A longer path could step over a gap between two of its stops.
LONGEST_SHORTCUT = 4
# Roundness is measured over so many neighbourhoods, but at most this share of the data, as a whole ring is round.
SURROUNDING_NEIGHBOURHOODS = 16
LARGEST_SURROUNDING_SHARE = 0.25


def shortcuts(graph: Graph, search: NeighbourSearch, peaks: Array, radii: Array) -> Array:
    """Pair each of these nodes with the nearest higher one, and with the nearest of the others: shape (m, 2).

    A graph has peaks that the density lacks, where no node happens to lie on the way up.
    """
    near_nodes = search.around_own(peaks, min(SEARCHED_NODES, len(graph.points) - 1)).indices
    is_higher = graph.heights[near_nodes] > graph.heights[peaks, None]
    targets = near_nodes[np.arange(len(peaks)), is_higher.argmax(axis=1), None]
    if len(peaks) > 1:
        among_peaks = NeighbourSearch(graph.space, graph.points[peaks])
        near_peaks = among_peaks.around_own(slice(None), min(SEARCHED_PEAKS, len(peaks) - 1)).indices
        targets = np.column_stack([targets, peaks[near_peaks]])
    lengths = graph.space.distance(graph.points[peaks, None], graph.points[targets])
    rows, columns = np.nonzero(lengths <= LONGEST_SHORTCUT * radii[:, None])
    return np.column_stack([peaks[rows], targets[rows, columns]])


def roundness(observations: Observations, places: Array, k: int) -> Array:
    """Return the second principal variance of the observations around each place, over the first."""
    space = observations.space
    count = max(k, min(SURROUNDING_NEIGHBOURHOODS * k, int(LARGEST_SURROUNDING_SHARE * len(observations.points))))
    ratios = np.empty(len(places))
    for block in blocks(len(places), rows_per_block(count * space.columns)):
        centres = places[block, None]
        around = observations.points[observations.search.around(places[block], count).indices]
        offsets = space.tangent_projection(centres, space.nearest_image(around, centres))
        deviations = np.linalg.svd(offsets - offsets.mean(axis=1, keepdims=True), compute_uv=False)
        ratios[block] = (deviations[:, 1] / np.maximum(deviations[:, 0], SAME_POINT)) ** 2
    return ratios
