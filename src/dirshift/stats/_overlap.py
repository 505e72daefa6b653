"""The coefficient of overlap: the integral of the smaller of two densities (Ridout and Linkie 2009)."""

import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import as_generator
from .._base.docstrings import other_parameters
from .._base.errors import DirshiftWarning, warn
from ..bandwidth import resolve
from ..bandwidth.smoothing import Smoothing, estimate_density
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..spaces import Sphere
from ..sphere import even_points
from ._common import OF_STATISTICS, observe_pair

AUTOMATIC = "auto"
# Ridout and Linkie fit a von Mises law to each of so many trigonometric moments, and take the most concentrated.
MOMENTS = 3
# For this integral, they advise this share of the kernel's variance.
SMOOTHING = 0.8
# Narrow clusters can hide from those. So their bandwidth is at most this multiple of that for a fitted mixture.
MAX_MULTIPLE_OF_EMI = 2
# Symmetric clusters, such as orthogonal joint sets, can hide from the mixture too. Above this, cross-validation checks.
WIDE_BANDWIDTH = 0.5
KAPPA_RANGE = (1e-3, 1e8)
KAPPA_GRID = 5000
# On the circle, the integral takes so many nodes to a bandwidth, if that makes no more than there would be draws.
NODES_PER_BANDWIDTH = 40
# Draws from each density. The standard error is then at most 0.002.
DRAWS = 30_000
# Above this q, the estimates from two samples of one distribution overlap far less than wholly.
MAX_RELIABLE_Q = 3


@other_parameters(OF_STATISTICS)
def overlap(
    X: ArrayLike,
    Y: ArrayLike,
    *,
    bandwidth: float | str = AUTOMATIC,
    axial: bool = False,
    x_weight: ArrayLike | None = None,
    y_weight: ArrayLike | None = None,
    random_state: Any = 0,
) -> float:
    """Return the overlap of two samples' kernel density estimates, from 0 for none to 1 for equal ones.

    Parameters
    ----------
    bandwidth : float or str
        The paper's h, or a method of `select_bandwidth`, which chooses one for each sample. "auto" is Ridout and
        Linkie's rule on the circle, and otherwise "emi".
    random_state : int, numpy.random.Generator or None
        The seed of the Monte Carlo integral beyond the circle. The default makes results repeat exactly.

    Examples
    --------
    >>> from dirshift import from_angles
    >>> round(overlap(from_angles([0, 10, 20]), from_angles([30, 40, 50]), bandwidth=0.2), 2)
    0.3
    """
    pair = observe_pair(X, Y, x_weight, y_weight, axial)
    first, second = (estimate_of(own.sample, bandwidth) for own in pair)
    return overlap_of(first, second, as_generator(random_state))


def estimate_of(sample: Sample, bandwidth: float | str = AUTOMATIC) -> Estimate:
    if isinstance(bandwidth, str) and bandwidth == AUTOMATIC:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DirshiftWarning)  # uniform data is no obstacle here
            bandwidth = resolve("emi", sample)
            if bandwidth > WIDE_BANDWIDTH:
                bandwidth = min(bandwidth, resolve("lcv", sample))
        if sample.space == Sphere(1):
            bandwidth = min(_ridout_and_linkies_bandwidth(sample), MAX_MULTIPLE_OF_EMI * bandwidth)
    return estimate_density(sample, Smoothing(bandwidth))


def _ridout_and_linkies_bandwidth(sample: Sample) -> float:
    """Taylor's (2008) rule of thumb, at the concentration that the first moments imply."""
    from scipy.special import ive

    kappas = np.geomspace(*KAPPA_RANGE, KAPPA_GRID)
    orders = np.arange(1, MOMENTS + 1)
    moments = np.abs((sample.points @ [1, 1j]) ** orders[:, None] @ sample.weights)
    kappa = max(
        np.interp(moment, ive(order, kappas) / ive(0, kappas), kappas)
        for order, moment in zip(orders, moments, strict=True)
    )
    roughness = 3 * kappa**2 * ive(2, 2 * kappa) / (4 * math.sqrt(math.pi) * ive(0, kappa) ** 2)
    return float((sample.effective_size * roughness) ** -0.2 * math.sqrt(SMOOTHING))


def overlap_of(first: Estimate, second: Estimate, rng: np.random.Generator) -> float:
    """Integrate on a grid, or else by the mean of 2 min(f, g) / (f + g) over draws from both densities."""
    q = first.space.q
    nodes = math.ceil(2 * math.pi * NODES_PER_BANDWIDTH / min(first.h, second.h, 1))
    if q == 1 and nodes <= 2 * DRAWS:
        grid = even_points(1, nodes)
        return min(2 * math.pi * float(np.minimum(first.density(grid), second.density(grid)).mean()), 1.0)
    if q > MAX_RELIABLE_Q:
        warn(f"at q = {q}, the overlap of density estimates is far below that of the true densities")
    seed = rng.integers(2**63)  # the same for both, so that their order does not matter
    draws = np.vstack([own.draw(DRAWS, np.random.default_rng(seed)) for own in (first, second)])
    ratios = np.exp(-np.abs(first.log_density(draws) - second.log_density(draws)))
    return float(np.mean(2 * ratios / (1 + ratios)))
