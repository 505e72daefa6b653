"""The library's own methods, as an experiment runs them. Any other method goes through competitors.py."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dirshift import paper
from dirshift._base.checks import Array
from dirshift.automatic import AdaptiveClustering, find_adaptive_clusters
from dirshift.bandwidth.smoothing import estimate_density
from dirshift.io.results import mode_columns
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Data, Rows, as_data
from dirshift.meanshift.balls import Balls
from dirshift.meanshift.climb import Limits
from dirshift.meanshift.clusters import Clusters, from_limits
from dirshift.meanshift.fit import Clustering, find_clusters, make_result
from dirshift.meanshift.predictor import BasinPredictor, mean_shift_result
from dirshift.result import Result
from dirshift.study import Fit

from . import shard
from .runs import Run
from .sources import Draw, smoothing

# Maximum sample size for which the paths are kept for drawing.
MAX_PATHS = 5000


class Case(NamedTuple):
    """One sample at one bandwidth."""

    X: Array
    rows: Rows
    estimate: Estimate
    significance: float | None
    limits: Limits | None  # if shards have run mean shift
    keeps_path: bool


# The result, and any further arrays to store for the figures.
Found = tuple[Result, dict[str, Array]]


def mean_shift(case: Case) -> Found:
    if case.limits is None:
        return find_clusters(case.rows, case.estimate, Clustering(significance=case.significance)), {}
    clusters = from_limits(case.estimate, case.limits, case.rows.sample.weights)
    return make_result(case.rows, case.estimate, clusters, case.significance), {}


def blurring(case: Case) -> Found:
    clustering = Clustering(blurring_stop="settled", significance=case.significance)
    return find_clusters(case.rows, case.estimate, clustering), {}


def published(case: Case, stop: str) -> Found:
    estimate = case.estimate
    kernel, engine = estimate.kernel_name, estimate.engine_name
    groups = paper.mean_shift(case.X, estimate.h, stop=stop, kernel=kernel, engine=engine, return_path=case.keeps_path)
    return _from_published(groups, estimate)


def published_blurring(case: Case) -> Found:
    return _from_published(paper.blurring(case.X, case.estimate.h, kernel=case.estimate.kernel_name), case.estimate)


def _from_published(groups: paper.Result, estimate: Estimate) -> Found:
    """The groups keep the paper's order, and have no attracting balls."""
    clusters = Clusters(
        labels=groups.labels,
        centres=groups.modes,
        shares=np.bincount(groups.labels) / len(groups.labels),
        log_densities=estimate.log_density(groups.modes, precise=True),
        balls=Balls.none(estimate.space),
        ball_labels=np.empty(0, int),
    )
    arrays = {"ends": groups.points}
    if groups.path is not None:
        arrays["path"] = groups.path
    return mean_shift_result(BasinPredictor(estimate, clusters), groups.labels, groups.steps), arrays


def adaptive(data: Data, spec: dict[str, Any]) -> Result:
    level = spec["significance"] or AdaptiveClustering.significance
    return find_adaptive_clusters(data, AdaptiveClustering(level, scale=spec.get("scale")))


METHODS_WITHOUT_BANDWIDTH: dict[str, Callable[[Data, dict[str, Any]], Result]] = {"adaptive": adaptive}
METHODS: dict[str, Callable[[Case], Found]] = {
    "mean_shift": mean_shift,
    "blurring": blurring,
    "published": partial(published, stop="largest"),
    "published_mean": partial(published, stop="mean"),
    "published_blurring": published_blurring,
}


def find(method: dict[str, Any], draw: Draw, index: int, shards: list[Path]) -> Found:
    """Run a method on a sample, at the bandwidth with this index."""
    name, options = method["function"], method["options"]
    if name in METHODS_WITHOUT_BANDWIDTH:
        data = as_data(draw.sample.X, draw.sample.weights, space=draw.space)
        return METHODS_WITHOUT_BANDWIDTH[name](data, options), {}
    h, limits = shard.gather(shards, draw.repetition, index) if shards else (options["bandwidths"][index], None)
    rows = draw.rows()
    estimate = estimate_density(rows.sample, smoothing(options, h), for_mean_shift=True)
    keeps_path = method.get("keeps_path", False) and draw.repetition == 0 and len(draw.sample.X) <= MAX_PATHS
    return METHODS[name](Case(draw.sample.X, rows, estimate, options["significance"], limits, keeps_path))


def describe(found: Found, draw: Draw, run: Run) -> None:
    """Fill in a run from what was found."""
    result, arrays = found
    summary: dict[str, Any] = {"h": None, "clusters": len(result.centres), "steps": result.steps or None}
    if result.estimate is not None:
        summary |= _by_factor("h", result.estimate.bandwidth)
    if result.background_size is not None:
        summary["background"] = result.background_size / len(result.labels)
    if result.scale is not None:
        summary |= _by_factor("scale", result.scale)
    columns = mode_columns(result, draw.convention)
    run.modes = {"h" if name == "bandwidth" else name: values for name, values in columns.items()}
    if draw.repetition == 0:
        run.arrays = arrays | _arrays(result)
    run.summary = summary
    run.fit = Fit(result.labels, result.centres, result.basins, summary["steps"], summary["h"])


def _by_factor(name: str, lengths: Any) -> dict[str, float]:
    """Return the first factor's length under the name, and the others under name_2, name_3 and so on."""
    return {f"{name}_{number}" if number > 1 else name: length for number, length in enumerate(np.ravel(lengths), 1)}


def _arrays(result: Result) -> dict[str, Array]:
    arrays = {"labels": result.labels, "modes": result.centres}
    if result.estimate is not None:
        arrays["h"] = np.array(result.estimate.bandwidth)
    if result.drawn_covariances is not None:
        arrays["covariances"] = result.drawn_covariances
    return arrays
