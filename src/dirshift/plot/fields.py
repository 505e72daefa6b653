"""Layers that have a value everywhere: the density, and the basins of attraction."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .. import sphere
from .._base.checks import Array
from ..kde import regions
from ..kde.estimate import Estimate
from ..spaces import Sphere
from .axes import axes_for
from .projection import full_turn, is_map, pixels
from .style import DENSITY_COLOURS, INK, PALETTE, colours

CONTOUR_BANDS = 9
# Regions take their tints from this part of the colour scale.
LIGHTEST_REGION = 0.3
DARKEST_REGION = 0.8
# A curve on the circle has about five points to a bandwidth, within these limits.
CURVE_POINTS_AT_UNIT_BANDWIDTH = 30
MIN_CURVE_POINTS = 721
MAX_CURVE_POINTS = 100_000
# A basin has this share of its cluster's colour.
BASIN_STRENGTH = 0.25
DENSITY_MARK = "dirshift density"
FURTHER_DENSITY_ALPHA = 0.25


def contour_levels(highest: float) -> Array:
    """Return round levels from 0 to just above the highest density."""
    return np.asarray(MaxNLocator(CONTOUR_BANDS).tick_values(0, highest or 1.0))


def density_on_map(source: Any, ax: Any, resolution: int) -> tuple[Array, Array, Array]:
    """Return the x and y of a grid over a map's view, and the density there."""
    x, y, X = pixels(ax, resolution)
    return x, y, source.density(X.reshape(-1, 3)).reshape(X.shape[:2])


def _estimate_of(model: Any) -> Estimate:
    if not hasattr(model, "_fitted_estimate"):
        raise ValueError(f"{type(model).__name__} has no single density estimate to draw; use DirectionalMeanShift")
    return model._fitted_estimate()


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
    """Draw a density: contours on a map, or a curve on the circle. Return the axes.

    Parameters
    ----------
    model : fitted estimator or vmf.Mixture
        Whose density to draw.
    ax : Axes, optional
        Where to draw. New axes by default.
    shares : sequence of float, optional
        Draw the regions that hold these shares of the data, and label the contours by share.
    levels : array_like, optional
        Contour levels, if not by share.
    filled : bool
        Whether to shade the contours or the curve, rather than draw lines only. A further density on the same axes
        has a colour of its own, and on a map it has lines only.
    colorbar : bool
        Whether to add a scale beside filled contours.
    resolution : int
        Grid points across the map.
    """
    source = model if hasattr(model, "q") or isinstance(model, Estimate) else _estimate_of(model)
    ax = axes_for(source.space if isinstance(source, Estimate) else Sphere(source.q), ax)
    names = None
    if shares is not None:
        levels, names = region_levels(source, shares)
    earlier = _count_density(ax)
    if not is_map(ax):
        return _curve(ax, source, levels, names, filled, earlier)
    x, y, values = density_on_map(source, ax, resolution)
    levels = contour_levels(values.max()) if levels is None else np.asarray(levels)
    if filled and not earlier:
        fill_contours(ax, (x, y, values), levels, names, "Density (per steradian)" if colorbar else None)
    else:
        lines = ax.contour(x, y, values, levels[levels > 0], colors=_colour(earlier), linewidths=0.6, zorder=2.2)
        ax.clabel(lines, fontsize=5.5, fmt=dict(zip(levels, names, strict=True)) if names else "%g")
    return ax


def _count_density(ax: Any) -> int:
    """Record one more density on the axes, as an invisible artist. Return how many came before."""
    earlier = sum(artist.get_gid() == DENSITY_MARK for artist in ax.artists)
    mark = Artist()
    mark.set(gid=DENSITY_MARK, visible=False)
    ax.add_artist(mark)
    return earlier


def _colour(earlier: int) -> str:
    return PALETTE[earlier % len(PALETTE)]


def fill_contours(
    ax: Any, surface: tuple[Array, Array, Array], levels: Array, names: list[str] | None, label: str | None
) -> None:
    """Shade a density between levels, which are those of regions if they have names. A label asks for a scale."""
    if names:
        _fill_regions(ax, surface, levels, names, label is not None)
        return
    bands = _fill(ax, surface, levels, DENSITY_COLOURS(np.linspace(0, 1, len(levels) - 1)))
    if label is not None:
        ax.figure.colorbar(bands, ax=ax, label=label, shrink=0.6, aspect=18, pad=0.02)


