"""Clustering with no bandwidth: the choice between `multiscale` and `embedding`."""

from ._base.errors import InputError, Option, warn
from .embedding.copies import CLOSE_COPIES, LOOSE_COPIES, Projection
from .embedding.dimension import SMALL_SPAN, own_dimension
from .embedding.fit import find_graph_clusters
from .kde.sample import Data
from .multiscale.fit import find_density_clusters
from .multiscale.scales import FEWEST_TO_TEST
from .multiscale.settings import AdaptiveClustering
from .multiscale.span import Span
from .result import Result
from .spaces import Kind

__all__ = ["AdaptiveClustering", "find_adaptive_clusters"]

AdaptiveResult = Result  # the name that `plot.views` imports


def find_adaptive_clusters(data: Data, clustering: AdaptiveClustering) -> Result:
    """Choose the method by the data's intrinsic dimension, and run it."""
    if data.space.kind is Kind.PRODUCT:
        if data.space.columns > SMALL_SPAN:
            warn(f"a product is clustered by its density, which says little in {data.space.q} dimensions")
        return find_density_clusters(data, Span(), clustering)
    if clustering.scale is not None:
        raise InputError(Option("scale"), " weighs the factors of a product, but this data has one factor")
    has_images = data.space.image_count > 1  # axes, which the graph knows nothing of
    if data.space.columns <= SMALL_SPAN or has_images:
        return find_density_clusters(data, Span(), clustering)
    has_weight = data.weights > 0
    projection = Projection.of(data.vectors, has_weight)
    rows = projection.copies(CLOSE_COPIES).rows
    distinct_rows = rows[has_weight[rows]]
    if len(distinct_rows) < FEWEST_TO_TEST:
        return find_density_clusters(data, Span(), clustering)
    dimension = own_dimension(data.vectors, distinct_rows)
    if not dimension.suits_a_density:
        copies = projection.copies(LOOSE_COPIES)
        if has_weight[copies.rows].sum() >= FEWEST_TO_TEST:
            return find_graph_clusters(data, copies, clustering)
    return find_density_clusters(data, Span(dimension.basis), clustering)
