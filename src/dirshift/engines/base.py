"""What every engine offers."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from .. import sphere
from ..checks import Array
from ..kernels import Kernel

# A sum below this has lost terms to underflow, and is done again on a shifted scale.
UNDERFLOW = 1e-200


class Sums(NamedTuple):
    """Weighted kernel sums at m queries y. Each is its true value divided by exp(log_scale).

    Moments are taken about y, which keeps their digits when h is tiny.
    """

    log_scale: Array  # (m,)
    value: Array  # (m,)       sum of L
    slope: Array  # (m,)       sum of -L'
    first: Array  # (m, d)     sum of -L' (X - y)
    second: Array  # (m, d, d) sum of L'' (X - y)(X - y)^T at order 2, and otherwise empty

    @property
    def log_value(self) -> Array:
        """The logarithm of the true sum of L."""
        with np.errstate(divide="ignore"):
            return np.log(self.value) + self.log_scale

    def pull(self, Y: Array) -> Array:
        """Return the sum of -L' X, which mean shift normalises."""
        return self.first + self.slope[:, None] * Y


class Engine(ABC):
    """Kernel sums over unit `points`, whose positive `weights` add up to 1."""

    name = "exact"

    def __init__(self, points: Array, weights: Array, kernel: Kernel, h: float) -> None:
        self.points, self.weights, self.kernel, self.h = points, weights, kernel, h
        self.q = points.shape[1] - 1
        self.noise = 2e-15 + 1e-13 * h  # how short a step of precise sums is still told from zero

    @abstractmethod
    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        """Return the sums that derivatives up to `order` need.

        `precise` asks an approximate engine for ten digits, and `skip_self` leaves out the data at each
        query's own place (below order 2).
        """

    @abstractmethod
    def seconds_per_step(self) -> float:
        """Estimate the time that one thread takes to move one typical point once."""

    def shift(self, Y: Array, steps: int = 1, precise: bool = False) -> tuple[Array, Array]:
        """Take mean shift steps. Return the end points, and each last step's length (NaN: no data in reach).

        `precise` asks an approximate engine for faithful paths, rather than just the right basins.
        """
        for _ in range(steps):
            sums = self.sums(Y)
            pull = sums.pull(Y) / np.where(sums.slope > 0, sums.slope, 1.0)[:, None]
            before, Y = Y, sphere.unit(np.where(sphere.norm(pull)[:, None] > 1e-15, pull, Y))
        return Y, np.where(sums.slope > 0, sphere.norm(Y - before), np.nan)
