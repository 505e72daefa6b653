"""Runs one experiment: every method, at every bandwidth, on every sample."""

import dataclasses
import json
import multiprocessing
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirshift import paper, parallel
from dirshift.analysis import Found, describe_modes, find_clusters, make_estimate, tested
from dirshift.checks import Array
from dirshift.clustering import Clusters, assemble, row_labels
from dirshift.density import Estimate
from dirshift.io import write
from dirshift.io.convention import Convention
from dirshift.io.modes import mode_table
from dirshift.sample import Rows
from dirshift.traps import Traps

from . import shard
from .sources import Draw, draws, load_kernels

# Paths are kept for drawing only up to this many points.
MOST_PATHS = 5000


class Outcome(NamedTuple):
    summary: dict[str, Any]
    modes: pd.DataFrame
    arrays: dict[str, Array]  # for the first sample only


def _published(method: str, X: Array, estimate: Estimate, keep_path: bool) -> tuple[Clusters, paper.Result]:
    if method == "published_blurring":
        result = paper.blurring(X, estimate.h, kernel=estimate.kernel_name)
    else:
        stop = "mean" if method == "published_mean" else "largest"
        options: Any = {"kernel": estimate.kernel_name, "engine": estimate.engine_name, "return_path": keep_path}
        result = paper.mean_shift(X, estimate.h, stop=stop, **options)
    shares, logs = np.bincount(result.labels) / len(X), estimate.log_density(result.modes, precise=True)
    return Clusters(result.labels, result.modes, shares, logs, Traps.none(estimate.q), np.empty(0, int)), result


def _convention(draw: Draw) -> Convention:
    return draw.catalogue.convention if draw.catalogue else Convention.plain(draw.X.shape[1] - 1)


def _apply(
    spec: dict[str, Any], method: str, draw: Draw, rows: Rows, estimate: Estimate, climbed: Any, first: bool
) -> Outcome:
    arrays, described = {}, None
    if method.startswith("published"):
        clusters, result = _published(method, draw.X, estimate, first and len(draw.X) <= MOST_PATHS)
        labels, steps = result.labels, result.steps
        arrays = {"ends": result.points} | ({} if result.path is None else {"path": result.path})
    else:
        if climbed is None:
            found = find_clusters(estimate, "settled" if method == "blurring" else None, spec["significance"])
        else:
            found = tested(
                estimate, Found(assemble(estimate, climbed[0], climbed[1], rows.sample.weights)), spec["significance"]
            )
        clusters, labels, steps = found.clusters, row_labels(rows, estimate, found.clusters), found.steps
        if spec["significance"]:
            described = describe_modes(estimate, found)
            arrays = {"covariances": described.covariance}
    summary = {"n": len(labels), "h": estimate.h, "clusters": len(clusters.centres), "steps": steps or None}
    if draw.truth is not None:
        summary["misclassification"] = paper.misclassification(draw.truth, labels)
    if draw.mixture is not None:
        summary["bayes"] = float(np.mean(draw.mixture.predict(draw.X) != draw.truth))
    arrays |= {"labels": labels, "modes": clusters.centres, "h": np.array(estimate.h)}
    return Outcome(summary, mode_table(clusters, labels, _convention(draw), described), arrays if first else {})


def analyse(spec: dict[str, Any], shards: list[Path], numbered: tuple[int, Draw]) -> list[Outcome]:
    load_kernels(spec)
    number, draw = numbered
    rows, outcomes = shard.rows_of(spec, draw), []
    for place, bandwidth in enumerate(spec["bandwidths"]):
        h, climbed = shard.gather(shards, f"{number}_{place}") if shards else (bandwidth, None)
        estimate = make_estimate(rows.sample, h, spec["kernel"], spec["engine"], climbing=True)
        for method in spec["method"]:
            case = {"q": estimate.q, "repetition": draw.repetition, "bandwidth": str(bandwidth), "method": method}
            summary, modes, arrays = _apply(spec, method, draw, rows, estimate, climbed, number == 0)
            outcomes.append(
                Outcome(case | summary, pd.concat([pd.DataFrame(case, modes.index), modes], axis=1), arrays)
            )
    return outcomes


def _spread(work: Any, items: Iterator[Any], small: bool) -> list[Any]:
    """Many small samples keep processes busier than threads."""
    workers = parallel.thread_count()
    if not small or workers == 1:
        return list(map(work, items))
    os.environ.update(DIRSHIFT_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        return list(pool.imap(work, items))


def _write_labels(first: Draw, outcomes: list[Outcome], path: Path) -> None:
    names = [
        f"cluster_{o.summary['method']}_{o.summary['bandwidth']}" if len(outcomes) > 1 else "cluster" for o in outcomes
    ]
    columns = {name: outcome.arrays["labels"] for name, outcome in zip(names, outcomes, strict=True)}
    if first.catalogue:
        write.write_catalogue(first.catalogue, columns, path)
    else:
        write.write_csv(
            pd.DataFrame(_convention(first).coordinates(first.X) | {"component": first.truth} | columns), path
        )


def run(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    samples = draws(spec)
    first = next(samples)
    shown = analyse(spec, inputs, (0, first))
    small = spec["repetitions"] >= 10 and len(first.X) <= 20_000
    outcomes = shown + [
        o for part in _spread(partial(analyse, spec, inputs), enumerate(samples, 1), small) for o in part
    ]
    write.write_csv(pd.DataFrame([outcome.summary for outcome in outcomes]).astype({"steps": "Int64"}), outputs[0])
    write.write_csv(pd.concat([outcome.modes for outcome in outcomes], ignore_index=True), outputs[1])
    _write_labels(first, shown, outputs[2])
    arrays: dict[str, Any] = {
        f"{o.summary['method']}/{o.summary['bandwidth']}/{key}": values
        for o in shown
        for key, values in o.arrays.items()
    }
    known = {"X": first.X, "truth": first.truth, "weights": first.catalogue and first.catalogue.weights}
    arrays |= {key: values for key, values in known.items() if values is not None}
    np.savez(outputs[3], convention=json.dumps(dataclasses.asdict(_convention(first))), **arrays)
