"""Scores every fit on one cell's samples. It draws them again, so that a new metric needs no new fits."""

import math
import numbers
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from dirshift.study import Fit, Sample
from dirshift.study.metrics import misclassification

from . import plugins, runs
from .files import Files
from .runs import Run
from .sources import Draw, draws

# Two draws of a sample may differ by rounding, on different processors.
FINGERPRINT_TOLERANCE = 1e-6

Metric = Callable[[Sample, Fit], Any]


def _as_score(value: Any) -> float | None:
    if value is None:
        return None
    if np.ndim(value) != 0 or not isinstance(number := np.asarray(value).item(), numbers.Real):
        raise ValueError(f"it must return one number, not a {type(value).__name__}")
    return int(number) if isinstance(number, int) else float(number)


def _protect(record: Sample | Fit) -> None:
    """All metrics share these arrays, so none may write to them."""
    for value in vars(record).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False


def _bayes_error(sample: Sample) -> dict[str, float]:
    if sample.labels is None or not hasattr(sample.distribution, "predict"):
        return {}
    return {"bayes": float(np.mean(sample.distribution.predict(sample.X) != sample.labels))}


def _score(draw: Draw, own_runs: list[Run], metrics: dict[str, Metric]) -> None:
    sample = draw.sample
    fingerprint = runs.fingerprint(sample.X)
    bayes = _bayes_error(sample)
    _protect(sample)
    for run in own_runs:
        if not math.isclose(run.fingerprint, fingerprint, rel_tol=1e-12, abs_tol=FINGERPRINT_TOLERANCE):
            raise ValueError("the generator gave two different samples for one seed; it must draw only from its `rng`")
        if run.fit is None:
            continue
        _protect(run.fit)
        for name, metric in metrics.items():
            with run.recording(f"metric {name}: "):
                run.scores[name] = _as_score(metric(sample, run.fit))
        run.summary = {"q": draw.space.q, "n": len(sample.X)} | run.summary
        if sample.labels is not None:
            run.summary |= {"misclassification": misclassification(sample, run.fit)} | bayes
        run.fit = None


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    metrics: dict[str, Metric] = {
        name: partial(plugins.function_of("metric", entry), **entry["options"]) for name, entry in settings["metrics"]
    }
    by_method = defaultdict(list)
    by_repetition = defaultdict(list)
    for path in inputs.fits:
        for own in runs.load(path):
            by_method[path.parent.name].append(own)
            by_repetition[own.repetition].append(own)
    samples = draws(settings["samples"], range(len(by_repetition)))
    for own_runs in by_repetition.values():
        of_the_source: list[str] = []
        with runs.recorded_warnings(of_the_source):
            draw = next(samples)
        for own in own_runs:
            own.warnings[:0] = of_the_source
        _score(draw, own_runs, metrics)
    runs.save(dict(by_method), outputs.runs)
