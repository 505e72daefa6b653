"""Projections between the sphere and the page.

Everything is projected here and drawn in the map's own plane. So no polygon has to be cut at longitude 180 or
closed around a pole, in any projection.
"""

from typing import Any

import numpy as np

from .. import sphere
from .._base.checks import Array

# A segment crosses a cut in the map if it is long on the page, and its midpoint lands far from its middle.
MIN_JUMP = 1e-3  # as a share of the map's width
OFF_MIDDLE = 0.3  # as a share of the segment's length
# Gives a direction to a mean of opposite points.
OFF_CENTRE = 1e-12


def is_map(ax: Any) -> bool:
    return hasattr(ax, "projection")


def wrapped_degrees(degrees: Any) -> Any:
    """Return the same angles, from -180 to 180."""
    return (degrees + 180) % 360 - 180


def project(ax: Any, X: Array) -> Array:
    """Return the positions of unit vectors on a map: shape (n, 2), with NaN where they cannot be seen."""
    positions = ax.projection.transform_points(ax.projection.as_geodetic(), *sphere.to_lonlat(X))[:, :2]
    return np.where(np.isfinite(positions).all(axis=1, keepdims=True), positions, np.nan)


def _first_angle(ax: Any) -> float:
    return 0.0 if ax.name == "polar" else min(ax.get_xlim())


def angles_on(ax: Any, X: Array) -> Array:
    """Return the angles of points on the circle in radians, within the turn that the axes show."""
    start = _first_angle(ax)
    return (np.arctan2(X[..., 1], X[..., 0]) - start) % (2 * np.pi) + start


def full_turn(ax: Any, count: int) -> tuple[Array, Array]:
    """Return angles across the turn that the axes show, and their unit vectors."""
    angles = np.linspace(0, 2 * np.pi, count) + _first_angle(ax)
    return angles, np.column_stack([np.cos(angles), np.sin(angles)])


def draw_lines(ax: Any, lines: list[Array], **style: Any) -> None:
    """Draw lines of unit vectors on a map, with a gap wherever the map is cut."""
    if not len(lines):
        return
    X = np.vstack(lines)
    positions = project(ax, X)
    lengths = sphere.norm(np.diff(positions, axis=0))
    midpoints = project(ax, sphere.unit(X[1:] + X[:-1] + OFF_CENTRE))
    is_gap = sphere.norm(midpoints - (positions[1:] + positions[:-1]) / 2) > OFF_MIDDLE * lengths
    is_gap &= lengths > MIN_JUMP * np.ptp(ax.projection.x_limits)
    ends_of_lines = np.cumsum([len(line) for line in lines])[:-1] - 1
    is_gap[ends_of_lines] = True
    ax.plot(*np.insert(positions, np.flatnonzero(is_gap) + 1, np.nan, axis=0).T, scalex=False, scaley=False, **style)


def pixels(ax: Any, width: int) -> tuple[Array, Array, Array]:
    """Return the x and y of a grid over a map's view, and its unit vectors. Points off the map copy the nearest."""
    from scipy.ndimage import distance_transform_edt

    left, right = sorted(ax.get_xlim())
    bottom, top = sorted(ax.get_ylim())
    step = max(right - left, top - bottom) / width
    x = np.linspace(left, right, int((right - left) / step) + 2)
    y = np.linspace(bottom, top, int((top - bottom) / step) + 2)
    grid = np.stack(np.meshgrid(x, y), axis=-1)
    lonlat = ax.projection.as_geodetic().transform_points(ax.projection, grid[..., 0], grid[..., 1])
    on_map = np.isfinite(lonlat).all(axis=-1) & (np.abs(lonlat[..., 1]) <= 90)
    X = sphere.from_lonlat(np.where(on_map, lonlat[..., 0], 0.0), np.where(on_map, lonlat[..., 1], 0.0))
    # Some inverse projections answer beyond the map's edge; those points do not map back.
    on_map &= sphere.norm(project(ax, X.reshape(-1, 3)).reshape(grid.shape) - grid) < step / 2
    nearest_on_map = distance_transform_edt(~on_map, return_distances=False, return_indices=True)
    return x, y, X[tuple(nearest_on_map)]
