"""The saddles of the density between basins: the highest points at which one can be left for another.

They are sought in three steps:

1. Join points to their nearest neighbours, and take the highest edge between each two clusters.
2. Find the lowest point on that edge. The true saddle is at least as high.
3. Move from there to the saddle nearby, and run mean shift from both of its sides to see which clusters it joins.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..engines import has_treecode
from ..kde.estimate import Estimate
from ..neighbours import nearest
from ..sphere import generic_direction, norm, unit
from .clusters import Clusters
from .dimer import nearby_saddles

# Maximum number of points in the graph that finds the borders between basins, and the number of neighbours of each.
MAX_POINTS = 50_000
MAX_POINTS_AT_HIGH_Q = 3_000
POINT_NEIGHBOURS = 8
# Modes are joined too, since the data may leave a gap between two clusters.
MODE_NEIGHBOURS = 5
# Antipodes have no one shortest arc, so the end of each edge is moved by this share of its length.
OFF_ANTIPODE = 1e-9
# An edge's direction is that of its chord. This share of its tangent vector decides where the chord gives none.
ARC_SHARE = 1e-12
# The first sampling of an edge is dense enough to see every local minimum.
SAMPLES_PER_BANDWIDTH = 4
MIN_SAMPLES = 9
MAX_SAMPLES = 150
# Each later round narrows the interval around the lowest sample by a factor of 3.
REFINEMENTS = 3
REFINEMENT_SAMPLES = 7
# Distance from a saddle to the starts on its two sides, in bandwidths.
SIDE_STEP = 0.1


class Saddles(NamedTuple):
    """Points through which two clusters can be joined without going any lower."""

    sides: Array  # (m, 2) the labels of the two clusters
    log_densities: Array
    locations: Array


class _Edges(NamedTuple):
    """Arcs from a point of one cluster to a point of another."""

    labels: Array  # (m, 2)
    starts: Array
    ends: Array


def find_saddles(estimate: Estimate, clusters: Clusters) -> Saddles:
    """Return saddles between neighbouring clusters. Two clusters may have several."""
    space = estimate.space
    points = estimate.sample.points
    count = len(clusters.centres)
    if count == 1:
        return Saddles(np.empty((0, 2), int), np.empty(0), points[:0])
    thinning = len(points) // (MAX_POINTS if has_treecode(space) else MAX_POINTS_AT_HIGH_Q) + 1
    between_points = _highest_edges(estimate, points[::thinning], clusters.labels[::thinning], POINT_NEIGHBOURS)
    between_modes = _highest_edges(estimate, clusters.centres, np.arange(count), MODE_NEIGHBOURS)
    edges = _Edges(*(np.concatenate(fields) for fields in zip(between_points, between_modes, strict=True)))
    labels = edges.labels
    locations, directions = _lowest_points(estimate, edges)

    # In one dimension, the lowest point is the antimode itself.
    if space.q > 1 and estimate.kernel.is_differentiable:
        saddles, axes = nearby_saddles(estimate.engine, locations, directions)
        side_step = SIDE_STEP * min(estimate.h, 1.0) * axes
        sides = space.project(np.vstack([saddles + side_step, saddles - side_step]))
        joined = clusters.predict(estimate, sides).reshape(2, -1).T
        joins_clusters = joined.min(axis=1) >= 0
        labels = np.vstack([labels, joined[joins_clusters]])
        locations = np.vstack([locations, saddles[joins_clusters]])
    return Saddles(labels, estimate.log_density(locations), locations)


def _highest_edges(estimate: Estimate, points: Array, labels: Array, neighbours: int) -> _Edges:
    """Return the edge with the highest midpoint from each cluster to each other, in a graph of nearest neighbours."""
    space = estimate.space
    images = space.all_images(points)
    count = min(neighbours + 1, len(images))  # the nearest is the point itself
    start_rows = np.repeat(np.arange(len(points)), count)
    end_rows = nearest(images, points, count).indices.ravel()
    edge_labels = np.column_stack([labels[start_rows], labels[end_rows % len(points)]])
    crosses = edge_labels[:, 0] != edge_labels[:, 1]
    edge_labels = edge_labels[crosses]
    starts = points[start_rows[crosses]]
    ends = images[end_rows[crosses]]
    ends = space.project(ends + OFF_ANTIPODE * np.outer(norm(ends), generic_direction(space.columns)))

    highest_first = np.argsort(-estimate.log_density(space.project((starts + ends) / 2)), kind="stable")
    pair_numbers = edge_labels[highest_first] @ [labels.max() + 1, 1]
    highest = highest_first[np.unique(pair_numbers, return_index=True)[1]]
    return _Edges(edge_labels[highest], starts[highest], ends[highest])


def _lowest_points(estimate: Estimate, edges: _Edges) -> tuple[Array, Array]:
    """Return the lowest point of each edge, and the edge's direction there."""
    space = estimate.space
    arcs = space.log_map(edges.starts, edges.ends)
    # Each edge is searched from `low` to `high`, as shares of its length.
    low = np.zeros(len(arcs))
    high = np.ones(len(arcs))
    sample_counts = np.clip(SAMPLES_PER_BANDWIDTH * norm(arcs) / estimate.h, MIN_SAMPLES, MAX_SAMPLES).astype(int)
    for _ in range(1 + REFINEMENTS):
        # The samples of all edges stand in one array, edge after edge.
        edge_of_sample = np.repeat(np.arange(len(arcs)), sample_counts)
        first_samples = np.cumsum(sample_counts) - sample_counts
        number_on_edge = np.arange(len(edge_of_sample)) - first_samples[edge_of_sample]
        spacing = (high - low) / (sample_counts - 1)
        shares = low[edge_of_sample] + spacing[edge_of_sample] * number_on_edge
        samples = space.exp_map(edges.starts[edge_of_sample], shares[:, None] * arcs[edge_of_sample])
        lowest = np.lexsort((estimate.log_density(samples), edge_of_sample))[first_samples]
        low = np.maximum(shares[lowest] - spacing, 0)
        high = np.minimum(shares[lowest] + spacing, 1)
        sample_counts = np.full(len(arcs), REFINEMENT_SAMPLES)
    locations = samples[lowest]
    # At either end of a half circle, the chord has no tangent part, and the arc's own direction takes over.
    chords = edges.ends - edges.starts + ARC_SHARE * arcs
    return locations, unit(space.tangent_projection(locations, chords))
