"""The bandwidth at which the clusters are real and hold still."""

import math
import warnings
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from .. import DirshiftWarning, parallel
from ..checks import warn
from ..clustering import cluster
from ..density import Estimate
from ..sample import Sample
from ..significance import judge
from .cross_validation import rounding_step
from .rule import spread

SUBSAMPLE, SUBSAMPLE_HIGH_Q = 5000, 2000
RATIO, LEVEL, LENIENT_LEVEL = 1.1, 0.05, 0.3
# A number of clusters counts as stable if it holds on this many rungs.
SHORTEST_RUN = 3


class Rung(NamedTuple):
    h: float
    modes: int
    real: int  # modes that pass the significance test
    strays: float  # the share of the data in the others
    hinted: bool  # whether a second mode passes a lenient test
    bulky: bool  # whether every cluster holds a fair part of the data


def ladder(sample: Sample) -> Iterator[Rung]:
    """Lower h until the data falls apart, or noise makes most of the modes."""
    step = rounding_step(sample)
    part = sample.thinned(SUBSAMPLE if sample.q <= 2 else SUBSAMPLE_HIGH_Q)
    if not step:  # copies of a record are no further evidence
        part = part._replace(squares=part.weights**2)
    h, noisy = min(1.0, 1.5 * math.sqrt(spread(sample))), 0
    for count in range(200):
        parallel.report("choosing h", count / (count + 15))
        with parallel.Tracker("choosing h", count / (count + 15), 0):
            estimate = Estimate(part, h, climbing=True)
            clusters = cluster(estimate)
            modes = len(clusters.centres)
            if count and modes > max(len(part.points) / 8, min(8, len(part.points) - 1)):
                return
            p_values = judge(estimate, clusters).p_values
        real, hinted = p_values <= LEVEL, bool((p_values <= LENIENT_LEVEL).sum() > 1)
        bulky = clusters.shares[-1] > max(0.15 / modes, 8 / len(part.points))
        yield Rung(h, modes, int(real.sum()), float(clusters.shares[~real].sum()), hinted, bulky)
        h, noisy = h / RATIO, noisy + (modes > 2 * real.sum() + 8)
        if noisy > SHORTEST_RUN or h < max(0.8 * step, 1e-8):
            return


def choose(rungs: list[Rung], q: int) -> float:
    """Take the most clusters that are all real and stable, a third of the way up their range of h."""
    by_modes = [list(run) for _, run in groupby(rungs, lambda rung: rung.modes)]
    by_real = [list(run) for _, run in groupby(rungs, lambda rung: rung.real)]
    lasting = [run for run in by_real if len(run) >= SHORTEST_RUN and run[0].real > 1]
    clean = {run[0].real for run in lasting}
    stable = [
        run
        for run in by_modes
        if (run[0].modes in clean or len(run) >= SHORTEST_RUN) and any(1 < rung.real == rung.modes for rung in run)
    ]
    # Among many clusters, one or two close pairs should not rule the count out.
    stable += [
        run
        for run in by_modes
        if len(run) >= SHORTEST_RUN and run[-1].bulky and 1 < max(rung.real for rung in run) >= 0.85 * run[0].modes
    ]
    if q > 2 and any(rung.hinted for rung in rungs):
        # The test has little power here, but noise shows first as stray points, not as bulky clusters.
        stable += [run for run in by_modes if run[0].modes > 1 and run[-1].bulky]
    if stable:
        run = max(stable, key=lambda run: (run[0].modes, len(run)))
    elif lasting:  # real clusters, but always among strays
        longest: list[Rung] = max(lasting, key=len)
        return min(longest, key=lambda rung: rung.strays).h
    else:
        run = by_modes[0]
        if run[0].modes > 1 or len(by_modes) == 1:
            warn(f"no number of clusters is stable; the 'stable' search ended at its bound, h = {run[0].h:.3g}")
            return run[0].h
    return float(run[-1].h ** (2 / 3) * run[0].h ** (1 / 3))


def stable(sample: Sample) -> float:
    with warnings.catch_warnings(action="ignore", category=DirshiftWarning):  # flat tops on the way do not matter
        rungs = list(ladder(sample))
    return choose(rungs, sample.q)
