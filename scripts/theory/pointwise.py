"""Pointwise rates: the bias, and the spread against both n and h."""

from typing import Any

import numpy as np

from dirshift._base.checks import Array

from ..files import Files
from .common import DERIVATIVES, Study, size
from .smoothing import expected

POINTS = 60


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=1)
    hs = np.array(settings["bandwidths"])
    Y = study.uniform(POINTS)
    truths = [getattr(study.truth, name)(Y) for name in DERIVATIVES]
    means = [expected(study, Y, h) for h in hs]

    def spreads(X: Array, which: int) -> list[float]:
        estimate = study.estimate(X, hs[which])
        return [size(getattr(estimate, name)(Y) - mean) for name, mean in zip(DERIVATIVES, means[which], strict=True)]

    by_n, by_h = [], []
    for _ in range(study.repetitions):
        by_n.append([spreads(study.draw(n), -1) for n in study.sizes])
        X = study.draw(study.sizes[-1])
        by_h.append([spreads(X, which) for which in range(len(hs))])
    for m, name in enumerate(DERIVATIVES):
        # The bias has no sampling error, so here the points are the repetitions.
        biases = [[size((mean[m] - truths[m])[[i]]) for mean in means] for i in range(POINTS)]
        study.exponent(f"bias of the {name} against h", 2, hs, biases)
        study.exponent(f"spread of the {name} against n", -0.5, study.sizes, np.array(by_n)[..., m])
        study.exponent(f"spread of the {name} against h", -(study.q + 2 * m) / 2, hs, np.array(by_h)[..., m])
    study.save(outputs.findings)
