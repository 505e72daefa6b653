"""How much one catalogue's clusters change when a few of its rows are dropped at random."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dirshift import AdaptiveMeanShift, DirshiftWarning
from dirshift._base.checks import Array
from dirshift.study import Fit, Sample, baselines, metrics

from ..files import Files
from ..labelled import path_of
from ..sources import draws

DROPPED_SHARE = 0.05
# HDBSCAN's default of 5 gives hundreds of clusters on these catalogues, which nobody would use.
MIN_CLUSTER_SIZE = 15

METHODS: dict[str, Callable[[Sample], Array]] = {
    "dirshift": lambda sample: AdaptiveMeanShift(space=sample.space).fit_predict(sample.X),
    "HDBSCAN": lambda sample: baselines.hdbscan(sample.X, sample, MIN_CLUSTER_SIZE).labels,
}


def refits(sample: Sample, cluster: Callable[[Sample], Array], repetitions: int) -> pd.DataFrame:
    """Compare each refit with the full fit, on the rows that it has. Every method loses the same rows."""
    full_labels = cluster(sample)
    n = len(full_labels)
    rows = []
    for repetition in range(repetitions):
        kept = np.sort(np.random.default_rng(repetition).permutation(n)[round(DROPPED_SHARE * n) :])
        thinned = replace(sample, X=sample.X[kept], labels=full_labels[kept])
        full, refit = Fit(full_labels[kept]), Fit(cluster(thinned))
        shift = metrics.background(thinned, refit) - metrics.background(thinned, full)
        rows.append({"repetition": repetition, "ari": metrics.ari(thinned, refit), "background_shift": abs(shift)})
    of_the_full_fit = {"n": n, "clusters": metrics.count_clusters(full_labels), "background": np.mean(full_labels < 0)}
    return pd.DataFrame([of_the_full_fit | row for row in rows])


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    catalogue = settings["catalogue"]
    source = {"file": str(path_of(catalogue))} | catalogue.get("read", {})
    sample = next(draws({"source": source, "seed": 0, "axial": False}, range(1))).sample
    with warnings.catch_warnings(action="ignore", category=DirshiftWarning):
        tables = {name: refits(sample, cluster, settings["repetitions"]) for name, cluster in METHODS.items()}
    pd.concat(tables, names=["method"]).reset_index("method").to_csv(outputs.refits, index=False)
