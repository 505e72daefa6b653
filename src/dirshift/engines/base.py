"""What an engine is: kernel sums, and the mean shift step that is made of them."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kernels import Kernel
from ..spaces import Kind, Space
from ..sphere import norm

# The error of one coordinate of a unit vector, after a few operations.
ROUNDING = 2e-15

# Where some paths stand after their steps, and the length of each one's last step.
Shifted = tuple[Array, Array]


def rounding(Y: Array) -> Array:
    """Return the error of each point's coordinates, which grows with their size."""
    return ROUNDING * np.maximum(norm(Y), 1.0)


def has_only_spheres_and_lines(space: Space) -> bool:
    """Tell whether every factor is a unit sphere or is flat, as the shortcuts that bypass `Space` assume."""
    return all(factor.is_unit_sphere or factor.kind is Kind.LINE for factor in space.factors)


class Sums(NamedTuple):
    """Weighted kernel sums over the data X, at m queries y. Each is its true value divided by exp(log_scale).

    Moments are taken about y, which keeps their digits when h is tiny.
    """

    log_scale: Array  # (m,)
    value: Array  # (m,)       sum of L
    slope: Array  # (m,)       sum of -L'
    first: Array  # (m, d)     sum of -L' (X - y), from order 1 on
    second: Array  # (m, d, d) sum of L'' (X - y)(X - y)^T at order 2, and otherwise empty

    @property
    def log_value(self) -> Array:
        """The logarithm of the true sum of L."""
        with np.errstate(divide="ignore"):
            return np.log(self.value) + self.log_scale

    @property
    def safe_slope(self) -> Array:
        """The sum of -L' as a divisor: 1 where no data is within the kernel's support."""
        return np.where(self.slope > 0, self.slope, 1.0)

    def total_gradient(self, Y: Array) -> Array:
        """Return the sum of -L' X. On a sphere, that is the estimate's total gradient without its factor c / h^2."""
        return self.first + self.slope[:, None] * Y

    def means(self, Y: Array) -> Array:
        """Return the mean of the data under the weights -L', or the query itself where they are all zero."""
        return Y + self.first / self.safe_slope[:, None]

    def hessian(self, space: Space, Y: Array, h: float) -> Array:
        """Return the estimate's Riemannian Hessian from sums of order 2, without its factor c / h^2."""
        in_coordinates = self.second / h**2 - self.slope[:, None, None] * np.eye(space.columns)
        return space.riemannian_hessian(Y, self.first, in_coordinates)


class Engine(ABC):
    """Kernel sums over weighted points, among which each image of a data point has a row of its own."""

    # If false, the engine and its callers may together assign one point in a thousand to another basin.
    is_exact = True
    # The error of a mean shift step from precise sums, in bandwidths.
    step_accuracy = 1e-13

    def __init__(self, space: Space, points: Array, weights: Array, kernel: Kernel, h: float) -> None:
        self.space = space
        self.points = points
        self.weights = weights
        self.kernel = kernel
        self.h = h

    @abstractmethod
    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        """Return the sums that derivatives up to `order` need.

        `precise` asks an approximate engine for ten digits. `skip_self` gives leave-one-out sums, which omit the
        data that coincides with the query. It applies below order 2.
        """

    @abstractmethod
    def seconds_per_step(self) -> float:
        """Estimate the time that one thread takes to move one typical point once."""

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        """Take mean shift steps from each row of Y. Return the end points, and the length of each last step.

        That length is NaN where no data is within the kernel's support. `precise` asks for the true path, and not
        just the right basin. Otherwise an acceleration may advance a path by more than `steps`, unless that is 1.
        An engine with compiled steps extrapolates them up to the length `max_extrapolation`. Others ignore that.
        """
        for _ in range(steps):
            sums = self.sums(Y, precise=precise)
            Y, Y_old = self.space.project_means(sums.means(Y), Y), Y  # on a sphere, the paper's equation (20)
        return Y, np.where(sums.slope > 0, norm(Y - Y_old), np.nan)


class Wrapper(Engine):
    """An engine that leaves to another, `inner`, whatever it does not override."""

    def __init__(self, inner: Engine) -> None:
        super().__init__(inner.space, inner.points, inner.weights, inner.kernel, inner.h)
        self.inner = inner
        self.is_exact = self.is_exact and inner.is_exact
        self.step_accuracy = inner.step_accuracy

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        return self.inner.sums(Y, order, precise, skip_self)

    def seconds_per_step(self) -> float:
        return self.inner.seconds_per_step()

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        return self.inner.shift(Y, steps, precise, max_extrapolation)
