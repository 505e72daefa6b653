"""Bandwidth selectors, by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from .. import kernels
from ..checks import BANDWIDTH_RANGE, as_bandwidth, as_choice
from ..sample import Sample, prepare
from . import cross_validation, plug_in
from .rule import rule_of_thumb, spread
from .stable import stable

__all__ = ["select_bandwidth"]

SELECTORS: dict[str, Callable[[Sample], float]] = {
    "rot": rule_of_thumb,
    "lcv": cross_validation.lcv,
    "lscv": cross_validation.lscv,
    "ami": partial(plug_in.select, method="ami"),
    "emi": partial(plug_in.select, method="emi"),
    "gradient": partial(plug_in.select, method="gradient"),
    "stable": stable,
}


def resolve(bandwidth: Any, sample: Sample, kernel: str = "von_mises", name: str = "bandwidth") -> float:
    """Return h for a number or a selector's name."""
    if not isinstance(bandwidth, str):
        return as_bandwidth(bandwidth)
    selector, width = SELECTORS[as_choice(bandwidth, SELECTORS, name)], kernels.get(kernel).width(sample.q)
    if spread(sample) < (100 * BANDWIDTH_RANGE[0]) ** 2:
        raise ValueError(
            f"cannot select a bandwidth for 1 sample point, or for points that are all equal: "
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
        Unit vectors.
    method : {"rot", "lcv", "lscv", "ami", "emi", "gradient", "stable"}
        The paper's rule of thumb; likelihood or least-squares cross-validation; the asymptotic or exact
        integrated squared error under a fitted mixture; that of its gradient; or the most stable clusters.
    sample_weight : array_like of shape (n,), optional
    kernel : str
        Selectors work with the von Mises kernel. For another, h is scaled to give it the same variance.
    axial : bool
        Whether x and -x mean the same.
    normalize : bool
        Whether to scale rows to unit length rather than refuse them.

    Returns
    -------
    float
    """
    sample = prepare(X, sample_weight, axial, normalize).sample
    return resolve(as_choice(method, SELECTORS, "method"), sample, kernel)
