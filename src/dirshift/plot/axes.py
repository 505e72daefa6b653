"""Axes for directions: maps, stereonets and the circle."""

from typing import Any

import cartopy.crs as ccrs
import numpy as np
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .. import sphere
from ..io.base import times
from ..spaces import Kind, Space
from .coasts import coastlines
from .projection import draw_lines, is_map, project, wrapped_degrees

PARALLELS = range(-60, 61, 30)
# A meridian this close to a map's edge, in degrees, has no room for a label.
EDGE_DEGREES = 10
# A logarithmic axis that spans more than this factor is labelled at powers of ten only.
WIDE_LOG_RANGE = 500


def _degrees_text(value: float, sides: str) -> str:
    return f"{abs(value):g}°" + ("" if abs(value) in (0, 180) else sides[int(value > 0)])


def graticule(ax: Any, lons: Any, lats: Any = PARALLELS) -> None:
    turn = np.linspace(-180, 180, 721)
    short_of_the_poles = turn / 2.001
    lines = [sphere.from_lonlat(np.full_like(turn, lon), short_of_the_poles) for lon in lons]
    lines += [sphere.from_lonlat(turn, np.full_like(turn, lat)) for lat in lats]
    draw_lines(ax, lines, color="#808080", lw=0.3, alpha=0.45, zorder=1.5)


def label_graticule(ax: Any, sky: bool = False, in_hours: bool = True) -> None:
    """Label parallels at the left edge of a world map, and meridians below it or, on the sky, along the equator."""
    centre = round(ax.projection.as_geodetic().transform_point(0, 0, ax.projection)[0], 6)
    left_edge = centre + (179.9 if sky else -179.9)
    style = {"fontsize": 6, "color": "#555555", "textcoords": "offset points", "annotation_clip": False}
    for lat in PARALLELS:
        position = project(ax, sphere.from_lonlat(left_edge, lat))[0]
        label = f"{lat:+d}°".replace("-", "−").replace("+0", "0") if sky else _degrees_text(lat, "SN")
        ax.annotate(label, position, (-2, lat / 15), ha="right", va="center", **style)
    if not sky and isinstance(ax.projection, ccrs.Hammer):
        return  # its meridians meet at the pole, which leaves no room for labels there
    for lon in range(-120, 181, 60):
        if abs(wrapped_degrees(lon - centre)) < 180 - EDGE_DEGREES:
            position = project(ax, sphere.from_lonlat(lon, 0 if sky else -89.99))[0]
            on_sky = f"{lon % 360 // 15}h" if in_hours else f"{lon % 360}°"
            label = on_sky if sky else _degrees_text(lon, "WE")
            ax.annotate(label, position, (0, -2), ha="center", va="top", zorder=2.5, **style)


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic axis with plain numbers."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < WIDE_LOG_RANGE else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _given_or_new(figure: Any) -> Any:
    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure()
    return figure


def map_axes(projection: Any = None, *, figure: Any = None, position: Any = 111, earth: bool = False) -> Any:
    """Add a whole-sphere map with a graticule.

    Parameters
    ----------
    projection : cartopy.crs.Projection, optional
        Hammer's by default.
    figure : matplotlib.figure.Figure, optional
        A new one by default.
    position : int or SubplotSpec
        The map's position in the figure, as for `Figure.add_subplot`.
    earth : bool
        Whether to draw coastlines.

    Returns
    -------
    cartopy GeoAxes
        The map.
    """
    ax = _given_or_new(figure).add_subplot(position, projection=projection or ccrs.Hammer())
    ax.set_global()
    is_cylindrical = ax.projection == ccrs.PlateCarree()
    graticule(ax, range(-180, 180, 45 if is_cylindrical else 60))
    if is_cylindrical:
        for axis, ticks, sides in ((ax.xaxis, range(-180, 181, 90), "WE"), (ax.yaxis, range(-60, 61, 60), "SN")):
            axis.set_visible(True)
            axis.set_ticks(list(ticks), [_degrees_text(tick, sides) for tick in ticks], fontsize=6)
        ax.tick_params(length=2, pad=1.5)
    return coastlines(ax) if earth else ax


def circle_axes(*, figure: Any = None, position: Any = 111, polar: bool = True, period: float = 360.0) -> Any:
    """Add axes for directions on the circle.

    Parameters
    ----------
    figure : matplotlib.figure.Figure, optional
        A new one by default.
    position : int or SubplotSpec
        The axes' position in the figure, as for `Figure.add_subplot`.
    polar : bool
        If false, the circle is unrolled along x.
    period : float
        A full turn, for the labels. With 24, they are those of a clock.

    Returns
    -------
    matplotlib Axes
        With the angle in radians along x.
    """
    ax = _given_or_new(figure).add_subplot(position, projection="polar" if polar else None)
    ax.set_xticks(np.pi * (np.arange(8) / 4 if polar else np.arange(-2, 3) / 2))
    is_day = period == times.HOURS
    unit = "°" if period == 360 else ""

    def label(radians: float, _: Any) -> str:
        turns = radians / (2 * np.pi)
        return times.format_phase(turns, "day") if is_day else f"{turns * period:.3g}{unit}".replace("-", "−")

    ax.xaxis.set_major_formatter(FuncFormatter(label))
    if polar and is_day:
        ax.set(theta_zero_location="N", theta_direction=-1)
    if polar:
        ax.grid(lw=0.3, alpha=0.6)
        ax.tick_params(pad=6 if is_day else 0)
    else:
        ax.set(xlim=(-np.pi, np.pi), xlabel="Time of day" if is_day else "Angle")
    return ax


def stereonet_axes(figure: Any, position: int, sign: int, caption: str) -> Any:
    """Add an equal-area net of the vectors (north, east, z) whose z has this sign, with north up and east right."""
    ax = figure.add_subplot(position, projection=ccrs.LambertAzimuthalEqualArea(180 * (sign > 0), 90 * sign))
    north = np.array([[1.0, 0, 0]])
    radius = float(sphere.norm(project(ax, north)[0])) * 1.002  # so that horizontal lines are inside
    ax.set_boundary(Path(radius * sphere.from_angles(np.arange(361))), transform=ax.transData)
    ax.set(xlim=(sign * radius, -sign * radius), ylim=(-radius, radius))
    graticule(ax, range(0, 360, 30), (30 * sign, 60 * sign))
    for name, (x, y) in zip("ENWS", sphere.from_angles([0, 90, 180, 270]), strict=True):
        ax.text(0.5 + 0.535 * x, 0.5 + 0.535 * y, name, transform=ax.transAxes, ha="center", va="center")
    ax.text(0.5, -0.1, f"{caption}, equal area", transform=ax.transAxes, ha="center", va="top")
    return ax


def axes_for(space: Space, ax: Any) -> Any:
    """Return `ax` if it can show this space, or new axes if it is None."""
    makers: dict[Kind, Any] = {Kind.CIRCLE: circle_axes, Kind.SPHERE: map_axes}
    if space.kind not in makers:
        raise ValueError(
            f"only the circle and the sphere can be drawn, not {space.description}; project the data first"
        )
    if ax is None:
        return makers[space.kind]()
    needs_map = space.kind is Kind.SPHERE
    if is_map(ax) != needs_map:
        raise ValueError(f"ax must be {'a cartopy map' if needs_map else 'polar or ordinary axes'} for q = {space.q}")
    return ax
