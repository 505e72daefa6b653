"""What the algorithms may ask of a space."""

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from .._base.checks import Array


class Kind(Enum):
    """What a space looks like. Work that needs a picture of it, such as a grid or a map, is looked up by this."""

    CIRCLE = auto()
    SPHERE = auto()
    HYPERSPHERE = auto()


class Shells(NamedTuple):
    """A quadrature rule for functions of the distance from one point."""

    distances: Array
    r: Array  # the kernel's argument at each distance
    log_measures: Array  # the quadrature weight, times the area of the shell at that distance


class Space(ABC):
    """A surface of dimension `q` in a Euclidean space of `columns` coordinates.

    A kernel's argument is r = |x - y|^2 / (2 h^2) in those coordinates. On the unit sphere, that is the paper's
    (1 - x.y) / h^2. One h is enough for a product too: stretching each factor's coordinates by h / h_j gives it
    the bandwidth h_j.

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
    def is_low_dimensional(self) -> bool:
        """Whether a grid can cover the space, and its points have at most three coordinates."""
        return self.kind in (Kind.CIRCLE, Kind.SPHERE)

    # Geometry

    @abstractmethod
    def project(self, X: Array) -> Array:
        """Return the nearest points of the space."""

    @abstractmethod
    def distance(self, X: Array, Y: Array) -> Array:
        """Return the geodesic distance between the nearest images of two points."""

    @abstractmethod
    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        """Return the part of each vector that is tangent at Y."""

    @abstractmethod
    def tangent_matrices(self, Y: Array, matrices: Array) -> Array:
        """Return P A P for symmetric matrices A, where P projects onto the tangent space at Y."""

    @abstractmethod
    def tangent_basis(self, Y: Array) -> Array:
        """Return orthonormal bases of the tangent spaces: shape (m, q, columns)."""

    @abstractmethod
    def normal_projector(self, Y: Array) -> Array:
        """Return I - P, which projects onto the directions that leave the space: shape (m, columns, columns)."""

    @abstractmethod
    def radial_component(self, Y: Array, vectors: Array) -> Array:
        """Return the length of the part of each vector that points outwards from the space at Y."""

    @abstractmethod
    def riemannian_hessian(self, Y: Array, total_gradient: Array, total_hessian: Array) -> Array:
        """Return the Hessian within the space, from the derivatives in the coordinates."""

    @abstractmethod
    def exp_map(self, Y: Array, vectors: Array) -> Array:
        """Return the ends of the geodesics that leave Y with these tangent vectors."""

    @abstractmethod
    def log_map(self, Y: Array, X: Array) -> Array:
        """Return the tangent vectors that `exp_map` takes from Y to X."""

    @abstractmethod
    def tangent_ring(self, count: int) -> Array:
        """Return up to `count` evenly spread unit vectors of shape (q,), for a low-dimensional space."""

    # Integrals and random points

    @abstractmethod
    def log_ball_share(self, radii: Array) -> Array:
        """Return the log of the share of the space that lies within each straight-line distance of a point.

        A ball counts once for each image. The value goes on rising past 0, so that larger radii never tie.
        """

    @abstractmethod
    def log_exponential_normaliser(self, h: float) -> float:
        """Return log c, where c exp(-r) integrates to 1."""

    @abstractmethod
    def shells(self, h: float, largest_r: float) -> Shells:
        """Return a rule that integrates a kernel from its centre out to `largest_r`."""

    @abstractmethod
    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Array:
        """Draw the distances between a centre and points that follow exp(-r) around it."""

    @abstractmethod
    def scatter_around(self, centres: Array, distances: Array, rng: np.random.Generator) -> Array:
        """Return points at these distances from the centres, in uniformly random directions."""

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
        return self.project(total) if total.any() else X[0]

    def all_images(self, X: Array) -> Array:
        """Return the images in one array, whose row i is an image of point i % len(X)."""
        return np.vstack(self.images(X)) if self.image_count > 1 else X

    def image_weights(self, weights: Array) -> Array:
        """Return the weight of each row of `all_images`."""
        return np.tile(weights / self.image_count, self.image_count) if self.image_count > 1 else weights
