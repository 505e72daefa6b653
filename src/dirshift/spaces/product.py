"""Products of spheres and lines (Zhang and Chen, "Mode and ridge estimation in ... product spaces")."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MIN_BANDWIDTH, Array, as_bandwidth, as_positive
from ..sphere import TINY, norm
from .base import WILD_MULTIPLE, Kind, Lengths, Space
from .line import Line
from .product_balls import BallVolumes, ball_volumes


class Product(Space):
    """A product of spheres and lines. A point's columns are those of its factors, in order.

    Parameters
    ----------
    *factors : Sphere, Line or Product
        Any number, in any order.

    Examples
    --------
    >>> from dirshift.spaces import Sphere
    >>> Product(Sphere(2), Line()).columns  # x, y, z and a time
    4
    """

    kind = Kind.PRODUCT
    description = "a product of spheres and lines"

    # A coordinate is the caller's, less the origin, times its factor's stretch. Only `stretched` changes those two.

    def __init__(self, *factors: Space) -> None:
        if not factors or not all(isinstance(factor, Space) for factor in factors):
            raise ValueError(f"Product takes one or more of Sphere(q) and Line(d), each as an argument, not {factors}")
        self._factors = tuple(simple for factor in factors for simple in factor.factors)
        self.q = sum(factor.q for factor in self._factors)
        self._stretches = np.ones(len(self._factors))
        self.origin = np.zeros(self.columns)

    def __repr__(self) -> str:
        return f"Product({', '.join(map(repr, self.factors))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        return self.factors, *self.stretches, *self.origin

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the factors and plain arrays, so that all else here can change."""
        return Product, self.factors, {"_stretches": self._stretches, "origin": self.origin}

    @cached_property
    def columns(self) -> int:
        return sum(factor.columns for factor in self.factors)

    @property
    def diameter(self) -> float:
        return math.hypot(*self.stretches * [factor.diameter for factor in self.factors])

    # Factors

    @property
    def factors(self) -> tuple[Space, ...]:
        return self._factors

    @cached_property
    def blocks(self) -> list[slice]:
        edges = [0, *accumulate(factor.columns for factor in self.factors)]
        return list(map(slice, edges, edges[1:]))

    @property
    def stretches(self) -> Array:
        return self._stretches

    def by_factor(self, values: Sequence[Any]) -> Array:
        return np.stack(values, axis=-1)

    def by_column(self, values: Lengths) -> Array:
        return np.repeat(values, [factor.columns for factor in self.factors])

    def factor_distances(self, X: Array, Y: Array) -> Array:
        return self.by_factor([factor.distance(x, y) for factor, x, y in self._parts(X, Y)])

    @cached_property
    def _column_stretches(self) -> Array:
        return self.by_column(self.stretches)

    def _split(self, X: Array) -> Iterator[tuple[Space, Array]]:
        """Yield each factor with its columns of X, as they are."""
        return ((factor, X[:, block]) for factor, block in zip(self.factors, self.blocks, strict=True))

    def _parts(self, *arrays: Array) -> Iterator[Any]:
        """Yield each factor with its columns of these points or vectors, unstretched."""
        for factor, block, stretch in zip(self.factors, self.blocks, self.stretches, strict=True):
            yield factor, *(array[..., block] / stretch for array in arrays)

    def _joined(self, parts: Sequence[Array]) -> Array:
        """Undo `_parts`."""
        return np.concatenate(parts, axis=-1) * self._column_stretches

    # From the caller's coordinates, and back

    def checked(self, X: ArrayLike, name: str = "X", normalize: bool = False, model: str = "the model") -> Array:
        rows = self._checked_shape(X, name)
        for factor, block in zip(self.factors, self.blocks, strict=True):
            factor.checked(rows[:, block], f"{name}[:, {block.start}:{block.stop}]", normalize)
        return rows

    def as_points(self, rows: Array, has_any_length: bool = True) -> Array:
        return np.hstack([factor.as_points(x, has_any_length) for factor, x in self._split(rows)])

    def natural_units(self, X: Array) -> Array:
        return self.by_factor([factor.natural_units(x) for factor, x in self._split(X)])

    def is_usual(self, X: Array, multiple: float = WILD_MULTIPLE) -> Array:
        return np.all([factor.is_usual(x, multiple) for factor, x in self._split(X)], axis=0)

    def unitless(self, X: Array, counted: Array | slice = slice(None)) -> Array:
        return np.hstack([factor.unitless(x, counted) for factor, x in self._split(X)])

    def stretched(self, lengths: Lengths, X: Array, name: str = "bandwidth") -> tuple["Product", float]:
        """The sphere with the longest length keeps its radius of 1, so that no factor bends more than it does."""
        on_spheres = []
        origins = []
        lengths = self.as_lengths(lengths, name)
        for number, ((factor, x), length) in enumerate(zip(self._split(X), lengths, strict=True)):
            if isinstance(factor, Line):
                origins.append(np.median(x, axis=0))  # or times in seconds since 1970 would lose their digits
                if length < (shortest := MIN_BANDWIDTH * np.abs(x - origins[-1]).max()):
                    farthest = x.flat[np.abs(x - origins[-1]).argmax()]
                    data = "this data" if factor.is_usual(x).all() else f"data with the wild value {farthest:g}"
                    raise ValueError(f"{name}[{number}] must be at least {shortest:.3g} for {data}, not {length:g}")
            else:
                origins.append(np.zeros(factor.columns))
                on_spheres.append(as_bandwidth(float(length), f"{name}[{number}]"))
        common = max(on_spheres, default=1.0)
        return self.with_coordinates(common / lengths, np.concatenate(origins)), common

    def as_lengths(self, lengths: Lengths, name: str) -> Array:
        """One number may serve several spheres, since all are measured in radians."""
        count = len(self.factors)
        values = np.atleast_1d(np.asarray(lengths, object)).tolist()
        if not np.ndim(lengths) and self.is_bounded:
            values *= count
        if len(values) != count:
            raise ValueError(f"{name} needs {count} numbers, one for each factor of {self}, not {lengths!r}")
        return np.array([as_positive(value, f"{name}[{number}]") for number, value in enumerate(values)])

    def as_scale(self, lengths: Any) -> Array:
        return self.as_lengths(lengths, "scale")

    def with_coordinates(self, stretches: Array, origin: Array) -> "Product":
        """Return the same factors, with other stretches and another origin."""
        other = Product(*self.factors)
        other._stretches = stretches
        other.origin = origin
        return other

    @property
    def unstretched(self) -> Space:
        return Product(*self.factors) if len(self.factors) > 1 else self.factors[0]

    def inward(self, X: Array) -> Array:
        return (X - self.origin) * self._column_stretches

    def outward(self, Y: Array) -> Array:
        return Y / self._column_stretches + self.origin

    # Geometry

    def project(self, X: Array) -> Array:
        # The midpoint of two antipodes may be exactly zero, and must still get a direction.
        return self._joined([factor.project(x + TINY) for factor, x in self._parts(X)])

    def project_means(self, means: Array, Y: Array) -> Array:
        return self._joined([factor.project_means(mean, y) for factor, mean, y in self._parts(means, Y)])

    def mean_lengths(self, means: Array) -> Array:
        return np.hstack([factor.mean_lengths(mean) for factor, mean in self._parts(means)])

    def distance(self, X: Array, Y: Array) -> Array:
        return norm(self.factor_distances(X, Y) * self.stretches)

    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        return self._joined([factor.tangent_projection(y, v) for factor, y, v in self._parts(Y, vectors)])

    def tangent_basis(self, Y: Array) -> Array:
        return _block_diagonal([factor.tangent_basis(y) for factor, y in self._parts(Y)])

    def normal_projector(self, Y: Array) -> Array:
        return _block_diagonal([factor.normal_projector(y) for factor, y in self._parts(Y)])

    def weingarten_map(self, Y: Array, gradients: Array) -> Array:
        """Stretching a factor by s divides its curvature by s, and `_parts` divides the gradient by s."""
        return _block_diagonal(
            [factor.weingarten_map(y, gradient) for factor, y, gradient in self._parts(Y, gradients)]
        )

    def exp_map(self, Y: Array, vectors: Array) -> Array:
        return self._joined([factor.exp_map(y, v) for factor, y, v in self._parts(Y, vectors)])

    def log_map(self, Y: Array, X: Array) -> Array:
        return self._joined([factor.log_map(y, x) for factor, y, x in self._parts(Y, X)])

    # Integrals and random points

    @cached_property
    def _ball_volumes(self) -> BallVolumes:
        return ball_volumes(self.factors, self.stretches, self.diameter)

    def log_ball_measure(self, radii: Array) -> Array:
        return self._ball_volumes(radii)

    def log_support_measure(self, X: Array, weights: Array) -> float:
        log_measure = sum(factor.log_support_measure(x, weights) for factor, x in self._parts(X))
        return log_measure + np.log(self.stretches) @ [factor.q for factor in self.factors]

    def log_even_measure(self, X: Array) -> float:
        log_measure = sum(factor.log_even_measure(x) for factor, x in self._parts(X))
        return log_measure + np.log(self.stretches) @ [factor.q for factor in self.factors]

    def _with_bandwidths(self, h: float) -> Iterator[tuple[Space, float]]:
        return zip(self.factors, h / self.stretches, strict=True)

    def log_exponential_normaliser(self, h: float) -> float:
        return sum(factor.log_exponential_normaliser(own) for factor, own in self._with_bandwidths(h))

    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Array:
        drawn = [factor.draw_exponential_distances(own, n, rng) for factor, own in self._with_bandwidths(h)]
        return self.by_factor(drawn)

    def scatter_around(self, centres: Array, distances: Array, rng: np.random.Generator) -> Array:
        parts = zip(self._parts(centres), distances.T, strict=True)
        return self._joined([factor.scatter_around(x, own, rng) for (factor, x), own in parts])

    # Images. They are linear maps within each factor, so the stretches play no part.

    @cached_property
    def image_count(self) -> int:
        return math.prod(factor.image_count for factor in self.factors)

    def images(self, X: Array) -> list[Array]:
        return [np.hstack(parts) for parts in product(*(factor.images(x) for factor, x in self._split(X)))]

    def canonical(self, X: Array) -> Array:
        return X if self.image_count == 1 else np.hstack([factor.canonical(x) for factor, x in self._split(X)])

    def nearest_image(self, X: Array, Y: Array) -> Array:
        if self.image_count == 1:
            return X
        X, Y = np.broadcast_arrays(X, Y)
        parts = zip(self.factors, self.blocks, strict=True)
        return np.concatenate([factor.nearest_image(X[..., own], Y[..., own]) for factor, own in parts], axis=-1)

    def aligned(self, X: Array, weights: Array) -> Array:
        if self.image_count == 1:
            return X
        return np.hstack([factor.aligned(x, weights) for factor, x in self._split(X)])


def _block_diagonal(blocks: Sequence[Array]) -> Array:
    """Join stacks of matrices along their diagonals."""
    rows, columns = np.sum([block.shape[1:] for block in blocks], axis=0)
    joined = np.zeros((len(blocks[0]), rows, columns))
    row = column = 0
    for block in blocks:
        _, height, width = block.shape
        joined[:, row : row + height, column : column + width] = block
        row += height
        column += width
    return joined
