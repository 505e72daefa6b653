"""The gaps between points, and the grid that rounded data lies on. No bandwidth should fall far below them."""

import numpy as np

from .._base.checks import Array
from ..neighbours import nearest
from ..spaces import Lengths
from ..sphere import dot, norm
from .sample import Sample

# Of the unit sphere. A neighbour that is lacking counts as at least this far.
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
# The next row of a grid is sought among so many neighbours, of so many of the heaviest points.
NEIGHBOURS_ACROSS_ROWS = 32
SURVEYED_POINTS = 200
# Two steps cross if the cosine of their angle is below this.
CROSSING_COSINE = 0.5


def neighbour_gaps(points: Array, count: int = 1) -> Array:
    """Return each point's distances to its nearest other points: shape (n, count)."""
    distances = nearest(points, points, min(count + 1, len(points))).distances
    distances = np.pad(distances, [(0, 0), (0, count + 1 - distances.shape[1])], constant_values=np.inf)
    return np.minimum(distances[:, 1:], max(DIAMETER, float(norm(np.ptp(points, axis=0)))))


def is_tied(sample: Sample) -> Array:
    """Mark the points that stand for several rows."""
    return sample.weights**2 > SEVERAL_ROWS * sample.squared_weights


def rounding_spacing(sample: Sample) -> Lengths:
    """Return the spacing of the grid that each factor was rounded to, or 0 if that causes few ties."""
    return sample.space.by_factor([_rounding_spacing(marginal) for marginal in sample.marginals()])


def _rounding_spacing(sample: Sample) -> float:
    tied = is_tied(sample)
    if not sample.space.is_low_dimensional or sample.weights[tied].sum() < SMALLEST_TIED_SHARE:
        return 0.0
    first_gap, second_gap = neighbour_gaps(sample.points, 2)[tied].T
    on_grid = second_gap < EQUALLY_FAR * first_gap
    if on_grid.sum() < FEWEST_ON_GRID or on_grid.mean() <= SMALLEST_SHARE_ON_GRID:
        return 0.0
    return float(np.quantile(first_gap[on_grid], SPACING_QUANTILE))


def cell_size(sample: Sample) -> Lengths:
    """Return the longer side of a cell of the grid that each factor was rounded to, or 0 if that causes few ties."""
    return sample.space.by_factor([_cell_size(marginal) for marginal in sample.marginals()])


def _cell_size(sample: Sample) -> float:
    """Far from the equator, the rows of a grid in degrees lie much farther apart than the points within a row."""
    shorter_side = _rounding_spacing(sample)
    if not shorter_side:
        return 0.0
    points = sample.points
    heaviest = points[np.argsort(-sample.weights, kind="stable")[:SURVEYED_POINTS]]
    neighbours, distances = nearest(points, heaviest, min(NEIGHBOURS_ACROSS_ROWS + 1, len(points)))
    steps = sample.space.tangent_projection(heaviest[:, None], points[neighbours[:, 1:]])
    lengths = distances[:, 1:]
    cosines = np.abs(dot(steps, steps[:, :1])) / (lengths * lengths[:, :1])
    crosses = (cosines < CROSSING_COSINE) & (sample.space.q > 1)
    if not crosses.any():
        return shorter_side
    steps_across = np.where(crosses, lengths, np.inf).min(axis=1)
    return max(shorter_side, float(np.median(steps_across[crosses.any(axis=1)])))
