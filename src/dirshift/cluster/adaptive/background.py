"""The level of the background: an even density on which the clusters stand.

Where the density is below twice that level, the background's own part is the larger. So the level b is a fixed
point: the weight of the observations below 2b, spread evenly, has the density b. All levels here are logarithms.
"""

import math

import numpy as np

from ..._base.checks import Array
from ...sphere import squared_norm
from .observations import Observations
from .watershed import Watershed

LOG_TWO = math.log(2)
# The search for b starts this far below the highest peak, and ends when it moves by less than the tolerance.
START_BELOW_PEAK = math.log(3)
TOLERANCE = 1e-3
MOST_STEPS = 200
# The area of a plateau is measured from its densities down to this far below b, which leaves out strays.
PLATEAU_DEPTH = 4 * LOG_TWO
FEWEST_ON_PLATEAU = 40
# Plateaus are sought on a grid of levels.
LEVELS_PER_DOUBLING = 8


def background_levels(observations: Observations, log_densities: Array, shed: Watershed, assured: Array) -> Array:
    """Return the background's level in each basin, or -inf. Cluster i's peak is surely higher than `assured[i]`."""
    n = len(log_densities)
    weights = np.full(n, 1 / n) if observations.weights is None else observations.weights / n
    field = _field_level(observations, weights, log_densities, shed.reach)
    # With no peak above it, an even density is not a background but the data itself.
    if field >= assured.max():
        field = -np.inf
    return np.maximum(field, _plateau_levels(weights, log_densities, shed, assured))


def _field_level(observations: Observations, weights: Array, log_densities: Array, reach: Array) -> float:
    """Return the largest fixed point for a background that fills the whole field: a cap around all the data."""
    space = observations.space
    points = space.aligned(observations.points, weights)
    mean = np.einsum("i,ij->j", weights, points)
    centre = space.project(mean) if mean.any() else points[0]
    log_area = min(space.log_ball_share(np.sqrt(squared_norm(points - centre).max(keepdims=True))).item(), 0.0)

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
    return level if count < FEWEST_ON_PLATEAU else level + max(log_area - log_measured_area, 0.0)


def _plateau_levels(weights: Array, log_densities: Array, shed: Watershed, assured: Array) -> Array:
    """Return the highest level of a background that fills only a patch around some of the clusters.

    The weight below 2b must be enough to cover the whole patch at the density b, which no cluster's tail is. A broad
    top can be, so a plateau must also carry a peak that is surely more than twice as high.
    """
    count = len(assured)
    spacing = LOG_TWO / LEVELS_PER_DOUBLING
    occupied_steps, step_of_observation = np.unique(np.floor(log_densities / spacing), return_inverse=True)
    cells = step_of_observation * count + shed.basins

    def by_level_and_basin(amounts: Array | None) -> Array:
        return np.bincount(cells, amounts, len(occupied_steps) * count).reshape(-1, count)

    grid = occupied_steps * spacing
    numbers = by_level_and_basin(None)
    masses = by_level_and_basin(weights)
    # An observation stands for the area of its weight over its density. Here it is times its level's density.
    scaled_areas = by_level_and_basin(weights * np.exp(grid[step_of_observation] - log_densities))

    levels = np.full(count, -np.inf)
    for level in grid[::-1]:
        lowest, clustered = np.searchsorted(grid, [level - PLATEAU_DEPTH, level + LOG_TWO - spacing / 2])
        band = slice(lowest, clustered)
        if numbers[band].sum() < FEWEST_ON_PLATEAU:
            continue
        group_of_basin = shed.groups_above(level - LOG_TWO)
        # The weight that an even density at this level would put on the area of the band, and on that above it.
        band_cover = np.exp(level - grid[band]) @ scaled_areas[band]
        upper_cover = np.exp(level - grid[clustered:]) @ scaled_areas[clustered:]
        of_basins = numbers[band].sum(axis=0), masses[band].sum(axis=0), band_cover, upper_cover
        number, mass, band_cover, upper_cover = (np.bincount(group_of_basin, x)[group_of_basin] for x in of_basins)
        has_peak = np.isin(group_of_basin, group_of_basin[assured > level + LOG_TWO])
        is_new = has_peak & (number >= FEWEST_ON_PLATEAU) & (mass >= band_cover + upper_cover) & np.isinf(levels)
        levels[is_new] = level + np.log(mass[is_new] / band_cover[is_new])
    return levels
