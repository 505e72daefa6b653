"""From points on one-dimensional ridges to ordered lines."""

import numpy as np

from .._base.checks import Array
from ..neighbours import group_by_cell, pairs_within
from ..spaces import Kind, Space
from ..sphere import TINY, dot, norm

# In bandwidths: points are thinned, and then linked across short gaps.
POINT_SPACING = 0.1
MAX_LINK_LENGTH = 2.5
# A link must follow the ridge's direction at both of its ends, to within about 32 degrees.
MIN_COSINE = 0.85


def can_link(space: Space, dimension: int) -> bool:
    """Tell whether ridges of this dimension are given as lines. Only a map can show them."""
    return space.kind is Kind.SPHERE and dimension == 1


def link(points: Array, directions: Array, h: float) -> list[Array]:
    """Chain the points that are each other's nearest neighbours along the ridge. The longest line comes first."""
    kept = group_by_cell(points, POINT_SPACING * h).representatives
    points, directions = points[kept], directions[kept]
    wanted = _nearest_along_ridge(points, directions, h)
    neighbours: list[list[int]] = [[] for _ in points]
    for a, b in sorted(wanted):
        if (b, a) in wanted:
            neighbours[a].append(b)
    return sorted((points[chain] for chain in _chains(neighbours)), key=len, reverse=True)


def _nearest_along_ridge(points: Array, directions: Array, h: float) -> set[tuple[int, int]]:
    """Return the pairs (i, j) in which j is the nearest point ahead of i, or the nearest behind it."""
    pairs = pairs_within(points, MAX_LINK_LENGTH * h)
    i, j = np.vstack([pairs, pairs[:, ::-1]]).T
    gaps = norm(points[j] - points[i])
    chords = (points[j] - points[i]) / np.maximum(gaps, TINY)[:, None]
    cosine_at_i = dot(chords, directions[i])
    cosine_at_j = dot(chords, directions[j])
    candidates = np.flatnonzero(np.minimum(np.abs(cosine_at_i), np.abs(cosine_at_j)) > MIN_COSINE)
    candidates = candidates[np.argsort(gaps[candidates], kind="stable")]
    point_and_side = 2 * i[candidates] + (cosine_at_i[candidates] > 0)
    nearest = candidates[np.unique(point_and_side, return_index=True)[1]]
    return set(zip(i[nearest].tolist(), j[nearest].tolist(), strict=True))


def _chains(neighbours: list[list[int]]) -> list[list[int]]:
    """Walk along the links, using them up. Open lines are started at their ends, and loops after those."""
    chains = []
    for first in sorted(range(len(neighbours)), key=lambda point: len(neighbours[point])):
        chain = [first]
        while neighbours[chain[-1]]:
            following = neighbours[chain[-1]].pop()
            neighbours[following].remove(chain[-1])
            chain.append(following)
        if len(chain) > 1:
            chains.append(chain)
    return chains
