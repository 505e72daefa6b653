"""The directional kernel density estimate and its derivatives (the paper's sections 2 and 4.1)."""

from functools import cached_property

import numpy as np

from .. import kernels
from .._base.checks import Array, as_bandwidth
from ..engines import Engine, Sums, choose_engine, make_engine
from ..kernels import Kernel
from ..spaces import Lengths
from .sample import Sample


class Estimate:
    """The estimate f(y) = c sum_i w_i L(r_i). Its methods take points of the sample's space, already checked.

    They give densities and their derivatives in the caller's units.

    `for_mean_shift` tells the engine "auto" that each point will be asked about many times. With an engine by
    name, the kernel is looked up only at its first use, so a stored estimate opens before a user registers it.
    `selector` names the method that chose h, if one did.
    """

    def __init__(
        self,
        sample: Sample,
        h: float,
        kernel: str = "von_mises",
        engine: str = "auto",
        *,
        for_mean_shift: bool = False,
        selector: str | None = None,
    ) -> None:
        self.sample = sample
        self.space = sample.space
        self.h = as_bandwidth(h)
        self.selector = selector
        self.kernel_name = kernel
        if engine == "auto":
            engine = choose_engine(engine, self.space, len(sample.points), self.kernel, self.h, for_mean_shift)
        self.engine_name = engine

    @property
    def bandwidth(self) -> Lengths:
        """h in the caller's units: one for each factor."""
        return self.h / self.space.stretches

    @cached_property
    def kernel(self) -> Kernel:
        return kernels.get(self.kernel_name)

    @cached_property
    def engine(self) -> Engine:
        return make_engine(self.space, self.sample.points, self.sample.weights, self.kernel, self.h, self.engine_name)

    @cached_property
    def log_normaliser(self) -> float:
        """The logarithm of the constant c."""
        return self.kernel.log_normaliser(self.space, self.h)

    @cached_property
    def log_density_at_data(self) -> Array:
        return self.log_density(self.sample.points)

    def log_density(self, Y: Array, precise: bool = False) -> Array:
        return self.engine.sums(Y, order=0, precise=precise).log_value + self.log_normaliser

    def density(self, Y: Array) -> Array:
        return np.exp(self.log_density(Y))

    def total_gradient(self, Y: Array) -> Array:
        """On a sphere, the kernel is extended as a function of x.X, as in the paper. A line needs no extension."""
        sums = self.engine.sums(Y)
        outwards = Y - self.space.tangent_projection(Y, Y)
        return self._in_true_units(sums.total_gradient(outwards), sums)

    def gradient(self, Y: Array) -> Array:
        sums = self.engine.sums(Y)
        return self._in_true_units(self.space.tangent_projection(Y, sums.first), sums)

    def hessian(self, Y: Array) -> Array:
        sums = self.engine.sums(Y, order=2)
        return self._in_true_units(sums.hessian(self.space, Y, self.h), sums)

    def _in_true_units(self, derivatives: Array, sums: Sums) -> Array:
        """Multiply by c / h^2 and the scale of the sums. That factor may overflow at high q, but its root does not."""
        log_factor = sums.log_scale + self.log_normaliser - 2 * np.log(self.h)
        root = np.exp(log_factor / 2).reshape(-1, *[1] * (derivatives.ndim - 1))
        stretches = self.space.by_column(self.space.stretches)
        chain_rule = stretches if derivatives.ndim == 2 else np.multiply.outer(stretches, stretches)
        return derivatives * chain_rule * root * root

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        """Draw n points: each from the kernel around a random data point."""
        images = self.space.all_images(self.sample.points)
        centres = images[rng.choice(len(images), n, p=self.space.image_weights(self.sample.weights))]
        distances = self.kernel.draw_distances(self.space, self.h, n, rng)
        return self.space.scatter_around(centres, distances, rng)
