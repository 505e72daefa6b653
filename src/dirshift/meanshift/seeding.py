"""Shared paths: seeding and label propagation. Most points lie deep inside a basin, and need no path of their own.

The paths of a few random seeds are followed first. A point whose nearest seeds are all close, and all reached one
mode, takes their limit. More of the other points become seeds, until none is left in doubt. The seeds therefore
concentrate at the basin boundaries and in the tails.
"""

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.threads import blocks
from ..engines import Engine
from ..neighbours import EuclideanSearch, local_order
from .balls import Balls
from .climb import TYPICAL_STEPS, Limits, climb

FIRST_SEEDS = 2000
# Number of nearest seeds that must agree. A point lies across a boundary from all with probability about 2^-VOTERS.
VOTERS = 12
# Maximum distance to the farthest of them: in standard deviations of the kernel, and as a share of its support radius.
# Within that distance, their data outweighs any small group near the point that happens to hold no seed.
MAX_VOTER_DISTANCE = 2.5
SHARE_OF_SUPPORT = 0.7
# A point heavier than this multiple of its voters' mean weight could hold a mode of its own.
MAX_RELATIVE_WEIGHT = 4
# For the progress bar and the warning of a long job: the typical ratio of the seeds of all later rounds to those of
# the current one, and the number of data points for each that lies at a boundary.
LIKELY_GROWTH = 4
POINTS_PER_BOUNDARY_SEED = 50
POINTS_PER_BLOCK = 100_000
# Label propagation pays off if a path costs more than this.
SECONDS_PER_VOTE = 5e-6


def propagates_labels(engine: Engine, count: int) -> bool:
    """Tell whether only seeds among `count` of the engine's own points will follow their paths."""
    if engine.is_exact or count <= 2 * FIRST_SEEDS:
        return False
    return TYPICAL_STEPS * engine.seconds_per_step() > SECONDS_PER_VOTE


def likely_seeds(engine: Engine, count: int) -> int:
    """Estimate how many of `count` points will follow a path of their own."""
    if not propagates_labels(engine, count):
        return count
    return min(count, LIKELY_GROWTH * FIRST_SEEDS + count // POINTS_PER_BOUNDARY_SEED)


def climb_from_data(engine: Engine, points: Array, weights: Array) -> Limits:
    """Return the limits of some of the engine's own points, which have these weights."""
    if not propagates_labels(engine, len(points)):
        return climb(engine, points)
    order = local_order(points)  # neighbours are found fastest for points that follow each other in space
    # An exponential race draws the points in proportion to their weights.
    turns = (np.random.default_rng(0).standard_exponential(len(points)) / weights)[order]
    seeds = _Seeds(engine, points[order], weights[order])
    seeds.settle(np.arange(len(points)), turns)
    # The later seeds may have found a small basin among the points that were settled first.
    seeds.settle(seeds.vote(np.flatnonzero(~seeds.is_seed)), turns)
    ball_of_point = np.empty(len(points), int)
    ball_of_point[order] = seeds.ball_of_point
    return Limits(ball_of_point, seeds.balls)


class _Seeds:
    """The seeds so far, and the limit that each point has reached or taken."""

    def __init__(self, engine: Engine, points: Array, weights: Array) -> None:
        self.engine = engine
        self.points = points
        self.weights = weights
        self.ball_of_point = np.full(len(points), -1)
        self.is_seed = np.zeros(len(points), bool)
        self.balls = Balls.none(engine.space)
        self.share_done = 0.0
        kernel = engine.kernel
        deviation = kernel.width(engine.space)
        self.max_distance = engine.h * min(MAX_VOTER_DISTANCE * deviation, SHARE_OF_SUPPORT * kernel.support_radius)

    def settle(self, in_doubt: Array, turns: Array) -> None:
        """Make these points seeds in turn, doubling the seeds each round, until a vote has settled the rest."""
        while len(in_doubt):
            count = min(max(FIRST_SEEDS, int(self.is_seed.sum())), len(in_doubt))
            chosen = in_doubt[np.sort(np.argpartition(turns[in_doubt], count - 1)[:count])]
            # Paths take nearly all of the time, so progress is measured by the expected number of seeds.
            done = self.is_seed.sum()
            needed = done + min(len(in_doubt), LIKELY_GROWTH * count)
            start, self.share_done = self.share_done, max(self.share_done, (done + count) / needed)
            with progress.part(start, self.share_done - start):
                self.ball_of_point[chosen], self.balls = climb(self.engine, self.points[chosen], self.balls)
            self.is_seed[chosen] = True
            in_doubt = self.vote(in_doubt[~self.is_seed[in_doubt]])

    def vote(self, asked: Array) -> Array:
        """Give these points the limit of their nearest seed. Return those for which that is in doubt."""
        seeds = np.flatnonzero(self.is_seed)
        search = EuclideanSearch(self.points[seeds], self.engine.space, queries=len(self.points))
        limits = self.ball_of_point[seeds].astype(np.int32)
        weights = self.weights[seeds]
        is_sure = np.empty(len(asked), bool)
        for block in blocks(len(asked), POINTS_PER_BLOCK):
            voters, distances = search.around(self.points[asked[block]], VOTERS)
            votes = np.take(limits, voters.T)
            self.ball_of_point[asked[block]] = votes[0]
            is_sure[block] = (votes == votes[0]).all(axis=0) & (distances[:, -1] <= self.max_distance)
            own_weights = self.weights[asked[block]]
            if own_weights.max() > MAX_RELATIVE_WEIGHT * weights.min():
                is_sure[block] &= own_weights <= MAX_RELATIVE_WEIGHT * weights[voters].mean(axis=1)
        return asked[~is_sure]
