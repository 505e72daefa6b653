"""The loop over pairs on the circle and the sphere: the terms of some data points X, at one query y."""

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import inlined, subroutine
from ...kernels.compiled import CompiledProfile, profile_at
from ...kernels.kernel import TAIL
from ..xyz import POINT_WEIGHT, Point, point_in_column, squared_distance
from .totals import FAR, FIRST, PAIRS, R_OFFSET, SIZE_TO_ORDER_1, SKIP_NONE, SLOPE, VALUE, Settings

# A sum below this has lost terms to underflow.
UNDERFLOW = 1e-200
# More than the squared distance between any two unit vectors.
BEYOND_ALL = 5.0


@inlined
def _add_terms(
    profile: CompiledProfile,
    settings: Settings,
    points: Array,
    start: int,
    stop: int,
    y: Point,
    totals: Array,
    skip_within: float,
    to_order_2: bool,
) -> None:
    """Add up w L(r), -w L'(r) and -w L'(r) (X - y), where r = (1 - y.X) / h^2 = |X - y|^2 / 2h^2."""
    r_offset = totals[R_OFFSET]
    r_per_square = settings.inverse_h2 / 2
    total_value = total_slope = 0.0
    x_moment = y_moment = z_moment = 0.0
    xx = xy = xz = yy = yz = zz = 0.0
    # Unsigned indices spare the test for negative ones, which would block vectorisation.
    for i in range(np.uint64(start), np.uint64(stop)):
        dx = points[0, i] - y[0]
        dy = points[1, i] - y[1]
        dz = points[2, i] - y[2]
        square = dx * dx + dy * dy + dz * dz
        r = FAR if skip_within >= 0 and square <= skip_within else square * r_per_square - r_offset
        value, derivative, second_derivative = profile_at(profile, r, settings.table)
        weight = points[POINT_WEIGHT, i]
        slope = -weight * derivative
        total_value += weight * value
        total_slope += slope
        x_moment += slope * dx
        y_moment += slope * dy
        z_moment += slope * dz
        if to_order_2:
            curvature = weight * second_derivative
            xx += curvature * dx * dx
            xy += curvature * dx * dy
            xz += curvature * dx * dz
            yy += curvature * dy * dy
            yz += curvature * dy * dz
            zz += curvature * dz * dz
    totals[VALUE] += total_value
    totals[SLOPE] += total_slope
    totals[FIRST] += x_moment
    totals[FIRST + 1] += y_moment
    totals[FIRST + 2] += z_moment
    totals[PAIRS] += stop - start
    if to_order_2:
        for entry, moment in enumerate((xx, xy, xz, xy, yy, yz, xz, yz, zz)):
            totals[SIZE_TO_ORDER_1 + entry] += moment


@subroutine
def add_points(
    profile: CompiledProfile, settings: Settings, points: Array, start: int, stop: int, y: Point, totals: Array
) -> None:
    """Add the terms of `points[:, start:stop]` to the totals at y.

    Each call below is inlined with constant arguments, so it compiles without the tests and sums it does not need.
    """
    if len(totals) > SIZE_TO_ORDER_1:
        _add_terms(profile, settings, points, start, stop, y, totals, SKIP_NONE, True)
    elif settings.skip_within < 0:
        _add_terms(profile, settings, points, start, stop, y, totals, SKIP_NONE, False)
    else:
        _add_terms(profile, settings, points, start, stop, y, totals, settings.skip_within, False)


@inlined
def clear(totals: Array) -> None:
    for entry in range(len(totals)):
        totals[entry] = 0.0


@inlined
def has_underflowed(settings: Settings, totals: Array) -> bool:
    """Tell whether all data lies in the kernel's tail, where lowering every r by one amount only scales the sums."""
    return bool(totals[VALUE] <= UNDERFLOW and settings.decay > 0)


@inlined
def restart_from_nearest(settings: Settings, nearest_square: float, totals: Array) -> None:
    """Clear the totals, with an offset that brings the nearest point to the start of the kernel's tail."""
    clear(totals)
    totals[R_OFFSET] = max(nearest_square * settings.inverse_h2 / 2 - TAIL, 0.0)


@inlined
def smallest_square(settings: Settings, points: Array, start: int, stop: int, y: Point, best: float) -> float:
    """Return the squared distance to the nearest of these points that is not left out, or `best` if that is less."""
    for i in range(start, stop):
        square = squared_distance(point_in_column(points, i), y)
        if settings.skip_within < square < best:
            best = square
    return best
