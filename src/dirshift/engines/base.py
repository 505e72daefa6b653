"""What every engine offers."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..kernels import Kernel
from ..neighbours import rows_per_block, squared_distances
from ..spaces import Space
from ..sphere import dot, norm
from . import steering, strides
from .leaves import Leaves, make_leaves
from .sigma_points import Grid, sigma_points
from .steering import Accuracy, LeafSteering, Steering

# The error of one coordinate of a unit vector, after a few operations.
ROUNDING = 2e-15
# Points within this squared distance of a query count as its own place.
SAME_PLACE = 1e-29
# Stands for that distance when no point is to be left out.
SKIP_NONE = -1.0
# An r at which every kernel is zero.
FAR = 1e280
# Below this h, squared distances of the order of h^2 drown in the rounding of the points' lengths.
SMALLEST_RADIAL_BANDWIDTH = 1e-6
# Steering repays its set-up from so many points on.
FEWEST_TO_STEER = 500
# A step of so many bandwidths is far longer than the errors of single precision.
SHORTEST_SINGLE_STEP = 1e-4
# The steering of an exact engine, and that of a fast one on its own points.
EXACT_STEERING = Accuracy(negligible_share=1e-8, shortest_step=SHORTEST_SINGLE_STEP)
FINE_STEERING = Accuracy(negligible_share=1e-6, shortest_step=SHORTEST_SINGLE_STEP)
# On sigma points, whose errors grow with the third power of their cells' width. Each set is made from the one before,
# so the finest comes first.
STEERING_BY_GRID = {
    Grid(cell_width=0.25, largest_share=0.15): Accuracy(negligible_share=1e-6, shortest_step=0.0025),
    Grid(cell_width=0.5, largest_share=0.7): Accuracy(negligible_share=1e-5, shortest_step=0.02),
}


def rounding(Y: Array) -> Array:
    """Return the error of each point's coordinates, which grows with their size."""
    return ROUNDING * np.maximum(norm(Y), 1.0)


class Sums(NamedTuple):
    """Weighted kernel sums over the data X, at m queries y. Each is its true value divided by exp(log_scale).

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

    @property
    def safe_slope(self) -> Array:
        """The sum of -L' as a divisor: 1 where no data is in reach."""
        return np.where(self.slope > 0, self.slope, 1.0)

    def total_gradient(self, Y: Array) -> Array:
        """Return the sum of -L' X. On a sphere, that is the estimate's total gradient without its factor c / h^2."""
        return self.first + self.slope[:, None] * Y

    def means(self, Y: Array) -> Array:
        """Return the mean of the data under the weights -L', or the query itself where no data is in reach."""
        return Y + self.first / self.safe_slope[:, None]


