"""How far a peak must rise above its pass before noise cannot explain it. docs/adaptive.md explains the test."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..spaces.base import Kind


class Noise(NamedTuple):
    """Noise gives evidence above G about [rate N (1 + M)^(ridge_power r) exp(-G)]^(1 / (1 + r)) times.

    The data has N neighbourhoods, each a chance for a high peak. The peak holds M of them, and on a ridge each is a
    chance for a low pass. Peak and pass then share the evidence, which widens its tail.

    scripts/adaptive/thresholds.py fits all four constants.
    """

    rate: float = 4.0
    ridge_power: float = 4.0
    full_ridge_share: float = 1.0  # r on a ridge
    round_from: float = 0.7  # the roundness from which a peak is no part of a ridge


# The more ways a path has to stray from the crest of a ridge, the lower are the passes that noise makes.
NOISE_OF_KIND = {
    Kind.CIRCLE: Noise(full_ridge_share=0.6),
    Kind.SPHERE: Noise(),
    Kind.HYPERSPHERE: Noise(full_ridge_share=1.6),
}
# Over this range of roundness, a peak turns from a piece of a ridge into a round heap.
ROUNDNESS_RANGE = 0.4
# From here on, a p-value is 1 to the last digit.
LARGEST_LOG_RATE = 4.0


class PeakTest(NamedTuple):
    """What the noise at each of some peaks depends on. Depths are differences of log density."""

    counts: Array  # Kish's effective number of neighbours
    dimension_shares: Array  # the data's local dimension, over that of the space
    openness: Array  # how nearly the density around the peak equals that at its pass
    roundness: Array  # from 0 for a piece of a line to 1 for a disc
    own_neighbourhoods: Array  # how many the peak has gathered when it reaches its pass
    neighbourhoods: float  # how many there are in all
    noise: Noise

    def take(self, peaks: Array) -> "PeakTest":
        return PeakTest(
            self.counts[peaks],
            self.dimension_shares[peaks],
            self.openness[peaks],
            self.roundness[peaks],
            self.own_neighbourhoods[peaks],
            self.neighbourhoods,
            self.noise,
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
        """r: largest on a ridge, and 0 on open ground or for a round heap."""
        elongation = np.clip((self.noise.round_from - self.roundness) / ROUNDNESS_RANGE, 0, 1)
        return self.noise.full_ridge_share * elongation * (1 - self.openness**2)

    def _log_chances(self) -> Array:
        log_pass_chances = self.noise.ridge_power * self.ridge_shares * np.log1p(self.own_neighbourhoods)
        return np.log(self.noise.rate * self.neighbourhoods) + log_pass_chances
