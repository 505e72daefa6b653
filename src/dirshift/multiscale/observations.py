"""From a sample to independent observations, which is what the law of nearest-neighbour distances assumes.

Repeated rows are one observation. But ties that come from rounding are many, and are spread over their cells again.
Nothing here is random: a low-discrepancy sequence takes the place of random numbers.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import InputError, Option, warn
from ..kde.rounding import rounding_step, row_counts
from ..kde.sample import Sample
from ..neighbours import EuclideanSearch, find_duplicates, local_order
from ..spaces import Lengths, Space
from ..sphere import even_sequence, squared_norm

# Points this close differ only by floating-point error, as do longitudes 0 and 360.
SAME_POINT = 1e-13
# Noise with this standard deviation, in steps, leaves a ripple of 2 exp(-2 pi^2 sd^2) = 1.4% in the density.
DITHER = 0.5
# A tie with no other place within so many steps is a default value, and no part of the grid.
ADJACENT = 1.5
# A table counts as repeated if this share of its counts have a common factor, up to the largest given here.
# A larger factor comes from round numbers.
REPEATED_SHARE = 0.9
MOST_REPEATS = 20
# A few rows cannot make a cluster, however heavy they are. So no weight counts for more than the weight of this rank,
# or than this multiple of the median. The median leaves out the lightest rows, up to this share of the weight.
HEAVIEST_RANK = 8
HEAVIEST_MULTIPLE = 10
NEGLIGIBLE_SHARE = 0.01
# Rows lighter than this share of the typical weight, sum w^2 / sum w, would only crowd the neighbourhoods.
LIGHT_SHARE = 0.25
# With fewer, no observation has two neighbours.
FEWEST_OBSERVATIONS = 3


class Observations(NamedTuple):
    """Distinct points, with close ones together."""

    space: Space
    points: Array
    weights: Array  # with mean 1
    sources: Array  # the point of the sample that each one is; -1 if it was moved
    steps: Lengths  # that each factor was rounded to, or 0
    repeats: int  # the number of times that a rounded table was taken to be repeated


def observe(sample: Sample, given_steps: Lengths | None = None) -> Observations:
    """Merge copies, spread rounded rows over their cells, and even out the weights."""
    sample, sources = _without_near_copies(sample)
    _check_size(sample)
    space = sample.space
    steps = space.by_factor([rounding_step(own) for own in sample.marginals()]) if given_steps is None else given_steps
    points, weights = sample.points, sample.weights
    repeats = 1
    if np.any(steps):
        points, weights, sources, repeats = _spread(sample, np.atleast_1d(steps))
    elif np.ptp(weights) > 0:
        order = _invariant_order(sample)
        points, weights, sources = points[order], weights[order], sources[order]
    kept, weights = _evened(weights)
    order = local_order(points[kept])
    kept = kept[order]
    return Observations(space, points[kept], weights[order] / weights.mean(), sources[kept], steps, repeats)


def _check_size(sample: Sample) -> None:
    count = len(sample.points)
    if count < FEWEST_OBSERVATIONS:
        # scikit-learn's checks look for the words "1 sample".
        found = "1 distinct point (1 sample)" if count == 1 else f"{count} distinct points"
        raise InputError(
            f"the data has only {found}, too few to test for clusters; mean shift at a fixed ",
            Option("bandwidth"),
            " needs no test",
        )


def _without_near_copies(sample: Sample) -> tuple[Sample, Array]:
    """Merge the points that are all but equal, in the sample's own order. Return the first of each too."""
    representatives, groups = find_duplicates(sample.points, SAME_POINT)
    if len(representatives) == len(groups):
        return sample, np.arange(len(groups))
    firsts = np.sort(np.unique(groups, return_index=True)[1])
    weights = np.bincount(groups, sample.weights)[groups[firsts]]
    squared_weights = np.bincount(groups, sample.squared_weights)[groups[firsts]]
    return Sample(sample.space, sample.points[firsts], weights, squared_weights), firsts


