"""The k-nearest-neighbour density of the observations, held as a radius: the smaller, the denser."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.compiling import compiled
from .._base.threads import for_blocks
from ..neighbours import EuclideanSearch, Neighbours
from ..spaces import Space
from .observations import SAME_POINT, Observations
from .tuning import Tuning

# In a small sample, the density rests on at most this share of the observations.
MAX_NEIGHBOUR_SHARE = 0.25
# Observations with the same mutual neighbours have equal smoothed values. This share of their own value parts them.
TIE_BREAK = 1e-3
ROWS_PER_BLOCK = 20_000


class Density(NamedTuple):
    """The observations with their neighbours. A *level* is a log density, up to a constant."""

    space: Space
    search: EuclideanSearch
    neighbours: Neighbours
    k: int  # the number of neighbours that the density rests on
    weights: Array  # the local mean weight
    efficiency: float  # Kish's effective sample size within a neighbourhood, over its number of observations
    radii: Array  # the local geometric mean distance to the nearest neighbours, times the `stretches`

    @property
    def points(self) -> Array:
        return self.search.points

    @property
    def stretches(self) -> Array:
        """The factors by which distances grow where observations are light, so that radii rank weighted densities."""
        return self.weights ** (-1 / self.space.q)

    @property
    def space_shares(self) -> Array:
        """The share of the whole space that each observation stands for. It is 0 in an unbounded space."""
        from scipy.special import digamma

        if not self.space.is_bounded:
            return np.zeros(len(self.radii))
        log_count = digamma(np.arange(1, self.k + 1)).mean()  # of the observations within a radius
        return np.exp(-self.level_of(self.unstretched_radii()) - log_count - self.space.log_even_measure(self.points))

    def unstretched_radii(self, which: Array | slice = slice(None)) -> Array:
        """Return the distances that the radii stand for."""
        return self.radii[which] * self.weights[which] ** (1 / self.space.q)

    def level_of(self, radii: Array) -> Array:
        return -self.space.log_ball_measure(radii)


def estimate_density(observations: Observations, tuning: Tuning) -> Density:
    """Average the log distances to each observation's nearest neighbours, and smooth them over mutual neighbours."""
    space, points, weights = observations.space, observations.points, observations.weights
    search = EuclideanSearch(points, space)
    neighbours = search.around_own(min(tuning.graph_neighbours, len(points) - 1))
    np.maximum(neighbours.distances, SAME_POINT, out=neighbours.distances)
    k = min(tuning.density_neighbours, max(int(MAX_NEIGHBOUR_SHARE * len(points)), 2))

    def smoothed(values: Array) -> Array:
        for _ in range(tuning.smoothing_rounds if np.ptp(values) else 0):
            values = _mean_over_mutual_neighbours(values, neighbours, k)
        return values

    log_radii = np.log(neighbours.distances[:, :k], dtype=float).mean(axis=1)
    radii = np.exp((1 - TIE_BREAK) * smoothed(log_radii) + TIE_BREAK * log_radii)
    local_weights = smoothed(weights)
    efficiency = float(np.average(local_weights**2 / smoothed(weights**2), weights=weights))
    return Density(space, search, neighbours, k, local_weights, efficiency, radii * local_weights ** (-1 / space.q))


def _mean_over_mutual_neighbours(values: Array, neighbours: Neighbours, k: int) -> Array:
    """A tight cluster is among the neighbours of the rows around it, but not they among its. So it stays sharp."""
    means = np.empty_like(values)
    kth_distances = neighbours.distances[:, k - 1].copy()

    def work(block: slice) -> None:
        links = neighbours.indices[block], neighbours.distances[block]
        _average(values[block], values, *links, k, kth_distances, means[block])

    for_blocks(work, len(values), ROWS_PER_BLOCK)
    return means


@compiled
def _average(
    own_values: Array, values: Array, indices: Array, distances: Array, k: int, kth_distances: Array, means: Array
) -> None:
    for i in range(len(own_values)):
        total = own_values[i]
        count = 1
        for rank in range(k):
            other = indices[i, rank]
            if distances[i, rank] <= kth_distances[other]:
                total += values[other]
                count += 1
        means[i] = total / count
