"""Users' own selectors. Each is a function of the rows of the data, where ours take a `Sample`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.checks import as_bandwidth
from ..kde.sample import Sample

# `dirshift.study.selector` fills this.
REGISTERED: dict[str, Callable[..., Any]] = {}


def name_of(function: Callable[..., Any]) -> str:
    return getattr(function, "__name__", repr(function))


def select(function: Callable[..., Any], sample: Sample) -> float:
    """Return the h that a user's function gives for the sample, with its duplicates restored."""
    # This is the number of rows at each point, as long as those rows have equal weights.
    counts = np.rint(sample.weights**2 / sample.squared_weights).astype(int)
    X = np.repeat(sample.aligned(), counts, axis=0)
    weights = np.repeat(sample.weights / counts, counts)
    if "weights" in inspect.signature(function).parameters:
        h = function(X, weights=weights)
    elif np.allclose(weights, weights[0], atol=0):
        h = function(X)
    else:
        raise ValueError(f"the data has weights, but the selector {name_of(function)!r} has no parameter `weights`")
    return as_bandwidth(h, f"the h of the selector {name_of(function)!r}")
