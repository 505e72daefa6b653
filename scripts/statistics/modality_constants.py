"""Fits the line that calibrates the test of modality."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dirshift.stats import _modality
from dirshift.stats._common import observe

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .laws import Source

RESAMPLES = 199
CELLS = list(product(("broad vMF", "narrow vMF"), (1, 2, 3), (20, 60, 150)))
# The line passes through the probits of these levels.
LEVELS = (0.05, 0.5)

TEXT = """## The calibration of the test of modality

The probit of Silverman's p-value is mapped by a line, so that its 5% point and its median are those of a uniform
p-value. It is fitted to {repetitions} samples each of broad and narrow vMFs, at q = 1, 2 and 3, with 20, 60 and 150
rows.
"""


def probits(job: tuple[tuple[str, int, int], int, list[int]]) -> list[float]:
    (law, q, n), repetitions, seed = job
    rng = np.random.default_rng(seed)
    found = []
    for _ in range(repetitions):
        data = observe(*Source(law, q).draw(n, rng), axial=False)
        h = _modality.critical_bandwidth(data, 1)
        found.append(
            _modality.silvermans_probit(data, h, 1, RESAMPLES, rng) if h else ndtri(RESAMPLES / (RESAMPLES + 1))
        )
    return found


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [(cell, settings["repetitions"], [settings["seed"], number]) for number, cell in enumerate(CELLS)]
    quantiles = np.quantile(map_in_processes(probits, jobs), LEVELS)
    slope, intercept = np.polyfit(quantiles, ndtri(LEVELS), 1).round(2)
    in_use = [_modality.INTERCEPT, _modality.SLOPE]
    table = pd.DataFrame({"constant": ["intercept", "slope"], "fitted": [intercept, slope], "in_use": in_use})
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(**settings)}\n{markdown.table(table)}\n")
