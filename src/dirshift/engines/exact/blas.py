"""The exact engine for spheres of many dimensions. Its blocks of queries do not depend on the threads."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled
from ..._base.threads import for_blocks, serial_blas
from ...kernels.compiled import CompiledProfile, profile_at
from ...kernels.kernel import TAIL
from ..base import FAR, SKIP_NONE, Engine, Sums

# From inner products, r errs by about 4e-16 / h^2. From this h on, that is at most 1e-10.
MIN_BLAS_BANDWIDTH = 2e-3
# The inner product of two equal rows differs from 1 by up to this, times the root of the number of columns.
PRODUCT_ROUNDING = 1e-15
# While decay / h^2 is below this, not even a kernel at the antipode underflows.
NO_UNDERFLOW = 200
# Points whose share of the largest L'' is below this add nothing to the second moments.
NEGLIGIBLE_CURVATURE = 1e-18
# Number of pairs in a block: it fits in the cache if it can still have d rows, and never exceeds 32 MB.
CACHED_PAIRS = 2**16
MAX_PAIRS = 2**22
# With more columns than this, each second moment is a matrix product of its own, so blocks can be short.
MANY_COLUMNS = 30
# Measured costs, which only serve to warn of long jobs and to space the checks on paths.
SECONDS_PER_PAIR = 1.2e-9
SECONDS_PER_COORDINATE = 1e-10

# The columns of a query's totals.
VALUE, SLOPE, R_OFFSET = range(3)


class Settings(NamedTuple):
    """What `_apply_kernel` needs to know."""

    inverse_h2: float
    decay: float
    skip_within: float  # half the squared distance up to which points are left out


class BlasEngine(Engine):
    """Two matrix products a block, with the kernel applied in between."""

    @cached_property
    def _transposed(self) -> Array:
        return np.ascontiguousarray(self.points.T)

    def _second_moment(self, y: Array, curvatures: Array) -> Array:
        near = curvatures > NEGLIGIBLE_CURVATURE * curvatures.max()
        offsets = self.points[near]
        offsets -= y
        offsets *= np.sqrt(curvatures[near])[:, None]
        return offsets.T @ offsets

    def _block_size(self, order: int) -> int:
        n, d = self.points.shape
        size = min(max(CACHED_PAIRS // n, d), MAX_PAIRS // n)
        return max(1, size // d if order == 2 and d > MANY_COLUMNS else size)

    def seconds_per_step(self) -> float:
        return len(self.points) * (SECONDS_PER_PAIR + SECONDS_PER_COORDINATE * self.space.q)

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        d = self.space.columns
        totals = np.empty((len(Y), 3))
        first = np.zeros((len(Y), d))
        second = np.empty((len(Y) if order == 2 else 0, d, d))
        skip_within = PRODUCT_ROUNDING * d**0.5 if skip_self else SKIP_NONE
        settings = Settings(self.h**-2, float(self.kernel.decay), skip_within)
        profile = self.kernel.compiled

        def work(block: slice) -> None:
            pairs = Y[block] @ self._transposed
            curvatures = np.empty_like(pairs if order == 2 else pairs[:0])
            _apply_kernel(profile, self.kernel.table, settings, self.weights, pairs, curvatures, totals[block])
            if order >= 1:
                first[block] = pairs @ self.points - totals[block, SLOPE, None] * Y[block]
            for j, row in enumerate(curvatures, block.start):
                second[j] = self._second_moment(Y[j], row)

        with serial_blas():
            for_blocks(work, len(Y), self._block_size(order))
        return Sums(-self.kernel.decay * totals[:, R_OFFSET], totals[:, VALUE], totals[:, SLOPE], first, second)


@compiled
def _apply_kernel(
    profile: CompiledProfile,
    table: Array,
    settings: Settings,
    weights: Array,
    pairs: Array,
    curvatures: Array,
    totals: Array,
) -> None:
    """Overwrite the inner products in `pairs` with -w L', and fill `curvatures` with w L'' if it has rows."""
    inverse_h2, decay, skip_within = settings
    n = len(weights)
    for j in range(len(pairs)):
        if skip_within >= 0:
            for i in range(n):
                pairs[j, i] = -FAR if 1.0 - pairs[j, i] <= skip_within else pairs[j, i]
        # In the kernel's tail, lowering every r by the same amount only scales the sums, and prevents underflow.
        r_offset = 0.0
        if decay * inverse_h2 > NO_UNDERFLOW:
            highest = -1.0
            for i in range(n):
                highest = max(highest, pairs[j, i])
            r_offset = max((1.0 - highest) * inverse_h2 - TAIL, 0.0)
        if len(curvatures):
            for i in range(n):
                r = (1.0 - pairs[j, i]) * inverse_h2 - r_offset
                curvatures[j, i] = weights[i] * profile_at(profile, r, table)[2]
        total_value = 0.0
        total_slope = 0.0
        for i in range(n):
            r = (1.0 - pairs[j, i]) * inverse_h2 - r_offset
            value, derivative, _ = profile_at(profile, r, table)
            pairs[j, i] = -weights[i] * derivative
            total_value += weights[i] * value
            total_slope -= weights[i] * derivative
        totals[j, VALUE] = total_value
        totals[j, SLOPE] = total_slope
        totals[j, R_OFFSET] = r_offset
