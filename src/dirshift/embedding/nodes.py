"""The graph: its nodes, their links, and the rows that are too far from all others to be in it."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import CosineSearch, Neighbours, linked_distances
from .contact import LINK_COUNTS
from .coordinates import Coordinates, directions_of
from .peaks import blurring_link_count

# More nodes would only show smaller and smaller parts of each topic. The other rows ask the nodes for their labels.
MOST_NODES = 20_000
# No node is linked to more than this share of them.
LARGEST_LINKED_SHARE = 1 / 3
# A row's gap is its mean distance to so many of its neighbours, in the data's own columns.
GAP_NEIGHBOURS = 3
# A row is far if its gap exceeds the median by so many robust standard deviations, and is at least this share of its
# distance from all the data. The rows of a broad cluster have wide gaps too, but are nearer to each other than that.
FAR_DEVIATIONS = 2.5
FAR_SHARE = 0.85


class Remoteness(NamedTuple):
    """What makes a row far."""

    mean: Array
    widest_gap: float

    @classmethod
    def fitted(cls, mean: Array, gaps: Array) -> "Remoteness":
        from scipy.special import ndtri

        deviation = np.median(np.abs(gaps - np.median(gaps))) / ndtri(0.75)
        return cls(mean, float(np.median(gaps) + FAR_DEVIATIONS * deviation))

    def is_far(self, X: Array, gaps: Array) -> Array:
        rms_distances_to_all = np.sqrt(np.maximum(2 - 2 * np.einsum("ij,j->i", X, self.mean), 0))
        return (gaps > self.widest_gap) & (gaps > FAR_SHARE * rms_distances_to_all)


class Nodes(NamedTuple):
    """Distinct unit vectors in single precision, each linked to its nearest others."""

    is_kept: Array  # of the candidates
    points: Array
    coordinates: Coordinates
    offsets: Array  # the points in those coordinates, before they are scaled to length 1
    links: Neighbours
    gaps: Array
    remoteness: Remoteness


def link_count(nodes: int) -> int:
    return min(LINK_COUNTS[-1], int(LARGEST_LINKED_SHARE * nodes))


def gaps_to(points: Array, X: Array, neighbours: Neighbours) -> Array:
    return linked_distances(points, X, neighbours.indices[:, :GAP_NEIGHBOURS]).mean(axis=1)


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
