"""The border between two clusters that touch.

A narrow cluster on the slope of a broad one would take all that lies downhill of it. So the observations near and
below the pass go to the cluster whose tail is the denser there, with each taken as round.
"""

import math
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.labels import members_of
from ..spaces import Space
from .observations import Observations
from .smooth_density import SAME_POINT
from .watershed import Watershed

# Of Student's law. A Gaussian would give each far row of a heavy tail to the broader cluster.
DEGREES_OF_FREEDOM = 5
# Up to twice the density at the pass, the other cluster's part may be the larger.
CONTESTED_HEIGHT = math.log(2)


class RoundCluster(NamedTuple):
    space: Space
    centre: Array
    deviation: float
    weight: float

    @classmethod
    def fitted(cls, space: Space, points: Array, weights: Array) -> "RoundCluster":
        from scipy.special import chdtri

        centre = space.mean(points, weights)
        deviation = np.median(space.distance(points, centre)) / math.sqrt(chdtri(space.q, 0.5))
        return cls(space, centre, max(float(deviation), SAME_POINT), weights.sum())

    def log_density(self, Y: Array) -> Array:
        """Up to a constant that all clusters share."""
        q = self.space.q
        squares = (self.space.distance(Y, self.centre) / self.deviation) ** 2
        log_peak = math.log(self.weight) - q * math.log(self.deviation)
        return log_peak - (DEGREES_OF_FREEDOM + q) / 2 * np.log1p(squares / DEGREES_OF_FREEDOM)


def settle(observations: Observations, log_densities: Array, shed: Watershed, ceilings: Array, floor: float) -> Array:
    """Return the basins with their borders settled. Only levels from `floor` to a basin's ceiling are contested."""
    points = observations.points
    weights = observations.relative_weights
    is_touching = shed.pass_levels > floor
    members = [own[shed.reach[own] >= floor] for own in members_of(shed.basins)]
    models = {
        basin: RoundCluster.fitted(observations.space, points[members[basin]], weights[members[basin]])
        for basin in np.unique(shed.sides[is_touching])
        if len(members[basin])
    }
    basins = shed.basins.copy()
    best = np.full(len(basins), -np.inf)
    for sides, level in zip(shed.sides[is_touching], shed.pass_levels[is_touching], strict=True):
        if not set(sides) <= models.keys():  # a cluster that lies wholly below the floor
            continue
        for own, other in (sides, sides[::-1]):
            contested = members[own][log_densities[members[own]] < min(level + CONTESTED_HEIGHT, ceilings[own])]
            claims = models[other].log_density(points[contested])
            is_won = claims > np.maximum(models[own].log_density(points[contested]), best[contested])
            basins[contested[is_won]] = other
            best[contested[is_won]] = claims[is_won]
    return basins
