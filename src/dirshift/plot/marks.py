"""Layers of points and lines: data, paths, modes and ridges."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import sphere
from .._base.checks import Array, as_directions
from ..meanshift.confidence import confidence_outlines
from ..spaces import Space, Sphere
from .axes import axes_for
from .projection import angles_on, draw_lines, is_map, project
from .style import ACCENT, HALO, INK, colours, thinned

MAX_DRAWN_POINTS = 300_000  # more add nothing to a picture
MAX_VECTOR_POINTS = 5000  # more make a vector file slow
# Maximum number of modes to number, and the minimum distance between two numbers.
MAX_NUMBERED_MODES = 20
NUMBER_SPACING_INCHES = 0.16


def _space_of(X: Array) -> Space:
    return Sphere(X.shape[-1] - 1)


def _positions(ax: Any, X: Array, heights: Any) -> tuple[Array, Array]:
    if is_map(ax):
        x, y = project(ax, X).T
        return x, y
    return angles_on(ax, X), np.broadcast_to(heights, len(X))


def dot_area(count: int) -> float:
    """Return the area, in square points, that suits each of `count` dots."""
    return float(np.clip(250 / np.sqrt(count), 0.6, 18))


def background_first(labels: Array) -> Array:
    """Return an order for drawing that puts the background beneath the clusters."""
    return np.argsort(labels >= 0, kind="stable")


def points(X: ArrayLike, ax: Any = None, *, labels: ArrayLike | None = None, heights: Any = 0.0, **style: Any) -> Any:
    """Draw points, coloured by cluster if there are labels. Return the axes.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
        The points, as unit vectors.
    ax : Axes, optional
        Where to draw. New axes by default.
    labels : array_like of shape (n,), optional
        The cluster of each point.
    heights : float or array_like of shape (n,)
        On the circle, where to put the points along the density's axis.
    **style
        For `Axes.scatter`.
    """
    X = as_directions(X)
    ax = axes_for(_space_of(X), ax)
    drawn = thinned(len(X), MAX_DRAWN_POINTS)
    if labels is not None and not any(np.ndim(value) for value in style.values()):
        drawn = drawn[background_first(np.asarray(labels)[drawn])]
    defaults = {
        "color": ACCENT if labels is None else colours(X, labels)[np.asarray(labels)[drawn]],
        "s": dot_area(len(X)),
        "lw": 0,
        "zorder": 3,
        "rasterized": len(X) > MAX_VECTOR_POINTS,
        "clip_on": is_map(ax),
    }
    x, y = _positions(ax, X, heights)
    ax.scatter(x[drawn], y[drawn], **defaults | style)
    return ax


def paths(path: ArrayLike, ax: Any = None, **style: Any) -> Any:
    """Draw paths. On the circle they rise through the axes, from their first step to their last. Return the axes.

    Parameters
    ----------
    path : array_like of shape (steps, m, q + 1)
        As from `mean_shift` with `return_path=True`.
    ax : Axes, optional
        Where to draw. New axes by default.
    **style
        For `Axes.plot`.
    """
    path = np.asarray(path, dtype=float)
    if path.ndim != 3:
        raise ValueError(f"path must have shape (steps, m, q + 1), not {path.shape}")
    ax = axes_for(_space_of(path), ax)
    style = {"color": INK, "lw": 0.4, "alpha": 0.6, "zorder": 2.6} | style
    if is_map(ax):
        draw_lines(ax, list(path.swapaxes(0, 1)), **style)
        return ax
    angles = np.unwrap(angles_on(ax, path), axis=0)
    bottom, top = ax.get_ylim()
    heights = np.linspace(bottom, top, len(path))
    # On the unrolled circle, a path that leaves one side comes in at the other.
    for turns in (0,) if ax.name == "polar" else (-1, 0, 1):
        ax.plot(angles + 2 * np.pi * turns, heights, scalex=False, scaley=False, **style)
    return ax


def modes(
    centres: ArrayLike,
    ax: Any = None,
    *,
    covariances: ArrayLike | None = None,
    numbered: bool = False,
    heights: Any = 0.0,
    **style: Any,
) -> Any:
    """Mark modes. Return the axes.

    Parameters
    ----------
    centres : array_like of shape (k, q + 1)
        The modes, as unit vectors.
    ax : Axes, optional
        Where to draw. New axes by default.
    covariances : array_like of shape (k, q + 1, q + 1), optional
        As from `describe_modes`, to draw 95% confidence regions. A mode that is not determined has none.
    numbered : bool
        Whether to write the labels of the first 20 beside them, where there is room.
    heights : float or array_like of shape (k,)
        On the circle, where to put the marks along the density's axis.
    **style
        For `Axes.scatter`.
    """
    centres = as_directions(centres, "centres")
    ax = axes_for(_space_of(centres), ax)
    x, y = _positions(ax, centres, heights)
    star = {"marker": "*", "s": np.clip(600 / len(centres) ** 0.7, 3, 90)}
    dot = {"marker": "o", "s": 7}  # a star would hide a small confidence region
    defaults = {"color": INK, "edgecolor": "white", "lw": 0.4, "zorder": 5} | (star if covariances is None else dot)
    ax.scatter(x, y, **defaults | style)
    if covariances is not None:
        outlines = confidence_outlines(_space_of(centres), centres, np.asarray(covariances))
        _draw_regions(ax, outlines, y)
    if numbered:
        number(ax, np.column_stack([x, y])[:MAX_NUMBERED_MODES])
    return ax


def _draw_regions(ax: Any, outlines: Array, heights: Array) -> None:
    style = {"color": INK, "lw": 0.8, "zorder": 4, "path_effects": HALO}
    if is_map(ax):
        draw_lines(ax, list(outlines), **style)
    else:
        ax.plot(np.unwrap(angles_on(ax, outlines)).T, np.tile(heights, (outlines.shape[1], 1)), scalex=False, **style)


def number(ax: Any, positions: Array, size: float = 7.5) -> None:
    """Write the labels beside positions on the page, heaviest cluster first, where there is room."""
    style = {"fontsize": size, "weight": "bold", "zorder": 6, "path_effects": HALO}
    inches = ax.transData.transform(positions) / ax.figure.dpi
    written: list[int] = []
    for label, position in enumerate(positions):
        has_room = (sphere.norm(inches[written] - inches[label]) > NUMBER_SPACING_INCHES).all()
        if (
            np.isfinite(position).all()
            and has_room
            and ax.patch.contains_point(inches[label] * ax.figure.dpi, radius=2)
        ):
            written.append(label)
            ax.annotate(str(label), position, (size / 2, size / 3), textcoords="offset points", **style)


def ridges(found: Any, ax: Any = None, **style: Any) -> Any:
    """Draw ridges as lines on a map. Return the axes.

    Parameters
    ----------
    found : Ridges
        As from `DirectionalKDE.ridges`.
    ax : Axes, optional
        Where to draw. A new map by default.
    **style
        For `Axes.plot`.
    """
    ax = axes_for(Sphere(2), ax)
    draw_lines(ax, found.lines, **{"color": ACCENT, "lw": 1.3, "zorder": 4} | style)
    return ax
