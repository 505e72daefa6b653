"""Bandwidth selectors, by name. Each takes a sample, and returns h for the von Mises kernel."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from .. import kernels
from .._base.checks import SMALLEST_BANDWIDTH, as_bandwidth, as_choice
from ..kde.sample import Sample, prepare
from . import cross_validation, plug_in, rule_of_thumb, stable

__all__ = ["select_bandwidth"]

SELECTORS: dict[str, Callable[[Sample], float]] = {
    "rot": rule_of_thumb.select,
    "lcv": cross_validation.select_by_likelihood,
    "lscv": cross_validation.select_by_least_squares,
    "ami": plug_in.select_by_amise,
    "emi": plug_in.select_by_mise,
    "gradient": plug_in.select_by_gradient_amise,
    "stable": stable.select,
}
# Data whose standard deviation is below this would need a bandwidth that double precision cannot serve.
SMALLEST_DEVIATION = 100 * SMALLEST_BANDWIDTH


def resolve(bandwidth: Any, sample: Sample, kernel: str = "von_mises") -> float:
    """Return h for a number or a selector's name."""
    if not isinstance(bandwidth, str):
        return as_bandwidth(bandwidth)
    selector = SELECTORS[as_choice(bandwidth, SELECTORS, "bandwidth")]
    width = kernels.get(kernel).width(sample.space)
    if sample.spread() < SMALLEST_DEVIATION**2:
        raise ValueError(
            "cannot select a bandwidth for 1 sample point, or for points that are all equal: "
            f"give the bandwidth as a number, not {bandwidth!r}"
        )
    return selector(sample) / width


def select_bandwidth(
    X: ArrayLike,
    method: str = "rot",
    sample_weight: ArrayLike | None = None,
    *,
    kernel: str = "von_mises",
    axial: bool = False,
    normalize: bool = False,
) -> float:
    """Choose the bandwidth h from the data.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        The data, as unit vectors.
    method : {"rot", "lcv", "lscv", "ami", "emi", "gradient", "stable"}
        The paper's rule of thumb; likelihood or least-squares cross-validation; the asymptotic or exact
        integrated squared error under a fitted mixture; that of its gradient; or the most stable clusters.
    sample_weight : array_like of shape (n,), optional
        Relative weights of the rows.
    kernel : str
        Selectors work with the von Mises kernel. For another, h is scaled to give it the same variance.
    axial : bool
        Whether x and -x mean the same.
    normalize : bool
        Whether to scale rows to unit length rather than refuse them.

    Returns
    -------
    float
        The paper's h.
    """
    sample = prepare(X, sample_weight, axial, normalize).sample
    return resolve(as_choice(method, SELECTORS, "method"), sample, kernel)
