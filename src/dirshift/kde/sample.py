"""Data in the form that the algorithms take: distinct points in a fixed order, with weights."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_weights
from ..neighbours import find_duplicates
from ..spaces import Lengths, Space
from ..spaces.choosing import declared_space, rows_and_space
from ..sphere import dot, squared_norm

# The largest ratio of a point's inclusion probability to its proportional one. A negligible weight is not worth a draw.
MAX_OVERSAMPLING = 1000
# The number of heaviest points that are always kept, so that one overwhelming weight still leaves a sample.
ALWAYS_KEPT = 10
# Weights that differ by less than this share count as equal.
EQUAL_WEIGHTS = 1e-9


class Sample(NamedTuple):
    """Distinct points of positive weight, in an order that does not depend on that of the rows."""

    space: Space
    points: Array
    weights: Array  # add up to 1
    squared_weights: Array  # the sum of the squared weights of each point's rows

    @property
    def effective_size(self) -> float:
        """Kish's effective sample size, which is the n of the formulas: (sum w)^2 / sum w^2 over the rows."""
        return float(1 / self.squared_weights.sum())

    def aligned(self) -> Array:
        """Return the points in a form whose mean has a meaning."""
        return self.space.aligned(self.points, self.weights)

    def spread(self) -> float:
        """Return the total variance. On a sphere it is 1 - R^2, for the mean resultant length R."""
        points = self.aligned()
        offsets = points - np.einsum("i,ij->j", self.weights, points)
        return min(self.space.diameter**2 / 4, float(dot(self.weights, squared_norm(offsets))))

    def stretched(self, lengths: Lengths, name: str = "bandwidth") -> tuple["Sample", float]:
        """Return the sample in the coordinates in which these lengths are all equal, and their length there."""
        points = self.space.outward(self.points)
        space, length = self.space.stretched(lengths, points, name)
        return self._replace(space=space, points=space.inward(points)), length

    def unitless(self) -> tuple["Sample", Lengths]:
        """Return an unstretched sample in its `natural_units`, and those units. Selectors are then scale invariant."""
        return self._replace(points=self.space.unitless(self.points)), self.space.natural_units(self.points)

    def factor_spreads(self) -> Lengths:
        """Return the `spread` within each factor of an unstretched sample."""
        parts = zip(self.space.factors, self.space.blocks, strict=True)
        return self.space.by_factor([self._replace(space=f, points=self.points[:, own]).spread() for f, own in parts])

    def marginals(self) -> list["Sample"]:
        """Return the sample of each factor alone, in the caller's units."""
        if self.space.factors == (self.space,):
            return [self]
        all_points = self.space.outward(self.points)
        samples = []
        for factor, block in zip(self.space.factors, self.space.blocks, strict=True):
            points = all_points[:, block]
            distinct, merged = find_duplicates(points, sort_by=factor.unitless(points))
            weights = np.bincount(merged, self.weights)
            samples.append(Sample(factor, points[distinct], weights, np.bincount(merged, self.squared_weights)))
        return samples

    def part(self, which: Array) -> "Sample":
        """Return some of the points as a sample of their own."""
        weights = self.weights[which]
        total = weights.sum()
        return Sample(self.space, self.points[which], weights / total, self.squared_weights[which] / total / total)

    def thinned(self, count: int) -> "Sample":
        """Return a repeatable random subsample of about `count` points, weighted to stand for the whole."""
        n = len(self.points)
        if n <= count:
            return self
        rng = np.random.default_rng(0)
        if np.ptp(self.weights) <= EQUAL_WEIGHTS * self.weights.max():
            probabilities = np.full(n, count / n)
            kept = np.sort(rng.choice(n, count, replace=False))
        else:
            probabilities = _inclusion_probabilities(self.weights, count)
            kept = np.flatnonzero(rng.random(n) < probabilities)
        # Horvitz and Thompson's weights. A point that was drawn by chance is one observation, whatever its rows.
        weights = self.weights[kept] / probabilities[kept]
        squared_weights = np.where(probabilities[kept] < 1, weights**2, self.squared_weights[kept])
        total = weights.sum()
        return Sample(self.space, self.points[kept], weights / total, squared_weights / total**2)


