"""How often the 95% regions of a mode and of a mean hold the truth, for one symmetric cluster."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from dirshift import DirshiftWarning, stats
from dirshift.automatic import AdaptiveClustering, find_adaptive_clusters
from dirshift.bandwidth.smoothing import Smoothing, estimate_density
from dirshift.kde.sample import as_data, prepare
from dirshift.meanshift.climb import limit_of_one_path
from dirshift.meanshift.confidence import covers, mode_covariances

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .laws import Source

SIZES = (30, 100, 500)
SOURCES = [
    *(Source("narrow vMF", q) for q in (1, 2, 4)),
    Source("narrow vMF", 2, "axes"),
    Source("broad vMF", 2),
    Source("heavy tails", 2),
]
TUNINGS: dict[str, dict[str, float]] = {
    "precision 0.07": {"precision": 0.07},
    "precision 0.2": {"precision": 0.2},
    "share 0.25": {"share": 0.25},
    "share 1": {"share": 1.0},
}

TEXT = """## Coverage

The percentage of {repetitions} samples whose 95% region holds the centre of symmetry. `rot` is the region of the
highest mode at the rule of thumb, `auto` that of the largest cluster of `--auto`, and `alpha95` the cone of the mean.
A region that is not determined holds everything; `undetermined` is their percentage at the rule of thumb. The last
four columns are `rot` with other values of [the method's two constants](../docs/significance.md#confidence-regions).
"""


def outcomes(source: Source, n: int, rng: np.random.Generator) -> dict[str, bool]:
    X, _ = source.draw(n, rng)
    truth = np.eye(1, source.q + 1)
    estimate = estimate_density(prepare(X, axial=source.axial).sample, Smoothing(engine="exact"))
    space = estimate.space
    mode = limit_of_one_path(estimate.engine, estimate.sample.points[estimate.log_density_at_data.argmax()])[None]
    covariances = mode_covariances(estimate, mode)
    result = find_adaptive_clusters(as_data(X, space=space), AdaptiveClustering())
    summary = stats.summary(X, axial=source.axial)
    return {
        "rot": covers(space, mode, covariances, truth).item(),
        "auto": covers(space, result.centres[:1], result["covariance"][:1], truth).item(),
        "alpha95": not space.distance(summary.mean, truth[0]) > summary.alpha95,
        "undetermined": bool(np.isnan(covariances).any()),
        **{
            name: covers(space, mode, mode_covariances(estimate, mode, **tuning), truth).item()
            for name, tuning in TUNINGS.items()
        },
    }


def coverage(job: tuple[Source, int, int, list[int]]) -> dict[str, Any]:
    source, n, repetitions, seed = job
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings(action="ignore", category=DirshiftWarning):
        shares = pd.DataFrame([outcomes(source, n, rng) for _ in range(repetitions)]).mean()
    return {**source._asdict(), "n": n, **(100 * shares).round(1).to_dict()}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    jobs = [
        (source, n, settings["repetitions"], [settings["seed"], number, n])
        for number, source in enumerate(SOURCES)
        for n in SIZES
    ]
    table = pd.DataFrame(map_in_processes(coverage, jobs))
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(**settings)}\n{markdown.table(table)}\n")
