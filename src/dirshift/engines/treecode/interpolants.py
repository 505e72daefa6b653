"""Local expansions: where many queries fall in one cell, a Chebyshev interpolant of the sums replaces the traversal."""

from functools import cached_property
from typing import Any

import numpy as np

from ..._base.checks import Array
from ..._base.compiling import compiled
from ...kernels.compiled import CompiledProfile
from ...neighbours.kd_tree import padded_to_xyz
from ...sphere import norm
from ..base import Shifted, Sums, Wrapper
from ..exact.pairs import move_to_direction, normalise, shift_xyz, totals_xyz, update
from ..exact.totals import FIRST, R_OFFSET, SLOPE, VALUE, Settings, as_sums, settings_for
from ..step_loop import Paths, iterate, scratch, spliced
from ..xyz import XYZ, point_in_row
from .cells import Interpolants, Resolution, fit_interpolants, interpolant_of, locate
from .chebyshev import ROW_SIZE, interpolate
from .engine import BASIN_TOLERANCE, TOLERANCE, Treecode
from .traversal import sum_at
from .tree import Tree

# An interpolant costs 100 sums, so a single evaluation gains only in cells with more queries than that.
FOR_SUMS = Resolution(cell_width=2.0, min_queries=150, tolerance=4e-6, tree_tolerance=TOLERANCE)
# A point takes many steps, so a few points make an interpolant worthwhile.
FOR_PRECISE_STEPS = FOR_SUMS._replace(min_queries=2)
FOR_BASINS = Resolution(cell_width=3.3, min_queries=6, tolerance=4e-4, tree_tolerance=BASIN_TOLERANCE)
# Minimum number of queries for interpolating sums. Fewer seldom fill a cell.
MIN_QUERIES = 20 * FOR_SUMS.min_queries
SECONDS_PER_STEP = 2e-7
# Coarse interpolants would bend the paths of flat data, such as counts on a grid. Data is flat if, at FLAT_SHARE of
# FLATNESS_QUERIES of its points, the kernel sum exceeds that of FLAT_POINTS points and the step is below FLAT_STEP h.
FLATNESS_QUERIES = 200
FLAT_SHARE = 0.25
FLAT_POINTS = 4
FLAT_STEP = 0.025


