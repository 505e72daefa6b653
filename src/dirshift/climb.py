"""Following mean shift paths to their limits.

Points take plain steps until they enter a trap. A few scouts run ahead to find the modes and set the traps,
but never decide a label. So a path's end does not depend on which other points climb with it.
"""

import numpy as np

from . import parallel
from .checks import Array, warn
from .engines import Engine
from .modes import polish
from .traps import Traps, representatives

# After this many steps, or once steps are this short (in bandwidths), a path goes on by damped Newton leaps.
MOST_STEPS, STALLED = 3000, 1e-6
# Starts climb in batches of this many coordinates, which bounds the memory.
BATCH = 1_500_000
LONG_JOB_SECONDS = 60


def announce(engine: Engine, starts: int, steps: int = 20) -> None:
    """Warn at the start of a long job."""
    seconds = engine.seconds_per_step() * starts * steps / parallel.thread_count()
    if seconds > LONG_JOB_SECONDS:
        amount = f"{seconds / 3600:.1f} hours" if seconds > 7200 else f"{seconds / 60:.0f} min"
        warn(
            f"climbing from {starts:,} points will take roughly {amount}. The fast path needs the von Mises "
            "kernel, q <= 2 and engine 'auto'; otherwise fit a subsample"
        )


def climb(engine: Engine, starts: Array, traps: Traps | None = None) -> tuple[Array, Traps]:
    """Return the trap that each start ends in (-1: no data in reach), and `traps` with the new ones added."""
    announce(engine, len(starts))
    traps = Traps.none(engine.q) if traps is None else traps
    ends, size = np.full(len(starts), -1), BATCH // (engine.q + 1) + 1
    for first in range(0, len(starts), size):
        batch = starts[first : first + size]
        with parallel.Tracker("climbing", first / len(starts), len(batch) / len(starts)) as tracker:
            traps = _climb_batch(engine, batch, traps, ends[first : first + size], tracker)
    return ends, traps


def _climb_batch(engine: Engine, Y: Array, traps: Traps, ends: Array, tracker: parallel.Tracker) -> Traps:
    active, stalled_rows, stalled_points = np.arange(len(Y)), [], []
    # Where steps are cheap, the bookkeeping between them is not.
    fewest = 5 if engine.seconds_per_step() < 5e-7 else 1
    taken, next_scouting = 0, 2.0
    while len(active):
        steps = max(fewest, taken // 4)
        Y, lengths = engine.shift(Y, steps)
        taken += steps
        found = traps.find(Y)
        free = (found < 0) & ~np.isnan(lengths)
        if taken >= next_scouting and free.any():
            next_scouting = 2.5 * taken
            new = _scout(engine, Y[free], lengths[free], traps)
            if len(new.radii):
                caught = new.find(Y[free])
                found[free] = np.where(caught < 0, -1, caught + len(traps.radii))
                traps, free = traps.join(new), free & (found < 0)
        ends[active] = found
        stalled = free & ((lengths < STALLED * engine.h) | (taken >= MOST_STEPS))
        stalled_rows.append(active[stalled])
        stalled_points.append(Y[stalled])
        active, Y = active[free & ~stalled], np.compress(free & ~stalled, Y, axis=0)
        tracker.advance(1 - len(active) / len(ends))
    rows, Y = np.concatenate(stalled_rows), np.concatenate(stalled_points)
    for part in _blocks(engine, len(rows)):
        points, new = polish(engine, Y[part], traps, patient=True)
        traps = traps.join(new)
        ends[rows[part]] = traps.find(points)
    return traps


def _blocks(engine: Engine, count: int) -> list[slice]:
    """Split points so that their Hessians take a few tens of megabytes."""
    size = 2_000_000 // (engine.q + 1) ** 2 + 1
    return [slice(start, start + size) for start in range(0, count, size)]


def _scout(engine: Engine, Y: Array, lengths: Array, traps: Traps) -> Traps:
    """Send one point ahead from each place where paths have gathered or slowed. Return the new traps."""
    stride = len(Y) // 50_000 + 1
    order = np.argsort(lengths[::stride]) * stride
    # Many coordinates give a crowd many cell borders to straddle, so cells are cut in a few of them only.
    d = Y.shape[1]
    view = Y[order] if d <= 8 else Y[order] @ np.random.default_rng(0).standard_normal((d, 4))
    firsts, counts = representatives(view, engine.h)
    chosen = order[firsts]
    scouts = Y[chosen[(counts >= 12) | (lengths[chosen] < 0.03 * engine.h)]]
    new = Traps.none(engine.q)
    if not len(scouts):
        return new
    # Plain steps are far cheaper than Hessians at high q.
    scouts = engine.shift(scouts, 5 + min(engine.q, 15))[0]
    scouts = scouts[Traps(scouts, np.full(len(scouts), 0.05 * engine.h), np.zeros(len(scouts), bool)).firsts()]
    for part in _blocks(engine, len(scouts)):
        new = new.join(polish(engine, scouts[part], traps.join(new), patient=False)[1])
    return new
