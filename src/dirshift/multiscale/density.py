"""Densities from nearest neighbours. All are logarithms, in the measure of `Space.log_ball_measure`."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..neighbours import Neighbours, rows_per_block
from ..spaces import Space
from .observations import Observations
from .smooth_density import SAME_POINT, rms_distances


class NeighbourDensity(NamedTuple):
    """What the k nearest observations say about each of some places."""

    log_densities: Array
    counts: Array  # Kish's effective number of the neighbours
    log_growth: Array  # of the volume that holds them, from the nearer half to all


def log_ball_volumes(space: Space, rms_radii: Array) -> Array:
    """Return the log volume of even balls. The mean square distance in one of radius r is r^2 q / (q + 2)."""
    return space.log_ball_measure(rms_radii * np.sqrt((space.q + 2) / space.q))


def neighbour_density(observations: Observations, neighbours: Neighbours, k: int) -> NeighbourDensity:
    """Divide the weight of the first k neighbours by the volume of an even ball with their root mean square radius."""
    space = observations.space
    weights = None if observations.weights is None else observations.weights[neighbours.indices[:, :k]]

    def log_volumes(count: int) -> Array:
        radii = rms_distances(neighbours.distances[:, :count], None if weights is None else weights[:, :count])
        return log_ball_volumes(space, radii)

    masses = counts = np.broadcast_to(float(k), len(neighbours.indices))
    if weights is not None:
        masses = weights.sum(axis=1)
        counts = masses**2 / np.einsum("mk,mk->m", weights, weights)
    whole = log_volumes(k)
    return NeighbourDensity(np.log(masses / len(observations.points)) - whole, counts, whole - log_volumes(k // 2))


def surrounding_log_densities(observations: Observations, places: Array, count: int) -> Array:
    """Return the log density in the ring around each place that holds the outer half of its `count` neighbours."""
    neighbours = observations.search.around(places, count)
    outer_half = neighbours.indices[:, count // 2 :]
    masses = outer_half.shape[1] if observations.weights is None else observations.weights[outer_half].sum(axis=1)
    radii = np.maximum(neighbours.distances[:, [count // 2 - 1, -1]].astype(float), SAME_POINT)
    inner, outer = observations.space.log_ball_measure(radii).T
    with np.errstate(divide="ignore"):
        return np.log(masses / len(observations.points)) - outer - np.log(-np.expm1(inner - outer))


def neighbour_means(observations: Observations, starts: Array, neighbours: Array) -> Array:
    """Return the mean of the `neighbours`, of shape (m, k), of each of some observations."""
    space = observations.space
    # In a fixed order, so that the same neighbours give the very same mean.
    groups = np.sort(neighbours, axis=1)
    means = np.empty((len(groups), space.columns))
    for block in blocks(len(groups), rows_per_block(groups.shape[1] * space.columns)):
        points = space.nearest_image(
            np.take(observations.points, groups[block], axis=0), observations.points[starts[block], None]
        )
        weights = np.ones(points.shape[:2]) if observations.weights is None else observations.weights[groups[block]]
        means[block] = np.einsum("mk,mkd->md", weights, points) / weights.sum(axis=1, keepdims=True)
    return space.project_means(means, observations.points[starts])
