"""The window test: a slab across the valley between two components holds fewer observations than one through either.

A window spans the whole border, so it finds broad, shallow dips that no ball can. Related tests are those of
ISO-SPLIT (Magland and Barnett 2015) and of Hennig (2010).
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import map_in_threads
from ..sphere import norm
from .cluster_tree import ClusterTree
from .density import Density
from .poisson import log_false_rate
from .tuning import Tuning

# Positions along the axis run from 0, at the mean of side 0, to 1, at that of side 1.
VALLEY_POSITIONS = (0.4, 0.5, 0.6)
MIDDLE_HALF = 0.25
# A mean needs so many observations.
FEWEST_ON_A_SIDE = 3
# Below this size of a side, a test spends its time in Python, which threads cannot share.
WORTH_A_THREAD = 500
# The limit from the local densities is raised by this many standard errors of the log of the valley's count.
CONTRAST_NOISE = 0.5
SADDLE_UNCERTAINTY = 0.7  # as a share of the local radius
NO_EVIDENCE = np.zeros(2)


class Neighbourhood(NamedTuple):
    """The observations nearest to a saddle, nearest first."""

    offsets: Array  # in the tangent space at the saddle
    is_on_side: Array  # (observations, 2)
    is_foreign: Array  # above the saddle, but in a third component
    summands: Array  # (observations, 3): 1, the weight, and the log of the radius


def window_test(density: Density, tree: ClusterTree, dimensions: Array, tuning: Tuning) -> Array:
    """Return the smallest `log_false_rate` of each side of each saddle: shape (saddles, 2).

    Only the saddles between the largest components are tested, in neighbourhoods that halve in size.
    """
    saddles = tree.saddles
    n = len(density.points)
    # Smoothed radii would understate the contrast in a narrow valley.
    radii = density.neighbours.distances[:, : tuning.density_neighbours // 2][:, -1] * density.stretches
    summands = np.column_stack([np.ones(n), density.weights, np.log(radii)])
    best = np.zeros(saddles.sizes.shape)

    def test(saddle: int) -> None:
        larger, smaller = saddles.sizes[saddle].tolist()
        # The neighbourhood spans both sides, unless the larger is the whole background.
        spanned = larger if larger <= tuning.window_neighbourhood * smaller else smaller
        size = min(tuning.window_neighbourhood * spanned, n)
        whole = _neighbourhood(density, tree, saddle, size, summands)
        at_saddle = summands[tree.ends[saddles.edges[saddle]]].mean(axis=0)
        while size >= tuning.graph_neighbours:
            part = Neighbourhood(*(column[:size] for column in whole))
            best[saddle] = np.minimum(best[saddle], _test(part, at_saddle, dimensions[saddle], density, tuning))
            size //= 2

    largest_first = np.argsort(-saddles.sizes[:, 1], kind="stable")[: tuning.max_window_tests]
    is_long = saddles.sizes[largest_first, 1] >= WORTH_A_THREAD
    map_in_threads(test, largest_first[is_long].tolist())
    for saddle in largest_first[~is_long]:
        test(saddle)
    return best


def _neighbourhood(density: Density, tree: ClusterTree, saddle: int, size: int, summands: Array) -> Neighbourhood:
    space, saddles = density.space, tree.saddles
    point = saddles.points[saddle]
    nearest = density.search.around(point[None], size).indices[0]
    places = tree.positions[nearest, None] - saddles.starts[saddle]
    is_on_side = (places >= 0) & (places < saddles.sizes[saddle])
    offsets = space.tangent_offsets(point, np.take(density.points, nearest, axis=0))
    is_foreign = (density.radii[nearest] < saddles.radii[saddle]) & ~is_on_side.any(axis=1)
    return Neighbourhood(offsets, is_on_side, is_foreign, np.take(summands, nearest, axis=0))


def _test(neighbourhood: Neighbourhood, at_saddle: Array, dimension: float, density: Density, tuning: Tuning) -> Array:
    """Compare cylinders that are parallel to the line through the two sides' means, and have one radius."""
    offsets, is_on_side, is_foreign, summands = neighbourhood
    side_sizes = is_on_side.sum(axis=0)
    if side_sizes.min() < FEWEST_ON_A_SIDE:
        return NO_EVIDENCE
    means = is_on_side.T @ offsets / side_sizes[:, None]
    length = max(norm(means[1] - means[0]), np.finfo(float).tiny ** 0.25)
    axis = (means[1] - means[0]) / length
    along = (offsets - means[0]) @ axis / length
    bend = (means[0] - (means[0] @ axis) * axis) / length  # from the saddle to the line
    # A saddle is located only to within the spacing of the observations, which is wide in many dimensions.
    uncertainty = SADDLE_UNCERTAINTY * np.exp(at_saddle[2]) / length
    if norm(bend) > np.hypot(tuning.max_bend, uncertainty):  # the straight line is then no path along the ridge
        return NO_EVIDENCE
    across = (offsets - np.outer(offsets @ axis, axis)) / length
    from_saddle, from_line = norm(across), norm(across - bend)

    # A window no wider than the valley cannot count a branch or a corner as a peak.
    in_middle = np.abs(along - 0.5) < MIDDLE_HALF
    span = np.quantile(from_saddle[in_middle], tuning.window_coverage) if in_middle.any() else np.inf
    radius = max(span, tuning.max_bend)
    widths = np.array(tuning.window_widths)
    valleys = _sums(along, summands, np.minimum(from_saddle, from_line) <= radius, VALLEY_POSITIONS, widths)
    crests = _sums(along, summands, (from_line <= radius) & ~is_foreign, (0.0, 1.0), widths)
    # A valley also counts one observation at the saddle, as a ball counts the one on its rim.
    return _compare(valleys + at_saddle, crests, dimension, density.efficiency, tuning)


