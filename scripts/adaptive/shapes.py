"""Distributions that can be drawn from and whose densities are known, so that a problem has a Bayes rule."""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import betainc, betaincinv
from scipy.stats import gamma

from dirshift import sphere
from dirshift._base.checks import Array
from dirshift.vmf import Mixture

# Spacing of the vMFs that make up an arc, in widths. It leaves a negligible ripple.
ARC_SPACING = 1.0
# Student's law is a normal one whose precision has a gamma law. This is the number of quantiles that stand for it.
PRECISION_QUANTILES = 40
# A comb's half side in radians, and its parts in that unit.
COMB_HALF_SIDE = 0.1
SPINE_WIDTH = 0.25
TOOTH_WIDTH = 0.2
TOOTH_PERIOD = 0.45


class Shape(Protocol):
    def sample(self, n: int, random_state: np.random.Generator) -> tuple[Array, Array]: ...

    def log_density(self, X: Array) -> Array: ...


def blob(centre: Array, width: float) -> Mixture:
    """Return a vMF whose standard deviation in each direction is about `width`."""
    return Mixture([centre], width**-2)


def uniform(q: int) -> Mixture:
    return Mixture(np.eye(1, q + 1), 0)


def heavy_tailed(centre: Array, width: float, freedom: float = 3) -> Mixture:
    """Return the analogue of Student's law."""
    chances = (np.arange(PRECISION_QUANTILES) + 0.5) / PRECISION_QUANTILES
    precisions = gamma.ppf(chances, freedom / 2, scale=2 / freedom)
    return Mixture([centre] * PRECISION_QUANTILES, precisions / width**2)


def with_halo(centre: Array, width: float) -> Mixture:
    """Return a vMF with a third of its rows in a halo five times as wide."""
    return Mixture([centre, centre], [width**-2, (5 * width) ** -2], [2 / 3, 1 / 3])


def arc(pole: Array, radius: float, turn: float, width: float) -> Mixture:
    """Return an even band along `turn` radians of the circle that has this `radius` about `pole`."""
    count = int(np.ceil(turn * np.sin(radius) / (ARC_SPACING * width)))
    angles = np.arange(count) * turn / count
    plane = sphere.tangent_basis([pole])[0, :2]
    headings = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane
    return Mixture(sphere.exp_map(pole, radius * headings), width**-2)


class Patch(NamedTuple):
    """The uniform law on a cap."""

    centre: Array
    radius: float

    @property
    def q(self) -> int:
        return len(self.centre) - 1

    @property
    def share_of_sphere(self) -> float:
        return float(betainc(self.q / 2, self.q / 2, np.sin(self.radius / 2) ** 2))

    def sample(self, n: int, random_state: np.random.Generator) -> tuple[Array, Array]:
        shares = self.share_of_sphere * random_state.random(n)
        angles = 2 * np.arcsin(np.sqrt(betaincinv(self.q / 2, self.q / 2, shares)))
        return sphere.scatter_around(np.tile(self.centre, (n, 1)), angles, random_state), np.zeros(n, int)

    def log_density(self, X: Array) -> Array:
        inside = -np.log(self.share_of_sphere) - sphere.log_area(self.q)
        return np.where(sphere.distance(X, self.centre) <= self.radius, inside, -np.inf)


class Comb(NamedTuple):
    """The uniform law on a spine with five teeth, in a small square. It is flat and connected, but far from convex."""

    centre: Array

    def sample(self, n: int, random_state: np.random.Generator) -> tuple[Array, Array]:
        square = np.empty((0, 2))
        while len(square) < n:
            x, y = drawn = random_state.uniform(-1, 1, (2, n))
            square = np.vstack([square, drawn.T[(x < SPINE_WIDTH - 1) | ((y + 1) % TOOTH_PERIOD < TOOTH_WIDTH)]])
        plane = sphere.tangent_basis([self.centre])[0, :2]
        return sphere.exp_map(self.centre, COMB_HALF_SIDE * square[:n] @ plane), np.zeros(n, int)


class Part(NamedTuple):
    """A given number of rows from one shape."""

    shape: Shape
    size: int


class Problem(NamedTuple):
    """Clusters, and perhaps a background."""

    clusters: list[Part]
    background: Part | None = None

    @property
    def parts(self) -> dict[int, Part]:
        """The parts by their labels."""
        return dict(enumerate(self.clusters)) | ({-1: self.background} if self.background else {})

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return the rows and their true labels."""
        X = np.vstack([part.shape.sample(part.size, rng)[0] for part in self.parts.values()])
        return X, np.repeat(list(self.parts), [part.size for part in self.parts.values()])

    def predict(self, X: Array) -> Array:
        """Return the most probable part of each row, which is the Bayes rule."""
        log_joints = [np.log(part.size) + part.shape.log_density(X) for part in self.parts.values()]
        return np.array(list(self.parts))[np.argmax(log_joints, axis=0)]
