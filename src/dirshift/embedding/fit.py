"""From embeddings to clusters, by blurring on a graph of neighbours."""

from typing import NamedTuple

import numpy as np

from .._base import progress
from .._base.checks import Array
from .._base.errors import Option, warn
from .._base.labels import members_of, ranking
from ..kde.sample import Data
from ..multiscale.assignment import Assignment
from ..multiscale.centres import EXTENT_SHARE, most_central
from ..multiscale.hierarchy import by_wards_rule
from ..multiscale.settings import AdaptiveClustering
from ..neighbours import has_approximate_search
from ..result import Result
from ..sphere import TINY, norm, unit
from .coordinates import evenly_chosen
from .copies import Copies
from .nodes import Nodes, make_nodes
from .predictor import GraphPredictor, basins_of, graph_result, single_precision
from .sizes import select
from .topics import find_topics
from .tuning import GraphTuning
from .voting import NodeLabels, Voters, Votes

# With so many rows besides the nodes, an approximate search repays its start. From the second, its lack gets a note.
APPROXIMATE_FROM = 30_000
SLOW_WITHOUT_APPROXIMATION = 100_000


class Cluster(NamedTuple):
    centre: Array
    extent: float
    central_rows: Array


def find_graph_clusters(data: Data, copies: Copies, clustering: AdaptiveClustering, tuning: GraphTuning) -> Result:
    """Cluster the nodes, and let them vote on every distinct row. From here on, a *point* is a group of copies."""
    if clustering.significance != AdaptiveClustering.significance:
        warn(Option("significance"), " has no effect on embeddings, which get no test; try ", Option("n_clusters"))
    if clustering.rounding is not None:
        warn(Option("rounding"), " has no effect on embeddings, whose copies always count once")
    weights = np.bincount(copies.group_of_row, data.weights / data.weights.sum())
    candidates = evenly_chosen(np.flatnonzero(weights > 0), tuning.max_nodes)
    with progress.stage("finding neighbours", 0, 0.6):
        nodes = make_nodes(single_precision(data.vectors, copies.rows[candidates]), tuning)
    with progress.stage("blurring", 0.6, 0.4):
        topics = find_topics(nodes, tuning)
    voters = Voters(nodes.points, nodes.coordinates, nodes.outlier_rule, copies.tolerance, tuning)
    votes = _votes_of_points(data.vectors, copies.rows, candidates[nodes.is_kept], nodes, voters)
    row_counts = np.bincount(copies.group_of_row, data.weights > 0)
    node_labels = select(nodes, topics, votes, row_counts, clustering, tuning)

    def described(node_labels: NodeLabels) -> tuple[Assignment, Array, list[Cluster]]:
        assignment = votes.counted(node_labels, tuning)
        member_weights = weights * assignment.is_member
        clusters = [
            _describe(data.vectors, copies.rows[own], member_weights[own]) for own in members_of(assignment.basins)
        ]
        basins = basins_of(data.vectors, copies.rows, assignment, np.array([cluster.centre for cluster in clusters]))
        shares = np.bincount(basins, member_weights if clustering.background else weights)
        return assignment._replace(basins=basins), shares, clusters

    assignment, shares, clusters = described(node_labels)
    centres = np.array([cluster.centre for cluster in clusters])
    merges = by_wards_rule(data.space, centres, shares, np.empty((0, 2), np.intp))
    if clustering.n_clusters is not None and clustering.n_clusters < len(clusters):
        groups = merges.groups(clustering.n_clusters)
        merges = merges.between(groups)
        node_labels = node_labels._replace(basins=groups[node_labels.basins])
        assignment, shares, clusters = described(node_labels)
        centres = np.array([cluster.centre for cluster in clusters])

    order, ranks = ranking(shares, np.zeros(len(shares)), centres)
    basins = ranks[assignment.basins]
    is_labelled = assignment.is_member | (not clustering.background)
    node_labels = node_labels._replace(basins=ranks[node_labels.basins])
    return graph_result(
        GraphPredictor(voters, node_labels, centres[order], clustering.background),
        labels=np.where(is_labelled, basins, -1)[copies.group_of_row],
        basins=basins[copies.group_of_row],
        probabilities=np.where(assignment.is_member, assignment.probabilities, 0.0)[copies.group_of_row],
        bandwidths=np.array([np.median(nodes.gaps[own]) for own in members_of(node_labels.basins)], float),
        extents=np.array([clusters[label].extent for label in order]),
        shares=shares[order],
        central_rows=[clusters[label].central_rows for label in order],
        hierarchy=merges.between(ranks),
    )


def _votes_of_points(vectors: Array, rows: Array, node_points: Array, nodes: Nodes, voters: Voters) -> Votes:
    """Return each point's voting neighbours and their weights. The nodes know their neighbours already."""
    others = np.setdiff1d(np.arange(len(rows)), node_points, assume_unique=True)
    is_outlier = nodes.outlier_rule.is_outlier(nodes.points, nodes.gaps)
    parts = [Votes.of(nodes.links, voters.count, is_outlier, voters.tuning)]
    if len(others):
        approximate = len(others) >= APPROXIMATE_FROM and has_approximate_search()
        if len(others) >= SLOW_WITHOUT_APPROXIMATION and not approximate:
            warn(f"the exact search for {len(rows):,} rows is slow; the package faiss-cpu would make it faster")
        parts.append(voters.of_rows(vectors, rows[others], approximate))
    places = np.argsort(np.concatenate([node_points, others]))
    return Votes(*(np.concatenate(columns)[places] for columns in zip(*parts, strict=True)))


def _describe(vectors: Array, rows: Array, weights: Array) -> Cluster:
    """Describe the rows that have some weight."""
    rows = rows[weights > 0]
    weights = weights[weights > 0]
    X = single_precision(vectors, rows)
    centre = unit(np.einsum("i,ij->j", weights / weights.sum(), X) + TINY)
    X -= centre.astype(np.float32)
    angles = 2 * np.arcsin(np.minimum(norm(X) / 2, 1), dtype=float)
    order = np.argsort(angles)
    extent = angles[order[np.searchsorted(np.cumsum(weights[order]), EXTENT_SHARE * weights.sum())]]
    return Cluster(centre, float(extent), most_central(rows, angles))
