"""The clusters at one bandwidth, as the `stable` selector sees them."""

import math
from functools import cached_property

from .._base import progress
from .._base.checks import Array
from ..engines import has_treecode
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..meanshift.climb import climb
from ..meanshift.clusters import from_limits
from ..meanshift.merge_tree import merge_tree
from ..meanshift.significance import significance_of_prominences

# The distance in bandwidths at which paths are merged. A trial only counts modes, and exact steps are costly.
MEETING = 0.1

LEVEL = 0.05
LENIENT_LEVEL = 0.3
# The maximum size of a tiny cluster: in points, or as a share of the average cluster's weight.
TINY_POINTS = 8
TINY_SHARE = 0.15


class Trial:
    """Testing the modes costs more than finding them, and few trials need it. So it waits until it is asked for.

    At high q each mode is costly to verify, so a count of `modes` above `max_modes` may be only a lower bound.
    """

    def __init__(self, sample: Sample, h: float, max_modes: float = math.inf) -> None:
        self.sample = sample
        self.h = h
        estimate = Estimate(sample, h, for_mean_shift=True)
        meeting = 0.0 if has_treecode(sample.space) else MEETING
        limits = climb(estimate.engine, sample.points, meeting=meeting, max_modes=max_modes)
        self.clusters = from_limits(estimate, limits, sample.weights)
        self.modes = len(self.clusters.centres)
        # The treecode is costly to set up again. Other engines are cheap, and hold copies of possibly wide data.
        self.kept_estimate = estimate if has_treecode(sample.space) else None

    @cached_property
    def p_values(self) -> Array:
        estimate = self.kept_estimate or Estimate(self.sample, self.h, for_mean_shift=True)
        with progress.stage("testing modes", span=0):
            return significance_of_prominences(estimate, self.clusters, merge_tree(estimate, self.clusters)).p_values

    @property
    def is_tested(self) -> bool:
        return "p_values" in vars(self)

    @property
    def significant_modes(self) -> int:
        return int((self.p_values <= LEVEL).sum())

    @property
    def insignificant_share(self) -> float:
        """The share of the weight in the other clusters."""
        return float(self.clusters.shares[self.p_values > LEVEL].sum())

    @property
    def suggests_two_modes(self) -> bool:
        return self.modes > 1 and bool((self.p_values <= LENIENT_LEVEL).sum() > 1)

    @property
    def has_tiny_cluster(self) -> bool:
        return bool(self.clusters.shares[-1] <= max(TINY_SHARE / self.modes, TINY_POINTS / len(self.sample.points)))