def region_levels(source: Any, shares: Sequence[float]) -> tuple[Array, list[str]]:
    """Return the distinct levels of these regions, ascending, and a name for each."""
    if not isinstance(source, Estimate):
        raise ValueError("shares are shares of data, so they need a fitted estimator")
    shares = sorted(shares, reverse=True)
    levels, kept = np.unique(np.exp(regions.log_level(source, shares)), return_index=True)
    return levels, [f"{100 * shares[index]:g}%" for index in kept]


def _region_tints(count: int) -> Any:
    return DENSITY_COLOURS(np.linspace(LIGHTEST_REGION, DARKEST_REGION, count))


def _fill(ax: Any, surface: tuple[Array, Array, Array], levels: Array, tints: Any) -> Any:
    bands = ax.contourf(*surface, levels, colors=tints, zorder=1)
    bands.set_edgecolor("face")  # else PDF viewers show hairlines between bands
    bands.set_linewidth(0.2)
    return bands


def _fill_regions(
    ax: Any, surface: tuple[Array, Array, Array], levels: Array, names: list[str], colorbar: bool
) -> None:
    above_all = 2 * max(surface[2].max(), levels[-1])
    levels = np.append(levels, above_all)
    bands = _fill(ax, surface, levels, _region_tints(len(names)))
    if colorbar:
        bar = ax.figure.colorbar(bands, ax=ax, label="Share of the data within", shrink=0.45, aspect=18, pad=0.02)
        bar.set_ticks((levels[:-1] + levels[1:]) / 2, labels=names)
        bar.ax.tick_params(length=0)


def _curve(ax: Any, source: Any, levels: Any, names: list[str] | None, filled: bool, earlier: int) -> Any:
    count = CURVE_POINTS_AT_UNIT_BANDWIDTH / getattr(source, "h", 1)
    angles, X = full_turn(ax, int(np.clip(count, MIN_CURVE_POINTS, MAX_CURVE_POINTS)))
    values = source.density(X)
    ax.plot(angles, values, color=_colour(earlier) if earlier else INK, lw=1, zorder=2)
    further = {"color": _colour(earlier), "alpha": FURTHER_DENSITY_ALPHA}
    if names:
        for level, name, tint in zip(levels, names, _region_tints(len(names)), strict=True):
            ax.fill_between(
                angles, values, where=values >= level, lw=0, label=name, **(further if earlier else {"color": tint})
            )
        ax.legend(title="Share of the data", loc="upper left", bbox_to_anchor=(1.02, 1))
    elif filled:
        ax.fill_between(angles, values, lw=0, zorder=1, **(further if earlier else {"color": DENSITY_COLOURS(0.25)}))
    earlier_top = ax.get_ylim()[1] if ax.patches or earlier else 0
    ax.set_ylim(0, max(1.12 * values.max(), earlier_top))
    if ax.name != "polar":
        ax.set_ylabel("Density (per radian)")
    return ax


def basins(model: Any, ax: Any = None, *, resolution: int = 480, palette: ArrayLike | None = None) -> Any:
    """Tint each basin of attraction in its cluster's colour. Return the axes.

    Parameters
    ----------
    model : fitted DirectionalMeanShift
        Whose basins to draw.
    ax : Axes, optional
        Where to draw. New axes by default.
    resolution : int
        Pixels across the map.
    palette : array_like of shape (k + 1, 4), optional
        As from `colours`. By default, that of the fitted points.
    """
    if not hasattr(model, "predict"):
        raise ValueError(f"basins needs a model that can label new points, which {type(model).__name__} cannot")
    estimate = _estimate_of(model)
    ax = axes_for(estimate.space, ax)
    if palette is None:
        palette = colours(estimate.sample.points, model._result.predictor.clusters.labels)
    tints = 1 - BASIN_STRENGTH * (1 - np.asarray(palette))
    tints[-1] = 1.0  # white, for no cluster
    if is_map(ax):
        x, y, X = pixels(ax, resolution)
        image = tints[model.predict(X.reshape(-1, 3))].reshape(*X.shape[:2], 4)
        limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        ax.imshow(image, extent=(x[0], x[-1], y[0], y[-1]), origin="lower", interpolation="bilinear", zorder=0.5)
        ax.set(**limits)
        return ax
    angles, X = full_turn(ax, 4 * resolution)
    labels = model.predict(sphere.unit(X[1:] + X[:-1]))
    borders = np.concatenate([[0], np.flatnonzero(np.diff(labels)) + 1, [len(labels)]])
    for first, last in zip(borders, borders[1:], strict=False):
        ax.fill_between(angles[first : last + 1], *ax.get_ylim(), color=tints[labels[first]], lw=0, zorder=0.5)
    return ax
