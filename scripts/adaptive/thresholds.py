"""Fits the two constants of `dirshift.cluster.adaptive.peak_test`. `false_finds` checks them on other samples."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom

from dirshift.cluster.adaptive.observations import observe
from dirshift.cluster.adaptive.peak_test import RATE, RIDGE_POWER
from dirshift.cluster.adaptive.scales import make_scale, neighbour_counts
from dirshift.kde.sample import prepare

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .nulls import Null

LEVEL = 0.05
# The shapes, with their q, whose noise each constant must cover.
SHAPES_OF_CONSTANT = {
    "RATE": [("vMF on a background", 2), ("patch", 2)],
    "RIDGE_POWER": [("girdle", 2), ("thin girdle", 2), ("arc", 2), ("vMF on a background", 1)],
}
IN_USE = {"RATE": RATE, "RIDGE_POWER": RIDGE_POWER}
# A peak on open ground has no chances of a low pass, and no power would reject it.
FEWEST_LOG_CHANCES = 1e-3

TEXT = """## The constants of the test

`fitted` is the value at which noise passes the test in 5% of the samples, between its 95% limits `low` and `high`,
with the other constant as it is in use. Each row pools the sizes {sizes}.
"""


def critical_values(job: tuple[Null, list[int]]) -> dict[str, float]:
    """Draw one sample, and return the value of each constant that just rejects all of its second peaks."""
    null, seed = job
    observations = observe(prepare(*null.draw(np.random.default_rng(seed))).sample)
    log_rates = []
    powers = []
    for k in neighbour_counts(len(observations.points)):
        scale = make_scale(observations, k)
        lower_peaks = np.flatnonzero(scale.tree.joins.elder >= 0)
        test = scale.test.take(lower_peaks)
        evidence = test.evidence(scale.tree.depths(scale.heights)[lower_peaks])
        # The critical evidence is linear in log RATE and in RIDGE_POWER.
        excess = evidence - test.critical_evidence(LEVEL)
        log_pass_chances = test.ridge_shares * np.log1p(test.own_neighbourhoods)
        log_rates.append(np.log(RATE) + excess)
        powers.append(RIDGE_POWER + excess / np.maximum(log_pass_chances, FEWEST_LOG_CHANCES))
    return {
        "RATE": float(np.exp(np.concatenate(log_rates).max(initial=-np.inf))),
        "RIDGE_POWER": float(np.concatenate(powers).max(initial=0)),
    }


def _fit(values: list[float]) -> dict[str, Any]:
    """The fitted value is a quantile, and its limits are the order statistics that the binomial law gives."""
    ordered = np.sort(values)
    low, high = np.clip(binom.interval(0.95, len(values), 1 - LEVEL), 1, len(values) - 1).astype(int)
    fitted = np.quantile(ordered, 1 - LEVEL, method="inverted_cdf")
    return {"samples": len(values), "fitted": fitted, "low": ordered[low - 1], "high": ordered[high]}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    cases = [(constant, *shape) for constant, shapes in SHAPES_OF_CONSTANT.items() for shape in shapes]
    jobs = [
        (Null(shape, q, n), [settings["seed"], number, n, repetition])
        for number, (_, shape, q) in enumerate(cases)
        for n in settings["sizes"]
        for repetition in range(settings["repetitions"])
    ]
    found = np.reshape(map_in_processes(critical_values, jobs), (len(cases), -1))
    rows = [
        {"constant": constant, "shape": shape, "q": q}
        | _fit([values[constant] for values in own])
        | {"in_use": IN_USE[constant]}
        for (constant, shape, q), own in zip(cases, found, strict=True)
    ]
    table = pd.DataFrame(rows).round(2)
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(sizes=settings['sizes'])}\n{markdown.table(table)}\n")
