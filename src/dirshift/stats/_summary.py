"""The mean direction, the concentration and the 95% cone of the mean, by each field's standard definition."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import Array
from .._base.docstrings import other_parameters
from ..mixture.families import VonMisesFisher
from ..spaces import Sphere
from ..sphere import norm, squared_norm
from ._common import OF_STATISTICS, doubled, effective_size, observe

CONFIDENCE = 0.95
# A shorter resultant is rounding error, and has no direction.
MIN_RESULTANT_LENGTH = 1e-12
# Points with a smaller 1 - R are all equal, but for rounding error.
MIN_VARIANCE = 1e-30
# Upton's interval on the circle changes its formula at this mean resultant length.
UPTON_LIMIT = 0.9


class Summary(NamedTuple):
    """The location and the spread of a sample. What the data does not determine is NaN.

    Attributes
    ----------
    n : int or float
        The number of rows; with weights, the effective number.
    mean : ndarray of shape (q + 1,)
        The mean direction. For axes, it is the scatter matrix's principal axis.
    resultant_length : float
        The mean resultant length, from 0 to 1. Axes are doubled on the circle, and otherwise turned towards the mean.
    kappa : float
        On the sphere, Fisher's k = (n - 1) / (n - R). At any other q, the maximum likelihood concentration.
    alpha95 : float
        The half-angle of the 95% confidence cone of the mean, in radians.
    eigenvalues : ndarray of shape (q + 1,), or None
        For axes, those of the scatter matrix, largest first. They add up to 1.
    """

    n: float
    mean: Array
    resultant_length: float
    kappa: float
    alpha95: float
    eigenvalues: Array | None = None


@other_parameters(OF_STATISTICS)
def summary(X: ArrayLike, sample_weight: ArrayLike | None = None, *, axial: bool = False) -> Summary:
    """Return the mean direction, the resultant length, the concentration and the 95% cone of the mean.

    Examples
    --------
    >>> from dirshift import from_lonlat
    >>> found = summary(from_lonlat([0, 10, 350, 5], [50, 55, 45, 48]))
    >>> round(found.kappa), round(math.degrees(found.alpha95), 1)
    (135, 7.9)
    """
    data = observe(X, sample_weight, axial, fewest_rows=1)
    return summarise(data.space, data.X, data.weights)


def summarise(space: Sphere, X: Array, weights: Array) -> Summary:
    """The weights add up to 1."""
    n = effective_size(weights)
    if space.axial:
        return _of_axes(space, X, weights, n)
    resultant = weights @ X
    length = float(norm(resultant))
    return _about(resultant / length if length > MIN_RESULTANT_LENGTH else resultant * np.nan, X, weights, n)


def _of_axes(space: Sphere, X: Array, weights: Array, n: float) -> Summary:
    eigenvalues, eigenvectors = np.linalg.eigh((X.T * weights) @ X)
    mean = space.canonical(eigenvectors[None, :, -1])[0]
    if space.q == 1:
        found = _about(doubled(mean[None])[0], doubled(X), weights, n)
        alpha95 = found.alpha95 / 2
    else:
        found = _about(mean, space.nearest_image(X, mean), weights, n)
        alpha95 = found.alpha95 if _has_principal_axis(X @ eigenvectors[:, -2:], weights, n) else math.nan
    return found._replace(mean=mean, alpha95=alpha95, eigenvalues=np.maximum(eigenvalues[::-1], 0))


def _has_principal_axis(scores: Array, weights: Array, n: float) -> bool:
    """Test whether the two largest eigenvalues differ. Turned towards any axis, a girdle would get a narrow cone."""
    from scipy.special import chdtri

    second, first = scores.T
    difference = weights @ (first**2 - second**2)
    return bool(n * difference**2 > chdtri(2, 1 - CONFIDENCE) * 4 * weights @ (first * second) ** 2)


def _about(mean: Array, X: Array, weights: Array, n: float) -> Summary:
    q = len(mean) - 1
    # 1 - R, in a form that keeps its digits
    variance = float(weights @ squared_norm(X - mean) / 2) if np.isfinite(mean).all() else 1.0
    length = max(1 - variance, 0.0)
    if n <= 1:
        return Summary(n, mean, length, math.nan, math.nan)
    if variance < MIN_VARIANCE:
        return Summary(n, mean, length, math.inf, 0.0)
    if q == 2:
        return Summary(n, mean, length, (n - 1) / (n * variance), _fishers_cone(variance, n))
    kappa = VonMisesFisher(q).concentrations(np.array([variance * (2 - variance)])).item()
    alpha95 = _uptons_interval(variance, n) if q == 1 else _watsons_cone(mean, X, weights, length, n)
    return Summary(n, mean, length, kappa, alpha95)


def _angle_of(squared_sine: float) -> float:
    return math.asin(math.sqrt(squared_sine)) if squared_sine <= 1 else math.nan


def _fishers_cone(variance: float, n: float) -> float:
    """Fisher (1953): 1 - cos(alpha) = (n - R) / R (20^(1 / (n - 1)) - 1)."""
    with np.errstate(divide="ignore", over="ignore"):
        gap = np.divide(variance, 1 - variance) * np.expm1(-np.log(1 - CONFIDENCE) / (n - 1))
    return 2 * _angle_of(abs(gap) / 2)


def _uptons_interval(variance: float, n: float) -> float:
    """Upton's (1986) likelihood interval for a von Mises mean, as in Zar's Biostatistical Analysis."""
    from scipy.special import chdtri

    quantile = chdtri(1, 1 - CONFIDENCE)
    length = 1 - variance
    if length < MIN_RESULTANT_LENGTH:
        return math.nan
    if length < UPTON_LIMIT:
        return (
            _angle_of(quantile * (2 - length**2) / ((4 * n - quantile) * length**2)) if 4 * n > quantile else math.nan
        )
    return _angle_of(variance * (2 - variance) * math.expm1(quantile / n) / length**2)


def _watsons_cone(mean: Array, X: Array, weights: Array, length: float, n: float) -> float:
    """The cone for any law that is symmetric about its mean (Watson 1983), with Snedecor's F for small samples."""
    from scipy.special import fdtri

    if length < MIN_RESULTANT_LENGTH:
        return math.nan
    q = len(mean) - 1
    mean_squared_sine = weights @ squared_norm(X - np.outer(X @ mean, mean))
    return _angle_of(fdtri(q, q * (n - 1), CONFIDENCE) * mean_squared_sine / ((n - 1) * length**2))
