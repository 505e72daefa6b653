"""Tests of uniformity: Giné's, which sees any departure, and the classical ones."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_choice, as_generator
from .._base.docstrings import other_parameters
from .._base.errors import InputError
from .._base.threads import blocks, map_in_threads, serial_blas
from ..spaces import Sphere
from ..sphere import squared_norm, to_angles
from ._common import OF_STATISTICS, Observed, TestResult, observe, on_the_circle
from ._ties import spread_over_cells

# Giné's test compares at most about so many pairs. A larger sample is dealt into batches, whose statistics add up.
MAX_PAIRS = 4e8
VALUES_PER_BLOCK = 2**17
QUADRATURE_NODES = 1000
# The third moment needs the kernel's spherical harmonics. Their terms fall at least as the degree to the power -6.
MAX_DEGREE = 12


@other_parameters(OF_STATISTICS)
def uniformity_test(
    X: ArrayLike,
    sample_weight: ArrayLike | None = None,
    *,
    method: str = "gine",
    axial: bool = False,
    random_state: Any = 0,
) -> TestResult:
    """Test whether the data is uniform on the whole circle or sphere.

    Parameters
    ----------
    method : {"gine", "rayleigh", "bingham", "watson_u2"}
        Giné's F_n sees any departure; for axes it is his G_n. Rayleigh's test sees only a mean direction, and
        Bingham's only an axis or a girdle. Watson's U^2 is for the circle.
    random_state : int, numpy.random.Generator or None
        The seed of the noise that spreads rounded rows over their cells. The default makes results repeat exactly.

    Examples
    --------
    >>> from dirshift import from_angles
    >>> opposite = from_angles([0, 5, 10, 15, 20, 25, 180, 185, 190, 195, 200, 205] * 2)
    >>> uniformity_test(opposite).pvalue < 0.01, uniformity_test(opposite, method="rayleigh").pvalue < 0.01
    (True, False)
    """
    test = TESTS[as_choice(method, TESTS, "method")]
    statistic, pvalue = test(observe(X, sample_weight, axial), as_generator(random_state))
    return TestResult(float(statistic), float(pvalue))


def _rayleigh(data: Observed, rng: np.random.Generator) -> tuple[float, float]:
    from scipy.special import chdtrc

    if data.space.axial and data.space.q > 1:
        raise InputError("axes have no mean direction for Rayleigh's test to see; use Bingham's")
    X = on_the_circle(data, "Rayleigh's test") if data.space.axial else data.X
    statistic = data.space.columns * data.n * float(squared_norm(data.weights @ X))
    return statistic, chdtrc(data.space.columns, statistic)


def _bingham(data: Observed, rng: np.random.Generator) -> tuple[float, float]:
    from scipy.special import chdtrc

    p = data.space.columns
    anisotropy = (data.X.T * data.weights) @ data.X - np.eye(p) / p
    statistic = p * (p + 2) / 2 * data.n * np.sum(anisotropy**2)
    return statistic, chdtrc((p - 1) * (p + 2) / 2, statistic)


def _watson_u2(data: Observed, rng: np.random.Generator) -> tuple[float, float]:
    """The p-value takes Stephens' (1970) correction for the sample size."""
    from scipy.special import kolmogorov

    turns = to_angles(on_the_circle(spread_over_cells(data, rng), "Watson's U^2"), 1) % 1
    order = np.argsort(turns)
    weights, n = data.weights[order], data.n
    gaps = turns[order] - (np.cumsum(weights) - weights / 2)
    statistic = n * (weights @ (gaps - weights @ gaps) ** 2 + np.sum(weights**3) / 12)
    corrected = (statistic - 0.1 / n + 0.1 / n**2) * (1 + 0.8 / n)
    return statistic, kolmogorov(math.pi * math.sqrt(max(corrected, 0)))


