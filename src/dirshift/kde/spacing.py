"""Nearest-neighbour distances, and the grid that rounded data lies on. No bandwidth should fall far below them."""

import numpy as np

from .._base.checks import Array
from ..neighbours import nearest
from ..spaces import Lengths
from ..sphere import norm
from .sample import Sample

# Of the unit sphere. A missing neighbour counts as at least this far.
DIAMETER = 2.0
# A weight that exceeds one row's by this factor is that of several rows.
SEVERAL_ROWS = 1.000001
# Duplicates matter if the points that have some hold this share of the weight.
MIN_DUPLICATED_SHARE = 0.02
# On a grid, a point's two nearest neighbours are equally far, to within this factor.
EQUALLY_FAR = 1.001
# The minimum share and number of the duplicated points that lie on a grid, for data to count as rounded.
MIN_SHARE_ON_GRID = 0.25
MIN_ON_GRID = 3
# Meridians converge, so the grid's spacing is a high quantile of the nearest-neighbour distances.
SPACING_QUANTILE = 0.9


def neighbour_distances(points: Array, count: int = 1) -> Array:
    """Return each point's distances to its nearest other points: shape (n, count)."""
    distances = nearest(points, points, min(count + 1, len(points))).distances
    distances = np.pad(distances, [(0, 0), (0, count + 1 - distances.shape[1])], constant_values=np.inf)
    return np.minimum(distances[:, 1:], max(DIAMETER, float(norm(np.ptp(points, axis=0)))))


def has_duplicates(sample: Sample) -> Array:
    """Mark the points that stand for several rows."""
    return sample.weights**2 > SEVERAL_ROWS * sample.squared_weights


def rounding_spacing(sample: Sample) -> Lengths:
    """Return the spacing of the grid that each factor was rounded to, or 0 if that makes few duplicates."""
    return sample.space.by_factor([_rounding_spacing(marginal) for marginal in sample.marginals()])


def _rounding_spacing(sample: Sample) -> float:
    duplicated = has_duplicates(sample)
    if not sample.space.is_low_dimensional or sample.weights[duplicated].sum() < MIN_DUPLICATED_SHARE:
        return 0.0
    first_gap, second_gap = neighbour_distances(sample.points, 2)[duplicated].T
    on_grid = second_gap < EQUALLY_FAR * first_gap
    if on_grid.sum() < MIN_ON_GRID or on_grid.mean() <= MIN_SHARE_ON_GRID:
        return 0.0
    return float(np.quantile(first_gap[on_grid], SPACING_QUANTILE))
