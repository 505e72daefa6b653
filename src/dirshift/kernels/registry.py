"""The kernels that have names: those built in, and those that users register."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.checks import as_choice
from . import profiles
from .compiled import Profile
from .kernel import Kernel

VON_MISES = Kernel("von_mises", profiles.von_mises, decay=1.0, is_exponential=True, is_interpolable=True)
BUILT_IN = {
    "von_mises": VON_MISES,
    "epanechnikov": Kernel("epanechnikov", profiles.epanechnikov, support=1.0),
    "biweight": Kernel("biweight", profiles.biweight, support=1.0),
    "softplus": Kernel("softplus", profiles.softplus, decay=profiles.STEEPNESS),
}
# A new profile's derivatives are compared with central differences.
DIFFERENCE_STEP = 1e-6
MAX_CHECKED_R = 4.0  # a kernel has little weight beyond this

_kernels = dict(BUILT_IN)


def names() -> list[str]:
    """Return the names of all kernels."""
    return list(_kernels)


def get(name: Any) -> Kernel:
    """Return the kernel of that name."""
    return _kernels[as_choice(name, _kernels, "kernel")]


def register(support: float = math.inf, decay: float = 0.0) -> Callable[[Profile], Profile]:
    """Make a decorator that adds a kernel, under its function's name.

    The function takes one number r >= 0 and returns L(r), L'(r) and L''(r). Numba compiles it, and fixes the
    values of the constants that it reads at its first use. It must not raise. L must be decreasing and convex, so
    that mean shift ascends (the paper's Theorem 8).

    Parameters
    ----------
    support : float
        L is zero from this r on.
    decay : float
        The rate a, if L(r) is proportional to exp(-a r) for r > 30. It keeps the log density finite far
        from all data.
    """

    def add(profile: Profile) -> Profile:
        kernel = Kernel(profile.__name__, profile, support, decay)
        _check(kernel)
        _kernels[kernel.name] = kernel
        return profile

    return add


def _check(kernel: Kernel) -> None:
    """Refuse a profile whose mistakes would silently give wrong answers."""
    name = kernel.name
    if name in BUILT_IN:
        raise ValueError(f"kernel {name!r} is built in; choose another name")
    for r in np.linspace(0.01, 0.99, 15) * min(kernel.support, MAX_CHECKED_R):
        returned = np.array(kernel.profile(r))
        rise = np.subtract(kernel.profile(r + DIFFERENCE_STEP), kernel.profile(r - DIFFERENCE_STEP))
        derivatives = rise / (2 * DIFFERENCE_STEP)
        if returned.shape != (3,) or not np.allclose(derivatives[:2], returned[1:], rtol=1e-4, atol=1e-7):
            raise ValueError(f"kernel {name!r} must return L, L' and L''; they disagree at r = {r:.3g}")
        value, slope, curvature = returned
        if value < 0 or slope > 0 or curvature < 0:
            raise ValueError(f"kernel {name!r} must be non-negative, decreasing and convex; see r = {r:.3g}")
    if kernel.support < math.inf and any(kernel.profile(kernel.support * 1.001)):
        raise ValueError(f"kernel {name!r} must return zeros beyond its support")
