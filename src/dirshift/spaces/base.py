"""What the algorithms may ask of a space."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_bandwidth
from ..sphere import even_points, squared_norm

# A length in the caller's units, such as a bandwidth: a number on a sphere, and one for each factor of a product.
Lengths = Any


class Kind(Enum):
    """What a space looks like. Work that needs a picture of it, such as a grid or a map, is looked up by this."""

    CIRCLE = auto()
    SPHERE = auto()
    HYPERSPHERE = auto()
    LINE = auto()
    PRODUCT = auto()

    @classmethod
    def of_sphere(cls, q: int) -> "Kind":
        """Return the kind of the sphere of this dimension. Close up, every space looks like one of those."""
        return {1: cls.CIRCLE, 2: cls.SPHERE}.get(q, cls.HYPERSPHERE)


class Shells(NamedTuple):
    """A quadrature rule for functions of the distance from one point."""

    distances: Array
    r: Array  # the kernel's argument at each distance
    log_measures: Array  # the quadrature weight, times the area of the shell at that distance


class Space(ABC):
    """A surface of dimension `q` in a Euclidean space of `columns` coordinates.

    A kernel's argument is r = |x - y|^2 / (2 h^2) in those coordinates. On the unit sphere, that is the paper's
    (1 - x.y) / h^2. One h is enough for a product too: stretching each factor's coordinates by h / h_j gives it
    the bandwidth h_j. All methods work in those stretched coordinates, unless they say that they take the caller's.

    A point may have several coordinate vectors, its *images*: an axis is both x and -x. Each image carries an
    equal part of the point's weight.

    Points and vectors lie along the last axis of an array.
    """

    q: int

    @property
    @abstractmethod
    def columns(self) -> int:
        """The number of coordinates."""

    @property
    @abstractmethod
    def kind(self) -> Kind:
        """What the space looks like."""

    @property
    def description(self) -> str:
        """What an error calls the space."""
        return f"q = {self.q}"

    @property
    def is_low_dimensional(self) -> bool:
        """Whether the space has at most two dimensions."""
        return self.q <= 2

    @property
    @abstractmethod
    def diameter(self) -> float:
        """The longest straight line between two coordinate vectors."""

    @property
    def is_bounded(self) -> bool:
        """Whether the space is made of directions alone."""
        return bool(np.isfinite(self.diameter))

    # Factors. A space that is no product is its own only factor.

    @property
    def factors(self) -> tuple["Space", ...]:
        """The factors, unstretched."""
        return (self,)

    @property
    def blocks(self) -> list[slice]:
        """The columns of each factor."""
        return [slice(0, self.columns)]

    @property
    def stretches(self) -> Lengths:
        """How long each factor's unit is in the coordinates."""
        return 1.0

    def by_factor(self, values: Sequence[Any]) -> Lengths:
        """Return a value for each factor in the form of `Lengths`. A product adds a last axis."""
        return values[0]

    def by_column(self, values: Lengths) -> Any:
        """Return each factor's value for each of its columns."""
        return values

    @property
    def direction_columns(self) -> Array:
        """Mark the columns that belong to spheres."""
        return np.repeat([factor.is_bounded for factor in self.factors], [factor.columns for factor in self.factors])

    def factor_distances(self, X: Array, Y: Array) -> Lengths:
        """Return the `distance` within each factor, in the caller's units."""
        return self.distance(X, Y)

    # From the caller's coordinates, and back

    @abstractmethod
    def checked(self, X: ArrayLike, name: str = "X", normalize: bool = False, model: str = "the model") -> Array:
        """Return the caller's rows with no copy, or raise. `normalize` admits directions of any length."""

    @abstractmethod
    def as_points(self, rows: Array, has_any_length: bool = True) -> Array:
        """Return `checked` rows as exact points, in the caller's coordinates and in a new array."""

    def stretched(self, lengths: Lengths, X: Array, name: str = "bandwidth") -> tuple["Space", float]:
        """Return the space in which these lengths are all equal, and their length there.

        X is the data in the caller's coordinates, and `name` is what errors call the lengths.
        """
        return self, self.as_lengths(lengths, name)

    def as_lengths(self, lengths: Any, name: str) -> Lengths:
        """Return checked lengths."""
        if isinstance(lengths, list | tuple | np.ndarray):
            if np.size(lengths) != 1:
                raise ValueError(f"{name} must be one number, since the data has one factor, not {lengths!r}")
            lengths = np.ravel(lengths)[0]
        return as_bandwidth(lengths, name)

    def natural_units(self, X: Array) -> Lengths:
        """Return the radian on a sphere, and the range of the caller's points on a line."""
        return 1.0

    def unitless(self, X: Array, counted: Array | slice = slice(None)) -> Array:
        """Return the caller's points in the `natural_units` of the `counted` rows, with each line starting at 0."""
        return X

    def inward(self, X: Array) -> Array:
        """Return the caller's points in the coordinates of this space."""
        return X

    def outward(self, Y: Array) -> Array:
        """Return points in the caller's coordinates."""
        return Y

    def outward_covariances(self, covariances: Array) -> Array:
        """Return covariance matrices in the caller's units."""
        stretches = self.by_column(self.stretches)
        return covariances / np.multiply.outer(stretches, stretches)

    # Geometry

    @abstractmethod
    def project(self, X: Array) -> Array:
        """Return the nearest points of the space."""

    @abstractmethod
    def project_means(self, means: Array, Y: Array) -> Array:
        """Return the points nearest to some weighted means. Where a mean has no direction, that of Y stays."""

    @abstractmethod
    def mean_lengths(self, means: Array) -> Array:
        """Return the mean resultant length in each factor, which is 1 on a line: shape (m, factors)."""

    @abstractmethod
    def distance(self, X: Array, Y: Array) -> Array:
        """Return the geodesic distance between the nearest images of two points."""

    @abstractmethod
    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        """Return the part of each vector that is tangent at Y."""

    def tangent_matrices(self, Y: Array, matrices: Array) -> Array:
        """Return P A P for symmetric matrices A, where P projects onto the tangent space at Y."""
        projected_rows = self.tangent_projection(Y[:, None], matrices)
        return self.tangent_projection(Y[:, None], projected_rows.transpose(0, 2, 1))

    @abstractmethod
    def tangent_basis(self, Y: Array) -> Array:
        """Return orthonormal bases of the tangent spaces: shape (m, q, columns)."""

    @abstractmethod
    def normal_projector(self, Y: Array) -> Array:
        """Return I - P, which projects onto the directions that leave the space: shape (m, columns, columns)."""

    @abstractmethod
    def bending(self, Y: Array, gradients: Array) -> Array:
        """Return, for each column, the curvature that a function with these gradients gains as the space bends."""

    def riemannian_hessian(self, Y: Array, gradients: Array, hessians: Array) -> Array:
        """Return the Hessian within the space, from the derivatives in the coordinates."""
        return self.tangent_matrices(Y, hessians + self.bending(Y, gradients)[:, None] * np.eye(self.columns))

    @abstractmethod
    def exp_map(self, Y: Array, vectors: Array) -> Array:
        """Return the ends of the geodesics that leave Y with these tangent vectors."""

    @abstractmethod
    def log_map(self, Y: Array, X: Array) -> Array:
        """Return the tangent vectors that `exp_map` takes from Y to X."""

    def tangent_ring(self, count: int) -> Array:
        """Return up to `count` evenly spread unit vectors of shape (q,), for a low-dimensional space."""
        return np.array([[1.0], [-1.0]]) if self.q == 1 else even_points(1, count)

    # Integrals and random points

    @abstractmethod
    def log_ball_share(self, radii: Array) -> Array:
        """Return the log of the share of the space that lies within each straight-line distance of a point.

        A ball counts once for each image. The value goes on rising past 0, so that larger radii never tie. In a
        line or a product, it is the log of a volume in the stretched coordinates.
        """

    @property
    def log_whole_share(self) -> float:
        """The `log_ball_share` of the whole of a sphere or a line."""
        return 0.0 if self.is_bounded else np.inf

    def log_field_share(self, X: Array, weights: Array) -> float:
        """Return the log of the share that is taken by a ball around all the points, in each factor."""
        centre = self.mean(X, weights)
        radius = np.sqrt(squared_norm(self.nearest_image(X, centre) - centre).max(keepdims=True))
        return min(self.log_ball_share(radius).item(), self.log_whole_share)

    @abstractmethod
    def log_exponential_normaliser(self, h: float) -> float:
        """Return log c, where c exp(-r) integrates to 1 in the caller's units."""

    has_shells = False  # without them, only the kernel exp(-r) can be normalised

    def shells(self, h: float, largest_r: float) -> Shells:
        """Return a rule that integrates a kernel from its centre out to `largest_r`."""
        raise NotImplementedError

    @abstractmethod
    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Lengths:
        """Draw the `factor_distances` between a centre and points that follow exp(-r) around it."""

    @abstractmethod
    def scatter_around(self, centres: Array, distances: Lengths, rng: np.random.Generator) -> Array:
        """Return points at these `factor_distances` from the centres, in uniformly random directions."""

    # Images

    @property
    @abstractmethod
    def image_count(self) -> int:
        """The number of images of each point."""

    @abstractmethod
    def images(self, X: Array) -> list[Array]:
        """Return each image of the points, starting with X itself."""

    @abstractmethod
    def canonical(self, X: Array) -> Array:
        """Return the one image of each point by which it is stored and reported."""

    @abstractmethod
    def nearest_image(self, X: Array, Y: Array) -> Array:
        """Return the image of each point of X that is nearest to Y."""

    @abstractmethod
    def aligned(self, X: Array, weights: Array) -> Array:
        """Return one image of each point, chosen to lie close together so that their mean has a meaning."""

    def mean(self, X: Array, weights: Array) -> Array:
        """Return the point nearest to the weighted mean of X, or the first of X if they cancel."""
        total = np.einsum("i,ij->j", weights, self.aligned(X, weights))
        return self.project(total / weights.sum()) if total.any() else X[0]

    def all_images(self, X: Array) -> Array:
        """Return the images in one array, whose row i is an image of point i % len(X)."""
        return np.vstack(self.images(X)) if self.image_count > 1 else X

    def image_weights(self, weights: Array) -> Array:
        """Return the weight of each row of `all_images`."""
        return np.tile(weights / self.image_count, self.image_count) if self.image_count > 1 else weights
