"""Whether a peak lies on a ridge, where noise can make a low pass anywhere along it."""

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..topology import follow
from .density import surrounding_log_densities
from .graph_peaks import Graph, PeakTree
from .observations import Observations
from .smooth_density import SAME_POINT

# A peak's surroundings reach out to so many neighbourhoods.
SURROUNDING_NEIGHBOURHOODS = 16
# A peak with more neighbourhoods than this may be a piece of a broad ridge, however round it is.
MOST_COMPACT_NEIGHBOURHOODS = 8


def openness(observations: Observations, places: Array, pass_levels: Array, k: int) -> Array:
    """Return how nearly the density around each peak's place equals that at its pass, as a ratio up to 1.

    On open ground there are ways out on all sides, at about one level. A ridge has only two.
    """
    if observations.space.q == 1:
        return np.zeros(len(places))
    count = max(min(SURROUNDING_NEIGHBOURHOODS * k, len(observations.points) // 2), 2)
    return np.exp(-np.abs(surrounding_log_densities(observations, places, count) - pass_levels))


def roundness(graph: Graph, tree: PeakTree, own_neighbourhoods: Array, is_tested: Array) -> Array:
    """Return the ratio of the first two principal variances of each tested peak's nodes. It is 0 for a large peak."""
    space = graph.space
    peaks = np.arange(len(tree.nodes))
    ratios = np.zeros(len(peaks))
    if space.q == 1:  # a circle is all ridge
        return ratios
    is_compact = is_tested & (own_neighbourhoods <= MOST_COMPACT_NEIGHBOURHOODS)
    holder_of_peak = follow(np.where(is_compact | (tree.elders < 0), peaks, tree.elders))
    nodes = np.flatnonzero(is_compact[holder_of_peak][tree.peak_of_node])
    compact, holder_of_node = np.unique(holder_of_peak[tree.peak_of_node[nodes]], return_inverse=True)
    for peak, own in zip(compact, members_of(holder_of_node), strict=False):
        top = graph.points[tree.nodes[peak]]
        offsets = space.tangent_projection(top, space.nearest_image(graph.points[nodes[own]], top))
        deviations = np.append(np.linalg.svd(offsets - offsets.mean(axis=0), compute_uv=False), 0)
        ratios[peak] = (deviations[1] / max(deviations[0], SAME_POINT)) ** 2
    return ratios
