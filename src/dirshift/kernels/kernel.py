"""A kernel: a profile, what the algorithms need to know about it, and its integrals over a space."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._base.checks import Array
from .._base.errors import InputError, Option
from ..spaces import Space
from .compiled import CompiledProfile, Profile, evaluate

# From this r on, a kernel with a `decay` is a pure exponential to double precision.
TAIL = 30.0
# Terms below this share of the peak are lost to rounding.
NEGLIGIBLE = 1e-16
# A kernel's mass lies within about q / 2 units of decay, and beyond TAIL_MARGIN more units it is negligible.
TAIL_MARGIN = 50
# At this bandwidth, the sphere is flat to ten digits.
FLAT_BANDWIDTH = 1e-5
# A slope steeper than this just inside the edge of the support does not tend to zero there.
SLOPE_AT_EDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Kernel:
    """A kernel.

    Attributes
    ----------
    name : str
    profile : callable
        Takes r, and returns L(r), L'(r) and L''(r).
    support : float
        L is zero from this r on.
    decay : float
        The rate a, if L(r) is proportional to exp(-a r) beyond `TAIL`; otherwise 0.
    is_exponential : bool
        Whether L(r) is exactly exp(-r). Then its integrals have closed forms, -L' equals L, and the derivative of
        the mean shift map is a covariance.
    is_interpolable : bool
        Whether L is as smooth as exp(-r), so that the treecode's error bounds hold for it.
    table : ndarray
        The values of the profile `tabulated`. Other profiles ignore it.
    """

    name: str
    profile: Profile
    support: float = math.inf
    decay: float = 0.0
    is_exponential: bool = False
    is_interpolable: bool = False
    table: Array = field(default_factory=lambda: np.zeros(1))

    @cached_property
    def compiled(self) -> CompiledProfile:
        """The profile, as an argument for compiled loops."""
        return CompiledProfile(self.profile)

    def __call__(self, r: Array) -> Array:
        """Return L, L' and L'' at each r, stacked on a new first axis."""
        flat = np.array(r, dtype=float).ravel()
        out = np.empty((3, flat.size))
        evaluate(self.compiled, flat, self.table, out)
        return out.reshape(3, *np.shape(r))

    @cached_property
    def is_differentiable(self) -> bool:
        """False if the slope jumps at the edge of the support, as Epanechnikov's does."""
        if self.support == math.inf:
            return True
        just_inside = self.support * (1 - 1e-12)
        return abs(self.profile(just_inside)[1]) <= SLOPE_AT_EDGE

    @cached_property
    def support_radius(self) -> float:
        """The distance, in bandwidths, beyond which the kernel is negligible."""
        r = np.geomspace(0.01, 1e20, 2000)
        peak = self(np.zeros(1))[0]
        first_negligible = r[self(r)[0] < NEGLIGIBLE * peak].min(initial=r[-1])
        return math.sqrt(2 * min(self.support, first_negligible))

    def check(self, space: Space) -> None:
        """Refuse a space in which this kernel cannot be normalised."""
        if not (self.is_exponential or space.has_shells):
            problem = f" does not work on {space.description}; use "
            advice = Option("kernel", "von_mises"), ", which is Gaussian on lines"
            raise InputError(Option("kernel", self.name), problem, *advice)

    def _radial_masses(self, space: Space, h: float) -> tuple[Array, Array]:
        """Return distances from the centre, and the logarithm of the kernel's integral over the shell at each."""
        end_of_tail = TAIL + (space.q + TAIL_MARGIN) / self.decay if self.decay else math.inf
        shells = space.shells(h, min(self.support, end_of_tail))
        # In the tail L underflows, but its logarithm falls at a known rate.
        beyond_tail = np.maximum(shells.r - TAIL, 0) if self.decay else 0.0
        with np.errstate(divide="ignore"):
            log_values = np.log(self(shells.r - beyond_tail)[0]) - self.decay * beyond_tail
        return shells.distances, log_values + shells.log_measures

    def log_normaliser(self, space: Space, h: float) -> float:
        """Return log c, where c L integrates to 1 over the space (the paper's section 2.1)."""
        if self.is_exponential:
            return space.log_exponential_normaliser(h)
        _, log_masses = self._radial_masses(space, h)
        largest = log_masses.max()
        return float(-largest - np.log(np.exp(log_masses - largest).sum()))

    def width(self, space: Space) -> float:
        """Return the standard deviation along one axis, in bandwidths, as h tends to 0."""
        if self.is_exponential:
            return 1.0
        distances, log_masses = self._radial_masses(space, FLAT_BANDWIDTH)
        masses = np.exp(log_masses - log_masses.max())
        return math.sqrt(np.average((distances / FLAT_BANDWIDTH) ** 2, weights=masses) / space.q)

    def draw_distances(self, space: Space, h: float, n: int, rng: np.random.Generator) -> Array:
        """Draw the distances between a kernel's centre and points that follow it."""
        if self.is_exponential:
            return space.draw_exponential_distances(h, n, rng)
        distances, log_masses = self._radial_masses(space, h)
        masses = np.exp(log_masses - log_masses.max())
        mass_within = np.cumsum(masses) - masses / 2
        return np.interp(rng.random(n) * masses.sum(), mass_within, distances)
