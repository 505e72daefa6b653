"""Selectors that take a fitted vMF mixture for the truth: `ami`, `emi` and `gradient`.

Smoothing and the Laplacian both act on each degree of spherical harmonics alone. So all three integrals are
sums over the mixture's power spectrum, in any dimension.
"""

import math

import numpy as np

from .. import sphere, vmf
from ..checks import Array, warn
from ..jit import compiled
from ..sample import Sample
from .mixture_fit import fit_mixture
from .rule import WIDEST, difference_order, minimise, spread


@compiled
def _log_coefficients(q: int, kappa: float, out: Array) -> None:
    """Fill `out` with a vMF's harmonic coefficients, log I(v + l) / I(v), by backward recurrence."""
    order = (q - 1) / 2
    top = order + len(out) + 60
    ratio = kappa / (top + 0.5 + math.sqrt((top + 1) ** 2 + kappa**2))
    for degree in range(len(out) + 60, 0, -1):
        ratio = 1 / (2 * (order + degree) / kappa + ratio)
        if degree < len(out):
            out[degree] = math.log(ratio)
    out[0] = 0.0
    for degree in range(1, len(out)):
        out[degree] += out[degree - 1]


@compiled
def _add_pair(q: int, cosine: float, products: Array, power: Array) -> None:
    """Add `products` times the Gegenbauer polynomials, scaled to be 1 at cosine 1."""
    before, now = 1.0, cosine
    power[0] += products[0]
    for degree in range(1, len(power)):
        power[degree] += products[degree] * now
        before, now = now, ((2 * degree + q - 1) * cosine * now - degree * before) / (degree + q - 1)


def _coefficients(q: int, kappa: float, count: int) -> Array:
    out = np.empty(count)
    _log_coefficients(q, max(float(kappa), 1e-12), out)
    return out


def spectrum(mixture: vmf.Mixture) -> tuple[Array, float]:
    """Return the integral of the square of each degree's part of the density, as `power * exp(log_scale)`."""
    from scipy.special import gammaln

    q = mixture.q
    count = int(40 + math.sqrt(mixture.kappas.max()) * (8 + math.sqrt(q)))
    degrees = np.arange(1.0, count)
    log_harmonics = np.log(2 * degrees + q - 1) + gammaln(degrees + q - 1) - gammaln(degrees + 1) - gammaln(q)
    logs = np.array([_coefficients(q, kappa, count) for kappa in mixture.kappas]) + np.append(0, log_harmonics) / 2
    parts, power = mixture.weights[:, None] * np.exp(logs - logs.max()), np.zeros(count)
    for i, j in zip(*np.triu_indices(len(parts)), strict=True):
        cosine = 1.0 if i == j else float(mixture.means[i] @ mixture.means[j])
        _add_pair(q, cosine, parts[i] * parts[j] * (1 + (i != j)), power)
    return power, 2 * logs.max() - sphere.log_area(q)


def optimum(mixture: vmf.Mixture, n: float, method: str) -> float:
    """Return the best h for `n` points from `mixture`."""
    q, (power, log_scale) = mixture.q, spectrum(mixture)
    degrees = np.arange(float(len(power)))
    laplacian = degrees * (degrees + q - 1)
    order, constant = (3, q * (q + 2) / 2) if method == "gradient" else (2, q)
    log_roughness = math.log(max(power @ laplacian**order, 1e-300)) + log_scale
    h = math.exp((math.log(constant / n) - q / 2 * math.log(4 * math.pi) - log_roughness) / (q + 2 * order))
    if method != "emi":
        if h > WIDEST:
            warn(f"the data looks uniform, so the {method!r} bandwidth ended at its upper bound, h = {WIDEST}")
        return min(h, WIDEST)

    def error(h: float) -> float:
        logs = _coefficients(q, h**-2, len(power))
        variance = 2 * vmf.log_peak(q, h**-2) - vmf.log_peak(q, 2 * h**-2) - math.log(n) - log_scale
        # The integral of f^2 is left out: it is constant, and at high q it would drown the rest.
        with np.errstate(divide="ignore"):
            square, cross = np.log(np.maximum([power @ np.exp(2 * logs) * (1 - 1 / n), 2 * power @ np.exp(logs)], 0))
        return difference_order(np.logaddexp(variance, square), max(cross, -1e4))

    return minimise(error, min(h, WIDEST) / 8, min(WIDEST, 30 * h), method)


def select(sample: Sample, method: str) -> float:
    # A tiny patch of the sphere is flat, so it can be magnified to keep the spectrum short.
    zoom = max(1.0, 1e-2 / math.sqrt(spread(sample)))
    if zoom > 1:
        centre = sphere.unit(sample.weights @ sample.aligned())
        sample = sample._replace(points=sphere.unit(centre + zoom * (sample.aligned() - centre)))
    return optimum(fit_mixture(sample), sample.size * (1 + sample.axial), method) / zoom