def _sums(along: Array, summands: Array, is_inside: Array, positions: tuple[float, ...], widths: Array) -> Array:
    """Return the sums in the window of each position and width: shape (positions, widths, 3)."""
    limits = np.add.outer(positions, np.outer(widths, [-0.5, 0.5]))
    edges = np.unique(limits)
    inside = np.flatnonzero(is_inside & (along > edges[0]) & (along < edges[-1]))
    bins = np.searchsorted(edges, along[inside])
    totals = np.cumsum([np.bincount(bins, column, len(edges)) for column in summands[inside].T], axis=1).T
    starts, stops = np.moveaxis(np.searchsorted(edges, limits), 2, 0)
    return totals[stops] - totals[starts]


def _compare(valleys: Array, crests: Array, dimension: float, efficiency: float, tuning: Tuning) -> Array:
    """Return each side's smallest rate, over its own windows and all those of the valley."""
    widths = np.array(tuning.window_widths)
    low_counts, low_weights, low_radii = valleys.reshape(-1, 3).T
    high_counts, high_weights, high_radii = np.moveaxis(crests, 2, 0)[..., None]
    with np.errstate(divide="ignore"):
        log_ratios = np.log(high_weights / widths[:, None]) - np.log(low_weights / np.tile(widths, len(valleys)))
    high_counts = np.maximum(high_counts, 1)

    # Where the valley has observations enough to tell, their own density must be low. A narrow support is no dip.
    contrasts = dimension * (low_radii / low_counts - high_radii / high_counts)
    limits = tuning.contrast_allowance * contrasts + CONTRAST_NOISE / np.sqrt(low_counts)
    log_ratios = np.where(low_counts >= tuning.contrast_count, np.minimum(log_ratios, limits), log_ratios)
    overdispersion = 1 + tuning.window_error**2 * low_counts
    return log_false_rate(low_counts, high_counts, log_ratios, efficiency / overdispersion).min(axis=(1, 2))
