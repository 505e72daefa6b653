"""The bandwidth with the most clusters that are significant, and whose number holds over a range of h.

It clusters the data at falling bandwidths, and looks for *plateaus*: consecutive bandwidths with the same number
of modes. docs/bandwidth.md states the rules.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import groupby, product

import numpy as np

from .._base import progress
from .._base.errors import warn
from .._base.threads import blocks, map_in_threads, serial_blas, thread_count
from ..engines import has_treecode
from ..kde.sample import Sample
from ..kde.spacing import rounding_spacing
from ..multiscale.factor_scale import find_scale
from ..spaces import Lengths, Space
from .trial import TINY_POINTS, Trial

# The sizes of the subsample.
SUBSAMPLE = 5000
SUBSAMPLE_AT_HIGH_Q = 2000

# The first h is this multiple of the data's standard deviation, and on a sphere at most 1. It falls by the ratio.
FIRST_MULTIPLE = 1.5
RATIO = 1.1
MAX_TRIALS = 200
TYPICAL_TRIALS = 15  # for the progress bar only
# The search stays above this h, and above this share of the spacing of rounded data.
MIN_SEARCHED_BANDWIDTH = 1e-8
SHARE_OF_GRID_SPACING = 0.8

# Without the treecode, a trial has too few paths to keep two cores busy. More trials at once would often be wasted.
TRIALS_AT_ONCE = 2

# The minimum number of consecutive bandwidths at which a stable number of clusters holds.
MIN_PLATEAU_LENGTH = 3
# Among many clusters, one or two close pairs should not rule a count out. This share of them must be significant.
MOSTLY = 0.85
# Noise has taken over once the modes number more than twice the significant ones, plus this margin.
NOISE_MODES = 8

Plateau = list[Trial]  # from the largest h down


def select(sample: Sample) -> Lengths:
    """The bandwidths of a product fall together, in the proportions of the scale between its factors."""
    sample, _ = sample.stretched(find_scale(sample))
    with progress.following("choosing h", 0.0, 1.0):
        made = trials(sample)
        with _reporting_tests(made):
            return choose(made, sample.space) / sample.space.stretches


@contextmanager
def _reporting_tests(trials: list[Trial]) -> Iterator[None]:
    """Let the rest of the progress bar follow the share of the trials whose modes have been tested."""
    start = _share_done(len(trials))
    with (
        progress.stage("choosing h", start, 1 - start) as advance,
        progress.listening(lambda *_: advance(sum(trial.is_tested for trial in trials) / len(trials))),
    ):
        yield


def _share_done(trials: int) -> float:
    return trials / (trials + TYPICAL_TRIALS)


def trials(sample: Sample) -> list[Trial]:
    """Lower h until the clusters are tiny, or noise makes most of the modes."""
    grid_spacings = rounding_spacing(sample) * sample.space.stretches
    grid_spacing = np.max(grid_spacings)
    subsample = sample.thinned(SUBSAMPLE if has_treecode(sample.space) else SUBSAMPLE_AT_HIGH_Q)
    if not np.all(grid_spacings):  # duplicates of a record are no further evidence
        subsample = subsample._replace(squared_weights=subsample.weights**2)
    n = len(subsample.points)
    # With more modes than this, the average cluster is tiny. A handful of points may still have a few.
    max_modes = max(n / TINY_POINTS, min(TINY_POINTS, n - 1))
    h = min(sample.space.diameter / 2, FIRST_MULTIPLE * math.sqrt(sample.spread()))
    lowest = max(SHARE_OF_GRID_SPACING * grid_spacing, MIN_SEARCHED_BANDWIDTH)
    bandwidths = [h]
    while len(bandwidths) < MAX_TRIALS and bandwidths[-1] / RATIO >= lowest:
        bandwidths.append(bandwidths[-1] / RATIO)
    so_far: list[Trial] = []
    for trial in _trials_at(subsample, bandwidths, max_modes):
        if so_far and trial.modes > max_modes:  # the first stays, since its h is the last resort
            break
        so_far.append(trial)
        if _noise_has_taken_over(so_far):
            break
    return so_far


def _trials_at(sample: Sample, bandwidths: list[float], max_modes: float) -> Iterator[Trial]:
    """Yield the trials as they are asked for."""
    for turn in blocks(len(bandwidths), 1 if has_treecode(sample.space) else min(TRIALS_AT_ONCE, thread_count())):
        before, after = _share_done(turn.start), _share_done(turn.stop)
        with progress.following("choosing h", before, after - before), serial_blas():
            results = map_in_threads(partial(Trial, sample, max_modes=max_modes), bandwidths[turn])
        yield from results


def _noise_has_taken_over(trials: list[Trial]) -> bool:
    """Tell whether the number of noisy trials exceeds the minimum length of a plateau."""
    suspects = [trial for trial in trials if _is_noisy(trial.modes, 1)]  # the highest mode is always significant
    if len(suspects) <= MIN_PLATEAU_LENGTH:
        return False
    return sum(_is_noisy(trial.modes, trial.significant_modes) for trial in suspects) > MIN_PLATEAU_LENGTH


def _is_noisy(modes: int, significant_modes: int) -> bool:
    return modes > 2 * significant_modes + NOISE_MODES


def choose(trials: list[Trial], space: Space) -> float:
    """Return a bandwidth on the best plateau."""
    plateaus = _plateaus(trials, lambda trial: trial.modes)
    if best := _best_plateau(plateaus, trials, space):
        return _a_third_of_the_way_up(best)
    if longest := _longest_plateau_of_significant_modes(trials):
        return min(longest, key=lambda trial: trial.insignificant_share).h
    first = plateaus[0]
    if first[0].modes == 1 and len(plateaus) > 1:
        return _a_third_of_the_way_up(first)
    warn(f"no number of clusters is stable; the 'stable' search ended at its bound, h = {first[0].h:.3g}")
    return first[0].h


def _best_plateau(plateaus: list[Plateau], trials: list[Trial], space: Space) -> Plateau | None:
    """Return the plateau of the most modes, and then the longest, that meets a rule. Those after it need no tests."""
    rules = _is_all_significant, _is_mostly_significant, *([] if space.is_low_dimensional else [_is_plausible])
    several_modes = [plateau for plateau in plateaus if plateau[0].modes > 1]
    for _, equals in groupby(sorted(several_modes, key=_rank, reverse=True), _rank):
        for rule, plateau in product(rules, equals):  # of equal plateaus, the earlier rule decides
            if rule(plateau, trials):
                return plateau
    return None


def _longest_plateau_of_significant_modes(trials: list[Trial]) -> Plateau | None:
    """Return the longest run with one number of significant modes, whatever other modes come and go."""
    plateaus = [
        plateau
        for plateau in _plateaus(trials, lambda trial: trial.significant_modes)
        if len(plateau) >= MIN_PLATEAU_LENGTH and plateau[0].significant_modes > 1
    ]
    return max(plateaus, key=len, default=None)


def _plateaus(trials: list[Trial], count: Callable[[Trial], int]) -> list[Plateau]:
    return [list(plateau) for _, plateau in groupby(trials, count)]


def _rank(plateau: Plateau) -> tuple[int, int]:
    return plateau[0].modes, len(plateau)


# In each of the three rules, the conditions that need no test of the modes come first.


def _is_all_significant(plateau: Plateau, trials: list[Trial]) -> bool:
    modes = plateau[0].modes
    is_stable = len(plateau) >= MIN_PLATEAU_LENGTH or _significant_count_lasts(modes, trials)
    return is_stable and any(trial.significant_modes == modes for trial in plateau)


def _significant_count_lasts(count: int, trials: list[Trial]) -> bool:
    """Tell whether `count` modes are significant over a whole plateau."""
    runs = [trials[start : start + MIN_PLATEAU_LENGTH] for start in range(len(trials) - MIN_PLATEAU_LENGTH + 1)]
    possible_runs = [run for run in runs if all(trial.modes >= count for trial in run)]
    return any(all(trial.significant_modes == count for trial in run) for run in possible_runs)


def _is_mostly_significant(plateau: Plateau, _: list[Trial]) -> bool:
    is_stable = len(plateau) >= MIN_PLATEAU_LENGTH and not plateau[-1].has_tiny_cluster
    return is_stable and any(trial.significant_modes >= MOSTLY * trial.modes for trial in plateau)


def _is_plausible(plateau: Plateau, trials: list[Trial]) -> bool:
    """At high q the test has little power, but noise shows first as tiny clusters."""
    likeliest_first = [*plateau, *trials]
    return not plateau[-1].has_tiny_cluster and any(trial.suggests_two_modes for trial in likeliest_first)


def _a_third_of_the_way_up(plateau: Plateau) -> float:
    """Return an h on a logarithmic scale. A lower h has less bias, but the lowest is about to split a mode."""
    return float(plateau[-1].h ** (2 / 3) * plateau[0].h ** (1 / 3))
