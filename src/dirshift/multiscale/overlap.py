"""How much of the density at each member comes from its own cluster, where clusters overlap.

Each cluster has a kernel density estimate of its own, on a few evenly spaced members with kernels as wide as their
spacing (Breiman, Meisel and Purcell 1977). That is smooth on the scale of the cluster, whatever its size.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import blocks
from ..neighbours import EuclideanSearch
from ..sphere import norm
from .density import Density
from .tuning import Tuning

# A kernel reaches the representative of this rank in its own cluster, and twice as many kernels are summed.
KERNEL_RANK = 8
ROWS_PER_BLOCK = 50_000


class Overlap(NamedTuple):
    """For each observation. One that is no member has its own basin as its rival."""

    rivals: Array  # the other cluster with the largest kernel there
    own_shares: Array  # of the sum of the two clusters' densities


class Kernels(NamedTuple):
    """Gaussians whose mean squared distance from their centres is the square of their radii."""

    centres: Array
    radii: Array
    log_heights: Array
    clusters: Array


def measure_overlap(density: Density, members: list[Array], basins: Array, tuning: Tuning) -> Overlap:
    """Compare each cluster with its rivals, given the members of each in the leaf order."""
    of_clusters = [_kernels_of(density, own, cluster, tuning) for cluster, own in enumerate(members)]
    of_all = Kernels(*map(np.concatenate, zip(*of_clusters, strict=True)))
    search = EuclideanSearch(of_all.centres, density.space, queries=len(basins))
    overlap = Overlap(basins.copy(), np.ones(len(basins)))
    for cluster, own in enumerate(members):
        for block in blocks(len(own), ROWS_PER_BLOCK):
            clusters, log_terms = _nearest_terms(density, of_all, search, own[block])
            is_contested = (clusters != cluster).any(axis=1)
            if not is_contested.any():
                continue
            contested, clusters, log_terms = own[block][is_contested], clusters[is_contested], log_terms[is_contested]
            largest = np.where(clusters != cluster, log_terms, -np.inf).argmax(axis=1)
            rivals = clusters[np.arange(len(contested)), largest]
            of_rival = np.logaddexp.reduce(np.where(clusters == rivals[:, None], log_terms, -np.inf), axis=1)
            # Beside a tight cluster, the nearest kernels may all be that one's. So the own are sought apart.
            own_search = EuclideanSearch(of_clusters[cluster].centres, density.space, queries=len(contested))
            _, own_terms = _nearest_terms(density, of_clusters[cluster], own_search, contested)
            of_own = np.logaddexp.reduce(own_terms, axis=1)
            overlap.rivals[contested] = rivals
            overlap.own_shares[contested] = np.exp(of_own - np.logaddexp(of_own, of_rival))
    return overlap


def _kernels_of(density: Density, members: Array, cluster: int, tuning: Tuning) -> Kernels:
    totals = np.cumsum(density.weights[members])
    shares = (np.arange(tuning.representatives) + 0.5) / tuning.representatives
    chosen = members[np.unique(np.searchsorted(totals, shares * totals[-1]))]
    centres = density.points[chosen]
    distances = np.sort(norm(density.space.nearest_image(centres[:, None], centres) - centres), axis=0).T
    radii = np.maximum(distances[:, min(KERNEL_RANK, len(chosen) - 1)], density.unstretched_radii(chosen))
    log_heights = np.log(totals[-1] / len(chosen)) + density.level_of(radii)
    return Kernels(centres, radii, log_heights, np.full(len(chosen), cluster))


def _nearest_terms(density: Density, kernels: Kernels, search: EuclideanSearch, at: Array) -> tuple[Array, Array]:
    """Return the clusters and the log values of the kernels nearest to some observations."""
    nearest, distances = search.around(density.points[at], min(2 * KERNEL_RANK, len(kernels.radii)))
    exponents = density.space.q / 2 * (distances / kernels.radii[nearest]) ** 2
    return kernels.clusters[nearest], kernels.log_heights[nearest] - exponents
