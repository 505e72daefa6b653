"""Mode consistency: the Hausdorff error, and the chance of a wrong count."""

from typing import Any

import numpy as np
from scipy.stats import binomtest

from dirshift.meanshift.climb import climb
from dirshift.meanshift.clusters import from_limits
from dirshift.theory import hausdorff

from ..files import Files
from .common import CONFIDENCE, Study, slope, squared_lengths
from .smoothing import expected


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=3)
    q, sizes = study.q, study.sizes
    truth = study.truth.modes()
    errors, wrong = np.empty((2, study.repetitions, len(sizes)))
    # Every basin that is a few bandwidths wide holds one of these starts.
    starts = study.grid(12 * 5**q)
    for repetition, index in np.ndindex(errors.shape):
        estimate = study.estimate(study.draw(sizes[index]), settings["scale"] * sizes[index] ** (-1 / (q + 6)))
        modes = from_limits(estimate, climb(estimate.engine, starts), np.ones(len(starts))).centres
        errors[repetition, index] = hausdorff(modes, truth)
        wrong[repetition, index] = len(modes) != len(truth)
    fitted = sizes >= settings["fit_from"]
    limit = -2 / (q + 6)
    # A mode moves by the gradient's noise over the curvature of the smoothed density. That curvature still grows
    # as h shrinks, which makes the error fall faster than its limit.
    hessians = [expected(study, truth, settings["scale"] * n ** (-1 / (q + 6)), ["hessian"])[0] for n in sizes[fitted]]
    curvatures = np.sqrt([squared_lengths(hessian).mean() for hessian in hessians])
    flattening = curvatures / np.sqrt(squared_lengths(study.truth.hessian(truth)).mean())
    refined = limit - slope(sizes[fitted], flattening)
    study.exponent("Hausdorff error against n", limit, sizes[fitted], errors[:, fitted], refined)
    study.exponent(
        "Hausdorff error against n, at fixed curvature", limit, sizes[fitted], errors[:, fitted] * flattening
    )
    for index in (0, -1):
        test = binomtest(int(wrong[:, index].sum()), study.repetitions)
        low, high = test.proportion_ci(CONFIDENCE)
        row = {"claim": f"chance of a wrong count at n = {sizes[index]} (limit)", "q": q, "predicted": 0}
        study.claims.append(row | {"observed": test.statistic, "low": low, "high": high})
    study.curves["wrong count"] = {"x": sizes, "y": wrong.mean(axis=0)}
    study.save(outputs.findings)
