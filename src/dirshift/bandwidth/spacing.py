"""The gaps between points, which no bandwidth should fall far below."""

import numpy as np

from .._base.checks import Array
from ..engines.neighbours import nearest
from ..kde.sample import Sample

DIAMETER = 2.0
# A weight that exceeds one row's by this factor is that of several rows.
SEVERAL_ROWS = 1.000001
# Ties matter if the tied points hold this share of the weight.
SMALLEST_TIED_SHARE = 0.02
# On a grid, a point's two nearest neighbours are equally far, to within this factor.
EQUALLY_FAR = 1.001
# Data counts as rounded if this share of the tied points, and at least so many, lie on a grid.
SMALLEST_SHARE_ON_GRID = 0.25
FEWEST_ON_GRID = 3
# Meridians converge, so the grid's spacing is a high quantile of the gaps.
SPACING_QUANTILE = 0.9


def neighbour_gaps(points: Array, count: int = 1) -> Array:
    """Return each point's distances to its nearest other points: shape (n, count)."""
    distances, _ = nearest(points, points, count + 1)
    return np.minimum(distances[:, 1:], DIAMETER)


def is_tied(sample: Sample) -> Array:
    """Mark the points that stand for several rows."""
    return sample.weights**2 > SEVERAL_ROWS * sample.squared_weights


def rounding_spacing(sample: Sample) -> float:
    """Return the spacing of the grid that the data was rounded to, or 0 if that causes few ties."""
    tied = is_tied(sample)
    if not sample.space.is_low_dimensional or sample.weights[tied].sum() < SMALLEST_TIED_SHARE:
        return 0.0
    first_gap, second_gap = neighbour_gaps(sample.points, 2)[tied].T
    on_grid = second_gap < EQUALLY_FAR * first_gap
    if on_grid.sum() < FEWEST_ON_GRID or on_grid.mean() <= SMALLEST_SHARE_ON_GRID:
        return 0.0
    return float(np.quantile(first_gap[on_grid], SPACING_QUANTILE))
