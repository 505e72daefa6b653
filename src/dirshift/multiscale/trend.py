"""A background that is even in direction, but not along the lines of a product.

A line has no uniform law. The stars behind a cluster fill their field evenly, yet their proper motions have a peak.
So ground is also sought in the density less its *trend*: the level that covers most of the field at a row's values
on the lines. In a basin, the background at a row with the values v is then

    log b(v) = (its level at the basin's peak) + trend(v) - trend(v at the peak).

All levels here are log densities.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..neighbours import EuclideanSearch, local_order
from ..sphere import norm
from .background import BASIN_CONTRAST
from .graph_peaks import Graph
from .ground import LOG_TWO, Candidates
from .observations import Observations
from .watershed import Watershed, watershed

# The trend is worked out at so many observations, each from so many that have like values on the lines.
MOST_NODES = 20_000
NEIGHBOURS = 64
# So many of the sparsest are left out, since one stray can stand for more area than all the rest.
STRAYS = 2
# In direction, a cluster is at most this share as wide as its basin. Rows that only share a value, as a default depth,
# stand out from the others on the lines alone, and make no background of them.
WIDEST_CLUSTER = 0.6


class Ground(NamedTuple):
    """The background under each cluster."""

    levels: Array  # in each basin, at its peak
    reach: Array  # of each observation; see `Watershed`
    rise: Array | None = None  # of the level at each observation, over that at its basin's peak


class Trend(NamedTuple):
    """The trend at each observation, with the graph of the density."""

    observations: Observations
    graph: Graph
    levels: Array

    def under_clusters(self, ground: Ground, shed: Watershed, seeds: Array, peaks: Array, peak_levels: Array) -> Ground:
        """Return the ground with a slope in each basin where that is flat, and well above the even ground."""
        rise = self.levels - self.levels[peaks][shed.basins]
        sloping_levels = self._flat_levels(self.graph.heights - rise, shed.basins, peak_levels)
        has_slope = sloping_levels > ground.levels + LOG_TWO
        if not has_slope.any():
            return ground
        reach = self._reach(seeds)
        is_member = reach - rise >= sloping_levels[shed.basins] + LOG_TWO
        for basin, own in enumerate(members_of(shed.basins)):
            members = own[is_member[own]]
            if has_slope[basin]:
                has_slope[basin] = len(members) and self._width(members) <= WIDEST_CLUSTER * self._width(own)
        return Ground(
            levels=np.where(has_slope, sloping_levels, ground.levels),
            reach=np.where(has_slope[shed.basins], reach, ground.reach),
            rise=np.where(has_slope[shed.basins], rise, 0.0),
        )

    def _width(self, rows: Array) -> float:
        """Return the median distance of some observations from their mean, in the directions alone."""
        space = self.graph.space
        directions = space.aligned(self.graph.points[rows], np.ones(len(rows)))[:, space.direction_columns]
        return float(np.median(norm(directions - directions.mean(axis=0))))

    def _flat_levels(self, heights: Array, basins: Array, peak_levels: Array) -> Array:
        weights = self.observations.relative_weights
        # With the trend gone, a tail can only fall away in the directions.
        q = sum(factor.q for factor in self.graph.space.factors if factor.is_bounded)
        levels = []
        for own, peak in zip(members_of(basins), peak_levels, strict=True):
            candidates = Candidates.of(q, weights[own], heights[own], peak)
            levels.append(candidates.highest(candidates.is_flat(peak - BASIN_CONTRAST)))
        return np.array(levels)

    def _reach(self, seeds: Array) -> Array:
        """A member's path must stay above the trend, or noise on the slope would pass for members."""
        search = self.observations.search

        def log_density(Y: Array) -> Array:
            return self.graph.log_density(Y) - self.levels[search.around(Y, 1).indices[:, 0]]

        above_trend = self.graph._replace(heights=self.graph.heights - self.levels, log_density=log_density)
        return watershed(above_trend, search, seeds).reach + self.levels


def find_trend(observations: Observations, graph: Graph) -> Trend | None:
    """Return the trend, or None unless the space has both directions and lines."""
    space = observations.space
    is_on_line = ~space.direction_columns
    if np.all(is_on_line) or not np.any(is_on_line) or len(graph.heights) < NEIGHBOURS:
        return None
    values = observations.points[:, is_on_line]
    nodes = np.flatnonzero(observations.ranks < MOST_NODES)
    nodes = nodes[local_order(values[nodes])]
    search = EuclideanSearch(values[nodes], queries=len(values))
    alike = search.around(search.points, NEIGHBOURS).indices
    at_nodes = _medians_by_area(np.sort(graph.heights[nodes][alike], axis=1)[:, STRAYS:])
    return Trend(observations, graph, at_nodes[search.around(values, 1).indices[:, 0]])


def _medians_by_area(ascending: Array) -> Array:
    """Return the median of each row of levels. An observation stands for an area that falls with its density."""
    areas = np.cumsum(np.exp(ascending[:, :1] - ascending), axis=1)
    return ascending[np.arange(len(ascending)), np.argmax(areas >= areas[:, -1:] / 2, axis=1)]
