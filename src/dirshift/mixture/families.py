"""The distributions of a component. Each density is peak(kappa) exp(-kappa gap), where the gap is 0 at the mean."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from .. import sphere, vmf
from .._base.bessel import log_scaled_bessel
from .._base.checks import Array
from ..spaces import Space

MIN_KAPPA = 1e-6
# Above this, the relative error of Banerjee's concentration is under 1e-5, and is taken as constant.
MAX_CORRECTED_KAPPA = 1e5
QUADRATURE_NODES = 256
# Watson's kappa sin^2 is about a gamma variable. Integrals end so many deviations, plus a margin, above its mean.
TAIL_DEVIATIONS = 10
TAIL_MARGIN = 40
NEWTON_STEPS = 20
NEWTON_TOLERANCE = 1e-10
SAMPLING_NODES = 2**14


@dataclass(frozen=True)
class Family(ABC):
    q: int
    name: ClassVar[str]

    @abstractmethod
    def gaps(self, cosines: Array) -> Array:
        """Return the gap at each cosine of the angle from the mean."""

    @abstractmethod
    def log_peaks(self, kappas: Array) -> Array:
        """Return the log density at the mean, per unit of the whole sphere's area."""

    @abstractmethod
    def pulls(self, shares: Array, cosines: Array) -> Array:
        """Return the weights of the points in the *resultant*, whose direction is the next mean."""

    @abstractmethod
    def spreads(self, resultants: Array, means: Array) -> Array:
        """Return 1 - R^2, or for axes the mean squared sine. The resultants were taken about `means`."""

    @abstractmethod
    def concentrations(self, spreads: Array) -> Array:
        """Return the maximum likelihood kappa for each spread."""

    @abstractmethod
    def draw_angles(self, kappa: float, n: int, rng: np.random.Generator) -> Array:
        """Draw angles from the mean."""


@dataclass(frozen=True)
class VonMisesFisher(Family):
    """For directions. Each correction of the concentration gains about a digit."""

    corrections: int = 10
    name = "von Mises-Fisher"

    def gaps(self, cosines: Array) -> Array:
        return 1 - cosines

    def log_peaks(self, kappas: Array) -> Array:
        return vmf.log_peak(self.q, kappas)

    def pulls(self, shares: Array, cosines: Array) -> Array:
        return shares

    def spreads(self, resultants: Array, means: Array) -> Array:
        return 1 - sphere.squared_norm(resultants)

    def concentrations(self, spreads: Array) -> Array:
        """Divide the approximation of Banerjee et al. (2005) by its own relative error, again and again."""
        q = self.q
        approximate = np.maximum(vmf.estimate_kappa(q, spreads), MIN_KAPPA)
        kappas = approximate
        for _ in range(self.corrections):
            trial = np.minimum(kappas, MAX_CORRECTED_KAPPA)
            resultant_length = np.exp(log_scaled_bessel((q + 1) / 2, trial) - log_scaled_bessel((q - 1) / 2, trial))
            kappas = approximate * trial / np.maximum(vmf.estimate_kappa(q, 1 - resultant_length**2), MIN_KAPPA)
        return kappas

    def draw_angles(self, kappa: float, n: int, rng: np.random.Generator) -> Array:
        return vmf.draw_angles(self.q, kappa, n, rng)


@cache
def _gauss_legendre() -> tuple[Array, Array]:
    """Return the nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(QUADRATURE_NODES)
    return (nodes + 1) / 2, weights / 2


@dataclass(frozen=True)
class Watson(Family):
    """For axes, with kappa >= 0. Its constant is Kummer's function, which overflows, so it is integrated instead."""

    name = "Watson"

    def gaps(self, cosines: Array) -> Array:
        return 1 - cosines**2

    def log_peaks(self, kappas: Array) -> Array:
        return -self._moments(kappas)[0]

    def pulls(self, shares: Array, cosines: Array) -> Array:
        """That makes one step of the power method towards the scatter matrix's principal axis."""
        return shares * cosines

    def spreads(self, resultants: Array, means: Array) -> Array:
        return 1 - sphere.dot(resultants, means)

    def concentrations(self, spreads: Array) -> Array:
        """Newton's method, from the lower bound of Sra and Karp (2013)."""
        columns = self.q + 1
        spreads = np.minimum(spreads, self.q / columns)  # that of the uniform distribution
        eigenvalues = 1 - spreads
        lowest = (columns * eigenvalues - 1) / (2 * eigenvalues * spreads) * (1 + 2 * spreads / self.q)
        kappas = lowest = np.maximum(lowest, MIN_KAPPA)
        for _ in range(NEWTON_STEPS):
            _, mean, variance = self._moments(kappas)
            previous, kappas = kappas, np.maximum(kappas + (mean - spreads) / variance, lowest)
            if (np.abs(kappas - previous) <= NEWTON_TOLERANCE * (1 + kappas)).all():
                break
        return kappas

    def draw_angles(self, kappa: float, n: int, rng: np.random.Generator) -> Array:
        """Invert the distribution function on a fine grid, and choose either end of the axis."""
        edges = np.linspace(0, self._widest(np.array(kappa)), SAMPLING_NODES + 1)
        log_densities = self._log_shell_densities((edges[1:] + edges[:-1]) / 2, np.array(kappa))
        totals = np.append(0, np.cumsum(np.exp(log_densities - log_densities.max())))
        angles = np.interp(rng.random(n) * totals[-1], totals, edges)
        return np.where(rng.random(n) < 0.5, angles, np.pi - angles)

    def _widest(self, kappas: Array) -> Array:
        """Return the angle beyond which the mass is negligible."""
        limit = self.q / 2 + TAIL_DEVIATIONS * np.sqrt(self.q / 2) + TAIL_MARGIN
        return np.arcsin(np.sqrt(limit / np.maximum(kappas, limit)))

    def _log_shell_densities(self, angles: Array, kappas: Array) -> Array:
        sines = np.sin(angles)
        return (self.q - 1) * np.log(sines) - kappas * sines**2

    def _moments(self, kappas: Array) -> tuple[Array, Array, Array]:
        """Return the log of the integral of exp(-kappa gap), and the mean and the variance of the gap."""
        nodes, weights = _gauss_legendre()
        widest = self._widest(kappas)
        angles = np.outer(widest, nodes)
        logs = self._log_shell_densities(angles, kappas[:, None])
        largest = logs.max(axis=1)
        masses = weights * np.exp(logs - largest[:, None])
        totals = masses.sum(axis=1)
        gaps = np.sin(angles) ** 2
        means = sphere.dot(masses, gaps) / totals
        variances = sphere.dot(masses, (gaps - means[:, None]) ** 2) / totals
        return np.log(2 * widest * totals) + largest + sphere.log_area(self.q - 1), means, variances


def family_for(space: Space) -> Family:
    """Return the family that suits a sphere of directions or of axes."""
    if not space.is_unit_sphere:
        raise ValueError(f"a mixture needs directions or axes on one sphere, not {space.description}")
    return Watson(space.q) if space.image_count > 1 else VonMisesFisher(space.q)
