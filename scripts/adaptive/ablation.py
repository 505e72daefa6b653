"""What each rule of the method "density" earns: its scores on several families of data when it is switched off."""

from typing import Any

import numpy as np
import pandas as pd

from dirshift.multiscale.tuning import Tuning
from dirshift.study import Fit, metrics

from .. import markdown
from ..benchmark.sets import load
from ..files import Files
from ..labelled import is_held_out
from ..processes import map_in_processes
from .nulls import Null, second_p_value, tested
from .problems import PROBLEMS, UNEVEN_PROBLEMS
from .tuned import Changes, agreements_on_background, fit, scores_on_mixture

LEVEL = 0.05
# The change of tuning that switches each rule off.
WITHOUT: dict[str, Changes] = {
    "nothing": {},
    "smoothing": {"smoothing_rounds": 0},
    "the ball test": {"ball_counts": ()},
    "the window test": {"max_window_tests": 0},
    "the limit on a window's bend and radius": {"max_bend": np.inf},
    "the check of a valley's local density": {"contrast_count": np.inf},
    "the overdispersion of windows": {"window_error": 0},
    "the local dimension in the multiplicity": {"plane_multiplicity": Tuning.ridge_multiplicity},
    "the allowance for small samples": {"small_sample": 1},
    "the false discovery rate": {"discoveries_per_error": np.inf},
    "shelves": {"min_shelf_depth": np.inf},
    "the penalty on a high shelf": {"shelf_penalty": 0},
    "the even field": {"min_field_volume": np.inf},
    "the limit on a field's unevenness": {"flat_spread": np.inf, "max_spread": np.inf},
    "the least volume of a field": {"min_field_volume": 0},
    "the clumpy field": {"min_roughness": np.inf},
    "broad hosts as background": {"max_host_share": np.inf},
    "islands": {"max_gap": np.inf},
}
NULLS = [Null(shape, 2, 1000) for shape in ("arc", "thin girdle", "comb", "vMF on a background")]

TEXT = """# What each rule of `--auto` earns

Made by `snakemake --cores 8 ablation`. Each row switches off one rule of [the method](../docs/adaptive.md). The scores
are mean adjusted Rand indices, of the labels unless a column says basins.

| Column | Its data |
| --- | --- |
| `suite`, `suite_basins` | The {suite} development sets of [Gagolewski's suite](benchmark.md) |
| `directional` | The {directional} public sets of meteors, open clusters and tori |
| `mixtures` | {mixtures} samples of [our own problems](adaptive.md) |
| `uneven` | The share of rows rightly called background or not, in {uneven} samples on a lobe or a clumpy field |
| `false_positives` | The share of {nulls} arcs, girdles, combs and lone clusters that got a second cluster |
"""


def scores_on_set(name: str) -> list[tuple[float, float]]:
    sample = load(name)
    results = [fit(sample.X, changes, sample.space) for changes in WITHOUT.values()]
    fits = [Fit(result.labels, basins=result.basins) for result in results]
    return [(metrics.ari(sample, own), metrics.basin_ari(sample, own)) for own in fits]


def false_positives(job: tuple[Null, list[int]]) -> list[bool]:
    null, seed = job
    X, weights = null.draw(np.random.default_rng(seed))
    tunings = [Tuning(**changes) for changes in WITHOUT.values()]
    return [second_p_value(*tested(X, weights, tuning), tuning) <= LEVEL for tuning in tunings]


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    seed, repetitions = settings["seed"], settings["repetitions"]
    suite = [name for name in settings["sets"] if "/" in name and not is_held_out(name)]
    directional = [name for name in settings["sets"] if "/" not in name]
    mixtures, uneven = (
        [
            (problem, [seed, number, repetition], list(WITHOUT.values()))
            for number, problem in enumerate(problems)
            for repetition in range(repetitions)
        ]
        for problems in (settings.get("problems", PROBLEMS), UNEVEN_PROBLEMS)
    )
    nulls = [
        (null, [seed, number, repetition])
        for number, null in enumerate(NULLS)
        for repetition in range(settings["null_repetitions"])
    ]

    table = pd.DataFrame({"without": list(WITHOUT)})
    if suite:
        table[["suite", "suite_basins"]] = np.mean(map_in_processes(scores_on_set, suite), axis=0)
    if directional:
        table["directional"] = np.mean(map_in_processes(scores_on_set, directional), axis=0)[:, 0]
    table["mixtures"] = np.mean(map_in_processes(scores_on_mixture, mixtures), axis=0)
    table["uneven"] = np.mean(map_in_processes(agreements_on_background, uneven), axis=0)
    table["false_positives"] = np.mean(map_in_processes(false_positives, nulls), axis=0)
    table = table.round(3)
    table.to_csv(outputs.table, index=False)
    families = {"suite": suite, "directional": directional, "mixtures": mixtures, "uneven": uneven, "nulls": nulls}
    text = TEXT.format(**{name: len(family) for name, family in families.items()})
    outputs.report.write_text(f"{text}\n{markdown.table(table)}\n")
    outputs.done.touch()
