"""Likelihood and least-squares cross-validation (Hall, Watson and Cabrera 1987), for the von Mises kernel.

Duplicates would send both to h = 0, so those of one record are left out together. Duplicates that come from
rounding are separate observations: they stay in, and the search keeps above the spacing of the grid.
"""

import math
from collections.abc import Callable

import numpy as np

from .. import vmf
from .._base.checks import Array
from ..engines import make_engine
from ..kde.sample import Sample
from ..kde.spacing import has_duplicates, neighbour_distances, rounding_spacing
from ..kernels import VON_MISES, Kernel, profiles
from ..spaces import Kind, Lengths
from ..sphere import squared_norm
from .search import minimise, minimise_jointly, ordered_difference

# The sizes of the subsample. Rounded data keeps its duplicates only if it is not subsampled.
SUBSAMPLE = 15_000
SUBSAMPLE_IF_ROUNDED = 45_000
SUBSAMPLE_AT_HIGH_Q = 5_000
SUBSAMPLE_OF_PRODUCT = 8_000

# The search runs from a share of the smaller nearest-neighbour distances up to a multiple of the standard deviation.
DISTANCE_QUANTILE = 0.1
SHARE_OF_NEIGHBOUR_DISTANCE = 0.25
SHARE_OF_DEVIATION_AT_HIGH_Q = 1 / 300  # where all nearest-neighbour distances are alike
MAX_DEVIATIONS = 4
MIN_SEARCHED_BANDWIDTH = 1e-8
# Below this share of a grid's spacing, the estimate shows the grid.
SHARE_OF_GRID_SPACING = 0.7

# The convolved kernel is tabulated from r = 0 to TABLE_END + 4 q, beyond which it is negligible.
TABLE_SIZE = 8193
TABLE_END = 60

Criterion = Callable[[Sample, float, bool], float]


def _leave_one_out_log_density(sample: Sample, h: float, keep_duplicates: bool) -> Array:
    """Return the log density at each point, as estimated without that point or its images."""
    space = sample.space
    engine = make_engine(space, sample.points, sample.weights, VON_MISES, h)
    log_sums = engine.sums(sample.points, order=0, skip_self=True).log_value
    # With duplicates kept, only one of a point's rows is left out.
    is_partial = keep_duplicates & has_duplicates(sample)
    left_out = np.where(is_partial, sample.squared_weights / sample.weights, sample.weights)
    with np.errstate(divide="ignore"):
        for image in space.images(sample.points)[1:]:
            # On a sphere it is the farthest of all points, so taking it out afterwards loses no digits.
            log_term = np.log(left_out / space.image_count) - squared_norm(image - sample.points) / (2 * h**2)
            log_sums += np.log1p(-np.minimum(np.exp(log_term - log_sums), 1 - np.finfo(float).resolution))
        log_sums = np.logaddexp(log_sums, np.log((sample.weights - left_out) / space.image_count))
    remaining_weight = np.maximum(1 - left_out, np.finfo(float).epsneg)
    return log_sums + VON_MISES.log_normaliser(space, h) - np.log(remaining_weight)


def likelihood_criterion(sample: Sample, h: float, keep_duplicates: bool) -> float:
    """Return minus the mean leave-one-out log density."""
    return -float(sample.weights @ _leave_one_out_log_density(sample, h, keep_duplicates))


def _log_integrated_square(sample: Sample, h: float) -> float:
    """Return the logarithm of the integral of the squared estimate.

    Two kernels at X and Y multiply to a vMF of concentration |X + Y| / h^2, whose integral is known. As a function
    of their distance, that is close to a von Mises kernel of bandwidth h sqrt(2), so the same engines can sum it.
    """
    space = sample.space
    kappa = h**-2
    r = np.linspace(0, min(kappa, TABLE_END + 4 * space.q), TABLE_SIZE)
    midpoint_length = np.sqrt(np.maximum(1 - r / kappa, 0))  # |X + Y| / 2
    log_integrals = -vmf.log_peak(space.q, 2 * kappa * midpoint_length) - 2 * r / (1 + midpoint_length)
    table = np.append(1 / r[1], log_integrals - log_integrals[0])
    convolved = Kernel("convolved", profiles.tabulated, is_interpolable=True, table=table)
    engine = make_engine(space, sample.points, sample.weights, convolved, h * math.sqrt(2))
    overlap = sample.weights @ engine.sums(sample.points, order=0).value
    return math.log(overlap) + log_integrals[0] + 2 * VON_MISES.log_normaliser(space, h)


