"""Where to cut a world map open."""

import numpy as np

from .. import sphere
from .._base.checks import Array
from .projection import wrapped_degrees
from .style import thinned

STEP_DEGREES = 10
# Rows this close to the seam, in degrees of longitude, are squeezed against the map's edge.
EDGE_DEGREES = 15
# The cost of a cluster at the edge, where that of one cut in half is 0.5; and of turning the map by a step.
EDGE_COST = 0.02
TURNING_COST = 1e-4
MAX_SURVEYED_ROWS = 20_000


def central_longitude(X: Array, labels: Array, usual: float) -> float:
    """Return the centre whose opposite meridian cuts the least off the clusters, and otherwise the `usual` one."""
    members = np.flatnonzero(labels >= 0)
    surveyed = members[thinned(len(members), MAX_SURVEYED_ROWS)]
    labels = labels[surveyed]
    lons = sphere.to_lonlat(X[surveyed])[0]
    sums = [np.bincount(labels, X[surveyed, column]) for column in (1, 0)]
    middles = np.degrees(np.arctan2(*sums))[labels]
    shares = 1 / np.bincount(labels)[labels]

    steps = np.arange(-180 // STEP_DEGREES, 180 // STEP_DEGREES)
    costs = TURNING_COST * np.abs(steps)
    for number, step in enumerate(steps):
        positions, middle_positions = wrapped_degrees(np.array([lons, middles]) - usual - step * STEP_DEGREES)
        is_cut_off = np.abs(positions - middle_positions) > 180
        is_at_edge = np.abs(positions) > 180 - EDGE_DEGREES
        costs[number] += shares @ (is_cut_off + EDGE_COST * is_at_edge)
    return float(wrapped_degrees(usual + steps[costs.argmin()] * STEP_DEGREES))
