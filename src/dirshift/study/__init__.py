"""Plug-ins for studies: generators, methods, metrics and bandwidth selectors, as plain functions on arrays.

A decorator registers a function under its own name, and returns it unchanged. docs/extending.md has a worked study.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .records import Fit, Sample
from .registry import register

__all__ = ["Fit", "Sample", "generator", "method", "metric", "selector"]

Function = TypeVar("Function", bound=Callable[..., Any])


def generator(function: Function) -> Function:
    """Register a generator of samples.

    Parameters
    ----------
    function : callable
        It takes `rng`, a `numpy.random.Generator` that must be its only source of randomness, and the other keys of
        the source, such as `n`. It returns X and the true labels, with -1 for background. It may return the true
        distribution as a third value, or else a whole `Sample`.
    """
    register("generator", function)
    return function


def method(function: Function) -> Function:
    """Register a clustering method.

    Parameters
    ----------
    function : callable
        It takes X, and the other keys of its entry. It also gets `rng` and `sample` if it has parameters of those
        names. It returns labels, with -1 for background; or labels and centres; or a whole `Fit`.
    """
    register("method", function)
    return function


def metric(function: Function) -> Function:
    """Register a metric.

    Parameters
    ----------
    function : callable
        It takes a `Sample` and a `Fit`, and the other keys of its entry. It returns a number, or None if it does not
        apply.
    """
    register("metric", function)
    return function


def selector(function: Function) -> Function:
    """Register a bandwidth selector. Its name is then a bandwidth, in the library as in a configuration.

    Parameters
    ----------
    function : callable
        It takes X, as unit vectors in no particular order, and returns h for the von Mises kernel. For weighted data,
        it needs a parameter `weights`.

    Examples
    --------
    >>> from dirshift import select_bandwidth, study
    >>> @study.selector
    ... def fourth_root(X):
    ...     return len(X) ** -0.25
    >>> select_bandwidth([[1, 0], [0, 1]] * 8, "fourth_root"), select_bandwidth([[1, 0], [0, 1]] * 8, "0.5*fourth_root")
    (0.5, 0.25)
    """
    from ..bandwidth import SELECTORS, custom

    if custom.name_of(function) in SELECTORS:
        raise ValueError(f"the name {function.__name__!r} is that of a built-in selector; choose another")
    register("selector", function)
    custom.REGISTERED[function.__name__] = function
    return function
