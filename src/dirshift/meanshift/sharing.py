"""Sharing paths. Most points lie deep inside a basin, so only some of them need to climb.

A random few climb first. A point whose nearest climbers are all close, and all reached one mode, takes their limit.
Of the other points, more climb, until none is left in doubt. So the climbers gather at the borders and in the tails.
"""

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.threads import blocks
from ..engines import Engine
from ..neighbours import EuclideanSearch, local_order
from .balls import Balls
from .climb import TYPICAL_STEPS, Limits, climb

FIRST_CLIMBERS = 2000
# So many climbers must agree. A point across a border from all of them is about as rare as 2^-VOTERS.
VOTERS = 12
# The farthest of them must lie within so many standard deviations of the kernel, and this share of its reach.
# They then pull on the point more than a clump could that had no climber of its own.
FARTHEST_VOTER = 2.5
SHARE_OF_REACH = 0.7
# A point heavier than this multiple of its voters' mean weight could hold a mode of its own.
HEAVIEST = 4
# For the progress bar and the warning of a long job: all later rounds take about so many times the climbers of this
# one, and one in so many points lies at a border.
LIKELY_GROWTH = 4
POINTS_PER_LATE_CLIMBER = 50
POINTS_PER_BLOCK = 100_000
# Sharing pays if a path costs more than this.
SECONDS_PER_VOTE = 5e-6


def shares_paths(engine: Engine, count: int) -> bool:
    """Tell whether the paths from so many of the engine's own points will be shared."""
    if engine.is_exact or count <= 2 * FIRST_CLIMBERS:
        return False
    return TYPICAL_STEPS * engine.seconds_per_step() > SECONDS_PER_VOTE


def likely_climbers(engine: Engine, count: int) -> int:
    """Estimate how many of so many points will follow a path of their own."""
    return (
        min(count, LIKELY_GROWTH * FIRST_CLIMBERS + count // POINTS_PER_LATE_CLIMBER)
        if shares_paths(engine, count)
        else count
    )


def climb_from_data(engine: Engine, points: Array, weights: Array) -> Limits:
    """Return the limits of some of the engine's own points, which have these weights."""
    if not shares_paths(engine, len(points)):
        return climb(engine, points)
    order = local_order(points)  # neighbours are found fastest for points that follow each other in space
    # An exponential race draws the points in proportion to their weights.
    turns = (np.random.default_rng(0).standard_exponential(len(points)) / weights)[order]
    climbers = _Climbers(engine, points[order], weights[order])
    climbers.settle(np.arange(len(points)), turns)
    # The later climbers may have found a small basin among the points that were settled first.
    climbers.settle(climbers.vote(np.flatnonzero(~climbers.has_climbed)), turns)
    ball_of_point = np.empty(len(points), int)
    ball_of_point[order] = climbers.ball_of_point
    return Limits(ball_of_point, climbers.balls)


class _Climbers:
    """The points that have climbed so far, and the limit that each point has reached or taken."""

    def __init__(self, engine: Engine, points: Array, weights: Array) -> None:
        self.engine = engine
        self.points = points
        self.weights = weights
        self.ball_of_point = np.full(len(points), -1)
        self.has_climbed = np.zeros(len(points), bool)
        self.balls = Balls.none(engine.space)
        self.share_done = 0.0
        kernel = engine.kernel
        self.farthest = engine.h * min(FARTHEST_VOTER * kernel.width(engine.space), SHARE_OF_REACH * kernel.reach)

    def settle(self, in_doubt: Array, turns: Array) -> None:
        """Let these points climb in turn, doubling the climbers each round, until a vote has settled the rest."""
        while len(in_doubt):
            count = min(max(FIRST_CLIMBERS, int(self.has_climbed.sum())), len(in_doubt))
            chosen = in_doubt[np.sort(np.argpartition(turns[in_doubt], count - 1)[:count])]
            # A climber costs as much as many votes, so the bar follows the climbers that may yet be needed.
            done = self.has_climbed.sum()
            needed = done + min(len(in_doubt), LIKELY_GROWTH * count)
            start, self.share_done = self.share_done, max(self.share_done, (done + count) / needed)
            with progress.part(start, self.share_done - start):
                self.ball_of_point[chosen], self.balls = climb(self.engine, self.points[chosen], self.balls)
            self.has_climbed[chosen] = True
            in_doubt = self.vote(in_doubt[~self.has_climbed[in_doubt]])

    def vote(self, asked: Array) -> Array:
        """Give these points the limit of their nearest climber. Return those for which that is in doubt."""
        climbers = np.flatnonzero(self.has_climbed)
        search = EuclideanSearch(self.points[climbers], self.engine.space, queries=len(self.points))
        limits = self.ball_of_point[climbers].astype(np.int32)
        weights = self.weights[climbers]
        is_sure = np.empty(len(asked), bool)
        for block in blocks(len(asked), POINTS_PER_BLOCK):
            voters, distances = search.around(self.points[asked[block]], VOTERS)
            votes = np.take(limits, voters.T)
            self.ball_of_point[asked[block]] = votes[0]
            is_sure[block] = (votes == votes[0]).all(axis=0) & (distances[:, -1] <= self.farthest)
            own_weights = self.weights[asked[block]]
            if own_weights.max() > HEAVIEST * weights.min():
                is_sure[block] &= own_weights <= HEAVIEST * weights[voters].mean(axis=1)
        return asked[~is_sure]
