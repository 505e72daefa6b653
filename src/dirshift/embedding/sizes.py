"""Which groups of peaks become clusters, if the user asks for more of them or for larger ones."""

import numpy as np

from .._base.checks import Array
from .._base.errors import Option, warn
from ..multiscale.settings import AdaptiveClustering
from ..neighbours import CosineSearch
from .coordinates import directions_of
from .nodes import Nodes
from .topics import Topics
from .tuning import GraphTuning
from .voting import NodeLabels, Votes


def select(
    nodes: Nodes,
    topics: Topics,
    votes: Votes,
    row_counts: Array,
    clustering: AdaptiveClustering,
    tuning: GraphTuning,
) -> NodeLabels:
    """Return at least `n_clusters` of `min_cluster_size` rows, if there are so many."""
    n_clusters = clustering.n_clusters
    smallest = clustering.min_cluster_size or 1

    def sizes(labels: NodeLabels) -> Array:
        assignment = votes.counted(labels, tuning)
        return np.bincount(assignment.basins, assignment.is_member * row_counts, labels.basins.max() + 1)

    def large_clusters(undone: int) -> NodeLabels:
        labels = NodeLabels(topics.labels(undone), np.ones(len(nodes.points), bool))
        while len(counts := sizes(labels)) > 1 and counts.min() < smallest:
            is_kept = counts >= smallest
            is_kept[counts.argmax()] = True
            labels = _keeping(nodes, labels, is_kept)
        return labels

    labels = large_clusters(0)
    found = natural = labels.basins.max() + 1
    undone = 0
    while n_clusters is not None and found < n_clusters and undone < len(topics.tree.order):
        undone = min(undone + n_clusters - found, len(topics.tree.order))
        finer = large_clusters(undone)
        if finer.basins.max() + 1 > found:
            labels = finer
            found = finer.basins.max() + 1
    if n_clusters is not None and n_clusters > natural:
        outcome = "make up the number" if found >= n_clusters else f"bring the number only to {found}"
        warn(Option("n_clusters", n_clusters), f" asks for more than the {natural} found; lesser peaks {outcome}")
    if smallest > 1 and (largest := int(sizes(labels).max())) < smallest:
        warn("no cluster is as large as ", Option("min_cluster_size", smallest), f"; one of {largest:,} rows is kept")
    return labels


def _keeping(nodes: Nodes, labels: NodeLabels, is_kept: Array) -> NodeLabels:
    """Give the nodes of the other clusters to the basin of the nearest node that is kept."""
    stays = is_kept[labels.basins]
    basins = (np.cumsum(is_kept) - 1)[labels.basins]
    directions = directions_of(nodes.offsets)
    nearest = CosineSearch(directions[stays]).around(directions[~stays], 1).indices[:, 0]
    basins[~stays] = basins[stays][nearest]
    return NodeLabels(basins, labels.is_member & stays)