def _inclusion_probabilities(weights: Array, count: int) -> Array:
    """Return the probabilities for `count` draws: 1 for the heaviest points, and otherwise proportional to weight."""
    descending = np.sort(weights)[::-1]
    weight_from_here_on = np.cumsum(descending[::-1])[::-1]
    # If the i heaviest points are certain, this factor spreads the other count - i draws over the rest.
    factors = (count - np.arange(count)) / weight_from_here_on[:count]
    certain = np.argmax(factors * descending[:count] <= 1)
    probabilities = np.minimum(min(factors[certain], MAX_OVERSAMPLING * count) * weights, 1.0)
    probabilities[np.argsort(-weights, kind="stable")[:ALWAYS_KEPT]] = 1.0
    return probabilities


class Rows(NamedTuple):
    """The caller's rows, and the sample that they make."""

    points: Array  # distinct, including those of no weight
    point_of_row: Array  # row i is `points[point_of_row[i]]`
    in_sample: Array  # which of `points` have some weight
    has_weight: Array  # which rows have
    sample: Sample

    def stretched(self, lengths: Lengths, name: str) -> "Rows":
        """Return the rows in the coordinates of `Sample.stretched`."""
        sample, _ = self.sample.stretched(lengths, name)
        return self._replace(points=sample.space.inward(self.sample.space.outward(self.points)), sample=sample)

    def first_rows(self) -> Array:
        """Return the first row that has some weight at each point of the sample."""
        count = len(self.point_of_row)
        first = np.full(len(self.points), count)
        np.minimum.at(first, self.point_of_row[self.has_weight], np.flatnonzero(self.has_weight))
        return first[self.in_sample]


class Data(NamedTuple):
    """The caller's rows, checked but not copied. They keep their lengths and their precision."""

    vectors: Array
    weights: Array
    space: Space


def as_data(
    X: ArrayLike,
    sample_weight: ArrayLike | None = None,
    axial: bool = False,
    normalize: bool = False,
    space: Space | None = None,
) -> Data:
    """Check the caller's data, and choose its space."""
    vectors, space = rows_and_space(X, space, bool(axial), normalize)
    return Data(vectors, weights_of(X, sample_weight, len(vectors)), space)


def weights_of(X: Any, sample_weight: ArrayLike | None, n: int) -> Array:
    """Return the checked weights of n rows: those given, or else a catalogue's own, or else equal ones."""
    if sample_weight is None and declared_space(X) is not None:
        sample_weight = getattr(X, "weights", None)
    return as_weights(sample_weight, n)


def prepare(
    X: ArrayLike,
    sample_weight: ArrayLike | None = None,
    axial: bool = False,
    normalize: bool = False,
    space: Space | None = None,
) -> Rows:
    """Check the caller's data, choose its space, and merge its duplicates."""
    vectors, row_weights, space = as_data(X, sample_weight, axial, normalize, space)
    row_weights /= row_weights.sum()
    row_points = space.canonical(space.as_points(vectors, has_any_length=normalize))
    distinct, point_of_row = find_duplicates(row_points, sort_by=space.unitless(row_points, row_weights > 0))
    points = np.take(row_points, distinct, axis=0)
    weights = np.bincount(point_of_row, row_weights)
    squared_weights = np.bincount(point_of_row, row_weights**2)
    in_sample = weights > 0
    kept = slice(None) if in_sample.all() else in_sample  # a slice makes no copy
    sample = Sample(space, points[kept], weights[kept], squared_weights[kept])
    return Rows(points, point_of_row, in_sample, row_weights > 0, sample)


def sample_on_sphere(X: ArrayLike, sample_weight: ArrayLike | None = None) -> Sample:
    """Return the sample for the paper's own iteration. A catalogue may declare a space that it cannot take."""
    sample = prepare(X, sample_weight).sample
    if not sample.space.is_unit_sphere:
        raise ValueError(f"X must lie on one sphere, not on {sample.space.description}; use DirectionalMeanShift")
    return sample
