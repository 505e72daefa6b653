"""The functions that plug-ins have registered, and the built-in ones, by kind and name."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

REGISTERED: dict[str, dict[str, Callable[..., Any]]] = {"generator": {}, "method": {}, "metric": {}, "selector": {}}
# The module whose `__all__` lists the built-in functions of each kind.
BUILT_IN_MODULES = {"generator": "generators", "method": "baselines", "metric": "metrics"}


def register(kind: str, function: Callable[..., Any]) -> None:
    if not callable(function) or not getattr(function, "__name__", "").isidentifier():
        raise TypeError(f"@study.{kind} goes above a function that has a name, and takes no arguments")
    REGISTERED[kind][function.__name__] = function


def built_in(kind: str) -> dict[str, Callable[..., Any]]:
    module = import_module(f".{BUILT_IN_MODULES[kind]}", __package__)
    return {name: getattr(module, name) for name in module.__all__}
