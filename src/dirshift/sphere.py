"""Geometry of the unit sphere in any dimension. Vectors lie along the last axis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, as_directions, as_numbers, as_positive, refuse_rows
from .parallel import for_blocks

__all__ = [
    "distance",
    "exp_map",
    "from_angles",
    "from_lonlat",
    "log_area",
    "log_map",
    "tangent_basis",
    "tangent_projection",
    "to_angles",
    "to_lonlat",
]


def from_lonlat(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Turn longitudes and latitudes into unit vectors.

    Parameters
    ----------
    lon, lat : array_like of shape (n,)
        In degrees. Longitudes wrap.

    Returns
    -------
    ndarray of shape (n, 3)

    Examples
    --------
    >>> from_lonlat([90], [0]).round(12).tolist()
    [[0.0, 1.0, 0.0]]
    """
    lon, lat = np.atleast_1d(as_numbers(lon, "lon"), as_numbers(lat, "lat"))
    if lon.shape != lat.shape:
        raise ValueError(f"lon and lat must have the same shape, not {lon.shape} and {lat.shape}")
    refuse_rows(np.abs(lat) > 90, "lat", "is beyond 90 degrees; are lon and lat swapped?")
    X, lons, lats = np.empty((lon.size, 3)), lon.ravel(), lat.ravel()

    def convert(part: slice) -> None:
        # One place gets one vector, however it is written: -180 or 180, or a pole at any longitude.
        around, up = (lons[part] - 360 * np.floor(lons[part] / 360)) * (np.pi / 180), lats[part] * (np.pi / 180)
        ring = np.cos(up) * (np.abs(lats[part]) < 90)
        X[part, 0], X[part, 1], X[part, 2] = ring * np.cos(around), ring * np.sin(around), np.sin(up)

    for_blocks(convert, lon.size, 2**15)
    return X.reshape(*lon.shape, 3)


def to_lonlat(X: ArrayLike) -> tuple[Array, Array]:
    """Turn unit vectors into longitudes and latitudes.

    Parameters
    ----------
    X : array_like of shape (..., 3)

    Returns
    -------
    lon, lat : ndarray
        In degrees, with longitudes from -180 to 180.
    """
    x, y, z = _components(X, 3)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def from_angles(degrees: ArrayLike, period: float = 360.0) -> Array:
    """Turn angles into unit vectors (cos, sin).

    Parameters
    ----------
    degrees : array_like of shape (n,)
    period : float
        A full turn: 24 for hours, for example.

    Returns
    -------
    ndarray of shape (n, 2)
    """
    period = as_positive(period, "period")
    radians = np.atleast_1d(as_numbers(degrees, "degrees")) % period * (2 * np.pi / period)
    return np.stack([np.cos(radians), np.sin(radians)], axis=-1)


def to_angles(X: ArrayLike, period: float = 360.0) -> Array:
    """Turn unit vectors on the circle into angles.

    Parameters
    ----------
    X : array_like of shape (..., 2)
    period : float
        A full turn.

    Returns
    -------
    ndarray
        Angles from 0 up to, but not including, `period`.
    """
    x, y = _components(X, 2)
    angles = np.arctan2(y, x) * (as_positive(period, "period") / (2 * np.pi)) % period
    return np.where(angles == period, 0.0, angles)


def _components(X: ArrayLike, count: int) -> Array:
    array = as_numbers(X, "X")
    if array.shape[-1:] != (count,):
        raise ValueError(f"X must have {count} columns, not shape {array.shape}")
    refuse_rows(~array.any(axis=-1), "X", "is zero: no direction")
    return np.moveaxis(array, -1, 0)


def dot(a: ArrayLike, b: ArrayLike) -> Array:
    """Return inner products along the last axis."""
    return np.einsum("...i,...i->...", np.asarray(a), np.asarray(b))


def norm(a: ArrayLike) -> Array:
    """Return lengths along the last axis."""
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    """Return non-zero vectors scaled to length 1."""
    return a / norm(a)[..., None]


def log_area(q: int) -> float:
    """Return the logarithm of the q-sphere's surface area."""
    return math.log(2) + (q + 1) / 2 * math.log(math.pi) - math.lgamma((q + 1) / 2)


def distance(x: ArrayLike, y: ArrayLike) -> Array:
    """Return the great-circle distance in radians, accurate near both 0 and pi.

    Parameters
    ----------
    x, y : array_like of shape (..., q + 1)
        Unit vectors; they broadcast.
    """
    return 2 * np.arctan2(norm(np.subtract(x, y)), norm(np.add(x, y)))


def tangent_projection(x: ArrayLike, v: ArrayLike) -> Array:
    """Return the part of `v` that is tangent to the sphere at `x`.

    Parameters
    ----------
    x, v : array_like of shape (..., q + 1)
        Unit vectors, and any vectors; they broadcast.
    """
    return np.asarray(v) - dot(x, v)[..., None] * np.asarray(x)


def project_matrices(x: Array, matrices: Array) -> Array:
    """Return P A P for symmetric matrices A, where P projects onto the tangent space at `x`."""
    half = tangent_projection(x[:, None, :], matrices)
    return tangent_projection(x[:, None, :], half.transpose(0, 2, 1))


def tangent_basis(x: ArrayLike) -> Array:
    """Return orthonormal bases of the tangent spaces.

    Parameters
    ----------
    x : array_like of shape (m, q + 1)

    Returns
    -------
    ndarray of shape (m, q, q + 1)
    """
    mirror = as_directions(x, "x")
    # The Householder reflection that takes the first axis to x takes the others to its tangent space.
    mirror[:, 0] += np.where(mirror[:, 0] < 0, -1.0, 1.0)
    mirror = unit(mirror)
    return np.eye(mirror.shape[1])[1:] - 2 * mirror[:, 1:, None] * mirror[:, None, :]


def exp_map(x: ArrayLike, v: ArrayLike) -> Array:
    """Return the point reached from `x` along the great circle of tangent vector `v`, after |v| radians.

    Parameters
    ----------
    x, v : array_like of shape (..., q + 1)
        Unit vectors, and vectors tangent at them; they broadcast.
    """
    angle = norm(v)[..., None]
    return unit(np.cos(angle) * np.asarray(x) + np.sinc(angle / np.pi) * np.asarray(v))


def log_map(x: ArrayLike, y: ArrayLike) -> Array:
    """Return the tangent vector at `x` that `exp_map` takes to `y`.

    Parameters
    ----------
    x, y : array_like of shape (..., q + 1)
        Unit vectors; they broadcast. Antipodes have no single answer, and are refused.
    """
    refuse_rows(norm(np.add(x, y)) < 1e-14, "y", "is the antipode of x, where the logarithmic map is undefined")
    towards = tangent_projection(x, np.subtract(y, x))
    length = norm(towards)
    return towards * (distance(x, y) / np.where(length > 0, length, 1.0))[..., None]


def generic_direction(columns: int) -> Array:
    """Return a fixed unit vector that lines up with no axis or grid, for sorting and breaking ties."""
    return unit(np.sin(np.arange(1.0, columns + 1) ** 2 * 0.7390851) + 0.1)


def even_points(q: int, count: int) -> Array:
    """Return evenly spread points on the circle, or a Fibonacci lattice on the sphere."""
    steps = np.arange(count) + 0.5
    if q == 1:
        return from_angles(steps, count)
    return from_lonlat(steps * 180 * (3 - 5**0.5), np.degrees(np.arcsin(1 - 2 * steps / count)))
