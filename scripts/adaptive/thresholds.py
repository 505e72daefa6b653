"""Fits the constants of `dirshift.multiscale.peak_test.Noise`. `false_finds` checks them on other samples."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from dirshift.kde.sample import prepare
from dirshift.multiscale.observations import observe
from dirshift.multiscale.peak_test import NOISE_OF_KIND
from dirshift.multiscale.scales import make_scale, neighbour_counts
from dirshift.spaces import Sphere

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from ..quantiles import fitted_quantile
from .nulls import Null

LEVEL = 0.05
# The constants that must cover the noise on each shape, with its q.
CONSTANTS_OF_SHAPE = {
    ("vMF on a background", 2): ["rate"],
    ("patch", 2): ["rate"],
    ("girdle", 2): ["ridge_power", "round_from"],
    ("thin girdle", 2): ["ridge_power"],
    ("arc", 2): ["ridge_power", "round_from"],
    ("vMF on a background", 1): ["full_ridge_share"],
    ("thin girdle", 5): ["full_ridge_share"],
    ("arc", 12): ["full_ridge_share"],
}
# Each is sought in this range. The test gets stricter as any of them grows.
RANGES = {"rate": (0.01, 1000), "ridge_power": (0, 20), "full_ridge_share": (0, 5), "round_from": (0, 2)}

TEXT = """## The constants of the test

`fitted` is the value at which noise passes the test in 5% of the samples, between its 95% limits `low` and `high`,
with the other constants as they are in use. Each row pools the sizes {sizes}.
"""


def critical_values(job: tuple[Null, list[int]]) -> dict[str, float]:
    """Draw one sample, and return the value of each constant that just rejects all of its second peaks."""
    null, seed = job
    observations = observe(prepare(*null.draw(np.random.default_rng(seed))).sample)
    tests = []
    for k in neighbour_counts(len(observations.points)):
        scale = make_scale(observations, k)
        lower_peaks = np.flatnonzero(scale.tree.elders >= 0)
        test = scale.test.take(lower_peaks)
        tests.append((test, test.evidence(scale.tree.depths(scale.heights)[lower_peaks])))

    def smallest_p_value(constant: str, value: float) -> float:
        return min(
            test._replace(noise=test.noise._replace(**{constant: value})).p_values(evidence).min(initial=1)
            for test, evidence in tests
        )

    def critical_value(constant: str) -> float:
        lowest, highest = RANGES[constant]
        if smallest_p_value(constant, lowest) >= LEVEL:
            return lowest
        if smallest_p_value(constant, highest) <= LEVEL:
            return highest
        return brentq(lambda value: smallest_p_value(constant, value) - LEVEL, lowest, highest)

    return {constant: critical_value(constant) for constant in CONSTANTS_OF_SHAPE[null.shape, null.q]}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [
        (Null(shape, q, n), [settings["seed"], number, n, repetition])
        for number, (shape, q) in enumerate(CONSTANTS_OF_SHAPE)
        for n in settings["sizes"]
        for repetition in range(settings["repetitions"])
    ]
    found = np.reshape(map_in_processes(critical_values, jobs), (len(CONSTANTS_OF_SHAPE), -1))
    rows = [
        {"constant": constant, "shape": shape, "q": q}
        | fitted_quantile([values[constant] for values in own], 1 - LEVEL)
        | {"in_use": getattr(NOISE_OF_KIND[Sphere(q).kind], constant)}
        for constant in RANGES
        for ((shape, q), constants), own in zip(CONSTANTS_OF_SHAPE.items(), found, strict=True)
        if constant in constants
    ]
    table = pd.DataFrame(rows).round(2)
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(sizes=settings['sizes'])}\n{markdown.table(table)}\n")
