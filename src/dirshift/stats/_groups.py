"""The comparison of several groups: each one's summary and uniformity, and each pair's difference and overlap."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.sample import Data
from ..spaces import Sphere
from ._common import FEWEST_ROWS, TestResult, observe
from ._overlap import MAX_RELIABLE_Q, estimate_of, overlap_of
from ._summary import Summary, summary
from ._two_sample import default_resamples, two_sample_test
from ._uniformity import uniformity_test

# With so many resamples for each pair, an adjusted p-value can still fall to 1 over this.
RESAMPLES_PER_PAIR = 100
NO_TEST = TestResult(math.nan, math.nan)


class Group(NamedTuple):
    name: str
    data: Data
    summary: Summary
    uniformity: TestResult
    estimate: Estimate | None  # if its density can be estimated

    @property
    def can_be_tested(self) -> bool:
        return not math.isnan(self.uniformity.pvalue)


class Pair(NamedTuple):
    first: str
    second: str
    angle: float  # between the means
    test: TestResult
    adjusted_pvalue: float
    overlap: float


def describe_group(name: str, data: Data, method: str, bandwidth: float | str) -> Group:
    """A group that is too small gets its summary alone."""
    X, weights, space = data
    assert isinstance(space, Sphere)
    found = summary(X, weights, axial=space.axial)
    if np.count_nonzero(weights) < FEWEST_ROWS:
        return Group(name, data, found, NO_TEST, None)
    uniformity = uniformity_test(X, weights, method=method, axial=space.axial)
    has_density = space.q <= MAX_RELIABLE_Q and (math.isfinite(found.kappa) or not isinstance(bandwidth, str))
    estimate = estimate_of(observe(X, weights, space.axial).sample, bandwidth) if has_density else None
    return Group(name, data, found, uniformity, estimate)


def compare_pairs(groups: list[Group], method: str) -> list[Pair]:
    chosen = list(combinations([group for group in groups if group.can_be_tested], 2))
    pairs = []
    for number, (first, second) in enumerate(chosen):
        progress.report("comparing groups", number / len(chosen))
        (X, x_weight, space), (Y, y_weight, _) = first.data, second.data
        assert isinstance(space, Sphere)
        resamples = max(default_resamples(len(X) + len(Y)), RESAMPLES_PER_PAIR * len(chosen))
        test = two_sample_test(
            X, Y, method=method, axial=space.axial, x_weight=x_weight, y_weight=y_weight, n_resamples=resamples
        )
        overlap = math.nan
        if first.estimate and second.estimate:
            overlap = overlap_of(first.estimate, second.estimate, np.random.default_rng(0))
        angle = float(space.distance(first.summary.mean, second.summary.mean))
        pairs.append(Pair(first.name, second.name, angle, test, math.nan, overlap))
    adjusted = holm(np.array([pair.test.pvalue for pair in pairs]))
    return [pair._replace(adjusted_pvalue=float(own)) for pair, own in zip(pairs, adjusted, strict=True)]


def holm(pvalues: Array) -> Array:
    """Return Holm's (1979) adjusted p-values, which bound the chance of any false rejection."""
    order = np.argsort(pvalues)
    adjusted = np.empty(len(pvalues))
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1))
    return np.minimum(adjusted, 1)
