"""What the compiled loops of kernel sums are given, and the totals that they fill in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.threads import for_blocks
from ..base import Engine, Sums

# The entries of a query's totals.
R_OFFSET = 0  # subtracted from every r, to prevent underflow
PAIRS = 1  # the number of terms that were added
VALUE = 2  # from here on, the entries are those of `Sums`
SLOPE = 3
FIRST = 4  # from order 1 on, the first moments; at order 2, the matrix of second moments follows them row by row
SIZE_TO_ORDER_1 = FIRST + 3  # on the circle and the sphere, whose loops always add up three first moments

# Leave-one-out sums skip the points within this squared distance of the query.
COINCIDENT = 1e-29
# Stands for that distance when no point is to be left out.
SKIP_NONE = -1.0
# An r at which every kernel is zero.
FAR = 1e280


class Settings(NamedTuple):
    """What the compiled loops need to know besides the profile."""

    inverse_h2: float
    decay: float  # the rate at which the kernel's tail decays
    table: Array  # the values of a tabulated profile
    tolerance: float  # the relative error that one node of the treecode may add
    skip_within: float  # the squared distance up to which points are left out


def settings_for(engine: Engine, tolerance: float = 0.0, skip_self: bool = False) -> Settings:
    skip_within = COINCIDENT if skip_self else SKIP_NONE
    return Settings(engine.h**-2, float(engine.kernel.decay), engine.kernel.table, tolerance, skip_within)


def totals_in_blocks(loop: Callable[[Array, Array], None], Y: Array, order: int, queries_per_block: int) -> Array:
    """Return the totals at each row of Y. `loop(Y, totals)` fills in those of one block."""
    d = Y.shape[1]
    moments = (0, d, d + d * d)[order]
    totals = np.zeros((len(Y), FIRST + moments))
    for_blocks(lambda block: loop(Y[block], totals[block]), len(Y), queries_per_block)
    return totals


def second_moments(totals: Array, d: int) -> Array:
    """Return a view of the second moments at queries of d columns. It has no rows below order 2."""
    return totals[:, FIRST + d :].reshape(-1, d, d)


def as_sums(engine: Engine, totals: Array, query_columns: int) -> Sums:
    """Return the totals as `Sums`. The queries may have been padded with a column that the space lacks."""
    d = engine.space.columns
    return Sums(
        log_scale=-engine.kernel.decay * totals[:, R_OFFSET],
        value=totals[:, VALUE],
        slope=totals[:, SLOPE],
        first=totals[:, FIRST : FIRST + d],
        second=second_moments(totals, query_columns)[:, :d, :d],
    )
