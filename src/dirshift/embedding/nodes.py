"""The graph: its nodes, their links, and the rows that are too far from all others to be in it."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import CosineSearch, Neighbours, linked_distances
from .coordinates import Coordinates, directions_of
from .links import Remoteness, gaps_to, link_count
from .peaks import blurring_link_count

# More nodes would only show smaller and smaller parts of each topic. The other rows ask the nodes for their labels.
MOST_NODES = 20_000


class Nodes(NamedTuple):
    """Distinct unit vectors in single precision, each linked to its nearest others."""

    is_kept: Array  # of the candidates
    points: Array
    coordinates: Coordinates
    offsets: Array  # the points in those coordinates, before they are scaled to length 1
    links: Neighbours
    gaps: Array
    remoteness: Remoteness


def make_nodes(candidates: Array) -> Nodes:
    """Link the candidates, without the far ones. Seen from the mean, those would lie together and form a cluster."""
    coordinates = Coordinates.fitted(candidates)
    offsets = coordinates.offsets(candidates)
    directions = directions_of(offsets)
    count = link_count(len(candidates))
    links = CosineSearch(directions).around_own(count)

    gaps = gaps_to(candidates, candidates, links)
    remoteness = Remoteness.fitted(coordinates.mean, gaps)
    # A far group has narrow gaps. If it is too small to make a peak, its last blurring link shows how far it is.
    last_links = links.indices[:, min(blurring_link_count(len(candidates)), count) - 1, None]
    group_gaps = linked_distances(candidates, candidates, last_links)[:, 0]
    is_in_far_group = Remoteness.fitted(coordinates.mean, group_gaps).is_far(candidates, group_gaps)
    is_kept = ~remoteness.is_far(candidates, gaps) & ~is_in_far_group

    indices = links.indices[is_kept]
    links = Neighbours((np.cumsum(is_kept, dtype=np.int32) - 1)[indices], links.distances[is_kept])
    directions = directions[is_kept]
    broken = np.flatnonzero(~is_kept[indices].all(axis=1))
    links.indices[broken], links.distances[broken] = CosineSearch(directions).around_own(count, broken)
    points = candidates[is_kept]
    gaps = gaps[is_kept]
    gaps[broken] = gaps_to(points, points[broken], Neighbours(links.indices[broken], links.distances[broken]))
    return Nodes(is_kept, points, coordinates, offsets[is_kept], links, gaps, remoteness)
