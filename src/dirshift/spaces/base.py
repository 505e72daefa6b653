"""What the algorithms may ask of a space."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import UNIT_TOLERANCE, Array, as_bandwidth, as_numbers, refuse_rows
from .._base.errors import InputError, Option
from ..sphere import dot, even_points, generic_direction, norm, squared_norm, unit

# The step of the central differences that give a space's curvature, unless it has a formula for that.
DIFFERENCE_STEP = 1e-5
# A shift by this share of their distance takes a point off the antipode of another, where no geodesic is the shortest.
OFF_ANTIPODE = 1e-9

# On a line, a value is wild beyond this multiple of the distance from the median that holds nearly all others.
WILD_MULTIPLE = 100
# The coarsest step that directions are rounded to: that of the four cardinal points, with room for typing it.
MAX_ROUNDING = 1.6

# A length in the caller's units, such as a bandwidth: a number on a sphere, and one for each factor of a product.
Lengths = Any


class Kind(Enum):
    """What a space looks like. Work that needs a picture of it, such as a grid or a map, is looked up by this."""

    CIRCLE = auto()
    SPHERE = auto()
    HYPERSPHERE = auto()
    LINE = auto()
    PRODUCT = auto()
    OTHER = auto()

    @classmethod
    def of_sphere(cls, q: int) -> "Kind":
        """Return the kind of the q-sphere. Constants fitted on it serve any space of that dimension."""
        return {1: cls.CIRCLE, 2: cls.SPHERE}.get(q, cls.HYPERSPHERE)


class Shells(NamedTuple):
    """A quadrature rule for functions of the distance from one point."""

    distances: Array
    r: Array  # the kernel's argument at each distance
    log_measures: Array  # the quadrature weight, times the area of the shell at that distance


class Space(ABC):
    """A manifold of dimension `q`, embedded in a Euclidean space of `columns` coordinates.

    A kernel's argument is r = |x - y|^2 / (2 h^2) in those coordinates. On the unit sphere, that is the paper's
    (1 - x.y) / h^2. One h is enough for a product too: stretching each factor's coordinates by h / h_j gives it
    the bandwidth h_j. All methods work in those stretched coordinates, unless they say that they take the caller's.

    A point may have several coordinate vectors, its *images*: an axis is both x and -x. Each image carries an
    equal part of the point's weight.

    A subclass sets `q` and defines the abstract members, and `images` if it has any. The others have defaults that
    follow from those. One constant must normalise a kernel wherever it is centred, and no radius of curvature may be
    below 1. Points and vectors lie along the last axis of an array, and broadcast.
    """

    q: int

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    # What a subclass defines

    @property
    @abstractmethod
    def columns(self) -> int:
        """The number of coordinates."""

    @abstractmethod
    def project(self, X: Array) -> Array:
        """Return the nearest points of the space."""

    @abstractmethod
    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        """Return the part of each vector that is tangent at Y."""

    @abstractmethod
    def exp_map(self, Y: Array, vectors: Array) -> Array:
        """Return the ends of the geodesics that leave Y with these tangent vectors."""

    @abstractmethod
    def log_map(self, Y: Array, X: Array) -> Array:
        """Return the tangent vectors that `exp_map` takes from Y to X."""

    @abstractmethod
    def log_exponential_normaliser(self, h: float) -> float:
        """Return log c, where c exp(-r) integrates to 1 in the caller's units."""

    def images(self, X: Array) -> list[Array]:
        """Return each image of the points, starting with X itself. The others are rotations or reflections of it."""
        return [X]

    # What kind of space it is

    @property
    def kind(self) -> Kind:
        """What the space looks like."""
        return Kind.OTHER

    @property
    def is_unit_sphere(self) -> bool:
        """Whether all coordinate vectors have length 1 and fill a sphere, so that the paper's closed forms hold."""
        return self.kind in (Kind.CIRCLE, Kind.SPHERE, Kind.HYPERSPHERE)

    @property
    def has_cosine_distance(self) -> bool:
        """Whether the inner product of two points ranks them as their distance does."""
        return self.is_unit_sphere and self.image_count == 1

    @property
    def description(self) -> str:
        """What an error calls the space."""
        return type(self).__name__

    @property
    def is_low_dimensional(self) -> bool:
        """Whether the space has at most two dimensions."""
        return self.q <= 2

    @property
    def diameter(self) -> float:
        """An upper bound on the chord between two coordinate vectors."""
        return math.inf

    @property
    def is_bounded(self) -> bool:
        """Whether the `diameter` is finite, as in a space of directions alone."""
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

    def checked(self, X: ArrayLike, name: str = "X", normalize: bool = False, model: str = "the model") -> Array:
        """Return the caller's rows with no copy, or raise. `normalize` admits rows that lie off the space."""
        rows = self._checked_shape(X, name)
        with np.errstate(divide="ignore", invalid="ignore"):
            distances = norm(self.project(rows) - rows)
        refuse_rows(~np.isfinite(distances), name, f"has no nearest point in {self.description}")
        if not normalize:
            is_off = distances > UNIT_TOLERANCE
            refuse_rows(is_off, name, f"does not lie in {self.description}; normalize=True would project it")
        return rows

    def _checked_shape(self, X: ArrayLike, name: str) -> Array:
        rows = as_numbers(X, name, keeps_precision=True)
        if rows.ndim != 2 or rows.shape[1] != self.columns or not len(rows):
            raise ValueError(f"{name} has shape {rows.shape}, but points of {self} need (n, {self.columns})")
        return rows

    def as_points(self, rows: Array, has_any_length: bool = True) -> Array:
        """Return `checked` rows as exact points, in the caller's coordinates and in a new array."""
        return self.project(rows.astype(np.float64))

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

    def as_steps(self, steps: Any) -> Lengths:
        """Return the checked steps that the factors were rounded to. 0 means no rounding, for one factor or all."""
        values = as_numbers(np.reshape(steps, (1, -1)), "rounding")[0]
        count = len(self.factors)
        if (values < 0).any() or (len(values) != count and values.tolist() != [0]):
            raise InputError(Option("rounding"), f" needs a step of 0 or more for each of the {count} factors")
        values = np.broadcast_to(values, count)
        if any(factor.is_bounded and step > MAX_ROUNDING for factor, step in zip(self.factors, values, strict=True)):
            raise InputError(Option("rounding"), " is over a quarter turn; a plain number means radians")
        return self.by_factor(values.tolist())

    def as_scale(self, lengths: Any) -> Lengths:
        """Return checked lengths, one for each factor, that are to count as equally far."""
        raise InputError(Option("scale"), " weighs the factors of a product, but this data has one factor")

    def natural_units(self, X: Array) -> Lengths:
        """Return the radian on a sphere, and on a line the range of the caller's points, less any wild ones."""
        return 1.0

    def is_usual(self, X: Array, multiple: float = WILD_MULTIPLE) -> Array:
        """Mark the caller's points that hold no wild value, with `multiple` in place of `WILD_MULTIPLE`."""
        return np.ones(len(X), bool)

    def unitless(self, X: Array, counted: Array | slice = slice(None)) -> Array:
        """Return the caller's points in the `natural_units` of the `counted` rows, with each line starting at 0."""
        return X

    @property
    def unstretched(self) -> "Space":
        """The same space in the caller's coordinates."""
        return self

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

    def project_means(self, means: Array, Y: Array) -> Array:
        """Return the points nearest to some weighted means. Where a mean has no nearest point, Y stays."""
        with np.errstate(divide="ignore", invalid="ignore"):
            points = self.project(means)
        return np.where(np.isfinite(points).all(axis=-1, keepdims=True), points, Y)

    def mean_lengths(self, means: Array) -> Array:
        """Return the mean resultant length in each factor, which is 1 on a line: shape (m, factors)."""
        return 1 - norm(self.project_means(means, means) - means)[:, None]

    def distance(self, X: Array, Y: Array) -> Array:
        """Return the geodesic distance between the nearest images of two points."""
        return norm(self.log_map(Y, self.nearest_image(X, Y)))

    def tangent_offsets(self, Y: Array, X: Array) -> Array:
        """Return the `log_map` to the nearest image of X. An antipode of Y gets some direction, and no error."""
        images = self.nearest_image(X, Y)
        shifts = OFF_ANTIPODE * norm(images - Y)[..., None] * generic_direction(self.columns)
        return self.log_map(Y, self.project(images + shifts))

    def tangent_matrices(self, Y: Array, matrices: Array) -> Array:
        """Return P A P for symmetric matrices A, where P projects onto the tangent space at Y."""
        projected_rows = self.tangent_projection(Y[:, None], matrices)
        return self.tangent_projection(Y[:, None], projected_rows.transpose(0, 2, 1))

    def normal_projector(self, Y: Array) -> Array:
        """Return I - P, which projects onto the normal space: shape (m, columns, columns)."""
        identity = np.tile(np.eye(self.columns), (len(Y), 1, 1))
        return identity - self.tangent_projection(Y[:, None], identity)

    def tangent_basis(self, Y: Array) -> Array:
        """Return orthonormal bases of the tangent spaces: shape (m, q, columns)."""
        _, eigenvectors = np.linalg.eigh(self.normal_projector(Y))
        return eigenvectors[:, :, : self.q].transpose(0, 2, 1)

    def weingarten_map(self, Y: Array, gradients: Array) -> Array:
        """Return the matrix that the space's curvature adds to the Hessian of a function with these gradients.

        It is the derivative of P along the space, applied to the gradient (Absil, Mahony and Trumpf 2013). Only its
        tangent part matters.
        """
        basis = self.tangent_basis(Y)
        ahead, behind = (self.exp_map(Y[:, None], step * basis) for step in (DIFFERENCE_STEP, -DIFFERENCE_STEP))
        gradients = np.broadcast_to(gradients[:, None], basis.shape)
        change = self.tangent_projection(ahead, gradients) - self.tangent_projection(behind, gradients)
        return basis.transpose(0, 2, 1) @ change / (2 * DIFFERENCE_STEP)

    def riemannian_hessian(self, Y: Array, gradients: Array, hessians: Array) -> Array:
        """Return the Hessian within the space, from the derivatives in the coordinates."""
        return self.tangent_matrices(Y, hessians + self.weingarten_map(Y, gradients))

    def tangent_ring(self, count: int) -> Array:
        """Return up to `count` evenly spread unit vectors of shape (q,), for a low-dimensional space."""
        return np.array([[1.0], [-1.0]]) if self.q == 1 else even_points(1, count)

    # Integrals and random points

    def log_ball_measure(self, radii: Array) -> Array:
        """Return the log measure of the ball with each chord as its radius. By default, the space counts as flat.

        A sphere's measure is the fraction of its area, and any other the volume in the stretched coordinates. A ball
        counts once for each image. The value is not capped at the total measure, so that it increases strictly.
        """
        log_volumes = self.q * np.log(radii * math.sqrt(math.pi)) - math.lgamma(self.q / 2 + 1)
        return log_volumes + math.log(self.image_count)

    log_total_measure = math.inf  # of the whole of one factor, if it is known

    def log_support_measure(self, X: Array, weights: Array) -> float:
        """Return the log measure of a ball that bounds all the points, in each factor."""
        centre = self.mean(X, weights)
        radius = np.sqrt(squared_norm(self.nearest_image(X, centre) - centre).max(keepdims=True))
        return min(self.log_ball_measure(radius).item(), self.log_total_measure)

    def log_even_measure(self, X: Array) -> float:
        """Return the log measure of what even data would fill: the whole space if that is known, or else a bound."""
        is_known = np.isfinite(self.log_total_measure)
        return self.log_total_measure if is_known else self.log_support_measure(X, np.ones(len(X)))

    has_shells = False  # without them, only the kernel exp(-r) can be normalised

    def shells(self, h: float, largest_r: float) -> Shells:
        """Return a rule that integrates a kernel from its centre out to `largest_r`."""
        raise NotImplementedError

    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Lengths:
        """Draw the `factor_distances` between a centre and points that follow exp(-r) around it."""
        raise NotImplementedError(f"to draw points, {self.description} must define draw_exponential_distances")

    def scatter_around(self, centres: Array, distances: Lengths, rng: np.random.Generator) -> Array:
        """Return points at these `factor_distances` from the centres, in uniformly random directions."""
        directions = self.tangent_projection(centres, rng.standard_normal((len(distances), self.columns)))
        return self.exp_map(centres, distances[:, None] * unit(directions))

    # Images

    @property
    def image_count(self) -> int:
        """The number of images of each point."""
        return len(self.images(np.empty((0, self.columns))))

    def canonical(self, X: Array) -> Array:
        """Return the one image of each point by which it is stored and reported."""
        return self.nearest_image(X, generic_direction(self.columns))

    def nearest_image(self, X: Array, Y: Array) -> Array:
        """Return the image of each point of X that is nearest to Y."""
        nearest, *others = self.images(X)
        for image in others:
            nearest = np.where((dot(image, Y) > dot(nearest, Y))[..., None], image, nearest)
        return nearest

    def aligned(self, X: Array, weights: Array) -> Array:
        """Return one image of each point, chosen to lie close together so that their mean has a meaning."""
        return self.nearest_image(X, X[weights.argmax()])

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
