"""A picture of clusters in embeddings. Two principal components would put most of them on top of one another."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import sphere
from .._base import progress
from .._base.checks import Array, unit_rows
from ..embedding.coordinates import Coordinates
from ..embedding.copies import LOOSE_COPIES, Projection
from ..meanshift.clusters import members_of
from . import marks
from .style import colours

# t-SNE takes a few seconds for so many rows. Each cluster gets at least a few of them.
MOST_DRAWN_ROWS = 4000
FEWEST_ROWS_OF_A_CLUSTER = 10
PERPLEXITY = 30
ITERATIONS = 500
MOST_NUMBERED_CLUSTERS = 200
# The plane is laid on a cap of about this radius, to find which clusters touch.
CAP_RADIUS = 0.5


class EmbeddingView:
    """The rows by t-SNE (van der Maaten and Hinton 2008), which knows nothing of their labels."""

    def __init__(self, X: Array, title: str, canvas: Any = None) -> None:
        self.X = X
        self.figure = canvas or Figure(figsize=(7.0, 7.0))
        self.figure.suptitle(title, fontsize=9, parse_math=False, wrap=False)

    def clusters(self, labels: Array) -> Figure:
        """Draw the rows in their clusters' colours, and number each cluster."""
        rows = laid_out_rows(self.X, labels)
        places = layout(self.X[rows])
        drawn = "" if len(rows) == len(labels) else f" of {len(rows):,} distinct rows"
        labels = labels[rows]
        order = marks.background_first(labels)

        ax: Any = self.figure.add_subplot(aspect="equal", xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        ax.set_xlabel(f"t-SNE{drawn}. Close points are alike; the widths of the gaps mean nothing.")
        size = np.clip(400 / np.sqrt(len(rows)), 1, 18)
        ax.scatter(*places[order].T, color=colours(on_cap(places), labels)[labels[order]], s=size, lw=0)
        self.figure.figure.draw_without_rendering()  # the room for numbers depends on the layout
        middles = [medoid(places[own]) for own in members_of(labels + 1)[1:]]
        marks.number(ax, np.array(middles[:MOST_NUMBERED_CLUSTERS]), size=6.5)
        return self.figure


def layout(X: Array) -> Array:
    """Return a place in the plane for each row."""
    from sklearn.manifold import TSNE

    points = unit_rows(X).astype(np.float32)
    model = TSNE(perplexity=min(PERPLEXITY, len(X) // 3), max_iter=ITERATIONS, random_state=0)
    progress.report("drawing", 0.0)
    return model.fit_transform(Coordinates.fitted(points)(points))


def on_cap(places: Array) -> Array:
    """Return places in the plane as unit vectors, by which colours can be chosen."""
    return sphere.unit(np.column_stack([places * CAP_RADIUS / np.abs(places).max(), np.ones(len(places))]))


def laid_out_rows(X: Array, labels: Array) -> Array:
    """Return some distinct rows of each cluster. Many copies of one row would take the whole plane for themselves."""
    distinct_rows = Projection.of(X, np.ones(len(labels), bool)).copies(LOOSE_COPIES).rows
    return distinct_rows[rows_of_each_cluster(labels[distinct_rows], MOST_DRAWN_ROWS, FEWEST_ROWS_OF_A_CLUSTER)]


def rows_of_each_cluster(labels: Array, count: int, fewest: int) -> Array:
    """Return about `count` random rows, with at least the `fewest` of each cluster that has so many."""
    rng = np.random.default_rng(0)
    share = count / len(labels)
    parts = [rng.permutation(own)[: max(round(share * len(own)), fewest)] for own in members_of(labels + 1)]
    return np.concatenate(parts)


def medoid(places: Array) -> Array:
    """Return the place nearest to the median, which lies on the cluster even if that is drawn in two pieces."""
    return places[sphere.norm(places - np.median(places, axis=0)).argmin()]
