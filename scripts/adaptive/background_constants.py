"""Scores each constant of the background on a grid of values, on other mixtures than the report's."""

from types import ModuleType
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from dirshift.kde.sample import prepare
from dirshift.multiscale import background, ground
from dirshift.multiscale.cores import find_cores
from dirshift.multiscale.observations import observe
from dirshift.multiscale.partition import Partitioner
from dirshift.multiscale.scales import make_scale, neighbour_counts

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .problems import PROBLEMS

LEVEL = 0.05


class Constant(NamedTuple):
    module: ModuleType
    name: str
    grid: list[float]


CONSTANTS = [
    Constant(background, "START_BELOW_PEAK", [0.3, 0.7, 1.5, 2.5]),
    Constant(background, "SMALLEST_FREE_SHARE", [0.25, 0.5, 0.9, 1]),
    Constant(background, "HIGH_QUANTILE", [0.6, 0.75, 0.97, 0.995]),
    Constant(background, "FIELD_CONTRAST", [0, 0.1, 0.5, 1]),
    Constant(background, "BASIN_CONTRAST", [0, 0.5, 2, 4]),
    Constant(ground, "EXCESS_ERRORS", [0, 1.5, 5, 8]),
    Constant(ground, "FLAT_SHARE", [0.5, 0.65, 0.9, 0.97]),
    Constant(ground, "FLAT_MARGIN", [0, 4, 16, 32]),
    Constant(ground, "SHARED_ABOVE_PASS", [-1, 0, 1, 2]),
    Constant(ground, "SHARED_CONTRAST", [0, 0.5, 2, 4]),
    Constant(ground, "SHARED_SHARE", [0.1, 0.25, 0.55, 0.7]),
]

TEXT = """## The constants of the background

Each constant is moved over a grid while the others stay. `fitted` is the value with the best mean adjusted Rand index
on {repetitions} other mixtures of each kind, and `gain` is its lead over the value in use. `worst` is the most that a
value on the grid loses. Where all are near 0, these mixtures do not settle the constant.
"""


def gains(job: tuple[str, list[int]]) -> list[list[float]]:
    """Draw one mixture, and return by how much each value of each constant raises its score."""
    name, seed = job
    rng = np.random.default_rng(seed)
    X, truth = PROBLEMS[name](rng).draw(rng)
    observations = observe(prepare(X).sample)
    scales = [make_scale(observations, k) for k in neighbour_counts(len(observations.points))]
    cores = find_cores(observations, scales, LEVEL)
    partitioner = Partitioner(observations, scales, LEVEL)
    observation_of_row = observations.search.around(X, 1).indices[:, 0]

    def score() -> float:
        assignment = partitioner(cores).assigner.of_observations()
        labels = np.where(assignment.is_member, assignment.basins, -1)
        return adjusted_rand_score(truth, labels[observation_of_row])

    def score_with(constant: Constant, value: float) -> float:
        with patch.object(constant.module, constant.name, value):
            return score()

    in_use = score()
    return [[score_with(constant, value) - in_use for value in constant.grid] for constant in CONSTANTS]


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [
        (name, [settings["seed"], number, repetition])
        for number, name in enumerate(settings.get("problems", PROBLEMS))
        for repetition in range(settings["repetitions"])
    ]
    rows = []
    for constant, mean_gains in zip(CONSTANTS, np.mean(map_in_processes(gains, jobs), axis=0), strict=True):
        in_use = getattr(constant.module, constant.name)
        best = mean_gains.argmax()
        rows.append(
            {
                "constant": constant.name,
                "grid": f"{constant.grid[0]} to {constant.grid[-1]}",
                "in_use": in_use,
                "fitted": constant.grid[best] if mean_gains[best] > 0 else in_use,
                "gain": max(mean_gains[best], 0),
                "worst": abs(min(mean_gains.min(), 0)),
            }
        )
    table = pd.DataFrame(rows).round(4).round({"in_use": 2, "fitted": 2})
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(**settings)}\n{markdown.table(table)}\n")
