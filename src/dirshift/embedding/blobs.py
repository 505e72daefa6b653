"""Blurring makes peaks out of noise too, the more so the fewer directions the data varies in.

So the peaks of each part of the data are compared with those of Gaussian samples of the same covariance, as in
SigClust (Liu, Hayes, Nobel and Marron 2008). A part that has little more to show is one blob.
"""

import numpy as np

from .._base.checks import Array
from .._base.threads import serial_blas
from ..neighbours import CosineSearch, Neighbours
from .coordinates import directions_of
from .links import link_count
from .peaks import MOST_BLURRING_LINKS, RANKED_LINKS, find_peaks, links_after_blurring

# scripts/adaptive/blobs.py fits these three. No peak of noise is this prominent, so such peaks set the parts apart.
SURE_PROMINENCE = 3.5
# A part is a blob if its relief is at most this multiple of a Gaussian's, plus the margin.
RELIEF_MULTIPLE = 1.5
RELIEF_MARGIN = 0.5
# Relief is this norm of the prominences. One strong peak raises it, and so do many weak ones.
RELIEF_POWER = 4
# A part of less than ample size is tried only if it varies in few directions, where noise makes the most peaks.
AMPLE_NODES = 200
FEWEST_NODES = 60
FEW_DIRECTIONS = 8.5
# The Gaussian samples hold up to so many points in all.
GAUSSIAN_POINTS = 2000
MOST_GAUSSIAN_SAMPLES = 8
# A part that passes one sample by this much more needs no others.
CLEAR_MARGIN = 1.0
# This share of the total variance is added in every direction, so that a flat part's covariance has a root.
RIDGE = 1e-10


def sure_parts(blurred_links: Neighbours) -> Array:
    """Return a part for each node. Many links are used, because a graph with few falls to pieces by chance."""
    peaks = find_peaks(blurred_links, MOST_BLURRING_LINKS)
    return peaks.joined_below(SURE_PROMINENCE)[peaks.tree.peak_of_node]


def relief(prominences: Array, samples: int = 1) -> float:
    """Return the norm of the prominences, each counted up to a sure one. The highest peak of a sample has none."""
    lesser = np.minimum(np.sort(prominences)[:-samples], SURE_PROMINENCE)
    return float(np.sum(lesser**RELIEF_POWER) ** (1 / RELIEF_POWER))


def gaussian_relief(offsets: Array, blurring_links: int, most_samples: int = MOST_GAUSSIAN_SAMPLES) -> float:
    """Return the relief to expect of as many Gaussian points, with the same mean, covariance and number of links."""
    size = min(len(offsets), GAUSSIAN_POINTS)
    samples = min(GAUSSIAN_POINTS // size, most_samples)
    mean = offsets.mean(axis=0)
    with serial_blas():
        centred = (offsets - mean).astype(float)
        covariance = centred.T @ centred / len(offsets)
        root = np.linalg.cholesky(covariance + RIDGE * np.trace(covariance) * np.eye(len(mean))).T.astype(np.float32)
        points = mean + np.random.default_rng(0).standard_normal((samples, size, len(mean)), np.float32) @ root
    directions = directions_of(points.reshape(samples * size, -1))
    links = min(RANKED_LINKS, link_count(size))
    graphs = [CosineSearch(sample).around_own(links) for sample in np.split(directions, samples)]
    peaks = find_peaks(links_after_blurring(directions, _side_by_side(graphs), blurring_links), blurring_links)
    return relief(peaks.prominences, samples) * (len(offsets) / (samples * size)) ** (1 / RELIEF_POWER)


def _side_by_side(graphs: list[Neighbours]) -> Neighbours:
    """Return one graph of which these, all of one size, are the parts."""
    indices = [graph.indices + number * len(graph.indices) for number, graph in enumerate(graphs)]
    return Neighbours(np.vstack(indices), np.vstack([graph.distances for graph in graphs]))


def is_worth_trying(offsets: Array) -> bool:
    """Tell whether to try a part among others. A few small clusters cannot be told from a Gaussian."""
    if not FEWEST_NODES <= len(offsets) < AMPLE_NODES:
        return len(offsets) >= AMPLE_NODES
    covariance = np.cov(offsets.T)
    participation_ratio = np.trace(covariance) ** 2 / np.sum(covariance**2)
    return bool(participation_ratio <= FEW_DIRECTIONS)


def is_blob(offsets: Array, prominences: Array, blurring_links: int) -> bool:
    """Tell whether noise explains the peaks of these nodes."""
    excess = relief(prominences) - RELIEF_MARGIN
    takes_several = 2 * len(offsets) <= GAUSSIAN_POINTS
    if takes_several and excess > RELIEF_MULTIPLE * gaussian_relief(offsets, blurring_links, 1) + CLEAR_MARGIN:
        return False
    return excess <= RELIEF_MULTIPLE * gaussian_relief(offsets, blurring_links)
