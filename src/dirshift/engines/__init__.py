"""Engines: kernel sums, and the mean shift step that is made of them.

`exact/` and `treecode/` compute the sums; start with `exact/pairs.py`. Each acceleration is an engine that wraps
another, except that proxy points replace the treecode's tree. `make_engine` puts them together, and
benchmarks/accelerations.py measures what each one gains.
"""

from .._base.checks import Array, as_choice
from .._base.errors import InputError, Option
from ..kernels import Kernel
from ..neighbours import MAX_TREE_COLUMNS
from ..spaces import Kind, Space
from . import single_precision, single_precision_blas
from .base import Engine, Sums, has_only_spheres_and_lines
from .exact.blas import MIN_BLAS_BANDWIDTH, BlasEngine
from .exact.generic import GenericEngine
from .exact.pairs import PairEngine
from .extrapolation import ExtrapolatedSteps
from .sigma_points import SigmaPointSteps
from .single_precision import SinglePrecisionSteps
from .single_precision_blas import SinglePrecisionBlasSteps
from .treecode.engine import Treecode
from .treecode.interpolants import ChebyshevInterpolants
from .treecode.proxies import ProxyPoints

__all__ = ["ENGINE_NAMES", "Engine", "Sums", "check_engine", "choose_engine", "has_treecode", "make_engine"]

ENGINE_NAMES = ("auto", "exact", "fast")
# Minimum sample sizes at which "auto" is the fast engine. The treecode's set-up pays off sooner for mean shift, which
# takes many steps from each point, than for one sum. In other spaces the fast engine only speeds up mean shift.
MIN_POINTS_FOR_TREECODE_STEPS = 600
MIN_POINTS_FOR_TREECODE_SUMS = 4000
MIN_POINTS_FOR_FAST_STEPS = 8000
# Minimum sample size at which single precision is worth its set-up.
MIN_POINTS_FOR_SINGLE_PRECISION = 500
# Minimum sample size for extrapolated steps. They send about 2 paths in 10,000 to another basin, so in a smaller sample
# a few such paths could exceed the fast engine's stated error rate of 1 in 1,000.
MIN_POINTS_FOR_EXTRAPOLATION = 8000
# With more columns than this, matrix products beat the loops over coordinate differences.
MAX_LOOP_COLUMNS = 8


def make_engine(space: Space, points: Array, weights: Array, kernel: Kernel, h: float, name: str = "auto") -> Engine:
    """Return an engine over `points`, whose positive `weights` add up to 1. A wrapper is set up at its first use."""
    is_exact = choose_engine(name, space, len(points), kernel, h) == "exact"
    data = space, space.all_images(points), space.image_weights(weights), kernel, h
    if is_exact:
        return _with_single_precision(_exact_class(space, h)(*data))

    if has_treecode(space):
        if not kernel.is_interpolable:
            return Treecode(*data)
        fast: Engine = ChebyshevInterpolants(ProxyPoints(Treecode(*data)))
    else:
        exact = _exact_class(space, h)(*data)
        if not _allows_single_precision(exact):
            exact.is_exact = False  # no wrapper applies, but callers may take their shortcuts: shared paths, say
            return exact
        fast = SigmaPointSteps(SinglePrecisionSteps(exact, single_precision.FAST_ACCURACY))
    return ExtrapolatedSteps(fast) if len(points) >= MIN_POINTS_FOR_EXTRAPOLATION else fast


def _exact_class(space: Space, h: float) -> type[Engine]:
    if space.kind in (Kind.CIRCLE, Kind.SPHERE):
        return PairEngine
    if space.kind is Kind.HYPERSPHERE and space.columns > MAX_LOOP_COLUMNS and h >= MIN_BLAS_BANDWIDTH:
        return BlasEngine
    return GenericEngine


def _allows_single_precision(engine: Engine) -> bool:
    is_large = len(engine.points) >= MIN_POINTS_FOR_SINGLE_PRECISION
    return is_large and engine.kernel.is_exponential and has_only_spheres_and_lines(engine.space)


def _with_single_precision(engine: Engine) -> Engine:
    if not _allows_single_precision(engine):
        return engine
    if engine.space.columns <= single_precision.MAX_COLUMNS:
        return SinglePrecisionSteps(engine, single_precision.EXACT_ACCURACY)
    if isinstance(engine, BlasEngine) and engine.h >= single_precision_blas.MIN_BANDWIDTH:
        return SinglePrecisionBlasSteps(engine)
    return engine


def has_treecode(space: Space) -> bool:
    """Tell whether sums in this space can take linear time. Its points are then unit vectors of up to 3 columns."""
    return space.kind in (Kind.CIRCLE, Kind.SPHERE)


def check_engine(name: str, space: Space) -> None:
    """Refuse an engine that is unknown, or that would gain nothing in this space."""
    if as_choice(name, ENGINE_NAMES, "engine") == "fast" and space.columns > MAX_TREE_COLUMNS:
        problem = f" is for up to {MAX_TREE_COLUMNS} columns, not {space.columns}; use "
        raise InputError(Option("engine", "fast"), problem, Option("engine", "auto"))


def choose_engine(name: str, space: Space, n: int, kernel: Kernel, h: float, for_mean_shift: bool = False) -> str:
    """Return the engine that `name` stands for, given n distinct points. Mean shift gains sooner than a sum does."""
    check_engine(name, space)
    if name != "auto":
        return name
    if for_mean_shift and n >= MIN_POINTS_FOR_FAST_STEPS and space.columns <= MAX_TREE_COLUMNS:
        return "fast"
    min_points = MIN_POINTS_FOR_TREECODE_STEPS if for_mean_shift else MIN_POINTS_FOR_TREECODE_SUMS
    if not has_treecode(space) or n * space.image_count < min_points:
        return "exact"
    # A kernel that cannot be interpolated gains only if the treecode can prune most of the data.
    return "fast" if kernel.is_interpolable or kernel.support_radius * h < 1 else "exact"
