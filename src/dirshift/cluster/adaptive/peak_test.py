"""How far a peak must rise above its pass before noise cannot explain it. docs/adaptive.md explains the test."""

from typing import NamedTuple

import numpy as np

from ..._base.checks import Array

# Noise gives evidence above G about [RATE N (1 + M)^(RIDGE_POWER r) exp(-G)]^(1 / (1 + r)) times. The data has N
# neighbourhoods, each a chance for a high peak. The peak holds M of them, and on a ridge (r = 1) each is a chance for
# a low pass. Peak and pass then share the evidence, which doubles its tail's scale.
# scripts/adaptive/thresholds.py fits both constants.
RATE = 4.0
RIDGE_POWER = 4.0
# From here on, a p-value is 1 to the last digit.
LARGEST_LOG_RATE = 4.0


class PeakTest(NamedTuple):
    """What the noise at each of some peaks depends on. Depths are differences of log density."""

    counts: Array  # Kish's effective number of neighbours
    dimension_shares: Array  # the data's local dimension, over that of the space
    openness: Array  # how nearly the density around the peak equals that at its pass
    elongation: Array  # 0 if the peak is a round heap, up to 1
    own_neighbourhoods: Array  # how many the peak has gathered when it reaches its pass
    neighbourhoods: float  # how many there are in all

    def take(self, peaks: Array) -> "PeakTest":
        return PeakTest(
            self.counts[peaks],
            self.dimension_shares[peaks],
            self.openness[peaks],
            self.elongation[peaks],
            self.own_neighbourhoods[peaks],
            self.neighbourhoods,
        )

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
        log_rates = (self._log_chances() - evidence) / (1 + self.ridge_shares)
        return -np.expm1(-np.exp(np.minimum(log_rates, LARGEST_LOG_RATE)))

    def critical_evidence(self, level: float) -> Array:
        """Return the evidence whose p-value is `level`, and at least 1."""
        return np.maximum(self._log_chances() - (1 + self.ridge_shares) * np.log(-np.log1p(-level)), 1)

    @property
    def ridge_shares(self) -> Array:
        """r: 1 on a ridge, and 0 on open ground or for a round heap."""
        return self.elongation * (1 - self.openness**2)

    def _log_chances(self) -> Array:
        return np.log(RATE * self.neighbourhoods) + RIDGE_POWER * self.ridge_shares * np.log1p(self.own_neighbourhoods)
