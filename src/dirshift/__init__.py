"""Clusters, densities and ridges in directional data.

Names load on first use, so that importing the package costs almost nothing. docs/architecture.md describes the
layers.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _moved
from ._base.errors import DirshiftWarning as DirshiftWarning

if TYPE_CHECKING:
    from .bandwidth import select_bandwidth as select_bandwidth
    from .estimators import AdaptiveMeanShift as AdaptiveMeanShift
    from .estimators import BlurringMeanShift as BlurringMeanShift
    from .estimators import DirectionalKDE as DirectionalKDE
    from .estimators import DirectionalMeanShift as DirectionalMeanShift
    from .estimators import DirectionalMixture as DirectionalMixture
    from .io import read as read
    from .iteration import mean_shift as mean_shift
    from .sphere import from_angles as from_angles
    from .sphere import from_lonlat as from_lonlat
    from .sphere import from_strike_dip as from_strike_dip
    from .sphere import to_angles as to_angles
    from .sphere import to_lonlat as to_lonlat
    from .sphere import to_strike_dip as to_strike_dip

__version__ = "0.2.0"

_MODULE_OF = {
    "AdaptiveMeanShift": "estimators",
    "BlurringMeanShift": "estimators",
    "DirectionalKDE": "estimators",
    "DirectionalMeanShift": "estimators",
    "DirectionalMixture": "estimators",
    "from_angles": "sphere",
    "from_lonlat": "sphere",
    "from_strike_dip": "sphere",
    "mean_shift": "iteration",
    "read": "io",
    "select_bandwidth": "bandwidth",
    "to_angles": "sphere",
    "to_lonlat": "sphere",
    "to_strike_dip": "sphere",
}
_PUBLIC_MODULES = ("kernels", "paper", "plot", "reference", "spaces", "sphere", "stats", "study", "theory", "vmf")
__all__ = ["DirshiftWarning", *_MODULE_OF]

_moved.register_old_modules()


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    if name in _PUBLIC_MODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'dirshift' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES])
