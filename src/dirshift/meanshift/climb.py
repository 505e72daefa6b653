"""Following mean shift paths to their limits (the paper's Theorem 11).

Every point takes mean shift steps until it enters the attracting ball of a verified mode. Now and then, Newton's
method looks for new modes from the locations where paths have gathered. That search only adds balls and never moves a
path. Other paths can therefore end a path sooner, but not send it elsewhere.

Paths are merged in two cases: where they coincide, as the Epanechnikov kernel's do, and where the caller allows it
within a distance. Then few paths remain, and a search would not pay off. The end of each is verified once it stops.
"""

from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import Option, warn
from .._base.threads import blocks, serial_blas, thread_count
from ..engines import Engine
from ..neighbours import first_within, group_by_cell
from ..topology import follow
from .balls import Balls
from .modes import DISCOVER, FOLLOW, ascend, newton_ascent

# These bound memory.
BATCH_COORDINATES = 1_500_000  # of the starts that are iterated together
HESSIAN_ENTRIES = 2_000_000  # of the Hessians that are computed together

# The number of steps between two checks on the paths, as a share of the steps taken so far.
STEPS_BETWEEN_CHECKS = 0.25
# Steps that cost less than a check are taken several at a time.
CHEAP_STEP_SECONDS = 5e-7
MIN_CHEAP_STEPS = 5
# A path that is too long or too slow continues by short Newton steps.
MAX_STEPS = 3000
STALLED_STEP = 1e-6  # in bandwidths
# A single path switches to them at this step length, from which one or two suffice.
NEARLY_ARRIVED = 1e-4
# The distance, in bandwidths, within which two paths differ by rounding alone.
SAME_PATH = 1e-9

# Modes are sought at geometrically growing numbers of steps.
FIRST_SEARCH = 2
SEARCH_SPACING = 2.5
# A search starts from each cell, one bandwidth wide, in which paths have gathered or one has slowed.
GATHERED_PATHS = 12
SLOW_STEP = 0.03  # in bandwidths
MAX_SURVEYED_PATHS = 50_000
# With more columns than this, a clump would straddle too many cells, so the grid lies in a random projection.
MAX_GRID_COLUMNS = 8
PROJECTED_COLUMNS = 4
# Steps are far cheaper than Hessians at high q. So a search first takes some, and one more for each dimension.
MIN_APPROACH_STEPS = 5
MAX_EXTRA_APPROACH_STEPS = 15
# The distance, in bandwidths, within which two searches are then merged.
SAME_SEARCH = 0.05

TYPICAL_STEPS = 20
LONG_JOB_SECONDS = 60


class Limits(NamedTuple):
    """Where some paths end."""

    ball_of_start: Array  # -1 if no data is within the kernel's support, or the path was abandoned
    balls: Balls


def warn_if_slow(engine: Engine, starts: int, steps: int = TYPICAL_STEPS) -> None:
    """Warn at the start of a long job."""
    seconds = engine.seconds_per_step() * starts * steps / thread_count()
    if seconds > LONG_JOB_SECONDS:
        minutes = seconds / 60
        duration = f"{minutes / 60:.1f} hours" if minutes > 120 else f"{minutes:.0f} min"
        warn(
            f"climbing from {starts:,} points will take roughly {duration}. In few dimensions, ",
            Option("engine", "auto"),
            " has a fast path; otherwise fit a subsample",
        )


