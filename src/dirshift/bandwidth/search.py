"""The search for the h at which a criterion is least."""

import math
from collections.abc import Callable

import numpy as np

from .._base.checks import Array
from .._base.errors import warn

# At this h the kernel is nearly flat over the whole sphere.
WIDEST = 2.0
# The coarse search is over a grid in log h.
GRID_STEP = 0.4
MIN_GRID_POINTS = 4
TOLERANCE = 1e-4  # of the fine search, in log h
AT_BOUND = 1e-3  # a log h this near to a bound counts as on it
# A search over several bandwidths. Its steps and gradients are in log h.
STARTING_SHARES = (1 / 8, 1 / 32, 1 / 128)
DIFFERENCE_STEP = 1e-6
GRADIENT_TOLERANCE = 1e-4
# A criterion that is negative at all, in double precision, has an arsinh of its log size above minus this.
NEGATIVE_OFFSET = 20


def ordered_difference(log_a: float, log_b: float) -> float:
    """Return a number that orders negative values of a - b as they are ordered, and puts them below all others.

    Squared-error criteria have the form a - b, are negative near their minimum, and overflow at high q.
    """
    if log_a >= log_b:
        return log_a - log_b
    log_size = log_b + math.log(-math.expm1(log_a - log_b))
    return -NEGATIVE_OFFSET - math.asinh(log_size)


def minimise(
    criterion: Callable[[float], float], low: float, high: float, name: str, widest_minimum: bool = False
) -> float:
    """Return the best h of a geometric grid, refined by Brent's method. Warn if it is an end of the range.

    `widest_minimum` takes the local minimum at the largest h, rather than the global one.
    """
    from scipy.optimize import minimize_scalar

    count = max(MIN_GRID_POINTS, int(math.log(high / low) / GRID_STEP) + 2)
    grid = np.linspace(math.log(high), math.log(low), count)
    values: list[float] = []
    for log_h in grid:
        values.append(criterion(math.exp(log_h)))
        if widest_minimum and values[-1] > min(values):
            break
    best = int(np.nanargmin(values))
    bounds = grid[min(best + 1, count - 1)], grid[max(best - 1, 0)]
    log_h = minimize_scalar(lambda x: criterion(math.exp(x)), bounds=bounds, options={"xatol": TOLERANCE}).x
    for side, bound in (("upper", high), ("lower", low)):
        if abs(log_h - math.log(bound)) < AT_BOUND:
            warn(f"the search for the {name!r} bandwidth ended at its {side} bound, h = {bound:.3g}")
            return bound
    return math.exp(log_h)


def minimise_jointly(criterion: Callable[[Array], float], low: Array, high: Array, name: str) -> Array:
    """Return the bandwidths of several factors, by a quasi-Newton descent. Warn of any at an end of its range.

    It starts from the best of some shares of the upper bounds.
    """
    from scipy.optimize import minimize

    def of_logs(log_h: Array) -> float:
        return criterion(np.exp(log_h))

    log_low, log_high = np.log(low), np.log(high)
    start = min((np.maximum(log_high + math.log(share), log_low) for share in STARTING_SHARES), key=of_logs)
    bounds = np.column_stack([log_low, log_high])
    options = {"eps": DIFFERENCE_STEP, "gtol": GRADIENT_TOLERANCE, "ftol": 0}
    log_h = minimize(of_logs, start, method="L-BFGS-B", bounds=bounds, options=options).x
    for side, bound in (("upper", log_high), ("lower", log_low)):
        for factor in np.flatnonzero(np.abs(log_h - bound) < AT_BOUND):
            warn(f"the search for the {name!r} bandwidth of factor {factor + 1} ended at its {side} bound")
    return np.exp(log_h)
