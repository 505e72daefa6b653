"""What the statistics share: their checked input, and the form of a test's result."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_boolean
from .._base.errors import InputError
from .._base.threads import blocks
from ..kde.sample import Sample, prepare, weights_of
from ..spaces import Sphere

# Fewer rows than this support no test.
FEWEST_ROWS = 3
# Resamples are drawn in batches of about so many numbers.
VALUES_PER_BATCH = 2**21

OF_STATISTICS = """
X : array_like of shape (n, q + 1)
    The data, as unit vectors. A catalogue from `read` brings its weights, and says whether it is axial.
Y : array_like of shape (m, q + 1)
    The second sample.
sample_weight : array_like of shape (n,), optional
    Relative weights of the rows. The sample size is then (sum w)^2 / sum w^2.
x_weight : array_like of shape (n,), optional
    Relative weights of the rows of X.
y_weight : array_like of shape (m,), optional
    Those of Y.
axial : bool
    Whether x and -x mean the same.
random_state : int, numpy.random.Generator or None
    The seed. The default makes results repeat exactly.
"""


class TestResult(NamedTuple):
    """The outcome of a test, as in SciPy.

    Attributes
    ----------
    statistic : float
        The test statistic.
    pvalue : float
        The probability of so large a statistic under the null hypothesis.
    """

    statistic: float
    pvalue: float


class Observed(NamedTuple):
    """The rows that have some weight, in an order that does not depend on the caller's."""

    space: Sphere
    X: Array
    weights: Array  # add up to 1
    sample: Sample  # their distinct points

    @property
    def n(self) -> float:
        return effective_size(self.weights)

    @property
    def is_weighted(self) -> bool:
        return self.n != len(self.X)


def effective_size(weights: Array) -> float:
    """Return Kish's sample size for weights that add up to 1. If they are equal, it is their number exactly."""
    return len(weights) if np.allclose(weights, weights[0], atol=0) else float(1 / (weights @ weights))


def observe(X: ArrayLike, weights: ArrayLike | None, axial: bool, fewest_rows: int = FEWEST_ROWS) -> Observed:
    """Check the caller's data."""
    rows = prepare(X, weights, as_boolean(axial, "axial"))
    space = rows.sample.space
    if not isinstance(space, Sphere):
        raise InputError(f"these statistics are for directions or axes on one sphere, not {space.description}")
    row_weights = weights_of(X, weights, len(rows.point_of_row))[rows.has_weight]
    point_of_row = rows.point_of_row[rows.has_weight]
    if len(point_of_row) < fewest_rows:
        raise InputError(f"this takes at least {fewest_rows} rows with some weight, not {len(point_of_row)}")
    order = np.lexsort((row_weights, point_of_row))
    return Observed(space, rows.points[point_of_row[order]], row_weights[order] / row_weights.sum(), rows.sample)


def observe_pair(
    X: ArrayLike, Y: ArrayLike, x_weight: ArrayLike | None, y_weight: ArrayLike | None, axial: bool
) -> tuple[Observed, Observed]:
    """Check two samples. Both are axial if either is."""
    first = observe(X, x_weight, axial)
    second = observe(Y, y_weight, first.space.axial)
    if first.space.q != second.space.q:
        raise InputError(f"X has {first.space.columns} columns, but Y has {second.space.columns}")
    return first if first.space == second.space else observe(X, x_weight, True), second


def batch_sizes(resamples: int, values_each: int) -> list[int]:
    return [len(range(resamples)[batch]) for batch in blocks(resamples, VALUES_PER_BATCH // values_each + 1)]


def doubled(X: Array) -> Array:
    """Return the points of the circle at twice the angles, which makes directions of axes (Krumbein 1939)."""
    cosines, sines = X.T
    return np.column_stack([cosines**2 - sines**2, 2 * cosines * sines])


def on_the_circle(data: Observed, test: str) -> Array:
    """Return directions on the circle, for a test that takes nothing else."""
    if data.space.q != 1:
        raise InputError(f"{test} is for the circle, not {data.space.description}; the default test works at any q")
    return doubled(data.X) if data.space.axial else data.X
