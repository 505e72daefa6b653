"""A repeatable fit of a vMF mixture by EM (Banerjee et al. 2005), with the number of components chosen by BIC."""

from typing import NamedTuple

import numpy as np

from .. import sphere, vmf
from .._base.bessel import log_scaled_bessel
from .._base.checks import Array
from ..kde.sample import Sample
from ..kde.spacing import neighbour_distances

SUBSAMPLE = 4000
MAX_COMPONENTS = 30
# The mixture grows until several splits in a row fail to lower the BIC.
MAX_FAILURES = 3
BIC_TOLERANCE = 1e-6

EM_MAX_ITER = 150
EM_TOLERANCE = 2e-5  # in the mean log likelihood
# A component whose effective sample size is at most this would degenerate, and is dropped.
MIN_POINTS = 2
MIN_SPREAD = 1e-9
# Keeps responsibilities above the subnormal numbers, which are slow.
MIN_LOG_RESPONSIBILITY = -300
# Above this q, nearest neighbours are as far apart as clusters are wide, and set no floor on their spread.
MAX_Q_WITH_FLOOR = 20

# The number of fixed-point iterations that correct Banerjee's concentration.
CORRECTIONS = 2
# Above this, its relative error is constant.
MAX_CORRECTED_KAPPA = 1e5
MIN_KAPPA = 1e-6


class _Data(NamedTuple):
    X: Array
    weights: Array
    least_spreads: Array  # from nearest-neighbour distances, so that duplicates make no spikes


class _Fit(NamedTuple):
    log_likelihood: float  # the mean over the data
    mixture: vmf.Mixture
    responsibilities: Array  # (k, n)


def _concentrations(q: int, spreads: Array) -> Array:
    """Return maximum likelihood concentrations: Banerjee's approximation, divided by its own relative error."""
    approximate = np.maximum(vmf.estimate_kappa(q, spreads), MIN_KAPPA)
    kappas = approximate
    for _ in range(CORRECTIONS):
        trial = np.minimum(kappas, MAX_CORRECTED_KAPPA)
        resultant_length = np.exp(log_scaled_bessel((q + 1) / 2, trial) - log_scaled_bessel((q - 1) / 2, trial))
        kappas = approximate * trial / vmf.estimate_kappa(q, 1 - resultant_length**2)
    return kappas


def _m_step(data: _Data, responsibilities: Array) -> tuple[Array, Array, Array]:
    """Return the means, concentrations and weights."""
    shares = responsibilities * data.weights
    masses = shares.sum(axis=1)
    kept = (masses**2 > MIN_POINTS * sphere.squared_norm(shares)) | (masses == masses.max())
    shares = shares[kept] / masses[kept, None]
    resultants = shares @ data.X
    spreads = np.maximum(1 - sphere.squared_norm(resultants), shares @ data.least_spreads)
    kappas = _concentrations(data.X.shape[1] - 1, np.clip(spreads, MIN_SPREAD, 1))
    return sphere.unit(resultants + sphere.TINY), kappas, masses[kept]


def _e_step(data: _Data, means: Array, kappas: Array, masses: Array) -> tuple[float, Array]:
    """Return the mean log likelihood and the responsibilities."""
    log_peaks = np.log(masses) + vmf.log_peak(data.X.shape[1] - 1, kappas)
    logs = kappas[:, None] * (means @ data.X.T - 1) + log_peaks[:, None]
    largest = logs.max(axis=0)
    responsibilities = np.exp(np.maximum(logs - largest, MIN_LOG_RESPONSIBILITY))
    totals = responsibilities.sum(axis=0)
    responsibilities /= totals
    return float(data.weights @ (largest + np.log(totals))), responsibilities


def _em(data: _Data, responsibilities: Array) -> _Fit:
    log_likelihood = -np.inf
    for _ in range(EM_MAX_ITER):
        parameters = _m_step(data, responsibilities)
        previous = log_likelihood
        log_likelihood, responsibilities = _e_step(data, *parameters)
        if abs(log_likelihood - previous) < EM_TOLERANCE:
            break
    return _Fit(log_likelihood, vmf.Mixture(*parameters), responsibilities)


def _split(data: _Data, fit: _Fit, component: int) -> Array:
    """Return the responsibilities with one component cut in two across its longest axis."""
    own = fit.responsibilities[component]
    offsets = data.X - fit.mixture.means[component]
    offsets -= np.average(offsets, axis=0, weights=own * data.weights)
    longest_axis = np.linalg.eigh((offsets.T * own * data.weights) @ offsets)[1][:, -1]
    side = offsets @ longest_axis > 0
    return np.vstack([np.delete(fit.responsibilities, component, axis=0), own * side, own * ~side])


def fit_mixture(sample: Sample) -> vmf.Mixture:
    """Grow a mixture from one component by splitting, and return the one with the lowest BIC."""
    space = sample.space
    subsample = sample.thinned(SUBSAMPLE)
    n = min(subsample.effective_size, SUBSAMPLE)
    X = space.all_images(subsample.points)
    gaps = neighbour_distances(X)[:, 0] if space.q <= MAX_Q_WITH_FLOOR else np.zeros(len(X))
    data = _Data(X, space.image_weights(subsample.weights), gaps**2 / space.q)

    fit = _em(data, np.ones((1, len(X))))
    best = fit.mixture
    lowest_bic = np.inf
    failures = 0
    while True:
        count = len(fit.mixture.means)
        bic = -2 * n * fit.log_likelihood + count * (space.q + 2) * np.log(n)
        if bic < lowest_bic - BIC_TOLERANCE:
            best = fit.mixture
            lowest_bic = bic
            failures = 0
        else:
            failures += 1
        if failures == MAX_FAILURES or count == MAX_COMPONENTS:
            return best
        # Try the widest heavy component, and a different second one after each failure.
        order = np.argsort(-fit.mixture.weights / np.sqrt(fit.mixture.kappas + 1), kind="stable")
        components = sorted({int(order[0]), int(order[(1 + failures) % count])})
        fits = [_em(data, _split(data, fit, component)) for component in components]
        fit = max(fits, key=lambda fit: fit.log_likelihood)
