"""From the tested saddles to the clusters that the user asked for, with the answer for every row."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.errors import Option, warn
from ..kde.sample import Rows
from .assignment import Assignment, NearestAssigner
from .cluster_tree import ClusterTree
from .density import Density
from .membership import Membership, find_membership
from .observations import Observations
from .selection import clusters_of, rank_splits, without
from .settings import AdaptiveClustering
from .significance import Evidence
from .tuning import Tuning

FEWEST_TO_TEST = 20


class Partition(NamedTuple):
    """The clusters in the leaf order, before any are merged."""

    membership: Membership
    p_values: Array  # of the split that each one needs
    significant: int  # the number of clusters that passed the test
    assigner: NearestAssigner
    of_points: Assignment  # for the distinct points of the rows


def find_partition(
    rows: Rows,
    observations: Observations,
    density: Density,
    tree: ClusterTree,
    evidence: Evidence,
    clustering: AdaptiveClustering,
    tuning: Tuning,
) -> Partition:
    """Split at the significant saddles, or at more if asked. Clusters that are too small go, half of them at a time."""
    log_counts = evidence.log_expected_counts(tuning)
    row_counts = np.bincount(rows.point_of_row, rows.has_weight)
    min_size = clustering.min_cluster_size or 1
    max_distances = tuning.max_gap * density.unstretched_radii()
    while True:
        splits = rank_splits(tree, log_counts, tuning)
        passed = int((splits.p_values <= clustering.significance).sum()) if len(density.points) >= FEWEST_TO_TEST else 0
        count = max(passed, min((clustering.n_clusters or 1) - 1, len(splits.saddles)))
        clusters = clusters_of(tree, log_counts, splits, count, clustering.significance)
        membership = find_membership(density, tree, clusters, splits.saddles[:count], evidence.dimensions, tuning)
        assigner = NearestAssigner(density.space, density.points, membership.assignment, max_distances)
        assignment = _assign(rows, observations, assigner)
        sizes = np.bincount(assignment.basins, assignment.is_member * row_counts, len(clusters))
        smallest_first = np.argsort(sizes, kind="stable")[:-1]
        too_small = smallest_first[sizes[smallest_first] < min_size]
        dropped = too_small[: (len(too_small) + 1) // 2]
        if not len(dropped) and clustering.n_clusters is None:
            dropped = membership.hosts[: len(clusters) - 1]
        if not len(dropped):
            break
        log_counts = without(tree, log_counts, [clusters[cluster] for cluster in dropped])

    if not sizes.any():  # the only cluster lies between the places that rows were rounded to
        everywhere = np.ones(len(density.points))
        assigner = replace(assigner, answers=membership.assignment._replace(is_member=everywhere > 0))
        assigner = replace(assigner, max_distances=np.inf * everywhere)
        assignment = _assign(rows, observations, assigner)
    elif sizes.max() < min_size:
        kept = f"; one of {int(sizes.max()):,} rows is kept"
        warn("no cluster is as large as ", Option("min_cluster_size", min_size), kept)
    _warn_of_insignificant(clustering.n_clusters or 1, passed + 1, len(clusters))
    return Partition(membership, np.array([cluster.p_value for cluster in clusters]), passed + 1, assigner, assignment)


def _warn_of_insignificant(wanted: int, significant: int, found: int) -> None:
    stated = f" asks for more than the {significant} cluster{'s' * (significant > 1)} that passed the test"
    if found < wanted:
        warn(Option("n_clusters", wanted), stated, f"; the next most prominent modes bring the number only to {found}")
    elif significant < wanted:
        warn(Option("n_clusters", wanted), stated, "; the next most prominent modes make up the number")


def _assign(rows: Rows, observations: Observations, assigner: NearestAssigner) -> Assignment:
    """Assign the distinct points of the rows. Most are observations, which need no search."""
    is_unmoved = observations.sources >= 0
    observation_of_point = np.full(len(rows.points), -1)
    observation_of_point[np.flatnonzero(rows.in_sample)[observations.sources[is_unmoved]]] = np.flatnonzero(is_unmoved)
    # The others have -1, and hold the last observation's answer until they get their own.
    assignment = assigner.answers.take(observation_of_point)
    if (is_other := observation_of_point < 0).any():
        for column, values in zip(assignment, assigner.of_points(rows.points[is_other]), strict=True):
            column[is_other] = values
    return assignment
