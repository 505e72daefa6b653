"""Grids on which to tabulate an estimate."""

from typing import NamedTuple

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.errors import InputError, Option
from ..spaces import Kind
from .estimate import Estimate

MAX_GRID_POINTS = 30_000_000
# The default spacing is half a bandwidth and at most a degree, unless that makes more steps across than these.
MAX_DEFAULT_ANGLES = 1_000_000
MAX_DEFAULT_LONGITUDES = 720
# The margin of the default grid around the data, in bandwidths.
MARGIN = 4
# The largest radius in degrees at which data around a pole gets a band of latitudes, and not the whole sphere.
WIDEST_POLAR_CAP = 45
# Gives a centre to data whose mean is zero.
OFF_CENTRE = 1e-12


class _Extent(NamedTuple):
    west: float = -180.0
    east: float = 180.0
    south: float = -90.0
    north: float = 90.0


def grid(estimate: Estimate, spacing: float | None) -> Array:
    """Return a grid over the whole circle or sphere, with a spacing in degrees.

    With no spacing, it is chosen from h, and a grid on the sphere covers only the surroundings of regional data.
    """
    return GRIDS[estimate.space.kind](estimate, spacing)


def _default_spacing(estimate: Estimate, finest: float) -> float:
    return max(min(1.0, np.degrees(estimate.h) / 2), finest)


def _check_size(count: float, spacing: float) -> None:
    if count > MAX_GRID_POINTS:
        problem = f" makes more than {MAX_GRID_POINTS:,} points; use a wider spacing, or "
        raise InputError(Option("grid", spacing), problem, Option("at"))


def _circle_grid(estimate: Estimate, spacing: float | None) -> Array:
    spacing = spacing or _default_spacing(estimate, 360 / MAX_DEFAULT_ANGLES)
    _check_size(360 / spacing, spacing)
    return sphere.from_angles(np.arange(0, 360, spacing))


def _surroundings(estimate: Estimate) -> _Extent:
    """Return limits of longitude and latitude around the smallest cap about the data's mean."""
    X = estimate.space.all_images(estimate.sample.points)
    centre = sphere.unit(X.mean(axis=0) + OFF_CENTRE)
    lon, lat = map(float, sphere.to_lonlat(centre))
    radius = np.degrees(sphere.distance(X, centre).max()) + MARGIN * np.degrees(estimate.h)
    if abs(lat) + radius < 90:
        half_width = np.degrees(np.arcsin(np.sin(np.radians(radius)) / np.cos(np.radians(lat))))
        return _Extent(lon - half_width, lon + half_width, lat - radius, lat + radius)
    if radius < WIDEST_POLAR_CAP:
        return _Extent(south=max(lat - radius, -90), north=min(lat + radius, 90))
    return _Extent()


def _sphere_grid(estimate: Estimate, spacing: float | None) -> Array:
    """The points are the centres of the cells."""
    west, east, south, north = _surroundings(estimate) if spacing is None else _Extent()
    spacing = spacing or _default_spacing(estimate, (east - west) / MAX_DEFAULT_LONGITUDES)
    _check_size((east - west) / spacing * (north - south) / spacing, spacing)
    if spacing >= 180:
        raise InputError(Option("grid", spacing), " leaves no points; use a spacing below 180 degrees")
    lon, lat = np.meshgrid(np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing))
    return sphere.from_lonlat(lon.ravel(), lat.ravel())


GRIDS = {Kind.CIRCLE: _circle_grid, Kind.SPHERE: _sphere_grid}
