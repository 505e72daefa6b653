"""The bandwidth with the most clusters that are significant, and whose number holds over a range of h.

It clusters the data at falling bandwidths, and looks for *plateaus*: consecutive bandwidths with the same number
of modes. docs/bandwidth.md states the rules.
"""

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.errors import warn
from .._base.threads import blocks, map_in_threads, serial_blas, thread_count
from ..cluster.adaptive.factor_scale import find_scale
from ..cluster.climb import climb
from ..cluster.clusters import from_limits
from ..cluster.merge_tree import merge_tree
from ..cluster.significance import significance_of_modes
from ..engines import has_tables
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..kde.spacing import rounding_spacing
from ..spaces import Lengths, Space

# Larger data is thinned to about this many points.
SUBSAMPLE = 5000
SUBSAMPLE_AT_HIGH_Q = 2000

# The first h is this multiple of the data's standard deviation, and on a sphere at most 1. It falls by the ratio.
FIRST_MULTIPLE = 1.5
RATIO = 1.1
MOST_TRIALS = 200
TYPICAL_TRIALS = 15  # for the progress bar only
# The search stays above this h, and above this share of the spacing of rounded data.
LOWEST_BANDWIDTH = 1e-8
SHARE_OF_GRID_SPACING = 0.8

# Without tables, steps are dear. A trial only counts modes, so paths within so many bandwidths go on as one.
MEETING = 0.1
# The few paths that are then left cannot keep two cores busy. More trials at once would often run past the last.
TRIALS_AT_ONCE = 2

LEVEL = 0.05
LENIENT_LEVEL = 0.3
# A number of clusters is stable if it holds at so many bandwidths.
SHORTEST_PLATEAU = 3
# A cluster is tiny if it has at most so many points, or at most this share of the average cluster's weight.
TINY_POINTS = 8
TINY_SHARE = 0.15
# Among many clusters, one or two close pairs should not rule a count out. This share of them must be significant.
MOSTLY = 0.85
# Noise has taken over once the modes number more than twice the significant ones, plus so many.
NOISE_MODES = 8


class Trial(NamedTuple):
    """The clusters at one bandwidth."""

    h: float
    modes: int
    significant_modes: int
    insignificant_share: float  # of the weight, in the other clusters
    suggests_two_modes: bool  # at the lenient level
    has_tiny_cluster: bool


Plateau = list[Trial]  # from the largest h down


def select(sample: Sample) -> Lengths:
    """The bandwidths of a product fall together, in the proportions of the scale between its factors."""
    sample, _ = sample.stretched(find_scale(sample))
    return choose(list(trials(sample)), sample.space) / sample.space.stretches


def trials(sample: Sample) -> Iterator[Trial]:
    """Lower h until the data falls apart, or noise makes most of the modes."""
    grid_spacings = rounding_spacing(sample) * sample.space.stretches
    grid_spacing = np.max(grid_spacings)
    subsample = sample.thinned(SUBSAMPLE if has_tables(sample.space) else SUBSAMPLE_AT_HIGH_Q)
    if not np.all(grid_spacings):  # copies of a record are no further evidence
        subsample = subsample._replace(squared_weights=subsample.weights**2)
    n = len(subsample.points)
    # With more modes than this, the average cluster is tiny. A handful of points may still have a few.
    most_modes = max(n / TINY_POINTS, min(TINY_POINTS, n - 1))
    h = min(sample.space.diameter / 2, FIRST_MULTIPLE * math.sqrt(sample.spread()))
    lowest = max(SHARE_OF_GRID_SPACING * grid_spacing, LOWEST_BANDWIDTH)
    bandwidths = [h]
    while len(bandwidths) < MOST_TRIALS and bandwidths[-1] / RATIO >= lowest:
        bandwidths.append(bandwidths[-1] / RATIO)
    noisy_trials = 0
    for trial in _trials_at(subsample, bandwidths, most_modes):
        if trial is None:
            return
        yield trial
        noisy_trials += trial.modes > 2 * trial.significant_modes + NOISE_MODES
        if noisy_trials > SHORTEST_PLATEAU:
            return


