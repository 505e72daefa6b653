"""Which modes are more prominent than noise would make them. docs/significance.md explains the test."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.uniformity import p_value_against_uniform
from ..kde.variance import SamplingVariance
from ..spaces import Kind
from ..topology import MergeTree
from .clusters import Clusters

# A mode made by noise scores above z with a probability of about exp(-rate z^2). On the circle that is close to
# Rayleigh's law. In more dimensions a mode can be left by many saddles, and scores less.
# scripts/significance_constants.py fits the circle's and the sphere's. At higher q, the sphere's rate is conservative.
NOISE_RATES = {Kind.CIRCLE: 0.45, Kind.SPHERE: 1.2, Kind.HYPERSPHERE: 1.2}


class Significance(NamedTuple):
    """The test of each mode."""

    prominences: Array  # the density, less that at the key saddle
    scores: Array  # the prominence over its standard error
    p_values: Array

    def take(self, modes: Array) -> "Significance":
        return Significance(*(column[modes] for column in self))


def significance_of_modes(estimate: Estimate, clusters: Clusters, tree: MergeTree) -> Significance:
    """Test each mode's prominence. The highest mode has no saddle, so it is tested against even data."""
    significance = significance_of_prominences(estimate, clusters, tree)
    for highest in np.flatnonzero(tree.parents < 0):
        significance.p_values[highest] = p_value_against_uniform(estimate.sample, clusters.centres[highest])
    return significance


def significance_of_prominences(estimate: Estimate, clusters: Clusters, tree: MergeTree) -> Significance:
    """Test every mode against the null hypothesis that its prominence is sampling noise."""
    relative_prominences = -np.expm1(np.minimum(tree.levels - clusters.log_densities, 0))
    # Scores are worked out from the sums of L, which stay finite at any q.
    sums_at_modes = np.exp(clusters.log_densities - estimate.log_normaliser)
    variances = _prominence_variances(estimate, clusters.centres, tree.saddles)
    standard_errors = np.sqrt(np.maximum(variances, np.finfo(float).tiny))
    scores = sums_at_modes * relative_prominences / standard_errors
    # In a tiny sample the variance estimate can be 0, so the score is capped at sqrt(n).
    scores = np.minimum(scores, np.sqrt(estimate.sample.effective_size))
    p_values = adjusted_p_values(scores, NOISE_RATES[Kind.of_sphere(estimate.space.q)])
    p_values[tree.parents < 0] = 0.0  # every density has a highest mode
    with np.errstate(over="ignore"):
        return Significance(np.exp(clusters.log_densities) * relative_prominences, scores, p_values)


def adjusted_p_values(scores: Array, noise_rate: float) -> Array:
    """Return the scores' p-values, with Sidak's adjustment for testing all modes but the highest."""
    p_values = np.minimum(np.exp(-noise_rate * scores**2), np.nextafter(1, 0))
    return -np.expm1((len(scores) - 1) * np.log1p(-p_values))


def _prominence_variances(estimate: Estimate, modes: Array, key_saddles: Array) -> list[float]:
    variance = SamplingVariance(estimate)
    return [
        variance.of_value(mode) if np.isnan(saddle[0]) else variance.of_difference(mode, saddle)
        for mode, saddle in zip(modes, key_saddles, strict=True)
    ]
