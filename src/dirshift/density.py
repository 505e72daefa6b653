"""The directional kernel density estimate and its derivatives (the paper's sections 2 and 4.1)."""

from functools import cached_property
from typing import Any

import numpy as np

from . import kernels, sphere, vmf
from .checks import Array, as_bandwidth, as_choice
from .engines import ENGINES, Engine, Sums, make_engine
from .sample import Sample


class Estimate:
    """The estimate from a sample. Its methods take checked unit rows."""

    def __init__(
        self, sample: Sample, h: float, kernel: str = "von_mises", engine: str = "auto", climbing: bool = False
    ) -> None:
        self.sample, self.h, self.q = sample, as_bandwidth(h), sample.q
        self.kernel_name, self.climbing = kernels.get(kernel).name, climbing
        self.engine_name = as_choice(engine, ENGINES, "engine")
        self.engine_name = self.engine.name

    @cached_property
    def engine(self) -> Engine:
        kernel = kernels.get(self.kernel_name)
        return make_engine(*self.sample.mirrored(), kernel, self.h, self.engine_name, self.climbing)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "engine"}

    @cached_property
    def log_normaliser(self) -> float:
        return self.engine.kernel.log_normaliser(self.q, self.h)

    def log_density(self, Y: Array, precise: bool = False) -> Array:
        return self.engine.sums(Y, 0, precise).log_value + self.log_normaliser

    @cached_property
    def log_density_at_data(self) -> Array:
        return self.log_density(self.sample.points)

    def density(self, Y: Array, precise: bool = False) -> Array:
        return np.exp(self.log_density(Y, precise))

    def _scaled(self, sums: Sums, values: Array) -> Array:
        """Return c / h^2 times the true size of `values`. The factor alone may overflow at high q."""
        log_factor = sums.log_scale + self.log_normaliser - 2 * np.log(self.h)
        half = np.exp(log_factor / 2).reshape(-1, *[1] * (values.ndim - 1))
        return values * half * half

    def total_gradient(self, Y: Array) -> Array:
        sums = self.engine.sums(Y)
        return self._scaled(sums, sums.pull(Y))

    def gradient(self, Y: Array) -> Array:
        sums = self.engine.sums(Y)
        return self._scaled(sums, sphere.tangent_projection(Y, sums.first))

    def hessian(self, Y: Array) -> Array:
        sums = self.engine.sums(Y, 2)
        return self._scaled(sums, unscaled_hessian(sums, Y, self.h))

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        points, weights = self.sample.mirrored()
        centres = points[rng.choice(len(points), n, p=weights)]
        return vmf.scatter_around(centres, self.engine.kernel.draw_angles(self.q, self.h, n, rng), rng)


def unscaled_hessian(sums: Sums, Y: Array, h: float) -> Array:
    """Return the Riemannian Hessian without its factor c / h^2."""
    radial = sums.slope + sphere.dot(Y, sums.first)
    return sphere.project_matrices(Y, sums.second / h**2 - radial[:, None, None] * np.eye(Y.shape[1]))
