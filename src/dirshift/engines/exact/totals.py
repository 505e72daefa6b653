"""What the compiled loops on the circle and the sphere are given, and the totals that they fill in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.threads import block_size, for_blocks
from ..base import COINCIDENT, SKIP_NONE, Engine, Sums

# The rows of an array of points are x, y, z and this one, each contiguous so that loops over them are vectorised.
POINT_WEIGHT = 3

# The entries of a query's totals. The first four are those of `Sums`, with three entries for the first moments.
VALUE = 0
SLOPE = 1
FIRST = 2
R_OFFSET = 5  # subtracted from every r, to prevent underflow
PAIRS = 6  # the number of terms that were added
SECOND = 7  # xx, xy, xz, yy, yz, zz; present at order 2 only
SIZE_TO_ORDER_1 = 7
SIZE_TO_ORDER_2 = 13
# Where each entry of the symmetric matrix of second moments stands in the totals.
SECOND_MOMENTS = SECOND + np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])

# Measured costs, which size the blocks and space the checks on paths. No result depends on the clock.
SECONDS_PER_PAIR = 1e-9
SECONDS_PER_QUERY = 1e-7


class Settings(NamedTuple):
    """What the compiled loops need to know besides the profile."""

    inverse_h2: float
    decay: float  # the kernel's
    table: Array  # the kernel's
    tolerance: float  # the relative error that one node of the treecode may add
    skip_within: float  # the squared distance up to which points are left out


def settings_for(engine: Engine, tolerance: float = 0.0, skip_self: bool = False) -> Settings:
    skip_within = COINCIDENT if skip_self else SKIP_NONE
    return Settings(engine.h**-2, float(engine.kernel.decay), engine.kernel.table, tolerance, skip_within)


def totals_in_blocks(loop: Callable[[Array, Array], None], Y: Array, order: int, pairs_per_query: float) -> Array:
    """Return the totals at points with three columns. `loop` fills in those of one block."""
    totals = np.zeros((len(Y), SIZE_TO_ORDER_2 if order == 2 else SIZE_TO_ORDER_1))
    size = block_size(len(Y), pairs_per_query * SECONDS_PER_PAIR + SECONDS_PER_QUERY)
    for_blocks(lambda block: loop(Y[block], totals[block]), len(Y), size)
    return totals


def as_sums(engine: Engine, totals: Array) -> Sums:
    d = engine.space.columns
    return Sums(
        log_scale=-engine.kernel.decay * totals[:, R_OFFSET],
        value=totals[:, VALUE],
        slope=totals[:, SLOPE],
        first=totals[:, FIRST : FIRST + d],
        second=totals[:, SECOND_MOMENTS[:d, :d]] if totals.shape[1] == SIZE_TO_ORDER_2 else np.empty((0, d, d)),
    )
