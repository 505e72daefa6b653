"""Fits the rates in `dirshift.meanshift.significance.NOISE_RATES`, and measures their false positive rate.

The hard case for the test is a flat background beside one strong cluster. On uniform data, the highest bump of
noise is the highest mode and is never tested. Beside a cluster, it is.
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from dirshift.bandwidth.smoothing import Smoothing, estimate_density
from dirshift.kde.sample import prepare
from dirshift.meanshift.clusters import basins
from dirshift.meanshift.merge_tree import merge_tree
from dirshift.meanshift.significance import NOISE_RATES, significance_of_modes
from dirshift.spaces import Sphere
from dirshift.vmf import Mixture

from . import markdown
from .files import Files
from .processes import map_in_processes
from .quantiles import fitted_quantile

LEVEL = 0.05
CLUSTER_KAPPA = 50
CLUSTER_SHARE = 0.2

TEXT = """## The constants of the test

One cluster with a fifth of the data, on a flat background. `fitted` is the rate that gives a false positive in 5%
of the samples, between its 95% limits `low` and `high`. `false_finds` is the false positive rate at the rate `in_use`.
"""


def critical_rate(q: int, n: int, h: float, seed: list[int]) -> float:
    """Draw one sample, and return the lowest rate at which the test would keep a mode of its background."""
    pole = np.eye(q + 1)[0]
    X, _ = Mixture([pole, pole], [CLUSTER_KAPPA, 0], [CLUSTER_SHARE, 1 - CLUSTER_SHARE]).sample(n, seed)
    rows = prepare(X)
    estimate = estimate_density(rows.sample, Smoothing(h), for_mean_shift=True)
    clusters = basins(estimate)
    tree = merge_tree(estimate, clusters)
    false_scores = significance_of_modes(estimate, clusters, tree).scores[tree.parents >= 0]
    if not false_scores.any():
        return np.inf
    # Solve `adjusted_p_values` = LEVEL for the rate.
    level_for_each = 1 - (1 - LEVEL) ** (1 / len(false_scores))
    return float(-np.log(level_for_each) / false_scores.max() ** 2)


def _critical_rate(arguments: tuple[int, int, float, list[int]]) -> float:
    return critical_rate(*arguments)


def _fit(q: int, rates: Any) -> dict[str, Any]:
    in_use = NOISE_RATES[Sphere(q).kind]
    return fitted_quantile(rates, LEVEL) | {"in_use": in_use, "false_finds": np.mean(rates <= in_use)}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    rows = []
    for q in (1, 2):
        cases = list(product(settings["sizes"], settings["bandwidths"]))
        samples = [
            (q, n, h, [settings["seed"], q, number, repetition])
            for number, (n, h) in enumerate(cases)
            for repetition in range(settings["repetitions"])
        ]
        rates = np.reshape(map_in_processes(_critical_rate, samples), (len(cases), -1))
        rows += [{"q": q, "n": n, "h": h} | _fit(q, own) for (n, h), own in zip(cases, rates, strict=True)]
        rows.append({"q": q, "n": "all", "h": "all"} | _fit(q, rates.ravel()))
    table = pd.DataFrame(rows).round(3)
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT}\n{markdown.table(table)}\n")
