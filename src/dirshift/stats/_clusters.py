"""The summary of each cluster of a result."""

from dataclasses import replace

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..kde.sample import Data
from ..result import Column, Output, Result
from ..spaces import Sphere
from ._summary import summarise


def with_summaries(result: Result, data: Data) -> Result:
    """Add the columns "mean", "kappa" and "alpha95". The last two have a value for each factor that is a sphere."""
    space = data.space
    count = len(result.centres)
    spheres = [(own, block) for own, block in zip(space.factors, space.blocks, strict=True) if isinstance(own, Sphere)]
    means = np.full((count, space.columns), np.nan)
    kappas, alpha95s = np.full((2, count, len(spheres)), np.nan)
    for label, rows in enumerate(members_of(np.where(data.weights > 0, result.labels + 1, 0))[1:]):
        if not len(rows):
            continue
        X = space.as_points(data.vectors[rows])
        weights = data.weights[rows] / data.weights[rows].sum()
        means[label] = weights @ X
        for number, (factor, block) in enumerate(spheres):
            found = summarise(factor, X[:, block], weights)
            means[label, block], kappas[label, number], alpha95s[label, number] = found.mean, found.kappa, found.alpha95
    columns: dict[str, Array] = {"mean": means, "kappa": kappas, "alpha95": alpha95s}
    return replace(result, columns=result.columns | {name: Column(own, Output.NONE) for name, own in columns.items()})
