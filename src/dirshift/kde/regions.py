"""Highest density regions (Hyndman 1996): their levels in any dimension, and their outlines where they can be drawn."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_share
from .estimate import Estimate
from .outlines import OUTLINERS

# Keeps the rounding of a cumulative sum from passing over a share that is met exactly.
SHARE_ROUNDING = 1e-12


class Region(NamedTuple):
    """Where the density is at least `level`.

    Attributes
    ----------
    share : float
        The share of the data that lies within.
    level : float
        The density at the edge.
    area : float
        In steradians, or in radians on the circle.
    shape : shapely.MultiPolygon or ndarray of shape (arcs, 2)
        In degrees of longitude and latitude, cut at longitude 180. On the circle, each arc runs
        anticlockwise from its first angle to its second, in degrees.
    """

    share: float
    level: float
    area: float
    shape: Any


def log_level(estimate: Estimate, share: ArrayLike) -> Array:
    """Return the logarithm of the highest density that at least each share of the data reaches."""
    shares = np.reshape([as_share(value, "share") for value in np.ravel(share)], np.shape(share))
    log_densities = estimate.log_density_at_data
    densest_first = np.argsort(-log_densities)
    share_above = np.cumsum(estimate.sample.weights[densest_first])
    last_included = np.minimum(np.searchsorted(share_above, shares - SHARE_ROUNDING), len(densest_first) - 1)
    return log_densities[densest_first[last_included]]


def region(estimate: Estimate, share: float) -> Region:
    """Return the highest density region that holds `share` of the data."""
    space = estimate.space
    if space.kind not in OUTLINERS:
        raise ValueError(f"regions can be outlined on the circle and the sphere only, not for {space.description}")
    level = float(log_level(estimate, share))
    shape, area = OUTLINERS[space.kind](estimate, level)
    return Region(share, float(np.exp(level)), area, shape)
