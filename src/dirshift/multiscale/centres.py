"""Each cluster's own bandwidth, and its mode at that bandwidth."""

from typing import NamedTuple

import numpy as np

from .._base.checks import MIN_BANDWIDTH, Array
from ..kde.sample import Sample
from ..meanshift.climb import limit_of_one_path
from ..spaces import Lengths
from .predictor import basin_estimate

# A cluster's extent is the distance from its centre that holds this share of its members' weight.
EXTENT_SHARE = 0.9
# Its width is measured on this inner share, which tails and strays do not stretch.
INNER_SHARE = 0.25
# A narrower kernel would find a mode at each point of the grid that the data was rounded to.
SMALLEST_BANDWIDTH_IN_STEPS = 0.8
# Many rows may share one value of a factor, as a default depth. Its stretched h is at least this share of the largest.
SMALLEST_BANDWIDTH_RATIO = 1e-3
# Number of rows that each cluster lists as examples.
CENTRAL_ROWS = 5


class Centre(NamedTuple):
    """All are in the caller's coordinates and units."""

    mode: Array
    bandwidth: Lengths
    extent: Lengths


def find_centre(basin: Sample, is_member: Array, peak: Array, steps: Lengths) -> Centre:
    """Return the mode of the basin's density that mean shift reaches from the cluster's `peak`."""
    space = basin.space
    members = basin.part(is_member)
    bandwidth = np.maximum(_bandwidth(members, peak), SMALLEST_BANDWIDTH_IN_STEPS * steps)
    bandwidth = _usable(bandwidth, basin)
    estimate = basin_estimate(basin, bandwidth)
    start = estimate.space.inward(space.outward(peak))
    points = estimate.sample.points[is_member]
    distances = estimate.space.distance(points, start)
    # The peak may lie far from all members of a tiny cluster, out of their kernels' reach.
    if distances.min() >= estimate.h * np.sqrt(space.q):
        start = points[distances.argmin()]
    mode = estimate.space.outward(space.canonical(limit_of_one_path(estimate.engine, start)[None])[0])
    return Centre(mode, bandwidth, _radius(members, space.inward(mode), EXTENT_SHARE))


def most_central(rows: Array, distances: Array) -> Array:
    """Return the few of a cluster's distinct rows that have the smallest distances from its centre."""
    return rows[np.argsort(distances, kind="stable")[:CENTRAL_ROWS]]


def _bandwidth(members: Sample, peak: Array) -> Lengths:
    """Return h = sigma n^(-1 / (q + 6)), the normal reference rate for a gradient (Chacon, Duong and Wand 2011).

    At high q, that would leave each row a mode. The other rows lie sqrt(2q) sigma away, so they outweigh its own
    kernel only if h^2 > q sigma^2 / log n. That floor is used for the dimensions beyond two.
    """
    from scipy.special import chdtri

    space = members.space
    inner_radius = space.by_factor([np.sqrt(chdtri(factor.q, 1 - INNER_SHARE)) for factor in space.factors])
    deviation = _radius(members, peak, INNER_SHARE) / inner_radius
    n = members.effective_size
    return deviation * max(n ** (-1 / (space.q + 6)), np.sqrt(max(space.q - 2, 0) / np.log1p(n)))


def _usable(bandwidth: Lengths, basin: Sample) -> Lengths:
    """Raise the bandwidth to what double precision can serve."""
    space = basin.space
    in_proportion = SMALLEST_BANDWIDTH_RATIO * np.max(bandwidth * space.stretches) / space.stretches
    resolved = MIN_BANDWIDTH * space.natural_units(space.outward(basin.points))
    return np.max([bandwidth, in_proportion, resolved], axis=0)


def _radius(members: Sample, centre: Array, share: float) -> Lengths:
    """Return the distance from the centre that holds this share of the weight."""
    distances = members.space.factor_distances(members.points, centre)
    return np.quantile(distances, share, axis=0, weights=members.weights, method="inverted_cdf")