def _trials_at(sample: Sample, bandwidths: list[float], most_modes: float) -> Iterator[Trial | None]:
    """Yield the trials as they are asked for. The first may have any number of modes."""

    def trial_at(h: float) -> Trial | None:
        return _trial(sample, h, most_modes if h < bandwidths[0] else len(sample.points))

    for turn in blocks(len(bandwidths), 1 if has_tables(sample.space) else min(TRIALS_AT_ONCE, thread_count())):
        before, after = (done / (done + TYPICAL_TRIALS) for done in (turn.start, turn.stop))
        with progress.following("choosing h", before, after - before), serial_blas():
            results = map_in_threads(trial_at, bandwidths[turn])
        yield from results


def _trial(sample: Sample, h: float, most_modes: float) -> Trial | None:
    """Cluster the sample and test its modes, unless there are too many to be worth testing."""
    estimate = Estimate(sample, h, for_climbing=True)
    limits = climb(estimate.engine, sample.points, meeting=0.0 if has_tables(sample.space) else MEETING)
    clusters = from_limits(estimate, limits, sample.weights)
    modes = len(clusters.centres)
    if modes > most_modes:
        return None
    p_values = significance_of_modes(estimate, clusters, merge_tree(estimate, clusters)).p_values
    is_significant = p_values <= LEVEL
    return Trial(
        h=h,
        modes=modes,
        significant_modes=int(is_significant.sum()),
        insignificant_share=float(clusters.shares[~is_significant].sum()),
        suggests_two_modes=bool((p_values <= LENIENT_LEVEL).sum() > 1),
        has_tiny_cluster=clusters.shares[-1] <= max(TINY_SHARE / modes, TINY_POINTS / len(sample.points)),
    )


def choose(trials: list[Trial], space: Space) -> float:
    """Return a bandwidth on the best plateau."""
    plateaus = _plateaus(trials, lambda trial: trial.modes)
    # Plateaus in the number of significant modes, whatever others come and go around them.
    significant_plateaus = [
        plateau
        for plateau in _plateaus(trials, lambda trial: trial.significant_modes)
        if len(plateau) >= SHORTEST_PLATEAU and plateau[0].significant_modes > 1
    ]
    stable_counts = {plateau[0].significant_modes for plateau in significant_plateaus}
    candidates = [plateau for plateau in plateaus if _is_all_significant(plateau, stable_counts)]
    candidates += [plateau for plateau in plateaus if _is_mostly_significant(plateau)]
    if not space.is_low_dimensional and any(trial.suggests_two_modes for trial in trials):
        # The test has little power here, but noise shows first as tiny clusters.
        candidates += [plateau for plateau in plateaus if plateau[0].modes > 1 and not plateau[-1].has_tiny_cluster]

    if candidates:
        return _a_third_of_the_way_up(max(candidates, key=lambda plateau: (plateau[0].modes, len(plateau))))
    if significant_plateaus:
        longest: Plateau = max(significant_plateaus, key=len)
        return min(longest, key=lambda trial: trial.insignificant_share).h
    first = plateaus[0]
    if first[0].modes == 1 and len(plateaus) > 1:
        return _a_third_of_the_way_up(first)
    warn(f"no number of clusters is stable; the 'stable' search ended at its bound, h = {first[0].h:.3g}")
    return first[0].h


def _plateaus(trials: list[Trial], count: Callable[[Trial], int]) -> list[Plateau]:
    return [list(plateau) for _, plateau in groupby(trials, count)]


def _is_all_significant(plateau: Plateau, stable_counts: set[int]) -> bool:
    modes = plateau[0].modes
    is_stable = len(plateau) >= SHORTEST_PLATEAU or modes in stable_counts
    return modes > 1 and is_stable and any(trial.significant_modes == modes for trial in plateau)


def _is_mostly_significant(plateau: Plateau) -> bool:
    significant = max(trial.significant_modes for trial in plateau)
    is_stable = len(plateau) >= SHORTEST_PLATEAU and not plateau[-1].has_tiny_cluster
    return is_stable and significant > 1 and significant >= MOSTLY * plateau[0].modes


def _a_third_of_the_way_up(plateau: Plateau) -> float:
    """Return an h on a logarithmic scale. Lower places the modes better, but the lowest is about to split one."""
    return float(plateau[-1].h ** (2 / 3) * plateau[0].h ** (1 / 3))
