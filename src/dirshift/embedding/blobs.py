"""Blurring makes peaks out of noise too, the more so the fewer directions the data varies in.

So the peaks of each part of the data are compared with those of Gaussian samples of the same covariance, as in
SigClust (Liu, Hayes, Nobel and Marron 2008). A part that has little more to show is one blob.
"""

import numpy as np

from .._base.checks import Array
from .._base.threads import serial_blas
from ..neighbours import CosineSearch, Neighbours
from .coordinates import directions_of
from .peaks import RANKED_LINKS, find_peaks, links_after_blurring
from .tuning import GraphTuning

# Total persistence is this norm of the prominences. One strong peak raises it, and so do many weak ones.
PERSISTENCE_POWER = 4
# The Gaussian samples hold up to so many points in all.
GAUSSIAN_POINTS = 2000
MOST_GAUSSIAN_SAMPLES = 8
# A part that passes one sample by this much more needs no others.
CLEAR_MARGIN = 1.0
# Of all unimodal laws with light tails, the uniform has the most variance between the two sides of a cut.
UNIFORM_SHARE = 0.75
# This share of the total variance is added in every direction, so that a flat part's covariance has a root.
RIDGE = 1e-10


def sure_parts(blurred_links: Neighbours, tuning: GraphTuning) -> Array:
    """Return a part for each node. Many links are used, because a graph with few falls to pieces by chance."""
    peaks = find_peaks(blurred_links, tuning.max_blurring_links)
    return peaks.joined_below(tuning.sure_prominence)[peaks.tree.peak_of_node]


def total_persistence(prominences: Array, tuning: GraphTuning, samples: int = 1) -> float:
    """Return the norm of the prominences, each counted up to a sure one. The highest peak of a sample has none."""
    lesser = np.minimum(np.sort(prominences)[:-samples], tuning.sure_prominence)
    return float(np.sum(lesser**PERSISTENCE_POWER) ** (1 / PERSISTENCE_POWER))


def gaussian_persistence(
    offsets: Array, blurring_links: int, tuning: GraphTuning, most_samples: int = MOST_GAUSSIAN_SAMPLES
) -> float:
    """Return the total persistence of as many Gaussian points, with the same mean, covariance and number of links."""
    size = min(len(offsets), GAUSSIAN_POINTS)
    samples = min(GAUSSIAN_POINTS // size, most_samples)
    mean = offsets.mean(axis=0)
    with serial_blas():
        centred = (offsets - mean).astype(float)
        covariance = centred.T @ centred / len(offsets)
        root = np.linalg.cholesky(covariance + RIDGE * np.trace(covariance) * np.eye(len(mean))).T.astype(np.float32)
        points = mean + np.random.default_rng(0).standard_normal((samples, size, len(mean)), np.float32) @ root
    directions = directions_of(points.reshape(samples * size, -1))
    links = min(RANKED_LINKS, tuning.link_count(size))
    graphs = [CosineSearch(sample).around_own(links) for sample in np.split(directions, samples)]
    peaks = find_peaks(links_after_blurring(directions, _side_by_side(graphs), blurring_links, tuning), blurring_links)
    size_ratio = len(offsets) / (samples * size)
    return total_persistence(peaks.prominences, tuning, samples) * size_ratio ** (1 / PERSISTENCE_POWER)


def _side_by_side(graphs: list[Neighbours]) -> Neighbours:
    """Return one graph of which these, all of one size, are the parts."""
    indices = [graph.indices + number * len(graph.indices) for number, graph in enumerate(graphs)]
    return Neighbours(np.vstack(indices), np.vstack([graph.distances for graph in graphs]))


def is_blob(offsets: Array, prominences: Array, blurring_links: int, tuning: GraphTuning) -> bool:
    """Tell whether noise explains the peaks of these nodes."""
    observed = total_persistence(prominences, tuning)

    def limit(most_samples: int) -> float:
        expected = gaussian_persistence(offsets, blurring_links, tuning, most_samples)
        return tuning.persistence_multiple * expected + tuning.persistence_margin

    takes_several = 2 * len(offsets) <= GAUSSIAN_POINTS
    if takes_several and observed > limit(1) + CLEAR_MARGIN:
        return False
    return observed <= limit(MOST_GAUSSIAN_SAMPLES)


def sides_if_bimodal(offsets: Array, tuning: GraphTuning) -> Array:
    """Return -1 or 1 for each node's side if the first principal component is bimodal, and otherwise zeros.

    A Gaussian with the covariance of two small topics is long, and has peaks as strong as theirs. But its scores on
    that component are normal, whatever the covariance. The statistic is the share of their variance that lies
    between the two sides of the best cut (Engelman and Hartigan 1969).
    """
    centred = (offsets - offsets.mean(axis=0)).astype(float)
    scores = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1]
    ascending = np.sort(scores)
    n = len(scores)
    sizes = np.arange(1, n)
    between = np.cumsum(ascending)[:-1] ** 2 * n / (sizes * (n - sizes))
    if between.max() <= (UNIFORM_SHARE + tuning.bimodality_margin / np.sqrt(n)) * (scores @ scores):
        return np.zeros(n)
    return np.where(scores > ascending[between.argmax()], 1.0, -1.0)
