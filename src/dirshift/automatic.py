"""Clustering with no bandwidth: the choice between `multiscale` and `embedding`."""

from ._base.errors import warn
from .embedding.copies import CLOSE_COPIES, LOOSE_COPIES, Projection
from .embedding.dimension import SMALL_SPAN, own_dimension
from .embedding.fit import find_graph_clusters
from .embedding.tuning import GraphTuning
from .kde.sample import Data
from .multiscale.fit import find_density_clusters
from .multiscale.partition import FEWEST_TO_TEST
from .multiscale.settings import AdaptiveClustering
from .multiscale.span import Span
from .multiscale.tuning import Tuning
from .result import Result

__all__ = ["AdaptiveClustering", "find_adaptive_clusters"]

DEFAULT_TUNING = Tuning()
DEFAULT_GRAPH_TUNING = GraphTuning()


def find_adaptive_clusters(
    data: Data,
    clustering: AdaptiveClustering,
    tuning: Tuning = DEFAULT_TUNING,
    graph_tuning: GraphTuning = DEFAULT_GRAPH_TUNING,
) -> Result:
    """Choose the method by the data's intrinsic dimension, and run it."""
    space = data.space
    if clustering.scale is not None:
        space.as_scale(clustering.scale)  # only to check it, before any work
    if space.columns > SMALL_SPAN and not space.is_unit_sphere:
        warn(f"{space.description} is clustered by its density, which says little in {space.q} dimensions")
    if space.columns <= SMALL_SPAN or not space.has_cosine_distance:
        return find_density_clusters(data, Span(), clustering, tuning)
    has_weight = data.weights > 0
    projection = Projection.of(data.vectors, has_weight)
    rows = projection.copies(CLOSE_COPIES).rows
    distinct_rows = rows[has_weight[rows]]
    if len(distinct_rows) < FEWEST_TO_TEST:
        return find_density_clusters(data, Span(), clustering, tuning)
    dimension = own_dimension(data.vectors, distinct_rows)
    if not dimension.suits_a_density:
        copies = projection.copies(LOOSE_COPIES)
        if has_weight[copies.rows].sum() >= FEWEST_TO_TEST:
            return find_graph_clusters(data, copies, clustering, graph_tuning)
    return find_density_clusters(data, Span(dimension.basis), clustering, tuning)
