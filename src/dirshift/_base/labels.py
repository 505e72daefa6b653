"""Cluster labels: integers from 0, numbered by weight, with -1 for a point in no cluster."""

import numpy as np

from .checks import Array

# Clusters are ranked by values rounded to these decimals, so that rounding errors never decide a tie.
LOG_SHARE_DECIMALS = 9
LOG_DENSITY_DECIMALS = 7
COORDINATE_DECIMALS = 7


def relabel(labels: Array, new_labels: Array) -> Array:
    """Return `new_labels[labels]`, but keep -1."""
    return np.append(new_labels, -1)[labels]


def members_of(labels: Array) -> list[Array]:
    """Return the indices that have each label, from 0 on."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def ranking(shares: Array, log_densities: Array, centres: Array) -> tuple[Array, Array]:
    """Return the clusters that have some weight, heaviest first, and the rank of each cluster (-1 if it has none).

    Ties go by density, and then by the first three coordinates.
    """
    with np.errstate(divide="ignore"):
        by_share = -np.log(shares).round(LOG_SHARE_DECIMALS)
    by_density = -log_densities.round(LOG_DENSITY_DECIMALS)
    by_coordinates = centres[:, :3].round(COORDINATE_DECIMALS).T
    order = np.lexsort((*by_coordinates[::-1], by_density, by_share))[: np.count_nonzero(shares)]
    ranks = np.full(len(shares), -1)
    ranks[order] = np.arange(len(order))
    return order, ranks
