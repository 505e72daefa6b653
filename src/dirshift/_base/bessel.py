"""The modified Bessel function of the first kind, on a scale that neither overflows nor underflows."""

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array

# Below this, SciPy's `ive` is about to lose digits to underflow.
MIN_RELIABLE_VALUE = 1e-280
# From this order on, four terms of Debye's expansion give about nine digits.
DEBYE_ORDER = 50


def log_scaled_bessel(order: float, x: ArrayLike) -> Array:
    """Return log(I_order(x) exp(-x)) for x > 0, also where SciPy's `ive` underflows or gives up."""
    from scipy.special import ive

    x = np.asarray(x, dtype=float)
    scaled = ive(order, x)
    reliable = scaled > MIN_RELIABLE_VALUE
    if np.all(reliable):
        return np.log(scaled)
    with np.errstate(all="ignore"):
        expansion = _low_order(order, x) if order < DEBYE_ORDER else _debye(order, x)
        return np.where(reliable, np.log(scaled), expansion)


def _low_order(order: float, x: Array) -> Array:
    """At a low order, `ive` fails only at tiny x, where the power series serves, or at huge x (DLMF 10.40.1)."""
    from scipy.special import gammaln, hyp0f1

    small = np.minimum(x, 1)  # SciPy prints errors if it is asked for the series at huge x
    series = order * np.log(small / 2) - gammaln(order + 1) + np.log(hyp0f1(order + 1, small * small / 4)) - small
    hankel = np.log1p((1 - 4 * order**2) / (8 * x)) - np.log(2 * np.pi * x) / 2
    return np.where(x < 1, series, hankel)


def _debye(order: float, x: Array) -> Array:
    """Debye's uniform expansion (DLMF 10.41.3)."""
    root = np.hypot(order, x)
    p = (order / root) ** 2
    first = (3 - 5 * p) / (24 * root)
    second = (81 - 462 * p + 385 * p**2) / (1152 * root**2)
    third = (30375 - 369603 * p + 765765 * p**2 - 425425 * p**3) / (414720 * root**3)
    leading = order**2 / (root + x) - order * np.arcsinh(order / x) - np.log(2 * np.pi * root) / 2
    return leading + np.log1p(first + second + third)
