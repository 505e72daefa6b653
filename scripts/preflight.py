"""Catches the mistakes that a schema cannot see, before any job starts. It draws samples, but fits nothing."""

import difflib
import inspect
import os
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from dirshift.spaces import Space
from dirshift.study.metrics import NEED_TRUE_LABELS

from . import plugins, sources
from .configuration import Settings, check_choice, under
from .design import OWN_METHODS, SUPPLIED, id_of_source
from .jobs import Experiment
from .source_kinds import has_truth, stated_size

# Larger files and samples are left to the jobs, and so are the cells that remain after this time.
MAX_BYTES = 50 * 2**20
MAX_ROWS = 100_000
MAX_SECONDS = 10


def try_out(experiment: Experiment) -> None:
    for name, metric in experiment.metrics.items():
        with under("metrics", name):
            _check_metric(metric, experiment)
    deadline = time.monotonic() + MAX_SECONDS
    spaces: dict[str, Space | None] = {}
    for cell in experiment.cells:
        key = id_of_source(cell.samples)
        if key not in spaces:
            with under("source"):
                spaces[key] = _space_of(cell.samples, may_draw=time.monotonic() < deadline)
        for name, method in cell.methods.items():
            with under("method", name):
                _check_method(method, spaces[key])


def _check_keys(function: Callable[..., Any], options: Settings, positional: int, supplied: tuple[str, ...]) -> None:
    """Check the keyword arguments of a function, which gets its first parameters by position."""
    parameters = list(inspect.signature(function).parameters.values())
    kinds = [parameter.kind for parameter in parameters]
    if len(parameters) < positional and inspect.Parameter.VAR_POSITIONAL not in kinds:
        raise ValueError(f"{function.__name__} must take {'X' if positional == 1 else 'a sample and a fit'} first")
    variadic = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    named = {own.name: own for own in parameters[positional:] if own.kind not in variadic and own.name not in supplied}
    takes_any = inspect.Parameter.VAR_KEYWORD in kinds
    unknown = [key for key in options if key not in named]
    for key in unknown:
        if key in supplied or not takes_any:
            check_choice(key, named, f"key of {function.__name__}:")
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in options:
            hint = "".join(f"; is it misspelt as {key!r}?" for key in difflib.get_close_matches(name, unknown, 1))
            raise ValueError(f"{function.__name__} needs the key {name!r}{hint}")


def _check_metric(metric: Settings, experiment: Experiment) -> None:
    _check_keys(plugins.function_of("metric", metric), metric["options"], positional=2, supplied=())
    needs_truth = not metric["plugins"] and metric["function"] in NEED_TRUE_LABELS
    if needs_truth and not all(has_truth(cell.samples["source"]) for cell in experiment.cells):
        raise ValueError("it needs true labels; name their column with the source's key `truth`")


def _space_of(samples: Settings, may_draw: bool) -> Space | None:
    """Return the space of a source's first sample, or None if that is not at hand or would take long."""
    source = samples["source"]
    if "generator" in source:
        _check_keys(*sources.generator_of(samples), positional=0, supplied=("rng",))
        is_small = stated_size(source) <= MAX_ROWS
    elif "file" in source:
        is_small = os.path.exists(source["file"]) and os.path.getsize(source["file"]) < MAX_BYTES
    elif "labelled" in source:
        is_small = False  # it may be yet to download
    else:
        is_small = may_draw = True
        samples = samples | {"source": source | {"n": 1, "sampler": "exact"}}
    if not (is_small and may_draw):
        return None
    with warnings.catch_warnings(action="ignore"):  # the jobs will give them
        first = next(sources.draws(samples, range(1)))
        if "generator" in source and not np.array_equal(
            first.sample.X, next(sources.draws(samples, range(1))).sample.X
        ):
            raise ValueError(f"the generator {source['generator']!r} does not repeat; it must draw only from its `rng`")
    return first.space


def _check_method(method: Settings, space: Space | None) -> None:
    if method.get("is_own"):
        check_own_method(method, space)
        return
    function = plugins.function_of("method", method, OWN_METHODS)
    if not inspect.isclass(function):
        _check_keys(function, method["options"], positional=1, supplied=SUPPLIED)
        return
    _check_keys(function, method["options"], positional=0, supplied=())
    if not hasattr(function, "fit_predict") and not hasattr(function, "fit"):
        raise ValueError(f"{function.__name__} is no estimator: it has neither `fit_predict` nor `fit`")


def check_own_method(method: Settings, space: Space | None) -> None:
    """Refuse what the library does not know, or what the data's space does not support."""
    from dirshift import kernels
    from dirshift.bandwidth import check_bandwidth
    from dirshift.engines import check_engine
    from dirshift.spaces import Sphere

    options = method["options"]
    sources.load_kernels(method)
    if "kernel" in options:
        check_choice(options["kernel"], kernels.names(), "kernel")
    for bandwidth in options.get("bandwidths", []):
        if space is not None or isinstance(bandwidth, str):
            check_bandwidth(bandwidth, space or Sphere(2))
    if space is None:
        return
    if "kernel" in options:
        check_engine(options["engine"], space)
        kernels.get(options["kernel"]).check(space)
    if method["function"].startswith("published") and not space.is_unit_sphere:
        raise ValueError("the published methods are for one sphere, not a product")
    if options.get("scale") is not None:
        space.as_scale(options["scale"])
