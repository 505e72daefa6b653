"""The step that each factor was rounded to.

Rounding shows as heavy ties at equal distances. Precision may differ between rows, and a change of unit makes the
steps a little unequal. So the step is the coarsest at which some number of the heaviest places are evenly spaced.
"""

import numpy as np

from .._base.checks import Array
from ..neighbours import EuclideanSearch
from ..spaces import Space
from ..sphere import dot, norm
from .sample import Sample
from .spacing import MIN_DUPLICATED_SHARE, has_duplicates

# The variance of a rounding error, in squared steps.
ROUNDING_VARIANCE = 1 / 12
# The heaviest places are tried in numbers from the first of these, growing by the second as a factor.
FEWEST_PLACES = 5
GROWTH = 1.4
# Of those, so many are examined, each with so many neighbours.
EXAMINED_PLACES = 200
NEIGHBOURS = 32
# Two steps count as equal within this share of their length.
TOLERANCE = 0.15
# On a grid, this share of the places lies midway between two others. All but the two ends of five do.
REGULAR_SHARE = 0.6
# Most cells of a fine grid are empty. It shows in a smaller share of all places, whose steps are exactly equal.
EXACT_TOLERANCE = 1e-3
EXACT_SHARE = 0.1
# Tight groups fill too few cells for that. It is enough that so many places all have a neighbour exactly one step away.
FEWEST_IN_PAIRS = 4
# Two steps cross if the cosine of their angle is below this.
CROSSING_COSINE = 0.5


def rounding_step(marginal: Sample) -> float:
    """Return the longer side of a cell of the grid that one factor lies on, or 0 if ties show no grid."""
    is_tied = has_duplicates(marginal)
    if not marginal.space.is_low_dimensional or marginal.weights[is_tied].sum() < MIN_DUPLICATED_SHARE:
        return 0.0
    counts = row_counts(marginal)
    places = marginal.points[np.argsort(-counts, kind="stable")]
    sizes = FEWEST_PLACES * GROWTH ** np.arange(np.log(len(places)) / np.log(GROWTH))
    sizes = sizes[sizes <= is_tied.sum()].astype(int)
    steps = [_step_between(marginal.space, places[:size], TOLERANCE, REGULAR_SHARE) for size in sizes]
    if len(places) >= FEWEST_PLACES:
        steps.append(_step_between(marginal.space, places, EXACT_TOLERANCE, EXACT_SHARE))
    return max(steps, default=0.0) or _common_gap(marginal.space, places[: is_tied.sum()])


def _common_gap(space: Space, places: Array) -> float:
    """Return the distance of most places from their nearest neighbours, if there is one such, and otherwise 0."""
    if len(places) < FEWEST_IN_PAIRS:
        return 0.0
    nearest = EuclideanSearch(places, space, dtype=np.float64).around_own(1).indices[:, 0]
    gaps = space.distance(places, places[nearest])
    gap = np.median(gaps)
    is_common = np.abs(gaps - gap) < EXACT_TOLERANCE * gap
    return float(gap) if is_common.sum() >= max(FEWEST_IN_PAIRS, REGULAR_SHARE * len(places)) else 0.0


def row_counts(sample: Sample) -> Array:
    """Return Kish's number of rows at each point."""
    squared_weights = np.maximum(sample.squared_weights, np.finfo(float).tiny)
    return np.maximum(np.rint(sample.weights**2 / squared_weights), 1).astype(int)


def _step_between(space: Space, places: Array, tolerance: float, min_share: float) -> float:
    """Return the step, if the places are evenly spaced, and otherwise 0."""
    examined = np.arange(min(EXAMINED_PLACES, len(places)))
    search = EuclideanSearch(places, space, dtype=np.float64)
    nearest = search.around_own(min(NEIGHBOURS, len(places) - 1), examined).indices
    steps = space.tangent_offsets(places[examined, None], places[nearest])
    lengths = norm(steps)
    shortest = lengths[:, :1]
    is_midway = (norm(steps + steps[:, :1]) < tolerance * shortest).any(axis=1)
    if is_midway.mean() < min_share or is_midway.sum() < FEWEST_PLACES - 2:
        return 0.0
    # Far from the equator, the rows of a grid in degrees lie much farther apart than the places within a row.
    crosses = np.abs(dot(steps, steps[:, :1])) < CROSSING_COSINE * lengths * shortest
    steps_across = np.where(crosses, lengths, np.inf).min(axis=1)
    longer_sides = np.where(crosses.any(axis=1), steps_across, shortest[:, 0])
    return float(np.median(longer_sides[is_midway]))
