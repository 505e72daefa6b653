"""Parts of one topic share many links, however many peaks it has. So basins in close contact are merged."""

from typing import Any

import numpy as np

from ..._base.checks import Array

# benchmarks/topic_constants.py fits both. Two basins merge if the smaller sends this share of its links to the other,
SMALLEST_CONTACT = 0.085
# beyond this multiple of the share that random links would. Otherwise the largest would swallow all in turn.
CHANCE_MULTIPLE = 0.5


def merges_by_contact(weights: Any, basin_of_node: Array) -> Array:
    """Return pairs of basins in the order in which they merge, closest contact first: shape (m, 2).

    The contact is the gain in modularity (Newman 2004) for each link of the smaller basin.
    """
    count = basin_of_node.max() + 1
    links = weights.tocoo()
    pairs = basin_of_node[links.row] * count + basin_of_node[links.col]
    shared = np.bincount(pairs, links.data, count * count).reshape(count, count)
    volumes = shared.sum(axis=1)
    total = volumes.sum()
    has_ended = np.zeros(count, bool)

    def contacts_of(basin: int) -> Array:
        excess = shared[basin] - CHANCE_MULTIPLE * volumes[basin] * volumes / total
        is_other = ~has_ended & (np.arange(count) != basin)
        return np.where(is_other, excess / np.minimum(volumes[basin], volumes), -np.inf)

    contacts = np.array([contacts_of(basin) for basin in range(count)])
    merged: list[tuple[int, int]] = []
    while True:
        kept, ending = divmod(int(contacts.argmax()), count)
        if contacts[kept, ending] < SMALLEST_CONTACT:
            return np.array(merged, np.intp).reshape(-1, 2)
        merged.append((ending, kept))
        shared[kept] += shared[ending]
        shared[:, kept] += shared[:, ending]
        volumes[kept] += volumes[ending]
        has_ended[ending] = True
        contacts[ending] = contacts[:, ending] = -np.inf
        contacts[kept] = contacts[:, kept] = contacts_of(kept)
