"""The expansion of a vMF mixture in spherical harmonics.

Smoothing and the Laplacian both act on each degree alone. So integrated squared errors are sums over the mixture's
power spectrum, in any dimension.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import sphere, vmf
from .._base.checks import Array
from .._base.compiling import compiled

# A vMF's power lies near the degree sqrt(q kappa), and is negligible beyond this multiple of sqrt(kappa) from there.
DEGREE_MARGIN = 8
MIN_DEGREES = 40
# The number of extra degrees over which the backward recurrence forgets its first guess.
RUN_IN = 60
MIN_KAPPA = 1e-12


class Spectrum(NamedTuple):
    """The integral of the square of each degree's part of a density is `power * exp(log_scale)`."""

    power: Array
    log_scale: float


def log_coefficients(q: int, kappa: float, degrees: int) -> Array:
    """Return the log of the factor by which convolving with a vMF multiplies each degree l: I_(v + l) / I_v."""
    out = np.empty(degrees)
    _fill_log_coefficients((q - 1) / 2, max(float(kappa), MIN_KAPPA), out)
    return out


@compiled
def _fill_log_coefficients(order: float, kappa: float, out: Array) -> None:
    highest = len(out) + RUN_IN
    # The ratio I_(v + l) / I_(v + l - 1), first by Amos's (1974) bound and then by recurrence.
    ratio = kappa / (order + highest + 0.5 + math.sqrt((order + highest + 1) ** 2 + kappa**2))
    for degree in range(highest, 0, -1):
        ratio = 1 / (2 * (order + degree) / kappa + ratio)
        if degree < len(out):
            out[degree] = math.log(ratio)
    out[0] = 0.0
    for degree in range(1, len(out)):
        out[degree] += out[degree - 1]


@compiled
def _add_gegenbauer_series(q: int, cosine: float, factors: Array, power: Array) -> None:
    """Add to each degree its factor times the Gegenbauer polynomial, scaled to be 1 at cosine 1."""
    previous = 1.0
    current = cosine
    power[0] += factors[0]
    for degree in range(1, len(power)):
        power[degree] += factors[degree] * current
        following = ((2 * degree + q - 1) * cosine * current - degree * previous) / (degree + q - 1)
        previous = current
        current = following


def _log_harmonic_counts(q: int, degrees: int) -> Array:
    """Return the logarithm of the number of independent harmonics of each degree."""
    from scipy.special import gammaln

    degree = np.arange(1.0, degrees)
    return np.append(0, np.log(2 * degree + q - 1) + gammaln(degree + q - 1) - gammaln(degree + 1) - gammaln(q))


def spectrum(mixture: vmf.Mixture) -> Spectrum:
    """Return a mixture's power spectrum. By the addition theorem, each pair of components adds one series."""
    q = mixture.q
    degrees = int(MIN_DEGREES + math.sqrt(mixture.kappas.max()) * (DEGREE_MARGIN + math.sqrt(q)))
    log_amplitudes = np.array([log_coefficients(q, kappa, degrees) for kappa in mixture.kappas])
    log_amplitudes += _log_harmonic_counts(q, degrees) / 2
    amplitudes = mixture.weights[:, None] * np.exp(log_amplitudes - log_amplitudes.max())
    power = np.zeros(degrees)
    for i in range(len(amplitudes)):
        power += amplitudes[i] ** 2
        for j in range(i):
            cosine = float(mixture.means[i] @ mixture.means[j])
            _add_gegenbauer_series(q, cosine, 2 * amplitudes[i] * amplitudes[j], power)
    return Spectrum(power, 2 * log_amplitudes.max() - sphere.log_area(q))
