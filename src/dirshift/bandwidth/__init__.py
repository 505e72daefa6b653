"""Bandwidth selectors, by name. Each takes a sample, and returns h for the von Mises kernel.

The sample is `unitless`. Of a product, it gets one h for each factor.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import kernels
from .._base.checks import MIN_BANDWIDTH, as_choice
from .._base.errors import InputError, Option
from ..kde.sample import Sample, prepare
from ..spaces import Lengths, Space
from . import cross_validation, custom, plug_in, rule_of_thumb, stable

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


def is_selector(bandwidth: Any) -> bool:
    """Tell whether a bandwidth is yet to be chosen from the data."""
    return isinstance(bandwidth, str) or callable(bandwidth)


def split_multiple(text: str) -> tuple[float, str]:
    """Return the factor and the selector's name in "0.5*rot" or "rot*0.5". A name alone has the factor 1."""
    if "*" not in text:
        return 1.0, text
    left, right = (part.strip() for part in text.split("*", 1))
    number, name = (right, left) if left.isidentifier() else (left, right)
    try:
        factor = float(number)
    except ValueError:
        factor = math.nan
    if not 0 < factor < math.inf:
        raise ValueError(f"the bandwidth {text!r} is not a positive number times a selector, such as '0.5*rot'")
    return factor, name


def _selector(bandwidth: Any, space: Space) -> tuple[float, Callable[[Sample], Lengths]]:
    """Return the factor and the selector that a name, a multiple or a user's function stands for."""
    select: Callable[[Sample], Lengths]
    if callable(bandwidth):
        factor, name = 1.0, custom.name_of(bandwidth)
        select = partial(custom.select, bandwidth)
    else:
        factor, name = split_multiple(bandwidth)
        known = SELECTORS | {own: partial(custom.select, function) for own, function in custom.REGISTERED.items()}
        select = known[as_choice(name, known, "bandwidth")]
    works_in_any_space = not callable(bandwidth) and name in SELECTORS_FOR_ANY_SPACE
    if not (works_in_any_space or space.is_unit_sphere):
        problem = f" does not work on {space.description}; use {', '.join(SELECTORS_FOR_ANY_SPACE)} or numbers"
        raise InputError(Option("bandwidth", name), problem)
    return factor, select


def check_bandwidth(bandwidth: Any, space: Space) -> None:
    """Refuse numbers or a selector that do not suit the space."""
    if is_selector(bandwidth):
        _selector(bandwidth, space)
    else:
        space.as_lengths(bandwidth, "bandwidth")


def resolve(bandwidth: Any, sample: Sample, kernel: str = "von_mises") -> Lengths:
    """Return the bandwidth that a selector chooses, in the caller's units. Numbers stay as they are."""
    if not is_selector(bandwidth):
        check_bandwidth(bandwidth, sample.space)
        return bandwidth
    factor, select = _selector(bandwidth, sample.space)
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
    return factor * select(sample) * units / width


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
        It may also be a selector of `dirshift.study.selector`, or a multiple such as "0.5*rot".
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
    if not callable(method):
        name = split_multiple(method)[1] if isinstance(method, str) else method
        as_choice(name, [*SELECTORS, *custom.REGISTERED], "method")
    return resolve(method, sample, kernel)