def _gine(data: Observed, rng: np.random.Generator) -> tuple[float, float]:
    """The sum over pairs has exact cumulants under uniformity. A shifted gamma law matches three (Pearson 1959)."""
    from scipy.special import gammaincc

    space, X, weights, _ = spread_over_cells(data, rng)
    batches = np.array_split(rng.permutation(len(X)), math.ceil(len(X) ** 2 / MAX_PAIRS))
    with serial_blas():
        total = sum(_sum_over_pairs(space, X[batch], weights[batch]) for batch in batches)
    mean_square, mean_cube, mean_triangle = _kernel_moments(space)
    variance = third_cumulant = 0.0
    for batch in batches:
        s2, s3, s4, s6 = (np.sum(weights[batch] ** power) for power in (2, 3, 4, 6))
        variance += 2 * mean_square * (s2**2 - s4)
        third_cumulant += 4 * mean_cube * (s3**2 - s6) + 8 * mean_triangle * (s2**3 - 3 * s2 * s4 + 2 * s6)
    statistic = data.n * total + _kernel(space, np.ones(1)).item()
    if variance <= 0 or third_cumulant <= 0:  # one row has all the weight
        return statistic, 1.0
    scale = third_cumulant / (2 * variance)
    shape = variance / scale**2
    return statistic, gammaincc(shape, max(shape + total / scale, 0))


def _kernel(space: Sphere, cosines: Array) -> Array:
    """Return the term of a pair, whose mean is 0 under uniformity. F_n adds Ajne's odd part to G_n's even part."""
    q = space.q
    mean_sine = 2 / q * math.exp(2 * (math.lgamma((q + 1) / 2) - math.lgamma(q / 2)))
    cosines = np.clip(cosines, -1, 1)
    even_part = (1 - np.sqrt(1 - cosines**2) / mean_sine) / 2
    return even_part if space.axial else even_part + 2 / np.pi * np.arcsin(cosines)


def _sum_over_pairs(space: Sphere, X: Array, weights: Array) -> float:
    """Return the weighted sum of the kernel over all ordered pairs of different rows."""

    def with_later_rows(block: slice) -> float:
        terms = np.triu(_kernel(space, X[block] @ X[block.start :].T), 1)
        return weights[block] @ terms @ weights[block.start :]

    return 2 * sum(map_in_threads(with_later_rows, blocks(len(X), VALUES_PER_BLOCK // len(X) + 1)))


@cache
def _kernel_moments(space: Sphere) -> tuple[float, float, float]:
    """Return E K(X, Y)^2, E K(X, Y)^3 and E K(X, Y) K(Y, Z) K(Z, X) for uniform points.

    The last is the sum of the kernel's cubed eigenvalues. By the Funk-Hecke formula, the harmonics of degree k have the
    eigenvalue E K P_k, for Gegenbauer's polynomial with P_k(1) = 1. There are 1 / E P_k^2 of them.
    """
    from scipy.special import roots_legendre

    q = space.q
    nodes, weights = roots_legendre(QUADRATURE_NODES)
    angles = np.pi * (nodes + 1) / 2
    with np.errstate(under="ignore"):
        chances = weights * np.sin(angles) ** (q - 1)
    chances /= chances.sum()
    cosines = np.cos(angles)
    kernel = _kernel(space, cosines)
    mean_triangle = 0.0
    previous, polynomial = np.ones(len(cosines)), cosines
    for k in range(1, MAX_DEGREE + 1):
        mean_triangle += (chances @ (kernel * polynomial)) ** 3 / (chances @ polynomial**2)
        previous, polynomial = polynomial, ((2 * k + q - 1) * cosines * polynomial - k * previous) / (k + q - 1)
    return chances @ kernel**2, chances @ kernel**3, mean_triangle


TESTS: dict[str, Callable[[Observed, np.random.Generator], tuple[float, float]]] = {
    "gine": _gine,
    "rayleigh": _rayleigh,
    "bingham": _bingham,
    "watson_u2": _watson_u2,
}
