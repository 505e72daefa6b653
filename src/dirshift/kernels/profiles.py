"""The built-in profiles. Each takes r >= 0, and returns L(r), L'(r) and L''(r)."""

import math

from .._base.checks import Array
from .._base.exponential import exp, log1p_up_to_one

# The softplus kernel is Epanechnikov's, with its corner rounded off over a range of r of about 1 / STEEPNESS.
STEEPNESS = 10.0
SOFTPLUS_PEAK = math.log1p(math.exp(STEEPNESS))
# Far beyond the end of any table, yet still an integer that fits.
MAX_POSITION = 1e9


def von_mises(r: float) -> tuple[float, float, float]:
    """L(r) = exp(-r)."""
    value = exp(-r)
    return value, -value, value


def epanechnikov(r: float) -> tuple[float, float, float]:
    """L(r) = max(1 - r, 0)."""
    slope = -1.0 if r < 1.0 else 0.0
    return max(1.0 - r, 0.0), slope, 0.0


def biweight(r: float) -> tuple[float, float, float]:
    """L(r) = max(1 - r, 0)^2."""
    rest = max(1.0 - r, 0.0)
    curvature = 2.0 if r < 1.0 else 0.0
    return rest * rest, -2.0 * rest, curvature


def softplus(r: float) -> tuple[float, float, float]:
    """L(r) = log(1 + exp(STEEPNESS (1 - r))), scaled to L(0) = 1."""
    z = STEEPNESS * (1.0 - r)
    small = exp(-abs(z))
    value = max(z, 0.0) + log1p_up_to_one(small)
    larger_share = 1.0 / (1.0 + small)
    logistic = larger_share if z > 0 else small * larger_share
    bend = small * larger_share * larger_share
    return value / SOFTPLUS_PEAK, -STEEPNESS / SOFTPLUS_PEAK * logistic, STEEPNESS**2 / SOFTPLUS_PEAK * bend


def tabulated(r: float, table: Array) -> tuple[float, float, float]:
    """A profile whose logarithm is in `table[1:]`, at steps in r of 1 / `table[0]`. It gives no derivatives."""
    position = min(max(r * table[0], 0.0), MAX_POSITION)
    below = min(int(position), len(table) - 3)
    log_below = table[below + 1]
    log_above = table[below + 2]
    return exp(log_below + (position - below) * (log_above - log_below)), 0.0, 0.0
