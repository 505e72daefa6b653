"""Distributions by name, and the ways in which a sample of them is recorded."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dirshift import sphere
from dirshift._base.checks import Array
from dirshift.vmf import Mixture

from ..adaptive.shapes import Patch, Shape, heavy_tailed, uniform


def on_a_circle(q: int, degrees: list[float]) -> Array:
    return np.pad(sphere.from_angles(degrees), [(0, 0), (0, q - 1)])


# A narrow vMF has the standard deviation 10.5 degrees in each direction.
LAWS: dict[str, Callable[[int], Shape]] = {
    "uniform": uniform,
    "faint vMF": lambda q: Mixture(on_a_circle(q, [0]), 0.8 * np.sqrt(q)),
    "broad vMF": lambda q: Mixture(on_a_circle(q, [0]), 3 * q),
    "narrow vMF": lambda q: Mixture(on_a_circle(q, [0]), 30),
    "shifted vMF": lambda q: Mixture(on_a_circle(q, [8]), 30),
    "wider vMF": lambda q: Mixture(on_a_circle(q, [0]), 10),
    "heavy tails": lambda q: heavy_tailed(on_a_circle(q, [0])[0], 0.15, freedom=5),
    "flat top": lambda q: Patch(on_a_circle(q, [0])[0], 0.5),
    "two close": lambda q: Mixture(on_a_circle(q, [-21, 21]), 30),
    "two apart": lambda q: Mixture(on_a_circle(q, [0, 100]), 30),
    "two opposite": lambda q: Mixture(on_a_circle(q, [0, 180]), 5 * q),
    "three even": lambda q: Mixture(on_a_circle(q, [0, 120, 240]), 30),
}
STEP_DEGREES = 10
WEIGHT_DEVIATION = 0.7  # of the logarithm


class Source(NamedTuple):
    law: str
    q: int
    recording: str = "as drawn"  # or "rounded", "weighted" or "axes"

    @property
    def axial(self) -> bool:
        return self.recording == "axes"

    def draw(self, n: int, rng: Generator) -> tuple[Array, Array | None]:
        """Return the rows and their weights."""
        X = LAWS[self.law](self.q).sample(n, rng)[0]
        if self.recording == "rounded":
            X = _rounded(X)
        if self.axial:
            X = X * rng.choice([-1, 1], (n, 1))
        return X, rng.lognormal(0, WEIGHT_DEVIATION, n) if self.recording == "weighted" else None


def _rounded(X: Array) -> Array:
    if X.shape[1] == 2:
        return sphere.from_angles(STEP_DEGREES * np.rint(sphere.to_angles(X) / STEP_DEGREES))
    return sphere.from_lonlat(*STEP_DEGREES * np.rint(np.divide(sphere.to_lonlat(X), STEP_DEGREES)))
