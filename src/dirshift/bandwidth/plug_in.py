"""Selectors that take a fitted vMF mixture for the truth (Garcia-Portugues 2013).

They minimise the mean integrated squared error (MISE), or its asymptotic form (AMISE).
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .. import vmf
from .._base.errors import warn
from ..kde.sample import Sample
from .harmonics import Spectrum, log_coefficients, spectrum
from .mixture_fit import reference_mixture
from .search import WIDEST, minimise, ordered_difference

# Data with a smaller standard deviation lies on a flat patch. Magnifying it to this keeps the spectrum short.
MIN_DEVIATION = 1e-2
# The exact optimum is sought between these multiples of the asymptotic one.
MIN_MULTIPLE = 1 / 8
MAX_MULTIPLE = 30
# Stands for the logarithm of zero.
MIN_LOG = -1e4


def _asymptotic_optimum(q: int, harmonics: Spectrum, n: float, derivative: int) -> float:
    """Return the h that minimises the AMISE of the density (derivative 0) or of its gradient (derivative 1)."""
    degrees = np.arange(float(len(harmonics.power)))
    laplacian = degrees * (degrees + q - 1)  # minus its eigenvalues
    roughness = harmonics.power @ laplacian ** (2 + derivative)
    log_roughness = math.log(max(roughness, np.finfo(float).tiny)) + harmonics.log_scale
    variance_factor = (q, q * (q + 2) / 2)[derivative]
    log_variance = math.log(variance_factor / n) - q / 2 * math.log(4 * math.pi)
    return math.exp((log_variance - log_roughness) / (q + 4 + 2 * derivative))


def _at_most_widest(h: float, name: str) -> float:
    if h > WIDEST:
        warn(f"the data looks uniform, so the {name!r} bandwidth ended at its upper bound, h = {WIDEST}")
    return min(h, WIDEST)


def amise_optimum(mixture: vmf.Mixture, n: float) -> float:
    """Return the h that minimises the AMISE, for n points from `mixture`."""
    return _at_most_widest(_asymptotic_optimum(mixture.q, spectrum(mixture), n, derivative=0), "ami")


def gradient_amise_optimum(mixture: vmf.Mixture, n: float) -> float:
    """Return the h that minimises the AMISE of the gradient, for n points from `mixture`."""
    return _at_most_widest(_asymptotic_optimum(mixture.q, spectrum(mixture), n, derivative=1), "gradient")


def mise_optimum(mixture: vmf.Mixture, n: float) -> float:
    """Return the h that minimises the exact MISE, for n points from `mixture`."""
    q = mixture.q
    harmonics = spectrum(mixture)
    power, log_scale = harmonics

    def criterion(h: float) -> float:
        # The integral of f^2 is left out: it is constant, and at high q it would drown the rest.
        smoothing = np.exp(log_coefficients(q, h**-2, len(power)))
        log_own_terms = 2 * vmf.log_peak(q, h**-2) - vmf.log_peak(q, 2 * h**-2) - math.log(n) - log_scale
        with np.errstate(divide="ignore"):
            log_pair_terms = np.log(max(power @ smoothing**2 * (1 - 1 / n), 0))
            log_cross_term = np.log(max(2 * power @ smoothing, 0))
        return ordered_difference(np.logaddexp(log_own_terms, log_pair_terms), max(log_cross_term, MIN_LOG))

    asymptotic = _asymptotic_optimum(q, harmonics, n, derivative=0)
    low = MIN_MULTIPLE * min(asymptotic, WIDEST)
    return minimise(criterion, low, min(MAX_MULTIPLE * asymptotic, WIDEST), "emi")


def _select(sample: Sample, optimum: Callable[[vmf.Mixture, float], float]) -> float:
    space = sample.space
    magnification = max(1.0, MIN_DEVIATION / math.sqrt(sample.spread()))
    if magnification > 1:
        points = sample.aligned()
        centre = space.project(sample.weights @ points)
        sample = sample._replace(points=space.project(centre + magnification * (points - centre)))
    return optimum(reference_mixture(sample), sample.effective_size * space.image_count) / magnification


select_by_amise = partial(_select, optimum=amise_optimum)
select_by_mise = partial(_select, optimum=mise_optimum)
select_by_gradient_amise = partial(_select, optimum=gradient_amise_optimum)
