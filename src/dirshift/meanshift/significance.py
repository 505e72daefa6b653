"""Which modes are more prominent than noise would make them. docs/significance.md explains the test."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.variance import SamplingVariance
from ..spaces import Kind
from .clusters import Clusters
from .merge_tree import MergeTree

# A mode made by noise scores above z with a chance of about exp(-rate z^2). On the circle that is close to
# Rayleigh's law. In more dimensions a mode can be left by many passes, and scores less.
# scripts/significance_constants.py fits the circle's and the sphere's. At higher q, the sphere's rate is conservative.
NOISE_RATES = {Kind.CIRCLE: 0.45, Kind.SPHERE: 1.2, Kind.HYPERSPHERE: 1.2}


class Significance(NamedTuple):
    """The test of each mode."""

    prominences: Array  # the density, less that at the key pass
    scores: Array  # the prominence over its standard error
    p_values: Array

    def take(self, modes: Array) -> "Significance":
        return Significance(*(column[modes] for column in self))


def significance_of_modes(estimate: Estimate, clusters: Clusters, tree: MergeTree) -> Significance:
    """Test every mode against the chance that noise makes one as prominent."""
    relative_prominences = -np.expm1(np.minimum(tree.levels - clusters.log_densities, 0))
    # Scores are worked out from the sums of L, which stay finite at any q.
    sums_at_modes = np.exp(clusters.log_densities - estimate.log_normaliser)
    standard_errors = np.sqrt(np.maximum(_prominence_variances(estimate, tree), np.finfo(float).tiny))
    scores = sums_at_modes * relative_prominences / standard_errors
    # Few rows cannot show their own variance: equal terms would give none at all.
    scores = np.minimum(scores, np.sqrt(estimate.sample.effective_size))
    p_values = adjusted_p_values(scores, NOISE_RATES[Kind.of_sphere(estimate.space.q)])
    p_values[tree.parents < 0] = 0.0  # every density has a highest mode
    with np.errstate(over="ignore"):
        return Significance(np.exp(clusters.log_densities) * relative_prominences, scores, p_values)


def adjusted_p_values(scores: Array, noise_rate: float) -> Array:
    """Return Sidak's adjustment, for testing all modes but the highest, of the chance that noise scores as high."""
    chances = np.minimum(np.exp(-noise_rate * scores**2), np.nextafter(1, 0))
    return -np.expm1((len(scores) - 1) * np.log1p(-chances))


def _prominence_variances(estimate: Estimate, tree: MergeTree) -> list[float]:
    variance = SamplingVariance(estimate)
    return [
        variance.of_value(mode) if np.isnan(key_pass[0]) else variance.of_difference(mode, key_pass)
        for mode, key_pass in zip(tree.modes, tree.passes, strict=True)
    ]
