"""How far a peak must rise above its pass before noise cannot explain it. docs/adaptive.md explains the test."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array

# Among N neighbourhoods of flat data, some peak has evidence above G with a chance of about N exp(-rate G).
# scripts/adaptive_constants.py fits the rate for each of these dimensions. Between them it is interpolated.
NOISE_RATES = {0.0: 0.5, 1.0: 0.5}


class PeakTest(NamedTuple):
    """What the noise at each of some peaks depends on. Depths are differences of log density."""

    counts: Array  # Kish's effective number of neighbours
    dimension_shares: Array  # the data's local dimension, over that of the space
    roundness: Array  # of the data around the peak: 0 along a line, and near 1 where it spreads in all directions
    neighbourhoods: float  # how many could have made a peak, over all scales

    def take(self, peaks: Array) -> "PeakTest":
        return PeakTest(self.counts[peaks], self.dimension_shares[peaks], self.roundness[peaks], self.neighbourhoods)

    @property
    def rates(self) -> Array:
        return np.interp(self.roundness, list(NOISE_RATES), list(NOISE_RATES.values()))

    def evidence(self, depths: Array) -> Array:
        """Return the log likelihood ratio of a Poisson count whose rate is exp(depth) times that expected."""
        # In fewer dimensions than the space has, a change of radius overstates the change of density.
        log_ratios = np.maximum(depths, 0) * self.dimension_shares
        return self.counts * (log_ratios + np.expm1(-log_ratios))

    def depths(self, evidence: Array) -> Array:
        """Return the depths that would give this evidence."""
        from scipy.special import lambertw

        excess = 1 + evidence / self.counts
        return (excess + lambertw(-np.exp(-excess)).real) / self.dimension_shares

    def p_values(self, evidence: Array) -> Array:
        """Return the chance that noise gives as much evidence, anywhere and at any scale."""
        return -np.expm1(-self.neighbourhoods * np.exp(-self.rates * evidence))

    def critical_evidence(self, level: float) -> Array:
        """Return the evidence whose p-value is `level`."""
        return np.log(np.maximum(self.neighbourhoods / -np.log1p(-level), np.e)) / self.rates
