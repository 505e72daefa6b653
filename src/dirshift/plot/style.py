"""One style for all figures."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_rgba_array
from numpy.typing import ArrayLike

from .. import sphere
from ..checks import Array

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
# Okabe and Ito's colours for colour-blind readers, with dark grey for their black.
PALETTE = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555", "#E5D52E"]
INK, ACCENT, UNASSIGNED = "#222222", "#D55E00", "#BBBBBB"
DENSITY_COLOURS = LinearSegmentedColormap.from_list("density", mpl.colormaps["Blues"](np.linspace(0, 0.8, 9)))


def _adjacent(X: Array, labels: Array) -> Array:
    """Return the pairs of clusters that touch, in a triangulation of a sample of their points."""
    from scipy.spatial import ConvexHull, KDTree, QhullError

    rows = np.union1d(np.arange(0, len(X), len(X) // 20_000 + 1), np.unique(labels, return_index=True)[1])
    X, labels = X[rows], labels[rows]
    try:
        corners = ConvexHull(X if X.shape[1] <= 3 else sphere.unit(X[:, :3] + 1e-9), qhull_options="QJ").simplices
    except QhullError:
        corners = KDTree(X).query(X, min(len(X), 3))[1]
    pairs = np.column_stack([labels[corners].ravel(), np.roll(labels[corners], 1, axis=1).ravel()])
    return np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0)


def colours(X: ArrayLike, labels: ArrayLike) -> Array:
    """Choose a colour for each cluster, so that neighbours differ when colours must repeat.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
    labels : array_like of shape (n,)

    Returns
    -------
    ndarray of shape (k + 1, 4)
        RGBA rows, to be indexed by label. The last, grey, is for label -1.
    """
    X, labels = np.asarray(X, dtype=float), np.asarray(labels, dtype=int)
    count = labels.max() + 1
    chosen = np.arange(count)
    if count > len(PALETTE):
        pairs = _adjacent(X[labels >= 0], labels[labels >= 0])
        neighbours = np.split(pairs[:, 1], np.searchsorted(pairs[:, 0], np.arange(1, count)))
        chosen, uses = np.full(count, len(PALETTE)), np.zeros(len(PALETTE))
        for label in sorted(range(count), key=lambda label: -len(neighbours[label])):
            clashes = np.bincount(chosen[neighbours[label]], minlength=len(PALETTE) + 1)[:-1]
            chosen[label] = np.lexsort((uses, clashes))[0]
            uses[chosen[label]] += 1
    return to_rgba_array([*(PALETTE[i] for i in chosen), UNASSIGNED])


def save(figure: Any, path: Path) -> None:
    """Write a figure with no date in it, so that the same figure gives the same bytes."""
    kind = path.suffix.lower()[1:]
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {"Software": None}}
    figure.savefig(path, format=kind, bbox_inches="tight", pad_inches=0.05, metadata=undated.get(kind))
