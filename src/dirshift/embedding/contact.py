"""Parts of one topic share many links, however many peaks it has. So basins in close contact are merged.

Large basins are judged by links that reach farther. The rule then does not depend on the number of rows.
"""

import numpy as np

from .._base.checks import Array
from ..neighbours import Neighbours
from .links import link_weights
from .tuning import GraphTuning

# Contacts are worked out for these shares of the most links, and interpolated.
LINK_SHARES = np.array([0.25, 0.5, 1])


def shared_weights(links: Neighbours, count: int, basin_of_node: Array, decay: float) -> Array:
    """Return the weight between each two basins, both ways, of each node's first `count` links."""
    basins = basin_of_node.max() + 1
    pairs = basin_of_node[:, None] * basins + basin_of_node[links.indices[:, :count]]
    weights = link_weights(links.distances[:, :count], decay)
    one_way = np.bincount(pairs.ravel(), weights.ravel(), basins * basins).reshape(basins, basins)
    return one_way + one_way.T


def conductances(links: Neighbours, group_of_node: Array, tuning: GraphTuning) -> Array:
    """Return the share of each group's short links that lead to other groups."""
    shared = shared_weights(links, int(LINK_SHARES[0] * tuning.max_links), group_of_node, tuning.decay)
    return 1 - shared.diagonal() / shared.sum(axis=1)


def merges_by_contact(links: Neighbours, basin_of_node: Array, tuning: GraphTuning) -> Array:
    """Return pairs of basins in the order in which they merge, closest contact first: shape (m, 2).

    The contact is the gain in modularity (Newman 2004) for each link of the smaller basin.
    """
    link_counts = (LINK_SHARES * tuning.max_links).astype(int)
    shared = np.array([shared_weights(links, count, basin_of_node, tuning.decay) for count in link_counts])
    volumes = shared.sum(axis=2)
    totals = shared.sum(axis=(1, 2), keepdims=True)
    sizes = np.bincount(basin_of_node)
    basins = np.arange(len(sizes))
    has_ended = np.zeros(len(sizes), bool)

    def contacts_of(chosen: Array) -> Array:
        """Return a row for each chosen basin. The first axis of `shared` and `volumes` is the number of links."""
        own_volumes = volumes[:, chosen, None]
        other_volumes = volumes[:, None]
        smaller, larger = np.minimum(own_volumes, other_volumes), np.maximum(own_volumes, other_volumes)
        # The cap is for parts of like size. A large, diffuse group must not swallow the small topics around it.
        cap = tuning.max_random_share * np.sqrt(larger / smaller)
        by_count = shared[:, chosen] / smaller - np.minimum(larger / totals, cap)
        log_links = np.log(tuning.links_per_size * np.sqrt(np.outer(sizes[chosen], sizes)))
        mixture = [np.interp(log_links, np.log(link_counts), one) for one in np.eye(len(link_counts))]
        return np.where(has_ended | (basins == chosen[:, None]), -np.inf, np.sum(by_count * mixture, axis=0))

    contacts = contacts_of(basins)
    merged: list[tuple[int, int]] = []
    while True:
        kept, ending = divmod(int(contacts.argmax()), len(sizes))
        if contacts[kept, ending] < tuning.min_contact:
            return np.array(merged, np.intp).reshape(-1, 2)
        merged.append((ending, kept))
        shared[:, kept] += shared[:, ending]
        shared[:, :, kept] += shared[:, :, ending]
        volumes[:, kept] += volumes[:, ending]
        sizes[kept] += sizes[ending]
        has_ended[ending] = True
        contacts[ending] = contacts[:, ending] = -np.inf
        contacts[kept] = contacts[:, kept] = contacts_of(np.array([kept]))[0]
