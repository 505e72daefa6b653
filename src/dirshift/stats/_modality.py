"""Silverman's (1981) test of the number of modes, by the critical bandwidth and a smoothed bootstrap."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array, as_count, as_generator
from .._base.docstrings import other_parameters
from .._base.threads import map_in_threads
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ._common import OF_STATISTICS, Observed, TestResult, batch_sizes, observe
from ._mode_count import has_more_modes
from ._ties import dithered

# A mode counts if the kernel sum there is that of so many rows. Otherwise single outliers would decide the test.
MIN_ROWS_AT_A_MODE = 3
# The bandwidth falls by this factor between these multiples of the data's standard deviation, and is then bisected.
WIDEST = 10
NARROWEST = 1e-3
DESCENT = 1.15
TOLERANCE = 1e-3
RESAMPLES = 999
# Above so many rows, the default is a fifth of that.
MANY_ROWS = 2000
DRAWS_FOR_SPREAD = 10_000
# Silverman's p-value is far too large (Hall and York 2001). On the probit scale, this line makes it uniform for one
# von Mises-Fisher distribution. scripts/statistics/modality_constants.py fits it.
INTERCEPT = -0.26
SLOPE = 1.24


@other_parameters(OF_STATISTICS)
def modality_test(
    X: ArrayLike,
    modes: int = 1,
    *,
    sample_weight: ArrayLike | None = None,
    axial: bool = False,
    n_resamples: int | None = None,
    random_state: Any = 0,
) -> TestResult:
    """Test whether the density has more than so many modes.

    The statistic is the critical bandwidth: the largest h at which the paper's estimate has more modes than that. A
    mode that rests on fewer than three rows does not count. The test is calibrated for modes with some curvature. A
    flat top lies at the edge of the null hypothesis, and is rejected far more often than the level says.

    Parameters
    ----------
    modes : int
        The most modes under the null hypothesis. For axes, opposite ones count once.
    n_resamples : int, optional
        The number of bootstrap samples: by default 999, or 199 above 2,000 rows. The p-value is at least 1 / (1 + it).

    Examples
    --------
    >>> from dirshift import from_angles, vmf
    >>> X, _ = vmf.Mixture(from_angles([0, 90]), 20).sample(60, random_state=0)
    >>> modality_test(X).pvalue < 0.01, modality_test(X, modes=2).pvalue < 0.01
    (True, False)
    """
    from scipy.special import ndtr

    as_count(modes, "modes")
    rng = as_generator(random_state)
    data = dithered(observe(X, sample_weight, axial), rng)
    if n_resamples is None:
        n_resamples = RESAMPLES if data.n <= MANY_ROWS else RESAMPLES // 5
    as_count(n_resamples, "n_resamples")
    h = critical_bandwidth(data, modes)
    if not h:
        return TestResult(0.0, 1.0)
    calibrated = ndtr(INTERCEPT + SLOPE * silvermans_probit(data, h, modes, n_resamples, rng))
    return TestResult(h, max(float(calibrated), 1 / (1 + n_resamples)))


def critical_bandwidth(data: Observed, modes: int) -> float:
    """Return the largest bandwidth at which the estimate has more modes than that, or 0 if there is none."""
    space, X, weights, _ = data.sample

    def has_more(h: float) -> bool:
        return has_more_modes(space, X, weights, h, modes, MIN_ROWS_AT_A_MODE / data.n)

    if len(X) <= modes:
        return 0.0
    deviation = math.sqrt(data.sample.spread())
    descending = deviation * np.exp(np.arange(math.log(WIDEST), math.log(NARROWEST), -math.log(DESCENT)))
    low = next(filter(has_more, descending), 0.0)
    high = low * DESCENT
    while high > low * (1 + TOLERANCE):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if has_more(middle) else (low, middle)
    return float(high)


def silvermans_probit(data: Observed, h: float, modes: int, count: int, rng: np.random.Generator) -> float:
    """Return the probit of the share of samples from the estimate at h whose own critical bandwidth is larger."""
    from scipy.special import ndtri

    space = data.space
    estimate = Estimate(data.sample, h, engine="exact")
    n = len(data.X)
    weights = data.weights  # a heavy row may make a mode of its own, in the samples as in the data
    # The kernel widens the samples. They cannot be shrunk on a sphere, so the bandwidth grows in proportion instead.
    even = np.full(DRAWS_FOR_SPREAD, 1 / DRAWS_FOR_SPREAD)
    smoothed = Sample(space, estimate.draw(DRAWS_FOR_SPREAD, rng), even, even**2)
    widening = math.sqrt(smoothed.spread() / data.sample.spread())

    def has_more(X: Array) -> bool:
        return has_more_modes(space, X, weights, widening * h, modes, MIN_ROWS_AT_A_MODE / data.n)

    larger = 0
    for size in batch_sizes(count, n * space.columns):
        larger += sum(map_in_threads(has_more, np.split(estimate.draw(size * n, rng), size)))
    return float(ndtri((larger + 0.5) / (count + 1)))
