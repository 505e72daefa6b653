"""The graph: its nodes, their links, and the outliers that are left out of it."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import CosineSearch, Neighbours, linked_distances
from .coordinates import Coordinates, directions_of
from .links import OutlierRule, gaps_to
from .tuning import GraphTuning


class Nodes(NamedTuple):
    """Distinct unit vectors in single precision, each linked to its nearest others."""

    is_kept: Array  # of the candidates
    points: Array
    coordinates: Coordinates
    offsets: Array  # the points in those coordinates, before they are scaled to length 1
    links: Neighbours
    gaps: Array
    outlier_rule: OutlierRule


def make_nodes(candidates: Array, tuning: GraphTuning) -> Nodes:
    """Link the candidates, without the outliers. Seen from the mean, those would lie together and form a cluster."""
    coordinates = Coordinates.fitted(candidates, tuning)
    offsets = coordinates.offsets(candidates)
    directions = directions_of(offsets)
    count = tuning.link_count(len(candidates))
    links = CosineSearch(directions).around_own(count)

    gaps = gaps_to(candidates, candidates, links)
    outlier_rule = OutlierRule.fitted(coordinates.mean, gaps, tuning)
    # A remote group has narrow gaps. If it is too small to make a peak, its last blurring link shows how far it is.
    last_links = links.indices[:, min(tuning.blurring_link_count(len(candidates)), count) - 1, None]
    group_gaps = linked_distances(candidates, candidates, last_links)[:, 0]
    group_rule = OutlierRule.fitted(coordinates.mean, group_gaps, tuning)
    is_kept = ~outlier_rule.is_outlier(candidates, gaps) & ~group_rule.is_outlier(candidates, group_gaps)

    # Nodes that were linked to an outlier search again.
    indices = links.indices[is_kept]
    links = Neighbours((np.cumsum(is_kept, dtype=np.int32) - 1)[indices], links.distances[is_kept])
    directions = directions[is_kept]
    broken = np.flatnonzero(~is_kept[indices].all(axis=1))
    links.indices[broken], links.distances[broken] = CosineSearch(directions).around_own(count, broken)
    points = candidates[is_kept]
    gaps = gaps[is_kept]
    gaps[broken] = gaps_to(points, points[broken], Neighbours(links.indices[broken], links.distances[broken]))
    return Nodes(is_kept, points, coordinates, offsets[is_kept], links, gaps, outlier_rule)
