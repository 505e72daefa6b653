"""Engines: the only code that loops over pairs of points."""

from ..checks import Array, as_choice
from ..kernels import Kernel
from .base import Engine, Sums
from .blas import BlasEngine
from .fast import FastEngine
from .pairs import PairEngine

__all__ = ["ENGINES", "Engine", "Sums", "make_engine"]

ENGINES = ("auto", "exact", "fast")


def make_engine(
    points: Array, weights: Array, kernel: Kernel, h: float, name: str = "auto", climbing: bool = False
) -> Engine:
    """Return the engine of that name. `climbing` tells "auto" that each point will be asked about many times."""
    n, columns = points.shape
    if as_choice(name, ENGINES, "engine") == "auto":
        # Measured break-even sizes. A kernel that cannot be interpolated gains only if it is narrow.
        large = n >= (600 if climbing else 4000)
        name = "fast" if columns <= 3 and large and (kernel.gaussian or kernel.reach * h < 1) else "exact"
    if name == "fast" and columns > 3:
        raise ValueError(f"engine 'fast' is for the circle and the sphere, not q = {columns - 1}; use 'auto'")
    kind = FastEngine if name == "fast" else PairEngine if columns <= 3 else BlasEngine
    return kind(points, weights, kernel, h)