def climb(
    engine: Engine, starts: Array, known: Balls | None = None, meeting: float = 0.0, max_modes: float = np.inf
) -> Limits:
    """Return the limit of the path from each start. New balls are numbered after the `known` ones.

    Paths that come within `meeting` bandwidths of each other are merged. That finds the same modes unless they are
    about that close, but may give a start at a basin boundary to the wrong one.

    The ends are verified in blocks, which are small at high q. Once they hold more than `max_modes`, the rest are
    abandoned.
    """
    balls = Balls.none(engine.space) if known is None else known
    ball_of_start = np.full(len(starts), -1)
    for batch in blocks(len(starts), BATCH_COORDINATES // engine.space.columns + 1):
        stage = progress.stage("climbing", batch.start / len(starts), len(starts[batch]) / len(starts))
        # After each small product, BLAS's own threads would spin on the cores that ours need.
        with stage as advance, nullcontext() if engine.space.is_low_dimensional else serial_blas():
            ball_of_start[batch], balls = _climb_batch(engine, starts[batch], balls, meeting, max_modes, advance)
    return Limits(ball_of_start, balls)


def limit_of_one_path(engine: Engine, start: Array) -> Array:
    """Return the verified limit of one start, which has data within the kernel's support. No ball is grown."""
    Y = start[None]
    for _ in range(MAX_STEPS // TYPICAL_STEPS):
        Y, lengths = engine.shift(Y, TYPICAL_STEPS, precise=True)  # single precision is not worth its set-up here
        if lengths.item() < NEARLY_ARRIVED * engine.h:
            break
    return newton_ascent(engine, Y, Balls.none(engine.space), FOLLOW)[1].centres[0]


def _climb_batch(
    engine: Engine, Y: Array, balls: Balls, meeting: float, max_modes: float, advance: Callable[[float], None]
) -> Limits:
    ball_of_start = np.full(len(Y), -1)
    active = np.arange(len(Y))
    leaders = np.arange(len(Y))
    stalled_starts = []
    stalled_points = []
    min_steps = MIN_CHEAP_STEPS if engine.seconds_per_step() < CHEAP_STEP_SECONDS else 1
    # Epanechnikov's slope is constant, so paths with the same data within the support land on one point.
    paths_can_meet = meeting > 0 or not engine.kernel.is_differentiable
    taken = 0
    next_search = np.inf if paths_can_meet else FIRST_SEARCH

    while len(active):
        steps = max(min_steps, int(STEPS_BETWEEN_CHECKS * taken))
        Y, lengths = engine.shift(Y, steps)
        taken += steps
        reached = balls.holding(Y)
        is_free = (reached < 0) & ~np.isnan(lengths)

        if taken >= next_search and is_free.any():
            next_search = SEARCH_SPACING * taken
            balls = _search_for_modes(engine, Y[is_free], lengths[is_free], balls)
            reached[is_free] = balls.holding(Y[is_free])
            is_free &= reached < 0

        ball_of_start[active] = reached
        if paths_can_meet and is_free.any():
            going = np.flatnonzero(is_free)
            met = going[_first_met(Y[going], meeting, engine.h)]
            leaders[active[going]] = active[met]
            is_free[going] = met == going

        has_stalled = is_free & ((lengths < STALLED_STEP * engine.h) | (taken >= MAX_STEPS))
        stalled_starts.append(active[has_stalled])
        stalled_points.append(Y[has_stalled])
        goes_on = is_free & ~has_stalled
        active = active[goes_on]
        Y = np.compress(goes_on, Y, axis=0)
        advance(1 - len(active) / len(ball_of_start))

    ball_of_stalled, balls = _finish_by_newton(engine, np.concatenate(stalled_points), balls, max_modes)
    ball_of_start[np.concatenate(stalled_starts)] = ball_of_stalled
    return Limits(ball_of_start[follow(leaders)], balls)


def _first_met(Y: Array, meeting: float, h: float) -> Array:
    """Return for each path the earlier one that it joins, or itself. None joins a path that is joining another."""
    if not meeting:
        first, cell_of_path = group_by_cell(Y, SAME_PATH * h)  # paths that coincide need no comparing of pairs
        return first[cell_of_path]
    first = first_within(Y, meeting * h)
    return np.where(first[first] == first, first, np.arange(len(Y)))


def _hessian_blocks(engine: Engine, count: int) -> list[slice]:
    return blocks(count, HESSIAN_ENTRIES // engine.space.columns**2 + 1)


def _finish_by_newton(engine: Engine, Y: Array, balls: Balls, max_modes: float) -> Limits:
    """Return the limits of paths on which mean shift has all but stopped."""
    reached = np.full(len(Y), -1)
    for block in _hessian_blocks(engine, len(Y)):
        ends, balls = ascend(engine, Y[block], balls, FOLLOW)
        reached[block] = balls.holding(ends)
        if _min_mode_count(engine, balls.take(np.unique(reached[reached >= 0]))) > max_modes:
            break
    return Limits(reached, balls)


def _min_mode_count(engine: Engine, balls: Balls) -> float:
    """Return a lower bound on the number of modes. Each image may have a ball, and a degenerate maximum many."""
    return int(np.count_nonzero(~balls.is_degenerate)) / engine.space.image_count


def _search_for_modes(engine: Engine, Y: Array, lengths: Array, balls: Balls) -> Balls:
    """Return the balls, followed by those of new modes near the paths at Y, whose last steps had these `lengths`."""
    starts = _search_starts(Y, lengths, engine.h)
    if not len(starts):
        return balls
    steps = MIN_APPROACH_STEPS + min(engine.space.q, MAX_EXTRA_APPROACH_STEPS)
    starts, _ = engine.shift(starts, steps)
    starts = Balls.around(starts, SAME_SEARCH * engine.h).without_duplicates().centres
    for block in _hessian_blocks(engine, len(starts)):
        _, balls = ascend(engine, starts[block], balls, DISCOVER)
    return balls


def _search_starts(Y: Array, lengths: Array, h: float) -> Array:
    """Return the slowest point of each cell in which paths have gathered or slowed."""
    spacing = len(Y) // MAX_SURVEYED_PATHS + 1
    slowest_first = np.argsort(lengths[::spacing]) * spacing
    coordinates = Y[slowest_first]
    if Y.shape[1] > MAX_GRID_COLUMNS:
        coordinates = coordinates @ np.random.default_rng(0).standard_normal((Y.shape[1], PROJECTED_COLUMNS))
    first_of_cell, cell_of_path = group_by_cell(coordinates, h)
    paths_in_cell = np.bincount(cell_of_path)
    slowest = slowest_first[first_of_cell]
    return Y[slowest[(paths_in_cell >= GATHERED_PATHS) | (lengths[slowest] < SLOW_STEP * h)]]
