"""A picture of clusters in embeddings. Two principal components would put most of them on top of one another."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import sphere
from .._base import progress
from .._base.checks import Array, unit_rows
from .._base.labels import members_of
from ..embedding.coordinates import Coordinates
from ..embedding.copies import LOOSE_COPIES, Projection
from ..embedding.tuning import GraphTuning
from . import marks
from .style import add_title, colours

# Maximum number of rows to lay out, for which t-SNE takes a few seconds, and the minimum from each cluster.
MAX_DRAWN_ROWS = 4000
MIN_ROWS_OF_A_CLUSTER = 10
PERPLEXITY = 30
ITERATIONS = 500
MAX_NUMBERED_CLUSTERS = 200
# The plane is laid on a cap of about this radius, to find which clusters touch.
CAP_RADIUS = 0.5
HOW_TO_READ = "Close points are alike; the widths of the gaps mean nothing."


def embedding_figure(X: Array, labels: Array, title: str, canvas: Any = None) -> Figure:
    """Draw the rows in their clusters' colours, and number each cluster.

    They are laid out by t-SNE (van der Maaten and Hinton 2008), which knows nothing of their labels.
    """
    rows = laid_out_rows(X, labels)
    positions = layout(X[rows])
    drawn = "" if len(rows) == len(labels) else f" of {len(rows):,} distinct rows"
    labels = labels[rows]
    order = marks.background_first(labels)

    figure = canvas or Figure(figsize=(7.0, 7.0))
    add_title(figure, title)
    ax: Any = figure.add_subplot(aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.set_xlabel(f"t-SNE{drawn}. {HOW_TO_READ}")
    size = np.clip(400 / np.sqrt(len(rows)), 1, 18)
    ax.scatter(*positions[order].T, color=colours(on_cap(positions), labels)[labels[order]], s=size, lw=0)
    figure.figure.draw_without_rendering()  # the room for numbers depends on the layout
    marks.number(ax, medoids(positions, labels)[:MAX_NUMBERED_CLUSTERS], size=6.5)
    return figure


def layout(X: Array) -> Array:
    """Return a position in the plane for each row."""
    from sklearn.manifold import TSNE

    points = unit_rows(X).astype(np.float32)
    model = TSNE(perplexity=min(PERPLEXITY, len(X) // 3), max_iter=ITERATIONS, random_state=0)
    progress.report("drawing", 0.0)
    return model.fit_transform(Coordinates.fitted(points, GraphTuning())(points))


def on_cap(positions: Array) -> Array:
    """Return positions in the plane as unit vectors, by which colours can be chosen."""
    return sphere.unit(np.column_stack([positions * CAP_RADIUS / np.abs(positions).max(), np.ones(len(positions))]))


def laid_out_rows(X: Array, labels: Array) -> Array:
    """Return some distinct rows of each cluster. Many duplicates of one row would fill the whole plane."""
    distinct_rows = Projection.of(X, np.ones(len(labels), bool)).copies(LOOSE_COPIES).rows
    return distinct_rows[rows_of_each_cluster(labels[distinct_rows], MAX_DRAWN_ROWS, MIN_ROWS_OF_A_CLUSTER)]


def rows_of_each_cluster(labels: Array, count: int, min_rows: int) -> Array:
    """Return about `count` random rows, with at least `min_rows` of each cluster, or all of a smaller one."""
    rng = np.random.default_rng(0)
    share = count / len(labels)
    parts = [rng.permutation(own)[: max(round(share * len(own)), min_rows)] for own in members_of(labels + 1)]
    return np.concatenate(parts)


def medoids(positions: Array, labels: Array) -> Array:
    """Return each cluster's point nearest to its median. That lies on the cluster even if it is drawn in two pieces."""
    clusters = (positions[rows] for rows in members_of(labels + 1)[1:])
    return np.array([own[sphere.norm(own - np.median(own, axis=0)).argmin()] for own in clusters])
