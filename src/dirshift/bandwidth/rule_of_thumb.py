"""The paper's rule of thumb (its section 6, after Garcia-Portugues 2013): the best h if the data were one vMF."""

import math

import numpy as np

from .. import vmf
from .._base.bessel import log_scaled_bessel
from .._base.errors import warn
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..spaces import Lengths
from .search import WIDEST

# Stands for a concentration of 0, at which the formula reads 0 / 0.
MIN_KAPPA = 1e-12
# A mean vector shorter than this counts as near zero.
SHORT_MEAN = 0.1
# Up to this length, it also does if chance explains it.
MAX_DOUBTFUL_MEAN = 0.3
# That is, if Rayleigh's statistic is within about three standard deviations of its mean under uniformity.
RAYLEIGH_MARGIN = 4.5
# The number of points at which to check whether neighbours contribute to the density.
TRIAL_POINTS = 200


def vmf_optimum(q: int, kappa: float, n: float) -> float:
    """Return the h that minimises the asymptotic mean integrated squared error for one vMF."""
    kappa = max(kappa, MIN_KAPPA)
    log_numerator = (
        math.log(4 * math.sqrt(math.pi) / n) + 2 * log_scaled_bessel((q - 1) / 2, kappa) - (q + 1) / 2 * math.log(kappa)
    )
    log_denominator = np.logaddexp(
        math.log(2 * q) + log_scaled_bessel((q + 1) / 2, 2 * kappa),
        math.log((q + 2) * kappa) + log_scaled_bessel((q + 3) / 2, 2 * kappa),
    )
    return math.exp((log_numerator - log_denominator) / (q + 4))


def normal_optimum(q: int, n: float) -> float:
    """Return the same for a standard normal law in q dimensions (Silverman 1986)."""
    return (4 / ((q + 2) * n)) ** (1 / (q + 4))


def select(sample: Sample) -> Lengths:
    """In a product, each factor's own rule is widened as the normal one is by the other dimensions."""
    n = sample.effective_size
    bandwidths = []
    for marginal in sample.marginals():
        own_rule = _von_mises_fisher_reference if marginal.space.is_unit_sphere else _normal_reference
        widening = normal_optimum(sample.space.q, n) / normal_optimum(marginal.space.q, n)
        bandwidths.append(own_rule(marginal) * widening)
    return sample.space.by_factor(bandwidths)


def _normal_reference(sample: Sample) -> float:
    q = sample.space.q
    is_usual = sample.space.is_usual(sample.points)
    spread = (sample if is_usual.all() else sample.part(is_usual)).spread()
    return math.sqrt(spread / q) * normal_optimum(q, sample.effective_size)


def _von_mises_fisher_reference(sample: Sample) -> float:
    q = sample.space.q
    spread = sample.spread()
    optimum = vmf_optimum(q, vmf.estimate_kappa(q, spread), sample.effective_size)
    h = min(optimum, WIDEST)
    mean_length = math.sqrt(1 - spread)
    looks_uniform = optimum > WIDEST or _is_near_zero(mean_length, q, sample.effective_size)
    if looks_uniform and not _isolates_points(sample, h):
        warn(
            f"the data's mean vector is near zero (length {mean_length:.2g}), where the rule of thumb smooths far "
            "too much; the bandwidth 'stable' or 'lcv' copes with opposite clusters and girdles"
        )
    return h


def _is_near_zero(mean_length: float, q: int, n: float) -> bool:
    within_chance = math.sqrt((1 + RAYLEIGH_MARGIN / math.sqrt(q + 1)) / n)
    return mean_length < max(SHORT_MEAN, min(MAX_DOUBTFUL_MEAN, within_chance))


def _isolates_points(sample: Sample, h: float) -> bool:
    """Tell whether a typical point's own kernel outweighs the leave-one-out sum, as at high q whatever the mean."""
    if sample.space.is_low_dimensional:
        return False
    engine = Estimate(sample, h).engine
    Y = sample.thinned(TRIAL_POINTS).points
    share_of_others = np.exp(engine.sums(Y, order=0, skip_self=True).log_value - engine.sums(Y, order=0).log_value)
    return bool(np.median(share_of_others) < 0.5)
