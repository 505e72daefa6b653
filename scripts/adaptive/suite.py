"""Adaptive clustering on problems with known truth, beside the Bayes rule, `stable` and HDBSCAN."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_rand_score

from dirshift import AdaptiveMeanShift, DirectionalMeanShift

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .problems import PROBLEMS

# HDBSCAN is tuned on each sample's true labels, over all pairs of these.
MIN_CLUSTER_SIZES = (5, 10, 20, 40, 80, 160)
MIN_SAMPLES = (None, 5)
SCORES = ["bayes", "adaptive", "stable", "hdbscan", "hdbscan_tuned"]

TEXT = """# Clusters at every scale

Made by `snakemake --cores 8 adaptive`. [The manual](../docs/adaptive.md) explains the method.

## Problems with known truth

The adjusted Rand index, with background as a class, as a mean over {repetitions} mixtures of each kind. `worst_gap` is
the most by which `adaptive` fell short of the Bayes rule on one of them. `hdbscan_tuned` takes the best
`min_cluster_size` and `min_samples` for each sample's true labels.
"""


def scores(job: tuple[str, list[int]]) -> dict[str, Any]:
    """Draw one mixture and a sample of it, and score each method."""
    name, seed = job
    rng = np.random.default_rng(seed)
    problem = PROBLEMS[name](rng)
    X, truth = problem.draw(rng)
    tunings = [
        HDBSCAN(min_cluster_size=size, min_samples=neighbours, copy=True)
        for size in MIN_CLUSTER_SIZES
        for neighbours in MIN_SAMPLES
        if size <= len(X) / 2
    ]
    with warnings.catch_warnings(action="ignore"):  # those of one bandwidth, on data that has none
        stable = DirectionalMeanShift("stable").fit_predict(X)
    return {
        "problem": name,
        "bayes": adjusted_rand_score(truth, problem.bayes_labels(X)),
        "adaptive": adjusted_rand_score(truth, AdaptiveMeanShift().fit_predict(X)),
        "stable": adjusted_rand_score(truth, stable),
        "hdbscan": adjusted_rand_score(truth, HDBSCAN(copy=True).fit_predict(X)),
        "hdbscan_tuned": max(adjusted_rand_score(truth, model.fit_predict(X)) for model in tunings),
    }


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    if unknown := set(settings.get("problems", ())) - set(PROBLEMS):
        raise ValueError(f"unknown problem {min(unknown)!r}; choose from {'; '.join(PROBLEMS)}")
    jobs = [
        (name, [settings["seed"], number, repetition])
        for number, name in enumerate(PROBLEMS)
        for repetition in range(settings["repetitions"])
        if name in settings.get("problems", PROBLEMS)
    ]
    runs = pd.DataFrame(map_in_processes(scores, jobs))
    runs["worst_gap"] = runs["bayes"] - runs["adaptive"]
    summaries: dict[str, Any] = dict.fromkeys(SCORES, "mean") | {"worst_gap": "max"}
    table = runs.groupby("problem", sort=False).agg(summaries)
    table.loc["all"] = runs.agg(summaries)
    table = table.round(3).add(0.0).reset_index()  # adding zero turns -0.0 into 0.0
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(**settings)}\n{markdown.table(table)}\n")
