"""The level b of the background under each cluster. Below 2b, the background's part of the density is the larger.

It is sought first as one even level over the whole field, and then in each basin, since a real background seldom
is even. All levels here are logarithms.
"""

import math

import numpy as np

from ..._base.checks import Array
from ...sphere import squared_norm
from ..clusters import members_of
from .observations import Observations
from .watershed import Watershed

LOG_TWO = math.log(2)
# The search for the field's level starts this far below the highest peak, and ends at a step below the tolerance.
START_BELOW_PEAK = math.log(3)
TOLERANCE = 1e-3
MOST_STEPS = 200
# A peak stands out from the field if it lies twice as far above its median as this quantile does.
HIGH_QUANTILE = 0.9
# So many observations can measure the area that they cover.
FEWEST_TO_MEASURE = 40
# Local ground must outweigh any tail by so many standard errors.
EXCESS_ERRORS = 3.0
# Ground is flat if this share of it lies within a factor of 2. A Gaussian's tail has 0.5 there.
FLAT_SHARE = 0.8
# A peak stands out from flat ground if it is higher than nearly all of the noise in it.
FLAT_CONTRAST = math.log(1.3)
# Smoothing flattens small samples, so m observations of ground must lie lower by this, over sqrt(m).
FLAT_MARGIN = 8.0
# Uneven ground could be the cluster's own halo or ridge. So it must be about as low as a pass to another cluster,
# lie well below the peak, and still have this share within a factor of 2.
UNEVEN_ABOVE_PASS = math.log(1.5)
UNEVEN_CONTRAST = math.log(3)
UNEVEN_SHARE = 0.4


def half_weight_depth(q: int) -> float:
    """Return how far below its peak lies the level that holds half of a Gaussian cluster."""
    from scipy.special import chdtri

    return float(chdtri(q, 0.5) / 2)


def field_level(observations: Observations, log_densities: Array, reach: Array, highest_peak: float) -> float:
    """Return the level of an even background over the whole field, or -inf. Some peak is surely as high as given."""
    level = _fixed_point(
        observations.relative_weights / len(reach), log_densities, reach, _log_field_area(observations)
    )
    # With no peak that stands out from it, an even density is no background but the data itself.
    in_field = log_densities[reach < level + LOG_TWO]
    if not len(in_field):
        return level
    middle, high = np.quantile(in_field, [0.5, HIGH_QUANTILE])
    return level if highest_peak > high + (high - middle) else -np.inf


def ground_levels(
    observations: Observations, log_densities: Array, shed: Watershed, peaks: Array, field: float
) -> Array:
    """Return the background's level in each basin: that of the field, or of higher ground around the peak."""
    weights = observations.relative_weights
    levels = np.full(len(peaks), field)
    for basin, (own, highest_pass) in enumerate(zip(members_of(shed.basins), shed.highest_passes(), strict=True)):
        own = own[shed.reach[own] >= field + LOG_TWO]
        own = own[np.argsort(log_densities[own])]
        ground = _ground_level(observations.space.q, weights[own], log_densities[own], peaks[basin], highest_pass)
        levels[basin] = max(field, ground)

    # Ground that is sparser than the field's mean is unlikely to end at a basin's border.
    log_area = _log_field_area(observations)
    is_sparse = (shed.reach < levels[shed.basins] + LOG_TWO) & (log_densities < -log_area)
    if not (levels > field).any() or not is_sparse.any():
        return levels
    return np.maximum(levels, math.log(weights[is_sparse].sum() / len(weights)) - log_area)


def _log_field_area(observations: Observations) -> float:
    """Return the share of the space that the field takes: a cap around all the data."""
    space = observations.space
    points = space.aligned(observations.points, observations.relative_weights)
    mean = np.einsum("i,ij->j", observations.relative_weights, points)
    centre = space.project(mean) if mean.any() else points[0]
    return min(space.log_ball_share(np.sqrt(squared_norm(points - centre).max(keepdims=True))).item(), 0.0)


def _fixed_point(weights: Array, log_densities: Array, reach: Array, log_area: float) -> float:
    """Return the largest b for which the weight below 2b, spread over the field, has the density b."""
    lowest_first = np.argsort(reach)
    sorted_reach = reach[lowest_first]
    weight_below = np.cumsum(weights[lowest_first])
    level = sorted_reach[-1] - START_BELOW_PEAK
    for _ in range(MOST_STEPS):
        # Even where none was seen, the background may hold about one observation.
        count = max(int(np.searchsorted(sorted_reach, level + LOG_TWO)), 1)
        previous, level = level, math.log(weight_below[count - 1]) - log_area
        if abs(level - previous) < TOLERANCE:
            break

    # A field that is no cap has less area. Each observation stands for the area of its weight over its density.
    below = lowest_first[:count]
    log_measured_area = np.logaddexp.reduce(np.log(weights[below]) - log_densities[below])
    return level if count < FEWEST_TO_MEASURE else level + max(log_area - log_measured_area, 0.0)


def _ground_level(q: int, counts: Array, levels: Array, peak: float, highest_pass: float) -> float:
    """Return the level of the ground in one basin, or -inf. Its observations' log densities, `levels`, ascend.

    Ground is more weight below some level t than a tail can hold. Student's law with v degrees of freedom holds
    about (q / v) t A(t) there, where A(t) is the area above t. Cauchy's, with v = 1, is taken as the heaviest.
    """
    tops = levels[levels <= peak]
    cumulative = np.append(0, np.cumsum(counts))
    below = cumulative[1 : len(tops) + 1]
    share_near_top = 1 - cumulative[np.searchsorted(levels, tops - LOG_TWO)] / below
    medians = levels[np.searchsorted(cumulative[1:], below / 2)]
    is_flat = (share_near_top >= FLAT_SHARE) & (medians <= peak - FLAT_CONTRAST - FLAT_MARGIN / np.sqrt(below))
    highest_uneven = min(highest_pass + UNEVEN_ABOVE_PASS, peak - half_weight_depth(q) - UNEVEN_CONTRAST)
    is_uneven = (share_near_top >= UNEVEN_SHARE) & (medians <= highest_uneven) & (tops <= peak - half_weight_depth(q))

    log_areas_above = np.logaddexp.accumulate((np.log(counts) - levels)[::-1])[::-1]
    in_tail = q * np.exp(tops + log_areas_above[: len(tops)])
    is_ground = (is_flat | is_uneven) & (below - in_tail >= EXCESS_ERRORS * np.sqrt(below))
    return float(medians[is_ground].max(initial=-np.inf))
