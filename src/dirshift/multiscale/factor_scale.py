"""The scale between the factors of a product: how many days count as far as a radian.

The density from k neighbours is sharpest where its balls have the shape of the data's own clumps. So the scale is
the one whose balls are smallest, in the caller's units. That minimises the entropy estimate of Kozachenko and
Leonenko (1987), much as likelihood cross-validation would.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from .._base.checks import MIN_BANDWIDTH, Array
from ..kde.sample import Sample
from ..neighbours import EuclideanSearch, find_duplicates, local_order
from ..spaces import Lengths, Space
from ..sphere import generic_direction
from .observations import FEWEST_OBSERVATIONS, SAME_POINT, observe

# Rounding is sought in so many points. The scale is then found on so many draws, with so many neighbours.
MOST_POINTS = 50_000
MOST_DRAWS = 4000
NEIGHBOURS = 16
# The balls that count are the smaller ones, since the clusters are there.
COUNTED_SHARE = 0.75
# The search starts from each factor's standard deviation. It doubles or halves one so many times at a step.
STEPS = (4, 2, 1)
MOST_DOUBLINGS = 16
# Each doubling between two factors must lower the mean log volume by this. Near the optimum, the milder scale is safer.
# benchmarks/products.py scores this constant and the share above.
GAIN_PER_DOUBLING = 0.1
# A line's deviation leaves out the values beyond this multiple of the distance that holds most of them.
MOST_VALUES = 0.9
OUTLYING = 100
# No length is shorter than this share of its factor's natural unit.
SHORTEST_LENGTH = 10 * MIN_BANDWIDTH
# If piles hold this share of the rows, they are the data, as with a few stations.
MOSTLY_PILES = 0.9

Doublings = tuple[int, ...]


def choose_scale(sample: Sample, given: Lengths | None) -> Array:
    """Return the scale that the caller gave, checked, or else the one that is found."""
    spreads = sample.unitless()[0].factor_spreads()
    if len(sample.points) >= FEWEST_OBSERVATIONS and (is_constant := spreads < SAME_POINT**2).any():
        raise ValueError(f"factor {is_constant.argmax() + 1} of {sample.space} is the same in every row; leave it out")
    return find_scale(sample) if given is None else sample.space.as_scale(given)


def find_scale(sample: Sample) -> Lengths:
    """Return a length for each factor, in the caller's units, such that all count as equally far. The first is 1."""
    space = sample.space
    if len(space.factors) == 1 or len(sample.points) < FEWEST_OBSERVATIONS:
        return space.natural_units(sample.points)
    sample, units = sample.unitless()
    deviations = _deviations(sample)

    def scale_after(doublings: Doublings) -> Array:
        lengths = deviations * np.exp2(doublings)
        return np.maximum(lengths / lengths.max(), SHORTEST_LENGTH)

    unchanged = (0,) * len(units)
    points = _without_piles(space, _draws(sample, scale_after(unchanged)))

    @cache
    def criterion(doublings: Doublings) -> float:
        penalty = GAIN_PER_DOUBLING * np.ptp(doublings)
        return _mean_log_volume(space, points, scale_after(doublings)) + penalty

    scale = scale_after(_descend(criterion, unchanged) if len(points) > 2 * NEIGHBOURS else unchanged) * units
    return scale / scale[0]


def _deviations(sample: Sample) -> Array:
    """Return the standard deviation along one axis of each factor. A wild value on a line does not count."""
    values = sample.points[:, ~sample.space.direction_columns]
    offsets = np.abs(values - np.median(values, axis=0))
    usual = np.quantile(offsets, MOST_VALUES, axis=0)
    is_usual = ((offsets <= OUTLYING * usual) | (usual == 0)).all(axis=1)
    return np.sqrt(sample.part(is_usual).factor_spreads() / [factor.q for factor in sample.space.factors])


def _draws(sample: Sample, scale: Array) -> Array:
    stretched, _ = sample.thinned(MOST_POINTS).stretched(scale)
    points = observe(stretched).points
    points = points[np.argsort(points @ generic_direction(points.shape[1]))]
    return stretched.space.outward(points[np.random.default_rng(0).permutation(len(points))[:MOST_DRAWS]])


def _without_piles(space: Space, points: Array) -> Array:
    """Leave out rows that share a factor's value with many, as a default depth. Their balls could shrink for ever."""
    is_kept = np.ones(len(points), bool)
    for block in space.blocks:
        _, value_of_point = find_duplicates(points[:, block])
        is_kept &= np.bincount(value_of_point)[value_of_point] <= NEIGHBOURS / 2
    return points[is_kept] if is_kept.mean() > 1 - MOSTLY_PILES else points


def _mean_log_volume(space: Space, points: Array, scale: Array) -> float:
    space, _ = space.stretched(scale, points)
    points = space.inward(points)
    neighbours = EuclideanSearch(points[local_order(points)], space).around_own(NEIGHBOURS)
    rms_distances = np.maximum(np.sqrt(np.mean(neighbours.distances**2, axis=1, dtype=float)), SAME_POINT)
    # The mean square distance in an even ball of radius r is r^2 q / (q + 2).
    radii = np.sort(rms_distances)[: math.ceil(COUNTED_SHARE * len(points))] * np.sqrt((space.q + 2) / space.q)
    log_stretch_of_volume = np.log(space.stretches) @ [factor.q for factor in space.factors]
    return float(space.log_ball_measure(radii).mean() - log_stretch_of_volume)


def _descend(criterion: Callable[[Doublings], float], best: Doublings) -> Doublings:
    """Change one factor at a time while that helps. Whole doublings leave rounding errors no say in the outcome."""
    count = len(best)
    for step in STEPS:
        moves = step * np.vstack([np.eye(count, dtype=int), -np.eye(count, dtype=int)])
        while True:
            tried = [tuple((moved - moved.max()).tolist()) for moved in best + moves if np.ptp(moved) <= MOST_DOUBLINGS]
            if criterion(better := min([best, *tried], key=criterion)) >= criterion(best):
                break
            best = better
    return best
