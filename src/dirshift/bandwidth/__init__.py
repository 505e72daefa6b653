"""Bandwidth selectors, by name. Each takes a sample, and returns h for the von Mises kernel.

The sample is `unitless`. Of a product, it gets one h for each factor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import kernels
from .._base.checks import MIN_BANDWIDTH, as_choice
from .._base.errors import InputError, Option
from ..kde.sample import Sample, prepare
from ..spaces import Lengths, Space
from . import cross_validation, plug_in, rule_of_thumb, stable

__all__ = ["select_bandwidth"]

SELECTORS: dict[str, Callable[[Sample], Lengths]] = {
    "rot": rule_of_thumb.select,
    "lcv": cross_validation.select_by_likelihood,
    "lscv": cross_validation.select_by_least_squares,
    "ami": plug_in.select_by_amise,
    "emi": plug_in.select_by_mise,
    "gradient": plug_in.select_by_gradient_amise,
    "stable": stable.select,
}
# The others rest on closed forms for the sphere.
SELECTORS_FOR_ANY_SPACE = ("rot", "lcv", "stable")
# Data whose standard deviation is below this would need a bandwidth that double precision cannot serve.
MIN_DEVIATION = 100 * MIN_BANDWIDTH


def check_bandwidth(bandwidth: Any, space: Space) -> None:
    """Refuse numbers or a selector's name that do not suit the space."""
    if not isinstance(bandwidth, str):
        space.as_lengths(bandwidth, "bandwidth")
    elif as_choice(bandwidth, SELECTORS, "bandwidth") not in SELECTORS_FOR_ANY_SPACE and not space.is_unit_sphere:
        problem = f" does not work on {space.description}; use {', '.join(SELECTORS_FOR_ANY_SPACE)} or numbers"
        raise InputError(Option("bandwidth", bandwidth), problem)


def resolve(bandwidth: Any, sample: Sample, kernel: str = "von_mises") -> Lengths:
    """Return the bandwidth that a selector chooses, in the caller's units. Numbers stay as they are."""
    check_bandwidth(bandwidth, sample.space)
    if not isinstance(bandwidth, str):
        return bandwidth
    kernels.get(kernel).check(sample.space)
    width = kernels.get(kernel).width(sample.space)
    sample, units = sample.unitless()
    is_constant = np.ravel(sample.factor_spreads()) < MIN_DEVIATION**2
    if is_constant.any():
        where = "" if is_constant.all() else f" in factor {is_constant.argmax() + 1} of {len(is_constant)}"
        raise ValueError(
            f"cannot select a bandwidth for 1 sample point, or for points that are all equal{where}: "
            f"give the bandwidth as a number, not {bandwidth!r}"
        )
    return SELECTORS[bandwidth](sample) * units / width


def select_bandwidth(
    X: ArrayLike,
    method: str = "rot",
    sample_weight: ArrayLike | None = None,
    *,
    kernel: str = "von_mises",
    axial: bool = False,
    normalize: bool = False,
    space: Space | None = None,
) -> Any:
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
    space : Sphere, Line or Product of dirshift.spaces, optional
        Where the data lives. By default, the sphere that its columns imply. A product takes "rot", "lcv" or "stable".

    Returns
    -------
    float or ndarray
        The paper's h. A product gets one for each factor, in that factor's units.
    """
    sample = prepare(X, sample_weight, axial, normalize, space).sample
    return resolve(as_choice(method, SELECTORS, "method"), sample, kernel)
