"""Methods from outside the library: a baseline, a plug-in's function, or an estimator in scikit-learn's style."""

import inspect
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from dirshift.study import Fit
from dirshift.study.records import BACKGROUND, as_fit

from .runs import Run
from .sources import METHOD_STREAM, Draw, random_stream

# Where estimators keep their centres.
CENTRES = ("cluster_centers_", "means_", "centroids_")
SEEDS = 2**32


@cache
def _parameters(function: Callable[..., Any]) -> set[str]:
    return set(inspect.signature(function).parameters)


def find(function: Callable[..., Any], options: dict[str, Any], draw: Draw, seed: int) -> Any:
    """Return what a method gives for a sample. Its random numbers depend only on the seed and the repetition."""
    rng = random_stream(seed, draw.repetition, METHOD_STREAM)
    np.random.seed(rng.integers(SEEDS))  # noqa: NPY002, for code that uses NumPy's global generator
    X = draw.sample.X.copy()  # a method may write to it
    is_ours = function.__module__.startswith("dirshift.estimators")
    if not is_ours and not all(factor.is_bounded for factor in draw.space.factors):
        warnings.warn(f"{function.__name__} gets the linear columns unscaled, in their own units", stacklevel=1)
    if inspect.isclass(function):
        return _by_estimator(function, options, X, draw, rng)
    supplied = {"rng": rng, "sample": draw.sample}
    if draw.sample.weights is not None and "sample" not in _parameters(function):
        warnings.warn(f"{function.__name__} ignores the weights; they are in `sample.weights`", stacklevel=1)
    return function(X, **{name: value for name, value in supplied.items() if name in _parameters(function)}, **options)


def _by_estimator(kind: Any, options: dict[str, Any], X: Any, draw: Draw, rng: np.random.Generator) -> Fit:
    supplied: dict[str, Any] = {"random_state": int(rng.integers(SEEDS))}
    if kind.__module__.startswith("dirshift."):
        supplied |= {"space": draw.sample.product, "axial": draw.sample.axial}
    elif draw.sample.axial:
        warnings.warn(f"{kind.__name__} takes x and -x for different points, but this data is axial", stacklevel=1)
    model = kind(**{name: value for name, value in supplied.items() if name in _parameters(kind)} | options)
    weights = {}
    if draw.sample.weights is not None:
        if "sample_weight" in _parameters(kind.fit):
            weights["sample_weight"] = draw.sample.weights
        else:
            warnings.warn(f"{kind.__name__} ignores the weights", stacklevel=1)
    if hasattr(model, "fit_predict") and not weights:
        labels = model.fit_predict(X)
    else:
        model.fit(X, **weights)
        labels = model.labels_ if hasattr(model, "labels_") else model.predict(X)
    centres = next((getattr(model, name) for name in CENTRES if hasattr(model, name)), None)
    steps = getattr(model, "n_iter_", None)
    h = getattr(model, "bandwidth_", None)
    return Fit(
        labels,
        centres,
        basins=getattr(model, "basins_", None),
        steps=None if steps is None else int(np.max(steps)),
        h=None if h is None else float(np.ravel(h)[0]),
    )


def describe(returned: Any, draw: Draw, run: Run) -> None:
    """Check what a method returned, and fill in a run from it."""
    fit = as_fit(returned, draw.sample.X)
    labels, sizes = np.unique(fit.labels[fit.labels != BACKGROUND], return_counts=True)
    run.modes = {"label": labels}
    if fit.centres is not None and len(fit.centres) == len(labels) > 0:
        run.modes |= _coordinates(fit.centres, draw)
    run.modes["size"] = sizes
    if draw.repetition == 0:
        run.arrays = {"labels": fit.labels} | ({} if fit.centres is None else {"modes": fit.centres})
    run.summary = {"h": fit.h, "clusters": len(labels), "steps": fit.steps}
    if sizes.sum() < len(fit.labels):
        run.summary["background"] = 1 - sizes.sum() / len(fit.labels)
    run.fit = fit


def _coordinates(centres: Any, draw: Draw) -> dict[str, Any]:
    """A Euclidean method's centres lie inside the sphere. One that has no direction gets no coordinates."""
    with np.errstate(all="ignore"):
        points = centres if draw.sample.product else centres / np.linalg.norm(centres, axis=1, keepdims=True)
    return draw.convention.coordinates(points) if np.isfinite(points).all() else {}
