"""Fits with tuning values other than the defaults, for the sweeps and the ablation."""

import warnings
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_rand_score

from dirshift import DirshiftWarning
from dirshift._base.checks import Array
from dirshift.automatic import AdaptiveClustering, find_adaptive_clusters
from dirshift.kde.sample import as_data
from dirshift.multiscale.tuning import Tuning
from dirshift.result import Result
from dirshift.spaces import Space

from .problems import draw

# The tuning values that differ from the defaults.
Changes = dict[str, Any]


def fit(X: Array, changes: Changes, space: Space | None = None) -> Result:
    with warnings.catch_warnings(action="ignore", category=DirshiftWarning):
        return find_adaptive_clusters(as_data(X, space=space), AdaptiveClustering(), Tuning(**changes))


def scores_on_mixture(job: tuple[str, list[int], list[Changes]]) -> list[float]:
    """Draw one sample of a problem, and return the adjusted Rand index under each of the changes."""
    problem, seed, all_changes = job
    X, truth, _ = draw(np.random.default_rng(seed), problem)
    return [adjusted_rand_score(truth, fit(X, changes).labels) for changes in all_changes]


def agreements_on_background(job: tuple[str, list[int], list[Changes]]) -> list[float]:
    """Return likewise the share of the rows that are rightly background or not, which that index does not see."""
    problem, seed, all_changes = job
    X, truth, _ = draw(np.random.default_rng(seed), problem)
    return [np.mean((fit(X, changes).labels < 0) == (truth < 0)) for changes in all_changes]