def _invariant_order(sample: Sample) -> Array:
    """Sort the points by their distance from the mean, which no rotation changes."""
    points = sample.aligned()
    return np.argsort(squared_norm(points - np.einsum("i,ij->j", sample.weights, points)))


def _spread(sample: Sample, steps: Array) -> tuple[Array, Array, Array, int]:
    """Return an observation for each rounded row, moved by Gaussian noise. Also the weights, sources and repeats."""
    from scipy.special import ndtri

    space = sample.space
    counts = row_counts(sample)
    parts = zip(space.factors, space.blocks, steps, strict=True)
    coordinates = space.outward(sample.points)
    is_rounded = np.column_stack([_on_grid(factor, coordinates[:, own], counts, step) for factor, own, step in parts])
    # Rows that agree in a factor that was not rounded are copies.
    is_counted = is_rounded.all(axis=1)
    if (counts > 1).any() and (~is_rounded.any(axis=0) & (steps > 0)).any():
        warn(Option("rounding"), " has no effect: the tied places lie farther apart than that step")
    repeats = _repeats(counts[is_counted])
    copies = np.where(is_counted, np.maximum(counts // repeats, 1), 1)
    order = _invariant_order(sample)
    sources = np.repeat(order, copies[order])

    factors = space.factors
    normals = np.split(ndtri(even_sequence(len(sources), space.q)), np.cumsum([own.q for own in factors])[:-1], axis=1)
    moved = coordinates[sources]
    for factor, block, step, is_moved, noise in zip(factors, space.blocks, steps, is_rounded.T, normals, strict=True):
        which = is_moved[sources]
        bases = factor.tangent_basis(coordinates[:, block])[sources[which]]
        offsets = DITHER * step * np.einsum("mq,mqc->mc", noise[which], bases)
        moved[which, block] = factor.exp_map(moved[which, block], offsets)
    return space.inward(moved), (sample.weights / copies)[sources], np.full(len(moved), -1), repeats


def _on_grid(factor: Space, points: Array, counts: Array, step: float) -> Array:
    """Mark the points whose value in one factor is tied, and has another beside it."""
    if not step:
        return np.zeros(len(points), bool)
    distinct, place_of_point = find_duplicates(points, SAME_POINT * step)
    if len(distinct) == 1:
        return np.zeros(len(points), bool)
    gaps = EuclideanSearch(points[distinct], factor, dtype=np.float64).around_own(1).distances[:, 0]
    return ((np.bincount(place_of_point, counts) > 1) & (gaps <= ADJACENT * step))[place_of_point]


def _repeats(counts: Array) -> int:
    """Return the number of times that the table was repeated."""
    if not len(counts):
        return 1
    factors = range(1, int(np.quantile(counts, 1 - REPEATED_SHARE)) + 1)
    largest = max(factor for factor in factors if np.mean(counts % factor == 0) >= REPEATED_SHARE)
    return largest if largest <= MOST_REPEATS else 1


def _evened(weights: Array) -> tuple[Array, Array]:
    """Cap the heaviest weights, and thin the lightest as Horvitz and Thompson do. Return those kept, with weights."""
    if np.allclose(weights, weights[0], atol=0):
        return np.arange(len(weights)), np.ones(len(weights))
    ascending = np.sort(weights)
    ascending = np.minimum(ascending, ascending[-min(HEAVIEST_RANK, len(weights))])
    totals = np.cumsum(ascending)
    median = np.median(ascending[totals > NEGLIGIBLE_SHARE * totals[-1]])
    weights = np.minimum(weights / min(ascending[-1], HEAVIEST_MULTIPLE * median), 1.0)
    light = LIGHT_SHARE * np.sum(weights**2) / weights.sum()
    kept = np.flatnonzero(even_sequence(len(weights), 1)[:, 0] * light < weights)
    return kept, np.maximum(weights[kept], light)
