"""Runs one experiment: every method, at every bandwidth, on every sample."""

import dataclasses
import json
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirshift import paper
from dirshift._base.checks import Array
from dirshift.bandwidth.smoothing import estimate_density
from dirshift.io import write
from dirshift.io.convention import Convention
from dirshift.io.results import mode_table
from dirshift.kde.sample import as_data
from dirshift.result import Result

from . import shard
from .files import Files
from .methods import METHODS, METHODS_WITHOUT_BANDWIDTH, OWN_BANDWIDTHS, Case, name_of
from .processes import map_in_processes
from .sources import Draw, draws, load_kernels, smoothing

# Maximum sample size for which the paths are kept for drawing.
MAX_PATHS = 5000
# Starting processes is worth it only for many repetitions of small samples.
MIN_REPETITIONS_FOR_PROCESSES = 10
MAX_SIZE_FOR_PROCESSES = 20_000


class Run(NamedTuple):
    """One method, at one bandwidth, on one sample."""

    summary: dict[str, Any]
    modes: pd.DataFrame
    arrays: dict[str, Array]  # for the first sample only


def _convention(draw: Draw) -> Convention:
    return draw.catalogue.convention if draw.catalogue else Convention.plain(draw.X.shape[1] - 1)


def _by_factor(name: str, lengths: Any) -> dict[str, float]:
    """Return the first factor's length under the name, and the others under name_2, name_3 and so on."""
    return {f"{name}_{number}" if number > 1 else name: length for number, length in enumerate(np.ravel(lengths), 1)}


def _summary(draw: Draw, result: Result) -> dict[str, Any]:
    summary: dict[str, Any] = {"n": len(draw.X), "h": None, "clusters": len(result.centres)}
    summary["steps"] = result.steps or None
    if result.estimate is not None:
        summary |= _by_factor("h", result.estimate.bandwidth)
    if result.background_size is not None:
        summary["background"] = result.background_size / len(draw.X)
    if result.scale is not None:
        summary |= _by_factor("scale", result.scale)
    if draw.truth is not None:
        summary["misclassification"] = paper.misclassification(draw.truth, result.labels)
    if draw.mixture is not None:
        summary["bayes"] = float(np.mean(draw.mixture.predict(draw.X) != draw.truth))
    return summary


def _arrays(result: Result) -> dict[str, Array]:
    arrays = {"labels": result.labels, "modes": result.centres}
    if result.estimate is not None:
        arrays["h"] = np.array(result.estimate.bandwidth)
    if result.drawn_covariances is not None:
        arrays["covariances"] = result.drawn_covariances
    return arrays


def analyse(spec: dict[str, Any], shards: list[Path], numbered_draw: tuple[int, Draw]) -> list[Run]:
    """Return every run on one sample."""
    load_kernels(spec)
    number, draw = numbered_draw
    is_first = number == 0
    rows = draw.rows(spec)
    convention = _convention(draw)

    def as_run(method: str, bandwidth: Any, result: Result, own_arrays: dict[str, Array]) -> Run:
        keys = {
            "q": rows.sample.space.q,
            "repetition": draw.repetition,
            "bandwidth": name_of(bandwidth),
            "method": method,
        }
        modes = mode_table(result, convention).rename(columns={"bandwidth": "h"})
        modes = pd.concat([pd.DataFrame(keys, modes.index), modes], axis=1)
        return Run(keys | _summary(draw, result), modes, own_arrays | _arrays(result) if is_first else {})

    runs = []
    methods = [method for method in spec["method"] if method in METHODS]
    for index, bandwidth in enumerate(spec["bandwidths"] if methods else []):
        h, limits = shard.gather(shards, number, index) if shards else (bandwidth, None)
        estimate = estimate_density(rows.sample, smoothing(spec, h), for_mean_shift=True)
        case = Case(draw.X, rows, estimate, spec["significance"], limits, is_first and len(draw.X) <= MAX_PATHS)
        for method in methods:
            runs.append(as_run(method, bandwidth, *METHODS[method](case)))
    for method in spec["method"]:
        if method in METHODS_WITHOUT_BANDWIDTH:
            result = METHODS_WITHOUT_BANDWIDTH[method](as_data(draw.X, draw.weights, space=draw.space(spec)), spec)
            runs.append(as_run(method, OWN_BANDWIDTHS, result, {}))
    return runs


def _write_labels(draw: Draw, runs: list[Run], path: Path) -> None:
    names = ["cluster_{method}_{bandwidth}".format(**run.summary) for run in runs] if len(runs) > 1 else ["cluster"]
    columns = {name: run.arrays["labels"] for name, run in zip(names, runs, strict=True)}
    if draw.catalogue:
        write.write_catalogue(draw.catalogue, columns, path)
    else:
        write.write_csv(pd.DataFrame(_convention(draw).coordinates(draw.X) | {"component": draw.truth} | columns), path)


def _write_arrays(draw: Draw, runs: list[Run], path: Path) -> None:
    known = {"X": draw.X, "truth": draw.truth, "weights": draw.weights}
    arrays: dict[str, Any] = {name: values for name, values in known.items() if values is not None}
    arrays["convention"] = json.dumps(dataclasses.asdict(_convention(draw)))
    for run in runs:
        prefix = "{method}/{bandwidth}".format(**run.summary)
        arrays |= {f"{prefix}/{name}": values for name, values in run.arrays.items()}
    np.savez(path, **arrays)


def run(spec: dict[str, Any], inputs: Files, outputs: Files) -> None:
    analyse_draw = partial(analyse, spec, inputs.shards)
    samples = draws(spec)
    first = next(samples)
    first_runs = analyse_draw((0, first))
    uses_processes = spec["repetitions"] >= MIN_REPETITIONS_FOR_PROCESSES and len(first.X) <= MAX_SIZE_FOR_PROCESSES
    others = enumerate(samples, 1)
    later = map_in_processes(analyse_draw, others) if uses_processes else map(analyse_draw, others)
    runs = first_runs + [run for runs_of_draw in later for run in runs_of_draw]

    write.write_csv(pd.DataFrame([run.summary for run in runs]).astype({"steps": "Int64"}), outputs.summary)
    write.write_csv(pd.concat([run.modes for run in runs], ignore_index=True), outputs.modes)
    _write_labels(first, first_runs, outputs.labels)
    _write_arrays(first, first_runs, outputs.arrays)
