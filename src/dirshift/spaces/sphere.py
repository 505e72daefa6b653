"""The unit sphere as a space, for directions or for axes."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import sphere, vmf
from .._base.checks import Array, as_boolean, as_count, as_vectors, unit_rows
from .base import Kind, Shells, Space

# A weighted mean shorter than this has no direction, so mean shift stays where it is.
NO_DIRECTION = 1e-15
# A coordinate this small is taken for a rounded zero when an axis is given its sign.
ZERO_COORDINATE = 1e-12
# The radial integral uses Gauss-Legendre panels: even ones for wide kernels, and graded ones near the peak.
EVEN_PANELS = 512
GRADED_PANELS = 127
NODES_PER_PANEL = 8
CAP_TABLE_SIZE = 2001
# At a hemisphere, the terms of a cap's series fall as exp(-j^2 / 2q), and in the end as 2^-j.
MIN_CAP_TERMS = 60
CAP_TERMS_PER_ROOT_Q = 12


@cache
def _curvature_table(q: int) -> tuple[Array, Array]:
    """Return chords c up to the diameter, and log(share of the sphere within c) - q log(c / 2) for each.

    The share is the incomplete beta function I_x(q/2, q/2) at x = c^2 / 4. Its hypergeometric series (DLMF 8.17.8)
    does not underflow at high q. It is summed here, since SciPy's `hyp2f1` fails from q = 255 on.
    """
    from scipy.special import betainc, betaln

    chords = np.linspace(0, 2, CAP_TABLE_SIZE)
    a = q / 2
    small, large = np.split(chords**2 / 4, [np.searchsorted(chords, math.sqrt(2))])
    steps = np.arange(MIN_CAP_TERMS + CAP_TERMS_PER_ROOT_Q * math.isqrt(q))
    series = 1 + np.cumprod(np.outer(small, (q + steps) / (a + 1 + steps)), axis=1).sum(axis=1)
    within_hemisphere = a * np.log1p(-small) + np.log(series / a) - betaln(a, a)
    beyond_hemisphere = np.log(betainc(a, a, large)) - a * np.log(large)
    return chords, np.concatenate([within_hemisphere, beyond_hemisphere])


@dataclass(frozen=True)
class Sphere(Space):
    """The unit sphere.

    Parameters
    ----------
    q : int
        Its dimension: 1 for the circle, 2 for the globe. Points have q + 1 coordinates.
    axial : bool
        Whether x and -x are one point.
    """

    q: int
    axial: bool = False

    diameter = 2.0
    has_shells = True
    log_total_measure = 0.0

    def __post_init__(self) -> None:
        as_count(self.q, "q")
        as_boolean(self.axial, "axial")

    @property
    def columns(self) -> int:
        return self.q + 1

    @property
    def kind(self) -> Kind:
        return Kind.of_sphere(self.q)

    @property
    def description(self) -> str:
        return f"q = {self.q}"

    def checked(self, X: ArrayLike, name: str = "X", normalize: bool = False, model: str = "the model") -> Array:
        return as_vectors(X, name, normalize, self.columns, model)

    def as_points(self, rows: Array, has_any_length: bool = True) -> Array:
        return unit_rows(rows, has_any_length)

    def project(self, X: Array) -> Array:
        return sphere.unit(X)

    def project_means(self, means: Array, Y: Array) -> Array:
        return sphere.unit(np.where(sphere.norm(means)[..., None] > NO_DIRECTION, means, Y))

    def mean_lengths(self, means: Array) -> Array:
        return sphere.norm(means)[:, None]

    def distance(self, X: Array, Y: Array) -> Array:
        return sphere.distance(self.nearest_image(X, Y), Y)

    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        return sphere.tangent_projection(Y, vectors)

    def tangent_basis(self, Y: Array) -> Array:
        return sphere.tangent_basis(Y)

    def normal_projector(self, Y: Array) -> Array:
        return sphere.outer(Y)

    def weingarten_map(self, Y: Array, gradients: Array) -> Array:
        return -sphere.dot(Y, gradients)[:, None, None] * np.eye(self.columns)

    def exp_map(self, Y: Array, vectors: Array) -> Array:
        return sphere.exp_map(Y, vectors)

    def log_map(self, Y: Array, X: Array) -> Array:
        return sphere.log_map(Y, X)

    def log_ball_measure(self, radii: Array) -> Array:
        log_flat_share = self.q * np.log(radii / 2) + math.log(self.image_count)
        return log_flat_share + np.interp(radii, *_curvature_table(self.q))

    def log_exponential_normaliser(self, h: float) -> float:
        return float(vmf.log_peak(self.q, h**-2))

    def shells(self, h: float, largest_r: float) -> Shells:
        widest = 2 * math.asin(min(1.0, h * math.sqrt(largest_r / 2)))
        even_edges = np.linspace(0, widest, EVEN_PANELS + 1)
        graded_edges = np.geomspace(min(h, widest) / 8, widest, GRADED_PANELS + 1)
        edges = np.union1d(even_edges, graded_edges)
        half_widths = np.diff(edges)[:, None] / 2
        nodes, weights = np.polynomial.legendre.leggauss(NODES_PER_PANEL)
        angles = (edges[:-1, None] + half_widths * (1 + nodes)).ravel()
        log_areas = (self.q - 1) * np.log(np.sin(angles)) + sphere.log_area(self.q - 1)
        r = 2 * (np.sin(angles / 2) / h) ** 2
        return Shells(angles, r, np.log(half_widths * weights).ravel() + log_areas)

    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Array:
        return vmf.draw_angles(self.q, h**-2, n, rng)

    def scatter_around(self, centres: Array, distances: Array, rng: np.random.Generator) -> Array:
        return sphere.scatter_around(centres, distances, rng)

    def images(self, X: Array) -> list[Array]:
        return [X, -X] if self.axial else [X]

    def canonical(self, X: Array) -> Array:
        """An axis is given as the direction whose last non-zero coordinate is positive."""
        if not self.axial:
            return X
        last = self.q - np.argmax(np.abs(X[:, ::-1]) > ZERO_COORDINATE, axis=1)
        return X * np.sign(X[np.arange(len(X)), last])[:, None]

    def nearest_image(self, X: Array, Y: Array) -> Array:
        return np.where((sphere.dot(X, Y) < 0)[..., None], -X, X) if self.axial else X

    def aligned(self, X: Array, weights: Array) -> Array:
        """Axes are flipped into the hemisphere of their principal axis."""
        if not self.axial:
            return X
        principal_axis = np.linalg.eigh((X.T * weights) @ X)[1][:, -1]
        return self.nearest_image(X, principal_axis)
