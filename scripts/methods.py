"""The ways in which an experiment can cluster a sample. A new one is a function here, and a name in the schema."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dirshift import paper
from dirshift._base.checks import Array
from dirshift.automatic import AdaptiveClustering, find_adaptive_clusters
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import Data, Rows
from dirshift.meanshift.balls import Balls
from dirshift.meanshift.climb import Limits
from dirshift.meanshift.clusters import Clusters, from_limits
from dirshift.meanshift.fit import Clustering, find_clusters, make_result
from dirshift.meanshift.predictor import BasinPredictor, mean_shift_result
from dirshift.result import Result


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


def name_of(bandwidth: Any) -> str:
    """Return what tables and files call a bandwidth. The numbers of a product's are parted by spaces."""
    return " ".join(map(str, bandwidth)) if isinstance(bandwidth, list) else str(bandwidth)


def settings_of_runs(spec: dict[str, Any]) -> list[tuple[str, str]]:
    """Return the method and bandwidth of each run on a sample, by method."""
    return [
        (method, name_of(bandwidth))
        for method in spec["method"]
        for bandwidth in ([OWN_BANDWIDTHS] if method in METHODS_WITHOUT_BANDWIDTH else spec["bandwidths"])
    ]


# These run once on each sample, and this word stands in the tables for their bandwidth.
METHODS_WITHOUT_BANDWIDTH: dict[str, Callable[[Data, dict[str, Any]], Result]] = {"adaptive": adaptive}
OWN_BANDWIDTHS = "auto"
METHODS: dict[str, Callable[[Case], Found]] = {
    "mean_shift": mean_shift,
    "blurring": blurring,
    "published": partial(published, stop="largest"),
    "published_mean": partial(published, stop="mean"),
    "published_blurring": published_blurring,
}
