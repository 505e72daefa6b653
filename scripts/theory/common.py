"""What the theory experiments share."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import t as student_t

from dirshift import kernels, sphere, vmf
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Sample
from dirshift.spaces import Sphere

from ..sources import load_kernels, mixtures

# The derivatives of order m = 0, 1 and 2, as methods of both a mixture and an estimate.
DERIVATIVES = ("density", "gradient", "hessian")
CONFIDENCE = 0.95

Statistic = Callable[[Array], float]


def jackknife(values: Array, statistic: Statistic) -> tuple[float, float, float]:
    """Return a statistic of the mean over repetitions (the first axis), and the ends of its confidence interval.

    With few repetitions the standard error is itself uncertain, which Student's t allows for.
    """
    count = len(values)
    observed = statistic(values.mean(axis=0))
    leave_one_out = [statistic(np.delete(values, index, axis=0).mean(axis=0)) for index in range(count)]
    standard_error = np.sqrt((count - 1) * np.var(leave_one_out))
    margin = student_t.ppf((1 + CONFIDENCE) / 2, count - 1) * standard_error
    return observed, observed - margin, observed + margin


def slope(x: Array, y: Array) -> float:
    """Return the least-squares slope of log y against log x."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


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

    def claim(
        self, name: str, predicted: float, values: Any, statistic: Statistic = float, refined: float = np.nan
    ) -> None:
        """Record a statistic of the mean over repetitions (the first axis), with its confidence interval.

        Most predictions are limits. `refined` is the prediction at this experiment's own bandwidths or number of steps.
        """
        observed, low, high = jackknife(np.asarray(values, dtype=float), statistic)
        row = {"claim": name, "q": self.q, "predicted": predicted, "observed": observed, "low": low, "high": high}
        self.claims.append(row | {"refined": refined})

    def exponent(self, name: str, predicted: float, x: Array, values: Any, refined: float = np.nan) -> None:
        """Record the log-log slope of the mean against x, and keep the curve."""
        self.claim(name, predicted, values, lambda mean: slope(x, mean), refined)
        self.curves[name] = {"x": x, "y": np.mean(values, axis=0), "slope": predicted}

    def spread_exponent(self, name: str, predicted: float, x: Array, squares: Any, refined: float = np.nan) -> None:
        """Do the same for a standard deviation, given squared deviations from the expected value.

        The root is taken last. The mean of the squares is unbiased for the variance, but a mean of roots is too small.
        """
        self.claim(name, predicted, squares, lambda variance: slope(x, np.sqrt(variance)), refined)
        self.curves[name] = {"x": x, "y": np.sqrt(np.mean(squares, axis=0)), "slope": predicted}

    def save(self, path: Path) -> None:
        found = {"q": self.q, "claims": self.claims, "curves": self.curves}
        path.write_text(json.dumps(found, default=lambda array: array.tolist()))


def squared_lengths(values: Array) -> Array:
    """Return the sum of squares of each number, vector or matrix along the first axis."""
    return (values**2).reshape(len(values), -1).sum(axis=1)