class Engine(ABC):
    """Kernel sums over the images of some weighted points.

    Unless it `is_exact`, it may give one row in a thousand to another basin, and paths may be shared.
    """

    # The error of a mean shift step from precise sums, in bandwidths.
    step_accuracy = 1e-13

    def __init__(
        self, space: Space, points: Array, weights: Array, kernel: Kernel, h: float, is_exact: bool = True
    ) -> None:
        self.space = space
        self.points = space.all_images(points)
        self.weights = space.image_weights(weights)
        self.kernel = kernel
        self.h = h
        self.is_exact = is_exact
        self.longest_stride = 0.0 if is_exact else strides.longest_stride(h, len(points))

    @abstractmethod
    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        """Return the sums that derivatives up to `order` need.

        `precise` asks an approximate engine for ten digits. `skip_self` leaves out the data at each query's own
        place, and applies below order 2.
        """

    @abstractmethod
    def seconds_in_doubles(self) -> float:
        """Estimate the time that one thread takes to move one typical point once, with no steering."""

    def seconds_per_step(self) -> float:
        """Estimate the same for a step that only has to find a basin."""
        return self.steerings[0].seconds_per_step if self.steerings else self.seconds_in_doubles()

    @cached_property
    def leaves(self) -> Leaves:
        return make_leaves(self.points, self.weights, self.h)

    @cached_property
    def steerings(self) -> list[Steering]:
        """Cheap ways to take steps, cheapest first. Each takes those that the one before it leaves."""
        if not self.kernel.is_exponential or len(self.points) < FEWEST_TO_STEER:
            return []
        return self._steerings()

    def _steerings(self) -> list[Steering]:
        space, h = self.space, self.h
        if space.columns > steering.MOST_COLUMNS:
            return []
        if self.is_exact:
            return [LeafSteering(space, self.leaves, h, EXACT_STEERING, self.longest_stride)]
        finest_first: list[Steering] = [LeafSteering(space, self.leaves, h, FINE_STEERING, self.longest_stride)]
        points, weights = self.points, self.weights
        for grid, accuracy in STEERING_BY_GRID.items():
            if fewer := sigma_points(points, weights, space.q, h, grid):
                points, weights = fewer
                finest_first.append(LeafSteering(space, make_leaves(*fewer, h), h, accuracy, self.longest_stride))
        return finest_first[::-1]

    def step_noise(self, Y: Array) -> Array:
        """Return the length up to which a step from each row of Y, by precise sums, cannot be told from none."""
        return rounding(Y) + self.step_accuracy * self.h

    def shift(self, Y: Array, steps: int = 1, precise: bool = False) -> tuple[Array, Array]:
        """Take mean shift steps. Return the end points, and each last step's length (NaN: no data in reach).

        `precise` asks for faithful paths, rather than just the right basins. Without it, a path may take more steps,
        as in a stride, but a call for one step takes just one.
        A `Steering` marks with NaN the paths that it leaves, so only those that no one can move keep it.
        """
        if precise or not self.steerings:
            return self.shift_in_doubles(Y, steps, precise)
        Y, lengths = self.steerings[0].shift(Y, steps)
        for finer in self.steerings[1:]:
            if (has_stopped := np.isnan(lengths)).any():
                Y[has_stopped], lengths[has_stopped] = finer.shift(Y[has_stopped], steps)
        if (has_stopped := np.isnan(lengths)).any():
            Y[has_stopped], lengths[has_stopped] = self.shift_in_doubles(Y[has_stopped], steps, precise)
        return Y, lengths

    def shift_in_doubles(self, Y: Array, steps: int, precise: bool) -> tuple[Array, Array]:
        """Do the same with no steering."""
        for _ in range(steps):
            sums = self.sums(Y)
            previous = Y
            Y = self.space.project_means(sums.means(Y), Y)
        return Y, np.where(sums.slope > 0, norm(Y - previous), np.nan)

    def hessian(self, Y: Array, sums: Sums) -> Array:
        """Return the estimate's Riemannian Hessian from sums of order 2, without its factor c / h^2."""
        in_coordinates = sums.second / self.h**2 - sums.slope[:, None, None] * np.eye(self.space.columns)
        return self.space.riemannian_hessian(Y, sums.first, in_coordinates)

    def scatter(self, Y: Array, sums: Sums) -> Array:
        """Return half the mean squared distance from each query to the data, under the weights of mean shift."""
        if self.h >= SMALLEST_RADIAL_BANDWIDTH:
            # On a unit sphere, |X - y|^2 / 2 = -y.(X - y), so the sums hold it already.
            return -dot(Y, sums.first) / sums.slope
        scatter = np.empty(len(Y))
        for block in blocks(len(Y), rows_per_block(len(self.points))):
            halves = squared_distances(Y[block], self.points) / 2
            slopes = -self.kernel(halves / self.h**2)[1] * self.weights
            with np.errstate(invalid="ignore"):  # NaN where no data is in reach
                scatter[block] = (slopes * halves).sum(axis=1) / slopes.sum(axis=1)
        return scatter
