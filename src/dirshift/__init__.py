"""Clusters, densities and ridges in directional data.

Names load on first use, so that importing the package costs almost nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bandwidth import select_bandwidth as select_bandwidth
    from .estimators import BlurringMeanShift as BlurringMeanShift
    from .estimators import DirectionalKDE as DirectionalKDE
    from .estimators import DirectionalMeanShift as DirectionalMeanShift
    from .io import read as read
    from .iteration import mean_shift as mean_shift
    from .sphere import from_angles as from_angles
    from .sphere import from_lonlat as from_lonlat
    from .sphere import to_angles as to_angles
    from .sphere import to_lonlat as to_lonlat

__version__ = "0.1.0"


class DirshiftWarning(UserWarning):
    """A result that deserves a second look, or a job that will take long."""


_HOMES = {
    "BlurringMeanShift": "estimators",
    "DirectionalKDE": "estimators",
    "DirectionalMeanShift": "estimators",
    "from_angles": "sphere",
    "from_lonlat": "sphere",
    "mean_shift": "iteration",
    "read": "io",
    "select_bandwidth": "bandwidth",
    "to_angles": "sphere",
    "to_lonlat": "sphere",
}
_MODULES = ("kernels", "paper", "plot", "sphere", "theory", "vmf")
__all__ = ["DirshiftWarning", *_HOMES]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'dirshift' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES])
