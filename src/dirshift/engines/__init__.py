"""Engines: the only code that loops over pairs of points. They give kernel sums and nearest neighbours."""

from collections.abc import Callable

from .._base.checks import Array, as_choice
from .._base.errors import InputError, Option
from ..kernels import Kernel
from ..spaces import Kind, Space
from .base import Engine, Sums
from .blas import SMALLEST_BLAS_BANDWIDTH, BlasEngine, DifferenceEngine
from .boxes import BoxEngine
from .fast import FastEngine
from .pairs import PairEngine

__all__ = ["ENGINE_NAMES", "Engine", "Sums", "check_engine", "choose_engine", "has_fast_engine", "make_engine"]

# The sizes from which the fast engine repays its set-up, for many steps from each point and for one evaluation.
FAST_FROM_FOR_CLIMBING = 600
FAST_FROM = 4000
# The fast engine, and the loop that it shares with an exact one, work on unit vectors of up to three coordinates.
THREE_COLUMN_KINDS = (Kind.CIRCLE, Kind.SPHERE)


def has_fast_engine(space: Space) -> bool:
    """Tell whether sums in this space can take linear time."""
    return space.kind in THREE_COLUMN_KINDS


def _exact_engine(space: Space, points: Array, weights: Array, kernel: Kernel, h: float) -> Engine:
    if space.kind in THREE_COLUMN_KINDS:
        return PairEngine(space, points, weights, kernel, h)
    if space.kind is not Kind.HYPERSPHERE:
        return BoxEngine(space, points, weights, kernel, h)
    if h >= SMALLEST_BLAS_BANDWIDTH:
        return BlasEngine(space, points, weights, kernel, h)
    return DifferenceEngine(space, points, weights, kernel, h)


_ENGINES: dict[str, Callable[[Space, Array, Array, Kernel, float], Engine]] = {
    "exact": _exact_engine,
    "fast": FastEngine,
}
ENGINE_NAMES = ("auto", *_ENGINES)


def check_engine(name: str, space: Space) -> None:
    """Refuse an engine that is unknown, or that cannot work in this space."""
    if as_choice(name, ENGINE_NAMES, "engine") == "fast" and not has_fast_engine(space):
        problem = f" is for the circle and the sphere, not {space.description}; use "
        raise InputError(Option("engine", "fast"), problem, Option("engine", "auto"))


def choose_engine(name: str, space: Space, n: int, kernel: Kernel, h: float, for_climbing: bool = False) -> str:
    """Return the engine that `name` stands for, given n distinct points."""
    check_engine(name, space)
    if name != "auto":
        return name
    is_large = n * space.image_count >= (FAST_FROM_FOR_CLIMBING if for_climbing else FAST_FROM)
    if not (has_fast_engine(space) and is_large):
        return "exact"
    # A kernel that cannot be interpolated gains only if the tree can skip most of the data.
    return "fast" if kernel.is_interpolable or kernel.reach * h < 1 else "exact"


def make_engine(space: Space, points: Array, weights: Array, kernel: Kernel, h: float, name: str = "auto") -> Engine:
    """Return an engine over `points`, whose positive `weights` add up to 1."""
    return _ENGINES[choose_engine(name, space, len(points), kernel, h)](space, points, weights, kernel, h)
