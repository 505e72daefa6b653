"""Where to cut a world map open."""

import math

import numpy as np

from .. import sphere
from .._base.checks import Array
from .projection import wrapped_degrees
from .style import thinned

# The turns of the map, in the order of preference: the rounder, the earlier.
TURNS = sorted(range(-170, 181, 10), key=lambda turn: (-math.gcd(turn, 180), abs(turn)))
# Rows this close to the seam, in degrees of longitude, are squeezed against the map's edge.
EDGE_DEGREES = 15
# The cost of such a row, where that of one which is cut off from its cluster is 1.
EDGE_COST = 0.2
# Mean costs this close count as equal. Otherwise a few rows would decide between seams on opposite sides of the world.
TOLERANCE = 0.01
MAX_SURVEYED_ROWS = 20_000


def central_longitude(X: Array, labels: Array, usual: float) -> float:
    """Return the `usual` centre, or else the roundest one, whose opposite meridian cuts little off the clusters."""
    members = np.flatnonzero(labels >= 0)
    if not len(members):
        return usual
    surveyed = members[thinned(len(members), MAX_SURVEYED_ROWS)]
    labels = labels[surveyed]
    lons = sphere.to_lonlat(X[surveyed])[0]
    sums = [np.bincount(labels, X[surveyed, column]) for column in (1, 0)]
    middles = np.degrees(np.arctan2(*sums))[labels]

    def cost(turn: int) -> float:
        positions, middle_positions = wrapped_degrees(np.array([lons, middles]) - usual - turn)
        is_cut_off = np.abs(positions - middle_positions) > 180
        is_at_edge = np.abs(positions) > 180 - EDGE_DEGREES
        return float(np.mean(is_cut_off + EDGE_COST * is_at_edge))

    costs = np.array([cost(turn) for turn in TURNS])
    return float(wrapped_degrees(usual + TURNS[np.argmax(costs <= costs.min() + TOLERANCE)]))