def least_squares_criterion(sample: Sample, h: float, keep_duplicates: bool) -> float:
    """Return a number with the same minimum as the integral of f^2, less twice the mean leave-one-out density."""
    log_densities = _leave_one_out_log_density(sample, h, keep_duplicates)
    log_cross_term = np.logaddexp.reduce(log_densities + np.log(2 * sample.weights))
    return ordered_difference(_log_integrated_square(sample, h), log_cross_term)


def _search_range(sample: Sample, grid_spacing: float) -> tuple[float, float]:
    deviation = math.sqrt(sample.spread())
    if sample.space.is_low_dimensional:
        finest = SHARE_OF_NEIGHBOUR_DISTANCE * np.quantile(neighbour_distances(sample.points), DISTANCE_QUANTILE)
    else:
        finest = SHARE_OF_DEVIATION_AT_HIGH_Q * deviation
    low = max(SHARE_OF_GRID_SPACING * grid_spacing, finest, MIN_SEARCHED_BANDWIDTH)
    high = min(sample.space.diameter, max(MAX_DEVIATIONS * deviation, 2 * grid_spacing, 2 * MIN_SEARCHED_BANDWIDTH))
    return min(low, high / 2), high


def _select(sample: Sample, criterion: Criterion, name: str) -> float:
    grid_spacing = rounding_spacing(sample)
    if sample.space.is_low_dimensional:
        subsample = sample.thinned(SUBSAMPLE_IF_ROUNDED if grid_spacing else SUBSAMPLE)
    else:
        subsample = sample.thinned(SUBSAMPLE_AT_HIGH_Q)
    keep_duplicates = grid_spacing > 0 and subsample is sample
    low, high = _search_range(subsample, grid_spacing)
    h = minimise(lambda h: criterion(subsample, h, keep_duplicates), low, high, name, widest_minimum=keep_duplicates)
    return float(_for_whole_sample(h, sample, subsample, grid_spacing))


def _select_jointly(sample: Sample) -> Array:
    """Duplicates in one factor would send its h to 0, so each factor has the range of its own marginal."""
    spacings = rounding_spacing(sample)
    subsample = sample.thinned(SUBSAMPLE_OF_PRODUCT)
    keep_duplicates = bool(spacings.all()) and subsample is sample
    low, high = np.transpose(list(map(_search_range, subsample.marginals(), spacings)))
    h = minimise_jointly(lambda h: likelihood_criterion(*subsample.stretched(h), keep_duplicates), low, high, "lcv")
    return _for_whole_sample(h, sample, subsample, spacings)


def _for_whole_sample(h: Lengths, sample: Sample, subsample: Sample, grid_spacing: Lengths) -> Lengths:
    """The best h falls with the number of independent points, as its power -1 / (q + 4)."""
    size_ratio = float(squared_norm(sample.weights) / squared_norm(subsample.weights))
    scaled = h * size_ratio ** (1 / (sample.space.q + 4))
    return np.maximum(scaled, np.minimum(SHARE_OF_GRID_SPACING * grid_spacing, h))


def select_by_likelihood(sample: Sample) -> Lengths:
    if sample.space.kind is Kind.PRODUCT:
        return _select_jointly(sample)
    return _select(sample, likelihood_criterion, "lcv")


def select_by_least_squares(sample: Sample) -> float:
    return _select(sample, least_squares_criterion, "lscv")
