"""The layers of a picture: density, points, paths, modes, basins and ridges."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .. import regions, sphere
from ..checks import Array, as_directions
from ..density import Estimate
from ..significance import outlines
from .axes import angles_on, circle_axes, draw_lines, is_map, map_axes, pixels, project
from .style import ACCENT, DENSITY_COLOURS, INK, PALETTE, colours

HALO = [patheffects.withStroke(linewidth=1.8, foreground="white")]


def _axes(ax: Any, q: int) -> Any:
    if q > 2:
        raise ValueError(f"only the circle and the sphere can be drawn, not q = {q}; project the data first")
    if ax is None:
        return map_axes() if q == 2 else circle_axes()
    if is_map(ax) != (q == 2):
        raise ValueError(f"ax must be {'a cartopy map' if q == 2 else 'polar or ordinary axes'} for q = {q}")
    return ax


def _source(model: Any) -> Any:
    """Return what can evaluate a model's density: an estimator's estimate, or the model itself."""
    return model._fitted() if hasattr(model, "_fitted") else model


def _turn(ax: Any, count: int) -> tuple[Array, Array]:
    angles = np.linspace(0, 2 * np.pi, count) + (0 if ax.name == "polar" else min(ax.get_xlim()))
    return angles, np.column_stack([np.cos(angles), np.sin(angles)])


def density(
    model: Any,
    ax: Any = None,
    *,
    shares: Sequence[float] | None = None,
    levels: ArrayLike | None = None,
    filled: bool = True,
    colorbar: bool = True,
    resolution: int = 360,
) -> Any:
    """Draw a density: contours on a map, or a curve on the circle.

    Parameters
    ----------
    model : fitted estimator or vmf.Mixture
    ax : Axes, optional
    shares : sequence of float, optional
        Draw the regions that hold these shares of the data, and label the contours by share.
    levels : array_like, optional
        Contour levels, if not by share.
    filled, colorbar : bool
    resolution : int
        Grid points across the map.

    Returns
    -------
    Axes
    """
    source = _source(model)
    ax, names = _axes(ax, source.q), None
    if shares is not None:
        if not isinstance(source, Estimate):
            raise ValueError("shares are shares of data, so they need a fitted estimator")
        shares = sorted(shares, reverse=True)
        levels, firsts = np.unique(np.exp(regions.level(source, shares)), return_index=True)
        names = [f"{100 * shares[first]:g}%" for first in firsts]
    if source.q == 1:
        return _density_curve(ax, source, np.asarray(levels), names, filled)
    x, y, X = pixels(ax, resolution)
    values = source.density(X.reshape(-1, 3)).reshape(X.shape[:2])
    if levels is None:
        levels = MaxNLocator(9).tick_values(0, values.max() or 1.0)
    levels = np.asarray(levels)
    if not filled:
        drawn = ax.contour(x, y, values, levels[levels > 0], colors=PALETTE[0], linewidths=0.6, zorder=2.2)
        ax.clabel(drawn, fontsize=5.5, fmt=dict(zip(levels, names, strict=True)) if names else "%g")
        return ax
    if names:
        levels = np.append(levels, 2 * max(values.max(), levels[-1]))
    tints = DENSITY_COLOURS(np.linspace(0.3 if names else 0, 0.8 if names else 1, len(levels) - 1))
    drawn = ax.contourf(x, y, values, levels, colors=tints, zorder=1)
    drawn.set_edgecolor("face")  # else PDF viewers show hairlines between bands
    drawn.set_linewidth(0.2)
    if colorbar:
        label = "Share of the data within" if names else "Density (per steradian)"
        bar = ax.figure.colorbar(drawn, ax=ax, label=label, shrink=0.45 if names else 0.6, aspect=18, pad=0.02)
        if names:
            bar.set_ticks((levels[:-1] + levels[1:]) / 2, labels=names)
            bar.ax.tick_params(length=0)
    return ax


def _density_curve(ax: Any, source: Any, levels: Array, names: list[str] | None, filled: bool) -> Any:
    angles, X = _turn(ax, int(np.clip(30 / getattr(source, "h", 1), 721, 100_000)))
    values = source.density(X)
    ax.plot(angles, values, color=INK, lw=1, zorder=2)
    if names:
        for level, name, tint in zip(levels, names, DENSITY_COLOURS(np.linspace(0.3, 0.8, len(names))), strict=True):
            ax.fill_between(angles, values, where=values >= level, color=tint, lw=0, label=name)
        ax.legend(title="Share of the data", loc="upper left", bbox_to_anchor=(1.02, 1))
    elif filled:
        ax.fill_between(angles, values, color=DENSITY_COLOURS(0.25), lw=0, zorder=1)
    ax.set_ylim(0, max(1.12 * values.max(), ax.get_ylim()[1] if ax.patches else 0))
    if ax.name != "polar":
        ax.set_ylabel("Density (per radian)")
    return ax


def _places(ax: Any, X: Array, heights: Any) -> tuple[Array, Array]:
    x, y = project(ax, X).T if is_map(ax) else (angles_on(ax, X), np.broadcast_to(heights, len(X)))
    return x, y


def points(X: ArrayLike, ax: Any = None, *, labels: ArrayLike | None = None, heights: Any = 0.0, **style: Any) -> Any:
    """Draw points, coloured by cluster if there are labels.

    Parameters
    ----------
    X : array_like of shape (n, q + 1)
    ax : Axes, optional
    labels : array_like of shape (n,), optional
    heights : float or array_like of shape (n,)
        On the circle, where to put the points along the density's axis.
    **style
        For `Axes.scatter`.

    Returns
    -------
    Axes
    """
    X = as_directions(X)
    ax = _axes(ax, X.shape[1] - 1)
    tints: Any = ACCENT if labels is None else colours(X, labels)[np.asarray(labels)]
    # More points than this add nothing to a picture.
    shown = slice(None, None, len(X) // 300_000 + 1)
    defaults = {"s": np.clip(250 / np.sqrt(len(X)), 0.6, 18), "lw": 0, "zorder": 3, "rasterized": len(X) > 5000}
    defaults |= {"color": tints if labels is None else tints[shown], "clip_on": is_map(ax)}
    x, y = _places(ax, X, heights)
    ax.scatter(x[shown], y[shown], **{**defaults, **style})
    return ax


def paths(path: ArrayLike, ax: Any = None, **style: Any) -> Any:
    """Draw paths. On the circle they rise through the axes, from their first step to their last.

    Parameters
    ----------
    path : array_like of shape (steps, m, q + 1)
        As from `mean_shift` with `return_path=True`.
    ax : Axes, optional
    **style
        For `Axes.plot`.

    Returns
    -------
    Axes
    """
    path = np.asarray(path, dtype=float)
    if path.ndim != 3:
        raise ValueError(f"path must have shape (steps, m, q + 1), not {path.shape}")
    ax, style = _axes(ax, path.shape[2] - 1), {"color": INK, "lw": 0.4, "alpha": 0.6, "zorder": 2.6, **style}
    if is_map(ax):
        draw_lines(ax, list(path.swapaxes(0, 1)), **style)
        return ax
    angles, heights = (
        np.unwrap(angles_on(ax, path), axis=0),
        np.interp(np.linspace(0, 1, len(path)), (0, 1), ax.get_ylim()),
    )
    for turn in (0,) if ax.name == "polar" else (-1, 0, 1):
        ax.plot(angles + 2 * np.pi * turn, heights, scalex=False, scaley=False, **style)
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
    """Mark modes.

    Parameters
    ----------
    centres : array_like of shape (k, q + 1)
    ax : Axes, optional
    covariances : array_like of shape (k, q + 1, q + 1), optional
        As from `describe_modes`, to draw 95% confidence regions.
    numbered : bool
        Whether to write the labels of the first 20 beside them, where there is room.
    heights : float or array_like of shape (k,)
        On the circle, where to put the marks along the density's axis.
    **style
        For `Axes.scatter`.

    Returns
    -------
    Axes
    """
    centres = as_directions(centres, "centres")
    ax = _axes(ax, centres.shape[1] - 1)
    x, y = _places(ax, centres, heights)
    # A star would hide a small confidence region.
    marker, size = ("*", np.clip(600 / len(centres) ** 0.7, 3, 90)) if covariances is None else ("o", 7)
    ax.scatter(
        x, y, **{"marker": marker, "s": size, "color": INK, "edgecolor": "white", "lw": 0.4, "zorder": 5, **style}
    )
    if covariances is not None:
        edges, line = (
            outlines(centres, np.asarray(covariances)),
            {"color": INK, "lw": 0.8, "zorder": 4, "path_effects": HALO},
        )
        if is_map(ax):
            draw_lines(ax, list(edges), **line)
        else:
            ax.plot(np.unwrap(angles_on(ax, edges)).T, np.tile(y, (edges.shape[1], 1)), scalex=False, **line)
    on_page, written = ax.transData.transform(np.column_stack([x, y])[:20]) / ax.figure.dpi, np.empty((0, 2))
    for label, place in enumerate(zip(x[: 20 * numbered], y, strict=False)):
        if np.isfinite(place).all() and (sphere.norm(written - on_page[label]) > 0.16).all():
            written = np.vstack([written, on_page[label]])
            text = {"fontsize": 7.5, "weight": "bold", "zorder": 6, "path_effects": HALO}
            ax.annotate(str(label), place, (4, 3), textcoords="offset points", **text)
    return ax


def basins(model: Any, ax: Any = None, *, resolution: int = 480, palette: ArrayLike | None = None) -> Any:
    """Tint each basin of attraction in its cluster's colour.

    Parameters
    ----------
    model : fitted DirectionalMeanShift
    ax : Axes, optional
    resolution : int
        Pixels across the map.
    palette : array_like of shape (k + 1, 4), optional
        As from `colours`. By default, that of the fitted points.

    Returns
    -------
    Axes
    """
    source = _source(model)
    ax = _axes(ax, source.q)
    if palette is None:
        palette = colours(source.sample.points, model._found.clusters.labels)
    tints = 1 - 0.25 * (1 - np.asarray(palette))
    tints[-1] = 1.0
    if is_map(ax):
        x, y, X = pixels(ax, resolution)
        image = tints[model.predict(X.reshape(-1, 3))].reshape(*X.shape[:2], 4)
        limits = ax.get_xlim(), ax.get_ylim()
        ax.imshow(image, extent=(x[0], x[-1], y[0], y[-1]), origin="lower", interpolation="bilinear", zorder=0.5)
        ax.set(xlim=limits[0], ylim=limits[1])
        return ax
    angles, X = _turn(ax, 4 * resolution)
    labels = model.predict(sphere.unit(X[1:] + X[:-1]))
    edges = np.concatenate([[0], np.flatnonzero(np.diff(labels)) + 1, [len(labels)]])
    for first, last in zip(edges, edges[1:], strict=False):
        ax.fill_between(angles[first : last + 1], *ax.get_ylim(), color=tints[labels[first]], lw=0, zorder=0.5)
    return ax


def ridges(found: Any, ax: Any = None, **style: Any) -> Any:
    """Draw the lines of `DirectionalKDE.ridges` on a map.

    Parameters
    ----------
    found : Ridges
    ax : Axes, optional
    **style
        For `Axes.plot`.

    Returns
    -------
    Axes
    """
    ax = _axes(ax, 2)
    draw_lines(ax, found.lines, **{"color": ACCENT, "lw": 1.3, "zorder": 4, **style})
    return ax
