"""What the theory experiments share."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from dirshift import kernels, sphere, vmf
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Sample
from dirshift.spaces import Sphere

from ..sources import load_kernels, mixtures

# The derivatives of order m = 0, 1 and 2, as methods of both a mixture and an estimate.
DERIVATIVES = ("density", "gradient", "hessian")
BOOTSTRAP_SAMPLES = 1000


class Study:
    """One part of the theory in one dimension: its density, its random numbers, and what it finds."""

    def __init__(self, settings: dict[str, Any], stream: int) -> None:
        load_kernels(settings)
        self.q = settings["q"]
        self.space = Sphere(self.q)
        self.kernel = settings["kernel"]
        self.repetitions = settings["repetitions"]
        self.sizes = np.array(settings["sizes"])
        self.truth = mixtures(settings["density"] | {"q": self.q})[0]
        self.rng = np.random.default_rng([settings["seed"], stream, self.q])
        # Bandwidths are stated for the von Mises kernel.
        self.width = kernels.get(self.kernel).width(self.space)
        self.claims: list[dict[str, Any]] = []
        self.curves: dict[str, Any] = {}

    def draw(self, n: int) -> Array:
        return self.truth.sample(int(n), self.rng)[0]

    def uniform(self, n: int) -> Array:
        return vmf.sample(self.truth.means[0], 0, n, self.rng)

    def grid(self, n: int) -> Array:
        return sphere.even_points(self.q, n) if self.space.is_low_dimensional else self.uniform(n)

    def estimate(self, X: Array, h: float, engine: str = "auto") -> Estimate:
        weights = np.full(len(X), 1 / len(X))
        return Estimate(Sample(self.space, X, weights, weights**2), h / self.width, self.kernel, engine)

    def claim(self, name: str, predicted: float, values: Any, statistic: Callable[[Array], Any] = float) -> None:
        """Record a statistic of the mean over repetitions (the first axis), with a bootstrap 95% interval."""
        values = np.asarray(values, dtype=float)
        picks = np.random.default_rng(0).integers(len(values), size=(BOOTSTRAP_SAMPLES, len(values)))
        low, high = np.quantile([statistic(values[pick].mean(axis=0)) for pick in picks], [0.025, 0.975])
        observed = statistic(values.mean(axis=0))
        self.claims.append(
            {"claim": name, "q": self.q, "predicted": predicted, "observed": observed, "low": low, "high": high}
        )

    def exponent(self, name: str, predicted: float, x: Array, values: Any) -> None:
        """Record the slope of the log of the mean against log x, and keep the curve."""
        self.claim(name, predicted, values, lambda mean: np.polyfit(np.log(x), np.log(mean), 1)[0])
        self.curves[name] = {"x": x, "y": np.mean(values, axis=0), "slope": predicted}

    def save(self, path: Path) -> None:
        found = {"q": self.q, "claims": self.claims, "curves": self.curves}
        path.write_text(json.dumps(found, default=lambda array: array.tolist()))


def size(values: Array) -> float:
    """Return the root mean square, over the first axis, of the entries' Euclidean length."""
    return float(np.sqrt((values**2).sum() / len(values)))
