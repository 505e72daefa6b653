"""Following the modes over a range of bandwidths: the mode tree of Minnotte and Scott (1993)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .. import kernels
from .._base import progress
from .._base.checks import Array
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..topology import MergeTree, tree_of_merges
from .climb import warn_if_slow
from .clusters import basins
from .seeding import likely_seeds

# The default range, as fractions of the data's scale.
DEFAULT_LOW = 1 / 4
DEFAULT_HIGH = 1 / 1.2
# It is widened to take in the selectors' choices, with these factors to spare.
MARGIN_BELOW = 1.5
MARGIN_ABOVE = 1.1
# Below this fraction of the scale, every point would be a mode.
LOWEST = 1 / 80


class Scan(NamedTuple):
    """The modes at ascending bandwidths, in one tree. A mode's parent is its mean shift limit at the next."""

    bandwidths: Array
    modes: Array
    tree: MergeTree  # its levels are bandwidths
    steps: Array  # for each mode, the index of its bandwidth
    labels: Array  # its label at that bandwidth
    shares: Array  # its cluster's share of the weight

    def cluster_counts(self) -> Array:
        """Return the number of clusters at each bandwidth."""
        return np.bincount(self.steps)


def default_range(sample: Sample, kernel: str, choices: Iterable[float]) -> tuple[float, float]:
    """Return bandwidths from one that shows much detail to one that shows none, with `choices` between them."""
    if not sample.spread():
        raise ValueError("all points are equal, so there is no range of bandwidths to scan")
    # About the geometric mean of the data's whole spread and its spread along one of the q axes.
    scale = np.sqrt(2 * sample.spread() / max(sample.space.q, 2) ** 0.5) / kernels.get(kernel).width(sample.space)
    low = min([DEFAULT_LOW * scale, *choices]) / MARGIN_BELOW
    high = max([DEFAULT_HIGH * scale, *choices]) * MARGIN_ABOVE
    return max(low, LOWEST * scale), high


def scan(sample: Sample, bandwidths: Array, kernel: str = "von_mises", engine: str = "auto") -> Scan:
    """Cluster the sample at each bandwidth, and link each mode to the one that it joins at the next."""
    bandwidths = np.sort(bandwidths)
    modes: list[Array] = []
    shares = []
    parents = []  # among all modes
    for step, h in enumerate(bandwidths):
        with progress.stage("scanning", step / len(bandwidths), span=0):
            estimate = Estimate(sample, h, kernel, engine, for_mean_shift=True)
            warn_if_slow(estimate.engine, likely_seeds(estimate.engine, len(sample.points)))
            clusters = basins(estimate)
            clusters.warn_of_degenerate_maxima()
            if modes:
                joined = clusters.predict(estimate, modes[-1])
                parents.append(np.where(joined < 0, -1, sum(map(len, modes)) + joined))
        modes.append(clusters.centres)
        shares.append(clusters.shares)
    parents.append(np.full(len(modes[-1]), -1))

    counts = [len(centres) for centres in modes]
    steps = np.repeat(np.arange(len(bandwidths)), counts)
    labels = np.concatenate([np.arange(count) for count in counts])
    all_parents = np.concatenate(parents)
    ending = np.flatnonzero(all_parents >= 0)
    tree = tree_of_merges(len(steps), np.column_stack([ending, all_parents[ending]]), bandwidths[steps[ending] + 1])
    return Scan(bandwidths, np.vstack(modes), tree, steps, labels, np.concatenate(shares))
