"""Blurring mean shift, in which each step replaces the data by the moved points (the paper's appendix)."""

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import warn
from ..engines import Engine, Sums, make_engine
from ..kde.estimate import Estimate
from ..neighbours import group_by_cell
from ..sphere import TINY, squared_norm
from .balls import Balls
from .climb import Limits, climb, warn_if_slow
from .clusters import Clusters, from_limits
from .newton import local_scatter

TYPICAL_STEPS = 10

# Blurring has settled once most of the weight lies in clumps that have collapsed.
SETTLED_SHARE = 0.9
COLLAPSED_SCATTER = 0.1  # as a share of the kernel's own scatter
# The points in a cell of this width, in bandwidths, then share one path. A wider cell could straddle a basin
# boundary, and the labels would depend on how the grid lies.
CLUMP_WIDTH = 1e-4

# The published rule (Carreira-Perpinan 2006) bins the steps' lengths, and stops when their entropy stops changing.
BINS_PER_POINT = 0.9
ENTROPY_TOLERANCE = 1e-8
PUBLISHED_TOLERANCE = 1e-7
PUBLISHED_CLUMP_RADIUS = 0.1  # in radians
# Below this h, the radius and the tolerance shrink with h.
PUBLISHED_SCALE = 0.1


def _step(estimate: Estimate, points: Array, weights: Array) -> tuple[Array, Engine, Sums]:
    """Move each point by one mean shift step on the density of them all. Also return that density's sums."""
    engine = make_engine(estimate.space, points, weights, estimate.kernel, estimate.h, estimate.engine_name)
    sums = engine.sums(points)
    means = sums.total_gradient(points) / sums.slope[:, None]
    return estimate.space.project(means + TINY * points), engine, sums


def _warn_of_cut_off(max_iter: int) -> None:
    warn(f"blurring was cut off at max_iter = {max_iter} steps")


def blur_until_settled(estimate: Estimate, max_iter: int) -> tuple[Array, int]:
    """Blur the sample until most of it has collapsed. Return the points and the number of steps."""
    space = estimate.space
    points, weights = estimate.sample.points, estimate.sample.weights
    # No scatter exceeds that of uniform data, which on the unit sphere is 1.
    kernel_scatter = min(space.q * (estimate.h * estimate.kernel.width(space)) ** 2 / 2, space.diameter**2 / 4)
    warn_if_slow(estimate.engine, len(points), TYPICAL_STEPS)
    with progress.stage("blurring") as advance:
        for steps in range(1, max_iter + 1):
            moved, engine, sums = _step(estimate, points, weights)
            settled_share = weights[local_scatter(engine, points, sums) < COLLAPSED_SCATTER * kernel_scatter].sum()
            points = moved
            advance(settled_share)
            if settled_share >= SETTLED_SHARE:
                return points, steps
    _warn_of_cut_off(max_iter)
    return points, max_iter


def blur_by_published_rule(
    estimate: Estimate, points: Array, weights: Array, tolerance: float, max_iter: int
) -> tuple[Array, int]:
    """Blur until the published rule stops, with the paper's epsilon as `tolerance`. Also return the number of steps."""
    bins = max(1, int(round(BINS_PER_POINT * estimate.sample.effective_size, 6)))
    entropy = 0.0
    warn_if_slow(estimate.engine, len(points), TYPICAL_STEPS)
    for steps in range(1, max_iter + 1):
        moved, _, _ = _step(estimate, points, weights)
        lengths = squared_norm(moved - points) / 2  # the paper's 1 - y_new.y_old
        points = moved
        previous_entropy = entropy
        entropy = _histogram_entropy(lengths, weights, bins)
        if weights @ lengths <= tolerance or abs(entropy - previous_entropy) <= ENTROPY_TOLERANCE:
            return points, steps
    _warn_of_cut_off(max_iter)
    return points, max_iter


def _histogram_entropy(values: Array, weights: Array, bins: int) -> float:
    positions = (values - values.min()) / (np.ptp(values) or 1) * bins
    shares = np.bincount(np.minimum(positions, bins - 1).astype(int), weights)
    shares = shares[shares > 0]
    return -float(shares @ np.log(shares))


def settled_clusters(estimate: Estimate, max_iter: int) -> tuple[Clusters, int]:
    """Blur until settled, then send each clump up the unblurred density. Also return the number of steps.

    Stray clumps, which blurring leaves behind as false modes, thereby join the mode whose basin they lie in.
    """
    points, steps = blur_until_settled(estimate, max_iter)
    first_points, clump_of_point = group_by_cell(points, CLUMP_WIDTH * estimate.h)
    ball_of_clump, balls = climb(estimate.engine, points[first_points])
    return from_limits(estimate, Limits(ball_of_clump[clump_of_point], balls), estimate.sample.weights), steps


def published_clusters(estimate: Estimate, max_iter: int) -> tuple[Clusters, int]:
    """Blur until the published rule stops, and take the clumps for modes. Also return the number of steps."""
    sample = estimate.sample
    scale = min(1.0, estimate.h / PUBLISHED_SCALE)
    tolerance = PUBLISHED_TOLERANCE * scale**2
    points, steps = blur_by_published_rule(estimate, sample.points, sample.weights, tolerance, max_iter)
    radius = PUBLISHED_CLUMP_RADIUS * scale
    balls = Balls.none(estimate.space)
    ball_of_point = np.full(len(points), -1)
    while len(free := np.flatnonzero(ball_of_point < 0)):
        centres = points[free[group_by_cell(points[free], radius).representatives]]
        balls = balls.join(Balls.around(centres, radius).without_duplicates())
        ball_of_point[free] = balls.holding(points[free])
    return from_limits(estimate, Limits(ball_of_point, balls), sample.weights), steps


# The rules for when to stop, by the names that `BlurringMeanShift` gives them.
STOPS = {"settled": settled_clusters, "paper": published_clusters}
