"""A repeatable fit of a vMF mixture by EM, with the number of components chosen by BIC."""

import numpy as np

from .. import sphere, vmf
from ..checks import Array
from ..sample import Sample
from .rule import neighbour_gaps

SUBSAMPLE, MOST_COMPONENTS = 4000, 30


def _concentrations(q: int, spreads: Array) -> Array:
    """Return maximum likelihood concentrations: Banerjee's approximation, corrected for its own error."""
    first = np.maximum(vmf.estimate_kappa(q, spreads), 1e-6)
    kappas, small = first, np.minimum(first, 1e5)
    for _ in range(2):
        length = np.exp(vmf.log_scaled_bessel((q + 1) / 2, small) - vmf.log_scaled_bessel((q - 1) / 2, small))
        kappas = first * small / vmf.estimate_kappa(q, 1 - length**2)
        small = np.minimum(kappas, 1e5)
    return kappas


def _em(X: Array, weights: Array, floors: Array, shares: Array) -> tuple[float, vmf.Mixture, Array]:
    """Improve responsibilities of shape (k, n). Return the mean log likelihood, the mixture and them."""
    q, score = X.shape[1] - 1, -np.inf
    for _ in range(150):
        shares = shares * weights
        # A component that rests on a point or two would shrink without end.
        masses = shares.sum(axis=1)
        kept = (masses**2 > 2 * np.einsum("kn,kn->k", shares, shares)) | (masses == masses.max())
        shares, masses = shares[kept] / masses[kept, None], masses[kept]
        centres = shares @ X
        kappas = _concentrations(q, np.clip(np.maximum(1 - sphere.dot(centres, centres), shares @ floors), 1e-9, 1))
        means = sphere.unit(centres + 1e-100)
        logs = kappas[:, None] * (means @ X.T - 1) + (np.log(masses) + vmf.log_peak(q, kappas))[:, None]
        top = logs.max(axis=0)
        shares = np.exp(np.maximum(logs - top, -300))
        totals = shares.sum(axis=0)
        shares /= totals
        before, score = score, float(weights @ (top + np.log(totals)))
        if abs(score - before) < 2e-5:
            break
    return score, vmf.Mixture(means, kappas, masses), shares


def _split(X: Array, weights: Array, shares: Array, mixture: vmf.Mixture, which: int) -> Array:
    """Cut one component in two across its longest axis."""
    offsets = X - mixture.means[which]
    offsets -= np.average(offsets, axis=0, weights=shares[which] * weights)
    side = offsets @ np.linalg.eigh((offsets.T * shares[which] * weights) @ offsets)[1][:, -1] > 0
    return np.vstack([np.delete(shares, which, axis=0), shares[which] * side, shares[which] * ~side])


def fit_mixture(sample: Sample) -> vmf.Mixture:
    """Grow the mixture by splitting components, until three more in a row fail to lower the BIC."""
    part = sample.thinned(SUBSAMPLE)
    X, weights = part.mirrored()
    n, q = min(part.size, SUBSAMPLE), sample.q
    # No component may be narrower than the gaps between its points, so ties cannot become spikes.
    floors = neighbour_gaps(X)[:, 0] ** 2 / q if q <= 20 else np.zeros(len(X))
    score, mixture, shares = _em(X, weights, floors, np.ones((1, len(X))))
    best, best_bic, failures = mixture, np.inf, 0
    while True:
        bic = -2 * n * score + len(shares) * (q + 2) * np.log(n)
        best, best_bic, failures = (mixture, bic, 0) if bic < best_bic - 1e-6 else (best, best_bic, failures + 1)
        if failures == 3 or len(shares) == MOST_COMPONENTS:
            return best
        # Try the widest heavy components, and a different one after each failure.
        order = np.argsort(-mixture.weights / np.sqrt(mixture.kappas + 1), kind="stable")
        trials = {int(order[0]), int(order[(1 + failures) % len(order)])}
        fits = [_em(X, weights, floors, _split(X, weights, shares, mixture, which)) for which in sorted(trials)]
        score, mixture, shares = max(fits, key=lambda fit: fit[0])
