"""Ground: more weight at a low density than any tail of the cluster above it could hold.

Below a density t, Student's law with v degrees of freedom holds about (q / v) t A(t), where A(t) is the area in which
the density exceeds t. Cauchy's law, with v = 1, is taken as the heaviest tail. All levels here are log densities.
"""

import math
from typing import NamedTuple

import numpy as np

from .._base.checks import Array

LOG_TWO = math.log(2)
# Ground must outweigh the tail by so many standard errors.
EXCESS_ERRORS = 3.0
# It is flat if this share of it lies within a factor of 2. A Gaussian's tail has 0.5 there.
FLAT_SHARE = 0.8
# Smoothing flattens small samples, so m observations of flat ground must lie lower by this, over sqrt(m).
FLAT_MARGIN = 8.0
# Uneven ground could be the cluster's own halo or ridge. So it must be shared, which is to be about as low as a pass
# to another cluster. It must also lie this far below the cluster's body, and have this share within a factor of 2.
SHARED_ABOVE_PASS = math.log(1.5)
SHARED_CONTRAST = math.log(3)
SHARED_SHARE = 0.4


def half_weight_depth(q: int) -> float:
    """Return how far below its peak lies the level that holds half of a Gaussian cluster: its body."""
    from scipy.special import chdtri

    return float(chdtri(q, 0.5) / 2)


class Candidates(NamedTuple):
    """The sets that could be ground. Each is all of some observations that lie below one of the `upper_levels`."""

    q: int
    upper_levels: Array
    medians: Array
    counts: Array
    shares_near_upper: Array  # within a factor of 2

    @classmethod
    def of(cls, q: int, weights: Array, log_densities: Array, peak: float) -> "Candidates":
        """Return the sets below a peak that outweigh any tail. The weights count observations."""
        order = np.argsort(log_densities)
        levels = log_densities[order]
        weights = weights[order]
        counts = np.cumsum(weights)
        log_areas_above = np.logaddexp.accumulate((np.log(weights) - levels)[::-1])[::-1]
        in_tail = q * np.exp(levels + log_areas_above)
        is_excess = (levels <= peak) & (counts - in_tail >= EXCESS_ERRORS * np.sqrt(counts))

        upper_levels = levels[is_excess]
        medians = levels[np.searchsorted(counts, counts[is_excess] / 2)]
        far_below = np.append(0, counts)[np.searchsorted(levels, upper_levels - LOG_TWO)]
        return cls(q, upper_levels, medians, counts[is_excess], 1 - far_below / counts[is_excess])

    def is_flat(self, ceiling: float) -> Array:
        """Mark the sets that are flat, and lie below a ceiling."""
        return (self.shares_near_upper >= FLAT_SHARE) & (self.medians <= ceiling - FLAT_MARGIN / np.sqrt(self.counts))

    def is_shared(self, peak: float, highest_pass: float) -> Array:
        """Mark the sets that lie between this cluster and another."""
        body = peak - half_weight_depth(self.q)
        ceiling = min(highest_pass + SHARED_ABOVE_PASS, body - SHARED_CONTRAST)
        return (self.shares_near_upper >= SHARED_SHARE) & (self.medians <= ceiling) & (self.upper_levels <= body)

    def highest(self, is_ground: Array) -> float:
        """Return the level of the highest of the marked sets, or -inf."""
        return float(self.medians[is_ground].max(initial=-np.inf))
