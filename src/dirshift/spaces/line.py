"""Euclidean space, for what comes with a direction: a time, a speed or a proper motion."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_count, as_numbers, refuse_rows
from .base import WILD_MULTIPLE, Kind, Space

# The squares of larger values could overflow.
MAX_VALUE = 1e100
# One value or this share of them may be wild, if there are so many values to judge by.
MAX_WILD_SHARE = 0.01
FEWEST_TO_JUDGE = 10


@dataclass(frozen=True)
class Line(Space):
    """The real line, or a Euclidean space whose columns share one unit and one bandwidth. Its kernel is Gaussian.

    Parameters
    ----------
    d : int
        The number of columns: 1 for a time, 2 for a proper motion.
    """

    d: int = 1

    kind = Kind.LINE

    def __post_init__(self) -> None:
        as_count(self.d, "d")

    @property
    def q(self) -> int:  # type: ignore[override]
        return self.d

    @property
    def columns(self) -> int:
        return self.d

    def checked(self, X: ArrayLike, name: str = "X", normalize: bool = False, model: str = "the model") -> Array:
        rows = as_numbers(X, name)
        refuse_rows((np.abs(rows) > MAX_VALUE).any(axis=1), name, f"is larger than {MAX_VALUE:g}")
        return rows

    def natural_units(self, X: Array) -> float:
        return float(np.ptp(X[self.is_usual(X)], axis=0).max()) or 1.0

    def is_usual(self, X: Array, multiple: float = WILD_MULTIPLE) -> Array:
        offsets = np.abs(X - np.median(X, axis=0)).max(axis=1)
        usual = np.quantile(offsets, 1 - MAX_WILD_SHARE, method="lower")
        return (offsets <= multiple * usual) | (usual == 0) | (len(X) < FEWEST_TO_JUDGE)

    def unitless(self, X: Array, counted: Array | slice = slice(None)) -> Array:
        usual = X[counted][self.is_usual(X[counted])]
        return (X - usual.min(axis=0)) / self.natural_units(X[counted])

    def project(self, X: Array) -> Array:
        return X

    def project_means(self, means: Array, Y: Array) -> Array:
        return means

    def mean_lengths(self, means: Array) -> Array:
        return np.ones((len(means), 1))

    def tangent_projection(self, Y: Array, vectors: Array) -> Array:
        return np.broadcast_arrays(Y, vectors)[1]

    def tangent_basis(self, Y: Array) -> Array:
        return np.broadcast_to(np.eye(self.d), (len(Y), self.d, self.d))

    def normal_projector(self, Y: Array) -> Array:
        return np.zeros((len(Y), self.d, self.d))

    def weingarten_map(self, Y: Array, gradients: Array) -> Array:
        return np.zeros((len(Y), self.d, self.d))

    def exp_map(self, Y: Array, vectors: Array) -> Array:
        return Y + vectors

    def log_map(self, Y: Array, X: Array) -> Array:
        return X - Y

    def log_even_measure(self, X: Array) -> float:
        return float(np.log(np.maximum(np.ptp(X, axis=0), np.finfo(float).tiny)).sum())

    def log_exponential_normaliser(self, h: float) -> float:
        return -self.d * math.log(h * math.sqrt(2 * math.pi))

    def draw_exponential_distances(self, h: float, n: int, rng: np.random.Generator) -> Array:
        return h * np.sqrt(rng.chisquare(self.d, n))
