"""The exact engine for spheres of many dimensions. Its blocks of queries do not depend on the threads."""

from functools import cached_property

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled
from ..._base.threads import serial_blas
from ...kernels.compiled import CompiledProfile, profile_at
from ...kernels.kernel import TAIL
from ..base import Engine, Sums
from .totals import (
    FAR,
    FIRST,
    R_OFFSET,
    SLOPE,
    VALUE,
    Settings,
    as_sums,
    second_moments,
    settings_for,
    totals_in_blocks,
)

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
        profile, settings = self.kernel.compiled, settings_for(self)
        if skip_self:
            settings = settings._replace(skip_within=2 * PRODUCT_ROUNDING * d**0.5)  # |X - y|^2 = 2 (1 - X.y)

        def loop(Y: Array, totals: Array) -> None:
            pairs = Y @ self._transposed
            curvatures = np.empty_like(pairs if order == 2 else pairs[:0])
            _apply_kernel(profile, settings, self.weights, pairs, curvatures, totals)
            if order >= 1:
                totals[:, FIRST : FIRST + d] = pairs @ self.points - totals[:, SLOPE, None] * Y
            for j, second in enumerate(second_moments(totals, d)):
                second[:] = self._second_moment(Y[j], curvatures[j])

        with serial_blas():
            return as_sums(self, totals_in_blocks(loop, Y, order, self._block_size(order)), d)


@compiled
def _apply_kernel(
    profile: CompiledProfile, settings: Settings, weights: Array, pairs: Array, curvatures: Array, totals: Array
) -> None:
    """Overwrite the inner products in `pairs` with -w L', and fill `curvatures` with w L'' if it has rows."""
    inverse_h2, decay, table, _, skip_within = settings
    n = len(weights)
    for j in range(len(pairs)):
        if skip_within >= 0:
            for i in range(n):
                pairs[j, i] = -FAR if 1.0 - pairs[j, i] <= skip_within / 2 else pairs[j, i]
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
