"""Blurring makes peaks out of noise too, the more so the fewer directions the data varies in.

So the peaks of each part of the data are compared with those of Gaussian samples of the same covariance, as in
SigClust (Liu, Hayes, Nobel and Marron 2008). A part that has little more to show is one blob.
"""

import numpy as np

from ..._base.checks import Array
from ..._base.threads import serial_blas
from .coordinates import directions_of
from .nodes import link_count, linked
from .peaks import RANKED_LINKS, find_peaks

# scripts/adaptive/blobs.py fits these three. No peak of noise is this prominent, so such peaks set the parts apart.
SURE_PROMINENCE = 3.5
# A part is a blob if its relief is at most this multiple of a Gaussian's, plus the margin.
RELIEF_MULTIPLE = 1.5
RELIEF_MARGIN = 0.5
# Relief is this norm of the prominences. One strong peak raises it, and so do many weak ones.
RELIEF_POWER = 4
# The Gaussian samples hold up to so many points in all.
GAUSSIAN_POINTS = 2000
MOST_GAUSSIAN_SAMPLES = 8


def relief(prominences: Array) -> float:
    """Return the norm of the prominences that are in doubt."""
    return float(np.sum(prominences[prominences < SURE_PROMINENCE] ** RELIEF_POWER) ** (1 / RELIEF_POWER))


def gaussian_relief(offsets: Array, blurring_links: int) -> float:
    """Return the relief to expect of as many Gaussian points, with the same mean, covariance and number of links."""
    size = min(len(offsets), GAUSSIAN_POINTS)
    samples = min(GAUSSIAN_POINTS // size, MOST_GAUSSIAN_SAMPLES)
    mean = offsets.mean(axis=0)
    with serial_blas():
        variances, axes = np.linalg.eigh(((offsets - mean).T @ (offsets - mean)).astype(float) / len(offsets))
        root = (axes * np.sqrt(np.maximum(variances, 0))).T.astype(np.float32)
        points = mean + np.random.default_rng(0).standard_normal((samples, size, len(mean)), np.float32) @ root
    prominences = [
        find_peaks(directions, linked(directions, min(RANKED_LINKS, link_count(size))), blurring_links).prominences
        for directions in map(directions_of, points)
    ]
    return relief(np.concatenate(prominences)) * (len(offsets) / (samples * size)) ** (1 / RELIEF_POWER)


def is_blob(offsets: Array, prominences: Array, blurring_links: int) -> bool:
    """Tell whether noise explains the peaks of these nodes."""
    return relief(prominences) <= RELIEF_MULTIPLE * gaussian_relief(offsets, blurring_links) + RELIEF_MARGIN
