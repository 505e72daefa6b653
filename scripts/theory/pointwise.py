"""Pointwise rates: the bias, and the spread against both n and h."""

from typing import Any

import numpy as np

from dirshift._base.checks import Array

from ..files import Files
from .common import DERIVATIVES, Study, slope, squared_lengths
from .smoothing import expected, second_moments

POINTS = 60


def _two_term_slope(hs: Array, biases: Array) -> float:
    """Return the slope of a h^2 + b h^4 over all bandwidths, with a and b fitted to the two smallest alone."""
    smallest = np.argsort(hs)[:2]
    b, a = np.polyfit(hs[smallest] ** 2, biases[smallest] / hs[smallest] ** 2, 1)
    return slope(hs, a * hs**2 + b * hs**4)


def _bias(study: Study, Y: Array, hs: Array, means: list[list[Array]]) -> None:
    for m, name in enumerate(DERIVATIVES):
        truth = getattr(study.truth, name)(Y)
        # The bias has no sampling error, so here the points are the repetitions.
        biases = np.column_stack([np.sqrt(squared_lengths(mean[m] - truth)) for mean in means])
        study.exponent(f"bias of the {name} against h", 2, hs, biases, _two_term_slope(hs, biases.mean(axis=0)))


def _spread(study: Study, Y: Array, hs: Array, means: list[list[Array]]) -> None:
    def squared_deviations(X: Array, which: int) -> list[float]:
        # At so few points, direct sums cost less than setting up the treecode.
        estimate = study.estimate(X, hs[which], "exact")
        deviations = [getattr(estimate, name)(Y) - mean for name, mean in zip(DERIVATIVES, means[which], strict=True)]
        return [squared_lengths(deviation).mean() for deviation in deviations]

    by_n = np.empty((study.repetitions, len(study.sizes), len(DERIVATIVES)))
    by_h = np.empty((study.repetitions, len(hs), len(DERIVATIVES)))
    for repetition in range(study.repetitions):
        by_n[repetition] = [squared_deviations(study.draw(n), -1) for n in study.sizes]
        X = study.draw(study.sizes[-1])
        by_h[repetition] = [squared_deviations(X, which) for which in range(len(hs))]

    moments = [second_moments(study, Y, h) for h in hs]
    for m, name in enumerate(DERIVATIVES):
        # The estimate is a mean of n independent terms, so this law is exact at every n.
        study.spread_exponent(f"spread of the {name} against n", -0.5, study.sizes, by_n[..., m])
        variances = [np.mean(moment[m] - squared_lengths(mean[m])) for moment, mean in zip(moments, means, strict=True)]
        limit = -(study.q + 2 * m) / 2
        study.spread_exponent(f"spread of the {name} against h", limit, hs, by_h[..., m], slope(hs, np.sqrt(variances)))


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=1)
    hs = np.array(settings["bandwidths"])
    Y = study.uniform(POINTS)
    means = [expected(study, Y, h) for h in hs]
    _bias(study, Y, hs, means)
    _spread(study, Y, hs, means)
    study.save(outputs.findings)
