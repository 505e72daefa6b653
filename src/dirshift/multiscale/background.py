"""The level b of the background under each cluster. Below 2b, the background's part of the density is the larger.

It is sought first as one even level over the whole field, and then in each basin, since a real background seldom
is even. All levels here are log densities.

scripts/adaptive/background_constants.py scores the constants that decide a label, here and in `ground`.
"""

import math

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from .ground import LOG_TWO, Candidates
from .observations import Observations
from .watershed import Watershed

# The search for the field's level starts this far below the highest peak, and ends at a step below the tolerance.
START_BELOW_PEAK = math.log(3)
TOLERANCE = 1e-3
MOST_STEPS = 200
# The background is spread over the area that the clusters leave free, but at least this share of the field. Otherwise
# the valleys between broad clusters would pass for it.
SMALLEST_FREE_SHARE = 0.75
# So many observations can measure the area that they cover.
FEWEST_TO_MEASURE = 40
# A peak stands out from the field if it lies twice as far above the field's median as this quantile does.
HIGH_QUANTILE = 0.9
# Flat ground must lie this far below a peak. Over the whole field, that need only clear the noise. In one basin, it
# must be more than a shoulder of the cluster.
FIELD_CONTRAST = math.log(1.3)
BASIN_CONTRAST = math.log(3)


def field_level(
    observations: Observations, log_densities: Array, reach: Array, highest_peak: float, log_area: float
) -> float:
    """Return the level of an even background over the whole field, or -inf.

    `highest_peak` is a lower confidence bound for the height of the highest cluster.
    """
    weights = observations.relative_weights
    level = _fixed_point(weights / len(weights), log_densities, reach, log_area)
    in_field = log_densities[reach < level + LOG_TWO]
    if len(in_field):
        # With no peak that stands out from it, an even density is no background but the data itself.
        middle, high = np.quantile(in_field, [0.5, HIGH_QUANTILE])
        level = level if highest_peak > high + (high - middle) else -np.inf
    if len(in_field) >= FEWEST_TO_MEASURE and np.isfinite(level):
        return level
    # A field that fills little of its cap has no fixed point. It still shows as flat ground that holds most rows.
    candidates = Candidates.of(observations.space.q, weights, log_densities, highest_peak)
    is_field = candidates.is_flat(highest_peak - FIELD_CONTRAST) & (candidates.counts > len(weights) / 2)
    return max(level, candidates.highest(is_field))


def ground_levels(
    observations: Observations, log_densities: Array, shed: Watershed, peak_levels: Array, field: float, log_area: float
) -> Array:
    """Return the background's level in each basin: that of the field, or of higher ground around the peak."""
    weights = observations.relative_weights
    levels = np.full(len(peak_levels), field)
    for basin, (own, highest_pass) in enumerate(zip(members_of(shed.basins), shed.highest_passes(), strict=True)):
        own = own[shed.reach[own] >= field + LOG_TWO]
        peak = peak_levels[basin]
        candidates = Candidates.of(observations.space.q, weights[own], log_densities[own], peak)
        is_ground = candidates.is_flat(peak - BASIN_CONTRAST) | candidates.is_shared(peak, highest_pass)
        levels[basin] = max(field, candidates.highest(is_ground))
    if (levels == field).all():
        return levels

    # Ground that is sparser than the field's mean is unlikely to end at a basin's border. It is spread over all.
    is_sparse = (shed.reach < levels[shed.basins] + LOG_TWO) & (log_densities < -log_area)
    with np.errstate(divide="ignore"):
        return np.maximum(levels, np.log(weights[is_sparse].sum() / len(weights)) - log_area)


def _fixed_point(weights: Array, log_densities: Array, reach: Array, log_area: float) -> float:
    """Return the largest b for which the weight below 2b, spread over the field's free area, has the density b."""
    lowest_first = np.argsort(reach)
    sorted_reach = reach[lowest_first]
    weight_below = np.cumsum(weights[lowest_first])
    # Each observation stands for the area of its weight over its density.
    log_shares_of_field = (np.log(weights) - log_densities)[lowest_first] - log_area
    shares_above = np.append(np.cumsum(np.exp(np.minimum(log_shares_of_field, 0))[::-1])[::-1], 0)
    level = sorted_reach[-1] - START_BELOW_PEAK
    for _ in range(MOST_STEPS):
        # Even where none was seen, the background may hold about one observation.
        count = max(int(np.searchsorted(sorted_reach, level + LOG_TWO)), 1)
        log_free_share = math.log(max(1 - shares_above[count], SMALLEST_FREE_SHARE))
        previous, level = level, math.log(weight_below[count - 1]) - log_area - log_free_share
        if abs(level - previous) < TOLERANCE:
            break
    if count < FEWEST_TO_MEASURE:
        return level
    # A field that is no cap has less area.
    return level + max(log_free_share - np.logaddexp.reduce(log_shares_of_field[:count]), 0.0)