class ChebyshevInterpolants(Wrapper):
    """Interpolates the sums of L and of L X, and leaves to `inner` the queries at which that is not accurate.

    The kernel must be interpolable. The second sum gives gradients and steps only if -L' = L.
    """

    inner: Treecode

    def seconds_per_step(self) -> float:
        return SECONDS_PER_STEP if self.kernel.is_exponential else self.inner.seconds_per_step()

    def sums(self, Y: Array, order: int = 1, precise: bool = False, skip_self: bool = False) -> Sums:
        max_order = 1 if self.kernel.is_exponential else 0
        if precise or skip_self or order > max_order or len(Y) <= MIN_QUERIES:
            return self.inner.sums(Y, order, precise, skip_self)
        Y = padded_to_xyz(Y)
        interpolants = self._fit(Y, FOR_SUMS)

        def loop(Y: Array, totals: Array) -> None:
            _interpolate_all(interpolants, scratch(ROW_SIZE), Y, totals)

        totals = totals_xyz(loop, Y, order, seconds_each=0.0)
        remaining = np.flatnonzero(totals[:, VALUE] == 0)
        totals[remaining] = self.inner.totals(Y[remaining], order, TOLERANCE)
        return as_sums(self, totals, len(XYZ))

    def shift(self, Y: Array, steps: int = 1, precise: bool = False, max_extrapolation: float = 0.0) -> Shifted:
        if not self.kernel.is_exponential:
            return self.inner.shift(Y, steps, precise, max_extrapolation)
        if precise or self._is_flat:
            interpolants, settings = self._for_precise_steps, settings_for(self, TOLERANCE)
        else:
            interpolants, settings = self._for_basins, settings_for(self, BASIN_TOLERANCE)

        def loop(totals: Array, paths: Paths) -> None:
            last_lookup = scratch(2, np.int64)
            last_lookup[0] = -1
            _shift_all(*self.inner.traversal(settings), totals, interpolants, last_lookup, scratch(ROW_SIZE), paths)

        return shift_xyz(loop, Y, steps, SECONDS_PER_STEP, max_extrapolation)

    # The data alone chooses the cells for steps, so that a path does not depend on which other paths are followed.

    @cached_property
    def _for_precise_steps(self) -> Interpolants:
        return self._fit(self.inner.xyz, FOR_PRECISE_STEPS)

    @cached_property
    def _for_basins(self) -> Interpolants:
        return self._fit(self.inner.xyz, FOR_BASINS)

    @cached_property
    def _is_flat(self) -> bool:
        trial = self.points[:: len(self.points) // FLATNESS_QUERIES + 1]
        sums = self.inner.sums(trial)
        lengths = norm(self.space.tangent_projection(trial, sums.first)) / sums.slope
        is_crowded = sums.value > FLAT_POINTS / len(self.points)  # an isolated point does not move either
        return bool((is_crowded & (lengths < FLAT_STEP * self.h)).mean() > FLAT_SHARE)

    def _fit(self, Y: Array, resolution: Resolution) -> Interpolants:
        def true_sums(nodes: Array) -> Array:
            totals = self.inner.totals(nodes, 1, resolution.tree_tolerance)
            value = totals[:, [VALUE]]
            first = totals[:, FIRST : FIRST + 3]
            return np.hstack([value, first + value * nodes]) * np.exp(-self.kernel.decay * totals[:, [R_OFFSET]])

        return fit_interpolants(true_sums, Y, self.h, self.space.q, resolution)


@compiled
def _interpolate_all(interpolants: Interpolants, row: Array, Y: Array, totals: Array) -> None:
    """Fill the totals at each row of Y that has an accurate interpolant, and leave the others as they are."""
    for j in range(len(Y)):
        y = point_in_row(Y, j)
        cell, u, v = locate(y, interpolants.divisions)
        index = interpolant_of(interpolants.cells, cell)
        if index >= 0:
            value, sum_x, sum_y, sum_z = interpolate(interpolants.coefficients[index], u, v, row)
            if value > interpolants.trusted_above[index]:
                totals[j, VALUE] = value
                totals[j, SLOPE] = value
                totals[j, FIRST] = sum_x - value * y[0]
                totals[j, FIRST + 1] = sum_y - value * y[1]
                totals[j, FIRST + 2] = sum_z - value * y[2]


@compiled
def _shift_all(
    profile: CompiledProfile,
    settings: Settings,
    tree: Tree,
    stack: Array,
    totals: Array,
    interpolants: Interpolants,
    last_lookup: Array,
    row: Array,
    paths: Paths,
) -> None:
    iterate(XYZ, _step, normalise, (profile, settings, tree, stack, totals, interpolants, last_lookup, row), paths)


@spliced
def _step(data: Any, y: Array, moved: Array) -> float:
    """`last_lookup` holds the last cell and the index of its interpolant, since a path seldom leaves its cell."""
    profile, settings, tree, stack, totals, interpolants, last_lookup, row = data
    point = y[0], y[1], y[2]
    cell, u, v = locate(point, interpolants.divisions)
    if cell != last_lookup[0]:
        last_lookup[0] = cell
        last_lookup[1] = interpolant_of(interpolants.cells, cell)
    index = last_lookup[1]
    if index >= 0:
        value, sum_x, sum_y, sum_z = interpolate(interpolants.coefficients[index], u, v, row)
        if value > interpolants.trusted_above[index]:
            return move_to_direction((sum_x, sum_y, sum_z), value, y, moved)
    sum_at(profile, settings, tree, point, stack, totals)
    return update(y, totals, moved)
