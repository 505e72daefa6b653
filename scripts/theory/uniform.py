"""Uniform rates: the largest error over the sphere, with its logarithmic factor divided out."""

from pathlib import Path
from typing import Any

import numpy as np

from .common import DERIVATIVES, Study


def run(settings: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    study = Study(settings, 2)
    q, errors = study.q, np.empty((len(DERIVATIVES), study.repetitions, len(study.sizes)))
    for repetition, place in np.ndindex(errors.shape[1:]):
        X = study.draw(n := study.sizes[place])
        for m, name in enumerate(DERIVATIVES):
            h = settings["scale"] * n ** (-1 / (q + 4 + 2 * m))
            Y = study.grid(int((30 if q == 1 else 25) / h**q))  # a fixed number of points to a bandwidth
            largest = np.abs(getattr(study.estimate(X, h), name)(Y) - getattr(study.truth, name)(Y)).max()
            errors[m, repetition, place] = largest / np.sqrt(abs(np.log(h)))
    for m, name in enumerate(DERIVATIVES):
        study.exponent(f"largest error of the {name} against n", -2 / (q + 4 + 2 * m), study.sizes, errors[m])
    study.save(outputs[0])
