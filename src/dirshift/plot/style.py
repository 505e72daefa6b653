"""One style for all figures."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import patheffects
from matplotlib.colors import LinearSegmentedColormap, to_rgba_array
from numpy.typing import ArrayLike

from .. import sphere
from .._base.checks import Array
from ..neighbours import nearest

STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}
# Okabe and Ito's colours for colour-blind readers, with Paul Tol's indigo for their black, as grey is background.
PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#E5D52E"]
INK = "#222222"
ACCENT = "#D55E00"
UNASSIGNED = "#C4C4C4"
HALO = [patheffects.withStroke(linewidth=1.8, foreground="white")]
DENSITY_COLOURS = LinearSegmentedColormap.from_list("density", mpl.colormaps["Blues"](np.linspace(0, 0.8, 9)))
# Maximum number of points in the triangulation that shows which clusters touch, besides one of each cluster.
MAX_TRIANGULATED_POINTS = 20_000


def thinned(count: int, max_count: int) -> Array:
    """Return at most `max_count` evenly spaced indices below `count`."""
    return np.arange(0, count, count // max_count + 1)


def add_title(figure: Any, title: str) -> None:
    """The title holds users' text, so it is never read as mathematics."""
    figure.suptitle(title, fontsize=9, parse_math=False, wrap=False)


def touching(X: Array, labels: Array) -> Array:
    """Return the sorted pairs of clusters that touch, in a triangulation of some of their points."""
    from scipy.spatial import ConvexHull, QhullError

    one_of_each = np.unique(labels, return_index=True)[1]
    rows = np.union1d(thinned(len(X), MAX_TRIANGULATED_POINTS), one_of_each)
    X, labels = X[rows], labels[rows]
    try:
        # The hull of points on a sphere is their Delaunay triangulation. At high q, three coordinates must do.
        corners = ConvexHull(sphere.unit(X[:, :3] + sphere.TINY), qhull_options="QJ").simplices
    except QhullError:
        corners = nearest(X, X, min(len(X), 3)).indices
    pairs = np.column_stack([labels[corners].ravel(), np.roll(labels[corners], 1, axis=1).ravel()])
    return np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0)


def _colour_graph(pairs: Array, count: int) -> Array:
    """Colour greedily, most neighbours first: the fewest clashes, and then the least used colour."""
    neighbours = np.split(pairs[:, 1], np.searchsorted(pairs[:, 0], np.arange(1, count)))
    not_chosen = len(PALETTE)
    chosen = np.full(count, not_chosen)
    uses = np.zeros(len(PALETTE))
    for label in sorted(range(count), key=lambda label: -len(neighbours[label])):
        clashes = np.bincount(chosen[neighbours[label]], minlength=not_chosen + 1)[:not_chosen]
        chosen[label] = np.lexsort((uses, clashes))[0]
        uses[chosen[label]] += 1
    return chosen


def colours(X: ArrayLike, labels: ArrayLike) -> Array:
    """Choose a colour for each cluster, so that neighbours differ when colours must repeat.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        The points, as unit vectors.
    labels : array_like of shape (n,)
        The cluster of each point.

    Returns
    -------
    ndarray of shape (k + 1, 4)
        RGBA rows, to be indexed by label. The last, grey, is for label -1.
    """
    X = np.asarray(X, dtype=float)
    labels = np.asarray(labels, dtype=int)
    count = labels.max() + 1
    chosen = np.arange(count)
    if count > len(PALETTE):
        chosen = _colour_graph(touching(X[labels >= 0], labels[labels >= 0]), count)
    return to_rgba_array([*(PALETTE[i] for i in chosen), UNASSIGNED])


def save(figure: Any, path: Path) -> None:
    """Write a figure with no date in it, so that the same figure gives the same bytes."""
    kind = path.suffix.lower()[1:]
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {"Software": None}}
    figure.savefig(path, format=kind, bbox_inches="tight", pad_inches=0.05, metadata=undated.get(kind))
