"""Scores the tuning values of the background on a grid, one at a time."""

from typing import Any

import numpy as np
import pandas as pd

from dirshift.multiscale.tuning import Tuning

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .problems import PROBLEMS
from .tuned import scores_on_mixture

GRIDS: dict[str, list[float]] = {
    "min_shelf_depth": [0.8, 1.5],
    "shelf_penalty": [0.05, 0.3],
    "flat_spread": [0.3, 0.55],
    "max_spread": [0.5, 1],
    "min_field_volume": [1, 3],
    "max_host_share": [0.1, 0.6],
    "max_gap": [1.5, 3],
}

TEXT = """## The constants of the background

Each is moved to either side of the value `in_use`. `mean` is the change in the mean adjusted Rand index of the
problems above, from {score:.3f}, on other samples. `worst` is the largest loss on one problem.
"""


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    moves = [(constant, value) for constant, values in GRIDS.items() for value in values]
    all_changes = [{}, *({constant: value} for constant, value in moves)]
    problems = settings.get("problems", list(PROBLEMS))
    jobs = [
        (problem, [settings["seed"], number, repetition], all_changes)
        for number, problem in enumerate(problems)
        for repetition in range(settings["repetitions"])
    ]
    scores = np.reshape(map_in_processes(scores_on_mixture, jobs), (len(problems), -1, len(all_changes))).mean(axis=1)
    gains = scores[:, 1:] - scores[:, :1]
    table = pd.DataFrame(moves, columns=["constant", "value"])
    table.insert(1, "in_use", [getattr(Tuning(), constant) for constant in table["constant"]])
    table = table.assign(mean=gains.mean(axis=0), worst=gains.min(axis=0)).round(3)
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(score=scores[:, 0].mean())}\n{markdown.table(table)}\n")
