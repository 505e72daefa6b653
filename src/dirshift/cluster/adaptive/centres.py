"""Each cluster's own bandwidth, and its mode at that bandwidth."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import SMALLEST_BANDWIDTH, Array
from ...kde.estimate import Estimate
from ...kde.sample import Sample
from ..climb import limit_of_one_path

# A cluster's extent is the distance from its centre that holds this share of its members' weight.
EXTENT_SHARE = 0.9
# Its width is measured on this inner share, which tails and strays do not stretch.
INNER_SHARE = 0.25
# A narrower kernel would find a mode at each point of the grid that the data was rounded to.
SMALLEST_BANDWIDTH_IN_CELLS = 0.8


class Centre(NamedTuple):
    """Lengths are in radians."""

    mode: Array
    bandwidth: float
    extent: float


def find_centre(basin: Sample, is_member: Array, peak: Array, cell_size: float) -> Centre:
    """Return the mode of the basin's density that mean shift reaches from the cluster's `peak`."""
    members = basin.part(is_member)
    h = max(_bandwidth(members, peak), SMALLEST_BANDWIDTH_IN_CELLS * cell_size, SMALLEST_BANDWIDTH)
    distances = basin.space.distance(members.points, peak)
    # The peak may lie far from all members of a tiny cluster, out of their kernels' reach.
    start = peak if distances.min() < h * np.sqrt(basin.space.q) else members.points[distances.argmin()]
    mode = basin.space.canonical(limit_of_one_path(basin_estimate(basin, h).engine, start)[None])[0]
    return Centre(mode, h, _radius(members, mode, EXTENT_SHARE))


def basin_estimate(basin: Sample, h: float) -> Estimate:
    """Return the density of a basin's rows. Only one path climbs it, which repays no faster engine."""
    return Estimate(basin, h, engine="exact")


def _bandwidth(members: Sample, peak: Array) -> float:
    """Return h = sigma n^(-1 / (q + 6)), the normal reference rate for a gradient (Chacon, Duong and Wand 2011).

    At high q, that would leave each row a mode. The other rows lie sqrt(2q) sigma away, so they outweigh its own
    kernel only if h^2 > q sigma^2 / log n. That floor is used for the dimensions beyond two.
    """
    from scipy.special import chdtri

    q = members.space.q
    deviation = _radius(members, peak, INNER_SHARE) / np.sqrt(chdtri(q, 1 - INNER_SHARE))
    n = members.effective_size
    return float(deviation * max(n ** (-1 / (q + 6)), np.sqrt(max(q - 2, 0) / np.log1p(n))))


def _radius(members: Sample, centre: Array, share: float) -> float:
    """Return the distance from the centre that holds this share of the weight."""
    distances = members.space.distance(members.points, centre)
    return float(np.quantile(distances, share, weights=members.weights, method="inverted_cdf"))
