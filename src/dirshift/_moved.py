"""Where the classes that the pickles of earlier releases name are found today.

A pickle names each class by its module. These modules are gone, so stand-ins answer for them.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from typing import Any

# The old module, the class, and its module today. Results are the same classes; internals are migrated.
MOVED = {
    "dirshift.regions": {"Region": "dirshift.kde.regions"},
    "dirshift.ridges": {"Ridges": "dirshift.kde.ridges"},
    "dirshift.clustering": {"Clusters": "dirshift.estimators.version_1"},
    "dirshift.density": {"Estimate": "dirshift.estimators.version_1"},
    "dirshift.sample": {"Sample": "dirshift.estimators.version_1"},
    "dirshift.significance": {"Verdicts": "dirshift.estimators.version_1"},
    "dirshift.traps": {"Traps": "dirshift.estimators.version_1"},
    "dirshift.analysis": {"Found": "dirshift.estimators.version_1", "Modes": "dirshift.result"},
    "dirshift.adaptive_analysis": {},
    "dirshift.adaptive_analysis.result": {"AdaptiveModes": "dirshift.result"},
    "dirshift.io.quantity": {"Quantity": "dirshift.io.conventions.quantity"},
}


def find(module: str, name: str) -> Any:
    """Return the class that an earlier release had under this name."""
    if name not in MOVED[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(MOVED[module][name]), name)


def register_old_modules() -> None:
    """Make the old modules importable. They load nothing until a class is asked for."""
    for name in MOVED:
        sys.modules[name] = module_from_spec(ModuleSpec(name, loader=None))
        vars(sys.modules[name])["__getattr__"] = partial(find, name)
