"""Uniform rates: the largest error over the sphere, with its logarithmic factor divided out."""

from typing import Any

import numpy as np

from ..files import Files
from .common import DERIVATIVES, Study

# Number of grid points at h = 1, by q. It is scaled by h^-q, so that the spacing is a fixed share of h.
GRID_POINTS = {1: 30, 2: 25}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=2)
    q = study.q
    errors = np.empty((len(DERIVATIVES), study.repetitions, len(study.sizes)))
    for repetition, index in np.ndindex(errors.shape[1:]):
        n = study.sizes[index]
        X = study.draw(n)
        for m, name in enumerate(DERIVATIVES):
            h = settings["scale"] * n ** (-1 / (q + 4 + 2 * m))
            Y = study.grid(int(GRID_POINTS.get(q, GRID_POINTS[2]) / h**q))
            largest = np.abs(getattr(study.estimate(X, h), name)(Y) - getattr(study.truth, name)(Y)).max()
            errors[m, repetition, index] = largest / np.sqrt(abs(np.log(h)))
    for m, name in enumerate(DERIVATIVES):
        study.exponent(f"largest error of the {name} against n", -2 / (q + 4 + 2 * m), study.sizes, errors[m])
    study.save(outputs.findings)
