"""From the ends of paths to numbered clusters."""

from typing import NamedTuple

import numpy as np

from .checks import Array, warn
from .climb import climb
from .density import Estimate
from .sample import Rows, upper
from .traps import Traps


class Clusters(NamedTuple):
    """Clusters, heaviest first, and the traps that lead to them."""

    labels: Array  # of each point
    centres: Array
    shares: Array
    log_densities: Array
    traps: Traps
    trap_labels: Array

    def predict(self, estimate: Estimate, Y: Array) -> Array:
        ends, traps = climb(estimate.engine, Y, self.traps)
        # A trap found just now may still belong to a known cluster: as a mirror image, or on the same flat top.
        groups = _same_mode(estimate, traps)
        group_labels = np.full(len(groups) + 1, -1)
        np.maximum.at(group_labels, groups[: len(self.trap_labels)], self.trap_labels)
        return group_labels[np.append(groups, -1)[ends]]

    def merged(self, into: Array) -> tuple["Clusters", Array]:
        """Put each cluster i into cluster `into[i]`. Return the new clusters, and the old label of each."""
        shares = np.bincount(into, self.shares, len(into))
        order, ranks = ranking(shares, self.log_densities, self.centres)
        new = np.append(ranks[into], -1)
        modes = self.centres[order], shares[order], self.log_densities[order]
        return Clusters(new[self.labels], *modes, self.traps, new[self.trap_labels]), order


def ranking(shares: Array, log_densities: Array, centres: Array) -> tuple[Array, Array]:
    """Return the clusters of some weight in order, and the rank of each (-1 if it has none).

    Ties go by density and then by place, each rounded so that rounding errors do not decide.
    """
    with np.errstate(divide="ignore"):
        keys = (*centres.round(7).T[2::-1], -log_densities.round(7), -np.log(shares).round(9))
    order = np.lexsort(keys)[: np.count_nonzero(shares)]
    ranks = np.full(len(shares), -1)
    ranks[order] = np.arange(len(order))
    return order, ranks


def components(count: int, pairs: Array) -> Array:
    """Return the connected component of each node, given edges of shape (m, 2)."""
    if not len(pairs):
        return np.arange(count)
    from scipy.sparse import coo_array, csgraph

    return csgraph.connected_components(coo_array((np.ones(len(pairs)), pairs.T), (count, count)), False)[1]


def _same_mode(estimate: Estimate, traps: Traps) -> Array:
    """Number the traps so that repeats, mirror images and parts of one flat top share a number."""
    own, edges = np.arange(len(traps.radii)), []
    wide = traps._replace(radii=np.where(traps.flat, 0.0, traps.radii))
    for sign in (1, -1) if estimate.sample.axial else (1,):
        edges.append(np.column_stack([own, wide.find(sign * traps.centres)]))
    if traps.flat.any():
        from scipy.spatial import KDTree

        flat = np.tile(own[traps.flat], 1 + estimate.sample.axial)
        places = np.vstack([traps.centres[traps.flat], -traps.centres[traps.flat]])[: len(flat)]
        edges.append(flat[KDTree(places).query_pairs(2 * estimate.h, output_type="ndarray")])
    pairs = np.vstack(edges)
    return components(len(own), pairs[(pairs[:, 1] >= 0) & (pairs[:, 0] != pairs[:, 1])])


def assemble(estimate: Estimate, ends: Array, traps: Traps, weights: Array) -> Clusters:
    """Return the clusters of points with these `weights`, whose paths end in the traps `ends`."""
    groups = _same_mode(estimate, traps)
    centres = traps.centres[np.unique(groups, return_index=True)[1]]
    centres = upper(centres) if estimate.sample.axial else centres
    members = np.append(groups, len(centres))[ends]
    shares = np.bincount(members, weights, len(centres) + 1)[:-1]
    if traps.flat[shares[groups] > 0].any():
        warn("the density has a flat top with no isolated mode; that cluster's centre is just one point on it")
    log_densities = estimate.log_density(centres, precise=True)
    order, ranks = ranking(shares, log_densities, centres)
    labels = np.append(ranks, -1)[members]
    return Clusters(labels, centres[order], shares[order], log_densities[order], traps, ranks[groups])


def cluster(estimate: Estimate) -> Clusters:
    """Return the basins of attraction of the estimate's own points."""
    return assemble(estimate, *climb(estimate.engine, estimate.sample.points), estimate.sample.weights)


def row_labels(rows: Rows, estimate: Estimate, clusters: Clusters) -> Array:
    """Return a label for each of the caller's rows. Those of no weight go to the basin that they lie in."""
    labels = np.empty(len(rows.points), np.intp)
    labels[rows.weighted] = clusters.labels
    if not rows.weighted.all():
        labels[~rows.weighted] = clusters.predict(estimate, rows.points[~rows.weighted])
    return labels[rows.places]
