"""Kernel profiles L(r), where r = (1 - x.y) / h^2, and the registry that names them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import sphere, vmf
from .checks import Array, as_choice
from .jit import exp

__all__ = ["names", "register"]

Profile = Callable[..., tuple[float, float, float]]

# From this r on, a kernel with a `decay` is a pure exponential to double precision.
TAIL = 30.0


@dataclass(frozen=True, eq=False)
class Kernel:
    """A profile, and what the engines need to know about it."""

    name: str
    profile: Profile
    support: float = math.inf
    decay: float = 0.0
    gaussian: bool = False  # as smooth as exp(-r), so that the fast engine may interpolate it
    table: Array | None = None  # a second argument of the profile, known only at run time

    def __call__(self, r: Array) -> Array:
        """Return L, L' and L'' at each r, stacked on a new first axis."""
        from .engines.loops import loops_for

        flat = np.array(r, dtype=float).ravel()
        out = np.empty((3, flat.size))
        loops_for(self).evaluate(flat, self.parameters, out)
        return out.reshape(3, *np.shape(r))

    @cached_property
    def parameters(self) -> Array:
        """The table, or a stand-in of the same type."""
        return np.zeros(1) if self.table is None else self.table

    @cached_property
    def kinked(self) -> bool:
        """Whether the slope jumps at the edge of the support."""
        return self.support < math.inf and abs(self.profile(self.support * (1 - 1e-12))[1]) > 1e-5

    @cached_property
    def reach(self) -> float:
        """The distance, in bandwidths, beyond which the kernel is under 1e-16 of its peak."""
        r = np.geomspace(0.01, 1e20, 2000)
        values = self(np.append(r, 0.0))[0]
        return math.sqrt(2 * min(self.support, r[values[:-1] < 1e-16 * values[-1]].min(initial=1e20)))

    def _radial_masses(self, q: int, h: float) -> tuple[Array, Array]:
        """Return quadrature angles, and the logarithm of the kernel's integral over the ring at each."""
        end = min(self.support, TAIL + (q + 50) / self.decay if self.decay else math.inf)
        widest = 2 * math.asin(min(1.0, h * math.sqrt(end / 2)))
        edges = np.union1d(np.linspace(0, widest, 513), np.geomspace(min(h, widest) / 8, widest, 128))
        nodes, weights = np.polynomial.legendre.leggauss(8)
        halves = np.diff(edges)[:, None] / 2
        angles = (edges[:-1, None] + halves * (1 + nodes)).ravel()
        r = 2 * (np.sin(angles / 2) / h) ** 2
        beyond = np.maximum(r - TAIL, 0) if self.decay else 0.0
        with np.errstate(divide="ignore"):
            logs = np.log(self(r - beyond)[0] * (halves * weights).ravel()) - self.decay * beyond
        return angles, logs + (q - 1) * np.log(np.sin(angles)) + sphere.log_area(q - 1)

    def log_normaliser(self, q: int, h: float) -> float:
        """Return log c, where c L integrates to 1 over the q-sphere."""
        if self is VON_MISES:
            return float(vmf.log_peak(q, h**-2))
        logs = self._radial_masses(q, h)[1]
        return float(-logs.max() - np.log(np.exp(logs - logs.max()).sum()))

    def width(self, q: int) -> float:
        """Return the standard deviation along one axis, in bandwidths, as h tends to 0."""
        if self is VON_MISES:
            return 1.0
        h = 1e-5
        angles, logs = self._radial_masses(q, h)
        return math.sqrt(np.average((angles / h) ** 2, weights=np.exp(logs - logs.max())) / q)

    def draw_angles(self, q: int, h: float, n: int, rng: np.random.Generator) -> Array:
        """Draw the angles between a kernel's centre and points that follow it."""
        if self is VON_MISES:
            return vmf.draw_angles(q, h**-2, n, rng)
        angles, logs = self._radial_masses(q, h)
        masses = np.exp(logs - logs.max())
        return np.interp(rng.random(n) * masses.sum(), np.cumsum(masses) - masses / 2, angles)


_KERNELS: dict[str, Kernel] = {}


def register(support: float = math.inf, decay: float = 0.0) -> Callable[[Profile], Profile]:
    """Make a decorator that adds a kernel, under its function's name.

    The function takes one number r >= 0 and returns L(r), L'(r) and L''(r). Numba compiles it. L must be
    decreasing and convex, so that mean shift climbs.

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
        _KERNELS[kernel.name] = kernel
        return profile

    return add


def _check(kernel: Kernel) -> None:
    """Refuse a profile whose slips would give wrong answers in silence."""
    name, step = kernel.name, 1e-6
    if name in _BUILT_IN:
        raise ValueError(f"kernel {name!r} is built in; choose another name")
    for r in np.linspace(0.01, 0.99, 15) * min(kernel.support, 4.0):
        below, at, above = (np.array(kernel.profile(r + shift)) for shift in (-step, 0.0, step))
        if at.shape != (3,) or not np.allclose((above - below)[:2] / (2 * step), at[1:], rtol=1e-4, atol=1e-7):
            raise ValueError(f"kernel {name!r} must return L, L' and L''; they disagree at r = {r:.3g}")
        if at[0] < 0 or at[1] > 0 or at[2] < 0:
            raise ValueError(f"kernel {name!r} must be non-negative, decreasing and convex; see r = {r:.3g}")
    if kernel.support < math.inf and any(kernel.profile(kernel.support * 1.001)):
        raise ValueError(f"kernel {name!r} must return zeros beyond its support")


def names() -> list[str]:
    """Return the names of all kernels."""
    return list(_KERNELS)


def get(name: Any) -> Kernel:
    """Return the kernel of that name."""
    return _KERNELS[as_choice(name, _KERNELS, "kernel")]


def von_mises(r: float) -> tuple[float, float, float]:
    value = exp(-r)
    return value, -value, value


def epanechnikov(r: float) -> tuple[float, float, float]:
    return max(1.0 - r, 0.0), -1.0 if r < 1.0 else 0.0, 0.0


def biweight(r: float) -> tuple[float, float, float]:
    rest = max(1.0 - r, 0.0)
    return rest * rest, -2.0 * rest, 2.0 if r < 1.0 else 0.0


STEEPNESS = 10.0
SOFTPLUS_PEAK = math.log1p(math.exp(STEEPNESS))


def softplus(r: float) -> tuple[float, float, float]:
    rise = exp(STEEPNESS * (1.0 - r))
    slope = STEEPNESS * rise / (1.0 + rise) / SOFTPLUS_PEAK
    return math.log1p(rise) / SOFTPLUS_PEAK, -slope, STEEPNESS * slope / (1.0 + rise)


VON_MISES = Kernel("von_mises", von_mises, decay=1.0, gaussian=True)
_BUILT_IN = {
    "von_mises": VON_MISES,
    "epanechnikov": Kernel("epanechnikov", epanechnikov, support=1.0),
    "biweight": Kernel("biweight", biweight, support=1.0),
    "softplus": Kernel("softplus", softplus, decay=STEEPNESS),
}
_KERNELS.update(_BUILT_IN)
