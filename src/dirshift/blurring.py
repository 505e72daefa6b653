"""Blurring mean shift, in which each step replaces the data by the moved points."""

from collections.abc import Iterator

import numpy as np

from . import parallel, sphere
from .checks import Array, warn
from .climb import announce, climb
from .clustering import Clusters, assemble
from .density import Estimate
from .engines import make_engine
from .traps import Traps, grid_cells

# Blurring has settled once this share of the weight lies in clumps whose variance is under COLLAPSED times
# the kernel's.
SETTLED_SHARE, COLLAPSED = 0.9, 0.1


def steps(estimate: Estimate, points: Array, weights: Array) -> Iterator[tuple[Array, Array]]:
    """Yield the points after each step, and half the mean squared distance to their neighbours before it."""
    kernel, axial = estimate.engine.kernel, estimate.sample.axial
    announce(estimate.engine, len(points), 10)
    while True:
        data = (np.vstack([points, -points]), np.tile(weights / 2, 2)) if axial else (points, weights)
        sums = make_engine(data[0], data[1], kernel, estimate.h, estimate.engine_name).sums(points)
        scatter = -sphere.dot(points, sums.first) / sums.slope
        points = sphere.unit(sums.pull(points) / sums.slope[:, None] + 1e-100 * points)
        yield points, scatter


def until_entropy_rests(
    estimate: Estimate, points: Array, weights: Array, tolerance: float, max_iter: int
) -> tuple[Array, int]:
    """Blur until the published rule stops. Return the points and the number of steps."""
    bins, entropy = max(1, int(0.9 * estimate.sample.size + 1e-6)), 0.0
    for count, (moved, _) in enumerate(steps(estimate, points, weights), 1):  # noqa: B007
        gaps, points = sphere.dot(moved - points, moved - points) / 2, moved
        if weights @ gaps <= tolerance or _out_of_steps(count, max_iter):
            break
        shares = np.bincount(
            np.minimum((gaps - gaps.min()) / (np.ptp(gaps) or 1) * bins, bins - 1).astype(int), weights
        )
        before, entropy = entropy, -float(shares[shares > 0] @ np.log(shares[shares > 0]))
        if abs(entropy - before) <= 1e-8:
            break
    return points, count


def _out_of_steps(count: int, max_iter: int) -> bool:
    if count >= max_iter:
        warn(f"blurring was cut off at max_iter = {max_iter} steps")
    return count >= max_iter


def cluster_settled(estimate: Estimate, max_iter: int) -> tuple[Clusters, int]:
    """Blur until most of the data has collapsed, then send each clump up the unblurred density.

    Stray clumps, which blurring leaves behind as false modes, thereby join the mode whose basin they lie in.
    """
    points, weights = estimate.sample.points, estimate.sample.weights
    h, q = estimate.h, estimate.q
    kernel_scatter = min(q * (h * estimate.engine.kernel.width(q)) ** 2 / 2, 1.0)
    with parallel.Tracker("blurring") as tracker:
        for count, (points, scatter) in enumerate(steps(estimate, points, weights), 1):  # noqa: B007, B020
            settled = weights[scatter < COLLAPSED * kernel_scatter].sum()
            tracker.advance(settled)
            if settled >= SETTLED_SHARE or _out_of_steps(count, max_iter):
                break
    _, firsts, clumps = np.unique(grid_cells(points, 0.01 * h), return_index=True, return_inverse=True)
    ends, traps = climb(estimate.engine, points[firsts])
    return assemble(estimate, ends[clumps], traps, weights), count


def cluster_published(estimate: Estimate, max_iter: int) -> tuple[Clusters, int]:
    """Blur until the published rule stops, and take the clumps for modes. Tolerances shrink with h."""
    scale = min(1.0, estimate.h / 0.1)
    points, weights = estimate.sample.points, estimate.sample.weights
    points, count = until_entropy_rests(estimate, points, weights, 1e-7 * scale**2, max_iter)
    traps, ends = Traps.none(estimate.q), np.full(len(points), -1)
    while len(free := np.flatnonzero(ends < 0)):
        firsts = free[np.unique(grid_cells(points[free], 0.1 * scale), return_index=True)[1]]
        new = Traps(points[firsts], np.full(len(firsts), 0.1 * scale), np.zeros(len(firsts), bool))
        traps = traps.join(new.take(new.firsts()))
        ends[free] = traps.find(points[free])
    return assemble(estimate, ends, traps, weights), count
