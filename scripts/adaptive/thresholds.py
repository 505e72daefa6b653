"""Fits the multiplicities of `dirshift.multiscale.tuning.Tuning`. `false_finds` checks them on other samples."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import bisect

from dirshift.multiscale.tuning import Tuning

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from ..quantiles import fitted_quantile
from .nulls import Null, second_p_value, tested

LEVEL = 0.05
# The multiplicities that must cover the noise on each shape, with its q.
CONSTANTS_OF_SHAPE = {
    ("vMF on a background", 1): ["ridge_multiplicity", "window_multiplicity"],
    ("thin girdle", 2): ["ridge_multiplicity", "window_multiplicity"],
    ("girdle", 2): ["ridge_multiplicity", "plane_multiplicity", "window_multiplicity"],
    ("arc", 2): ["ridge_multiplicity", "plane_multiplicity", "window_multiplicity"],
    ("comb", 2): ["plane_multiplicity", "window_multiplicity"],
    ("vMF on a background", 2): ["plane_multiplicity", "window_multiplicity"],
    ("arc", 5): ["plane_multiplicity", "window_multiplicity"],
}
CONSTANTS = ["ridge_multiplicity", "plane_multiplicity", "window_multiplicity"]
# Each is sought in this range. The test gets stricter as any of them grows.
LOWEST, HIGHEST = 0.1, 10_000.0
LOG_TOLERANCE = 0.01

TEXT = """## The constants of the test

`fitted` is the value at which noise passes the test in 5% of the samples, between its 95% limits `low` and `high`,
with the other constants as they are in use. It is sought from {lowest:g} to {highest:g}, and reaches the top where the
other constants alone let noise pass. Each row pools the sizes {sizes}.
"""


def critical_values(job: tuple[Null, list[int]]) -> dict[str, float]:
    """Draw one sample, and return the value of each constant that just rejects a second cluster."""
    null, seed = job
    tree, evidence = tested(*null.draw(np.random.default_rng(seed)), Tuning())

    def critical_value(constant: str) -> float:
        def excess(log_value: float) -> float:
            return second_p_value(tree, evidence, replace(Tuning(), **{constant: np.exp(log_value)})) - LEVEL

        low, high = np.log([LOWEST, HIGHEST])
        if excess(low) >= 0:
            return LOWEST
        return HIGHEST if excess(high) <= 0 else np.exp(bisect(excess, low, high, xtol=LOG_TOLERANCE))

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
        | {"in_use": getattr(Tuning(), constant)}
        for constant in CONSTANTS
        for ((shape, q), constants), own in zip(CONSTANTS_OF_SHAPE.items(), found, strict=True)
        if constant in constants
    ]
    table = pd.DataFrame(rows).round(1)
    table.to_csv(outputs.table, index=False)
    text = TEXT.format(lowest=LOWEST, highest=HIGHEST, sizes=settings["sizes"])
    outputs.markdown.write_text(f"{text}\n{markdown.table(table)}\n")
