"""Parts of one topic share many links, however many peaks it has. So basins in close contact are merged.

Large basins are judged by links that reach farther. The rule then does not depend on the number of rows.
"""

import numpy as np

from .._base.checks import Array
from ..neighbours import Neighbours
from .links import MOST_LINKS, link_weights

# benchmarks/topic_constants.py fits these. Two basins merge if the smaller sends this share of its links to the other,
# beyond the share that random links would.
SMALLEST_CONTACT = 0.055
# They are judged by so many links a node, as a share of the geometric mean of their sizes.
LINKS_PER_SIZE = 0.4
# Contacts are worked out for these numbers of links, and interpolated.
LINK_COUNTS = (20, 40, MOST_LINKS)


def shared_weights(links: Neighbours, count: int, basin_of_node: Array) -> Array:
    """Return the weight between each two basins, both ways, of each node's first `count` links."""
    basins = basin_of_node.max() + 1
    pairs = basin_of_node[:, None] * basins + basin_of_node[links.indices[:, :count]]
    weights = link_weights(links.distances[:, :count])
    one_way = np.bincount(pairs.ravel(), weights.ravel(), basins * basins).reshape(basins, basins)
    return one_way + one_way.T


def merges_by_contact(links: Neighbours, basin_of_node: Array) -> Array:
    """Return pairs of basins in the order in which they merge, closest contact first: shape (m, 2).

    The contact is the gain in modularity (Newman 2004) for each link of the smaller basin.
    """
    shared = np.array([shared_weights(links, count, basin_of_node) for count in LINK_COUNTS])
    volumes = shared.sum(axis=2)
    totals = shared.sum(axis=(1, 2), keepdims=True)
    sizes = np.bincount(basin_of_node)
    basins = np.arange(len(sizes))
    has_ended = np.zeros(len(sizes), bool)

    def contacts_of(chosen: Array) -> Array:
        """Return a row for each chosen basin. The first axis of `shared` and `volumes` is the number of links."""
        own_volumes = volumes[:, chosen, None]
        other_volumes = volumes[:, None]
        by_count = (shared[:, chosen] - own_volumes * other_volumes / totals) / np.minimum(own_volumes, other_volumes)
        log_counts = np.log(LINKS_PER_SIZE * np.sqrt(np.outer(sizes[chosen], sizes)))
        mixture = [np.interp(log_counts, np.log(LINK_COUNTS), one) for one in np.eye(len(LINK_COUNTS))]
        return np.where(has_ended | (basins == chosen[:, None]), -np.inf, np.sum(by_count * mixture, axis=0))

    contacts = contacts_of(basins)
    merged: list[tuple[int, int]] = []
    while True:
        kept, ending = divmod(int(contacts.argmax()), len(sizes))
        if contacts[kept, ending] < SMALLEST_CONTACT:
            return np.array(merged, np.intp).reshape(-1, 2)
        merged.append((ending, kept))
        shared[:, kept] += shared[:, ending]
        shared[:, :, kept] += shared[:, :, ending]
        volumes[:, kept] += volumes[:, ending]
        sizes[kept] += sizes[ending]
        has_ended[ending] = True
        contacts[ending] = contacts[:, ending] = -np.inf
        contacts[kept] = contacts[:, kept] = contacts_of(np.array([kept]))[0]
