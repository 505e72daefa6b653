"""Runs one method on one block of a cell's repetitions."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dirshift._base.threads import thread_count
from dirshift.study import Sample

from . import competitors, plugins, runs
from .files import Files
from .processes import map_in_processes
from .runs import NO_BANDWIDTH, Run
from .source_kinds import stated_size
from .sources import Draw, draws, load_kernels

# Starting processes is worth it only for many repetitions of small samples.
MIN_REPETITIONS_FOR_PROCESSES = 10
MAX_SIZE_FOR_PROCESSES = 20_000
# Enough rows for the fast engine.
WARM_UP_ROWS = 600


class Method(NamedTuple):
    bandwidths: list[str]  # as the tables name them
    find: Callable[[Draw, int], Any]  # given a sample and the index of a bandwidth; only this is timed
    describe: Callable[[Any, Draw, Run], None]


def name_of(bandwidth: Any) -> str:
    """Return what tables and files call a bandwidth. The numbers of a product's are parted by spaces."""
    return " ".join(map(str, bandwidth)) if isinstance(bandwidth, list) else str(bandwidth)


def _method(settings: dict[str, Any], shards: list[Path]) -> Method:
    method = settings["method"]
    if not method.get("is_own"):
        function = plugins.function_of("method", method)
        find = partial(competitors.find, function, method["options"], seed=settings["samples"]["seed"])
        return Method([NO_BANDWIDTH], lambda draw, _: find(draw), competitors.describe)
    from . import methods  # which loads the engines

    load_kernels(method)
    plugins.load(method["plugins"])
    bandwidths = [name_of(bandwidth) for bandwidth in method["options"].get("bandwidths", [NO_BANDWIDTH])]
    return Method(bandwidths, partial(methods.find, method, shards=shards), methods.describe)


def _warm_up(method: Method, draw: Draw) -> None:
    """Fit a few rows, so that loading code does not count in the first run's time."""
    rows = np.linspace(0, len(draw.sample.X) - 1, min(len(draw.sample.X), WARM_UP_ROWS)).astype(int)
    few = Sample(draw.sample.X[rows], np.zeros(len(rows), int), axial=draw.sample.axial, product=draw.sample.product)
    with Run(0, "", 0).recording():
        method.find(Draw(1, few), 0)


def _run(method: Method, draw: Draw, index: int) -> Run:
    run = Run(draw.repetition, method.bandwidths[index], runs.fingerprint(draw.sample.X))
    with run.recording():
        start = time.perf_counter()
        found = method.find(draw, index)
        seconds = time.perf_counter() - start
        method.describe(found, draw, run)
        assert run.fit is not None
        run.fit = replace(run.fit, seconds=seconds)
    return run


def fit_all(settings: dict[str, Any], shards: list[Path], repetitions: range) -> list[Run]:
    method = _method(settings, shards)
    # A plug-in's method may have side effects, so it is called only for its runs.
    may_warm_up = not shards and (settings["method"].get("is_own") or not settings["method"]["plugins"])
    found: list[Run] = []
    with runs.recorded_warnings([]):  # the job that scores keeps those of the source
        for draw in draws(settings["samples"], repetitions):
            if may_warm_up and not found:
                _warm_up(method, draw)
            found += [_run(method, draw, index) for index in range(len(method.bandwidths))]
    return found


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    start, stop = settings["repetitions"]
    is_small = stated_size(settings["samples"]["source"]) <= MAX_SIZE_FOR_PROCESSES
    workers = thread_count() if is_small and stop - start >= MIN_REPETITIONS_FOR_PROCESSES else 1
    shares = [range(*ends) for ends in pairwise(np.linspace(start, stop, workers + 1).astype(int).tolist())]
    work = partial(fit_all, settings, inputs.shards)
    found = map_in_processes(work, shares) if workers > 1 else map(work, shares)
    runs.save(list(chain.from_iterable(found)), outputs.runs)
