"""The paper's rule of thumb, and what the other selectors share."""

import math
from collections.abc import Callable

import numpy as np

from .. import sphere, vmf
from ..checks import Array, warn
from ..sample import Sample

# At this h the kernel is nearly flat over the whole sphere.
WIDEST = 2.0


def spread(sample: Sample) -> float:
    """Return 1 - R^2 for the mean resultant length R, in a form that keeps its digits for tight data."""
    offsets = sample.aligned() - np.einsum("i,ij->j", sample.weights, sample.aligned())
    return min(1.0, float(sphere.dot(sample.weights, sphere.dot(offsets, offsets))))


def vmf_optimum(q: int, kappa: float, n: float) -> float:
    """Return the h that minimises the asymptotic integrated squared error for one vMF."""
    kappa = max(kappa, 1e-12)
    bessel = vmf.log_scaled_bessel
    below = np.logaddexp(
        math.log(2 * q) + bessel((q + 1) / 2, 2 * kappa), math.log((q + 2) * kappa) + bessel((q + 3) / 2, 2 * kappa)
    )
    above = math.log(4 * math.sqrt(math.pi) / n) + 2 * bessel((q - 1) / 2, kappa) - (q + 1) / 2 * math.log(kappa)
    return math.exp((above - below) / (q + 4))


def rule_of_thumb(sample: Sample) -> float:
    q, n, scatter = sample.q, sample.size, spread(sample)
    h, length = vmf_optimum(q, vmf.estimate_kappa(q, scatter), n), math.sqrt(1 - scatter)
    # The second bound is about three standard deviations of Rayleigh's statistic under uniformity.
    if h > WIDEST or length < max(0.1, min(0.3, math.sqrt((1 + 4.5 / math.sqrt(q + 1)) / n))):
        warn(
            f"the data's mean vector is near zero (length {length:.2g}), where the rule of thumb smooths far "
            "too much; the bandwidth 'stable' or 'lcv' copes with opposite clusters and girdles"
        )
    return min(h, WIDEST)


def neighbour_gaps(points: Array, count: int = 1) -> Array:
    """Return each point's distances to its nearest other points: shape (n, count)."""
    from scipy.spatial import KDTree

    return np.minimum(KDTree(points).query(points, range(2, count + 2))[0], 2.0)


def difference_order(log_plus: float, log_minus: float) -> float:
    """Return a number that rises with exp(log_plus) - exp(log_minus) while that is negative, at any scale."""
    if log_plus >= log_minus:
        return log_plus - log_minus
    return -20 - math.asinh(log_minus + math.log(-math.expm1(log_plus - log_minus)))


def minimise(loss: Callable[[float], float], low: float, high: float, name: str, widest_dip: bool = False) -> float:
    """Return the best h of a geometric grid, refined by Brent's method. Warn if it is an end of the range.

    `widest_dip` takes the local minimum at the largest h instead.
    """
    from scipy.optimize import minimize_scalar

    logs = np.linspace(math.log(high), math.log(low), max(4, int(math.log(high / low) / 0.4) + 2))
    losses: list[float] = []
    for log_h in logs:
        losses.append(loss(math.exp(log_h)))
        if widest_dip and losses[-1] > min(losses):
            break
    best = int(np.nanargmin(losses))
    bounds = logs[min(best + 1, len(logs) - 1)], logs[max(best - 1, 0)]
    found = minimize_scalar(lambda x: loss(math.exp(x)), bounds=bounds, method="bounded", options={"xatol": 1e-4}).x
    for side, end in (("upper", high), ("lower", low)):
        if abs(found - math.log(end)) < 1e-3:
            warn(f"the search for the {name!r} bandwidth ended at its {side} bound, h = {end:.3g}")
            return end
    return math.exp(found)
