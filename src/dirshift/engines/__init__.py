"""Engines: the only code that loops over pairs of points. They give kernel sums and nearest neighbours."""

from .._base.checks import Array, as_choice
from .._base.errors import InputError, Option
from ..kernels import Kernel
from ..neighbours import MAX_TREE_COLUMNS as MOST_FAST_COLUMNS
from ..spaces import Kind, Space
from .base import Engine, Sums
from .blas import SMALLEST_BLAS_BANDWIDTH, BlasEngine
from .boxes import BoxEngine
from .fast import FastEngine
from .pairs import PairEngine

__all__ = ["ENGINE_NAMES", "Engine", "Sums", "check_engine", "choose_engine", "has_tables", "make_engine"]

ENGINE_NAMES = ("auto", "exact", "fast")
# With tables, the sizes from which the fast engine repays its set-up: for many steps from each point, and for one sum.
FAST_FROM_FOR_CLIMBING = 600
FAST_FROM = 4000
# Without them it only speeds up climbing, from this size on.
SHARING_FROM = 8000
# With more columns than this, matrix products beat the loops over differences.
MOST_LOOP_COLUMNS = 8


def has_tables(space: Space) -> bool:
    """Tell whether sums in this space can take linear time. Its points are then unit vectors of up to 3 columns."""
    return space.kind in (Kind.CIRCLE, Kind.SPHERE)


def check_engine(name: str, space: Space) -> None:
    """Refuse an engine that is unknown, or that would gain nothing in this space."""
    if as_choice(name, ENGINE_NAMES, "engine") == "fast" and space.columns > MOST_FAST_COLUMNS:
        problem = f" is for up to {MOST_FAST_COLUMNS} columns, not {space.columns}; use "
        raise InputError(Option("engine", "fast"), problem, Option("engine", "auto"))


def choose_engine(name: str, space: Space, n: int, kernel: Kernel, h: float, for_climbing: bool = False) -> str:
    """Return the engine that `name` stands for, given n distinct points."""
    check_engine(name, space)
    if name != "auto":
        return name
    if for_climbing and n >= SHARING_FROM and space.columns <= MOST_FAST_COLUMNS:
        return "fast"
    is_large = n * space.image_count >= (FAST_FROM_FOR_CLIMBING if for_climbing else FAST_FROM)
    if not (has_tables(space) and is_large):
        return "exact"
    # A kernel that cannot be interpolated gains only if the tree can skip most of the data.
    return "fast" if kernel.is_interpolable or kernel.reach * h < 1 else "exact"


def _engine_class(space: Space, h: float, is_exact: bool) -> type[Engine]:
    if has_tables(space):
        return PairEngine if is_exact else FastEngine
    if space.kind is not Kind.HYPERSPHERE or space.columns <= MOST_LOOP_COLUMNS or h < SMALLEST_BLAS_BANDWIDTH:
        return BoxEngine
    return BlasEngine


def make_engine(space: Space, points: Array, weights: Array, kernel: Kernel, h: float, name: str = "auto") -> Engine:
    """Return an engine over `points`, whose positive `weights` add up to 1."""
    is_exact = choose_engine(name, space, len(points), kernel, h) == "exact"
    return _engine_class(space, h, is_exact)(space, points, weights, kernel, h, is_exact)
