"""Geometry of the unit sphere in any dimension. Vectors lie along the last axis."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._base.checks import Array, as_directions, as_numbers, as_positive, refuse_rows
from ._base.threads import for_blocks

__all__ = [
    "distance",
    "exp_map",
    "from_angles",
    "from_lonlat",
    "from_strike_dip",
    "log_area",
    "log_map",
    "tangent_basis",
    "tangent_projection",
    "to_angles",
    "to_lonlat",
    "to_strike_dip",
]

# Added to a divisor that may be zero, or to a vector that must keep a direction. Its square is still a double.
TINY = 1e-100
# Two unit vectors whose sum is shorter than this are opposite, to within rounding.
ANTIPODE_TOLERANCE = 1e-14
# The number of rows that are converted at a time, which keeps the work in the processor's cache.
CONVERSION_BLOCK = 2**15
GOLDEN_ANGLE_DEGREES = 180 * (3 - math.sqrt(5))


def from_lonlat(lon: ArrayLike, lat: ArrayLike) -> Array:
    """Turn longitudes and latitudes into unit vectors.

    Parameters
    ----------
    lon : array_like of shape (n,)
        Degrees east. They wrap, so -180 to 180 and 0 to 360 both work. Astropy's units are obeyed.
    lat : array_like of shape (n,)
        Degrees north, from -90 to 90.

    Returns
    -------
    ndarray of shape (n, 3)
        The x axis points to (0, 0), and the z axis to the north pole.

    Examples
    --------
    >>> from_lonlat([90], [0]).round(12).tolist()
    [[0.0, 1.0, 0.0]]
    """
    lon, lat = np.atleast_1d(_as_angles(lon, "lon"), _as_angles(lat, "lat"))
    if lon.shape != lat.shape:
        raise ValueError(f"lon and lat must have the same shape, not {lon.shape} and {lat.shape}")
    refuse_rows(np.abs(lat) > 90, "lat", "is beyond 90 degrees; are lon and lat swapped?")
    lons, lats = lon.ravel(), lat.ravel()
    X = np.empty((lon.size, 3))

    def convert(block: slice) -> None:
        # One point gets one vector, however it is written: -180 or 180, or a pole at any longitude.
        east = (lons[block] - 360 * np.floor(lons[block] / 360)) * (np.pi / 180)
        north = lats[block] * (np.pi / 180)
        distance_from_axis = np.cos(north) * (np.abs(lats[block]) < 90)
        X[block, 0] = distance_from_axis * np.cos(east)
        X[block, 1] = distance_from_axis * np.sin(east)
        X[block, 2] = np.sin(north)

    for_blocks(convert, lon.size, CONVERSION_BLOCK)
    return X.reshape(*lon.shape, 3)


def to_lonlat(X: ArrayLike) -> tuple[Array, Array]:
    """Turn unit vectors into longitudes and latitudes.

    Parameters
    ----------
    X : array_like of shape (..., 3)
        Points on the sphere.

    Returns
    -------
    lon, lat : ndarray
        In degrees, with longitudes from -180 to 180.
    """
    x, y, z = _components(X, 3)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def from_angles(degrees: ArrayLike, period: float = 360.0) -> Array:
    """Turn angles into unit vectors.

    Parameters
    ----------
    degrees : array_like of shape (n,)
        The angles, in the unit of `period`, or in their own if they have one from astropy.
    period : float
        A full turn: 24 for hours, for example.

    Returns
    -------
    ndarray of shape (n, 2)
        The cosine and the sine of each angle.
    """
    period = as_positive(period, "period")
    radians = np.atleast_1d(_as_angles(degrees, "degrees", period)) % period * (2 * np.pi / period)
    return np.stack([np.cos(radians), np.sin(radians)], axis=-1)


def to_angles(X: ArrayLike, period: float = 360.0) -> Array:
    """Turn unit vectors on the circle into angles.

    Parameters
    ----------
    X : array_like of shape (..., 2)
        Points on the circle.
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


def from_strike_dip(strike: ArrayLike, dip: ArrayLike) -> Array:
    """Turn planes into their poles. Those are axial data.

    Parameters
    ----------
    strike : array_like of shape (n,)
        Degrees clockwise from north, with the plane dipping to the right. That is the dip direction less 90.
    dip : array_like of shape (n,)
        Degrees below the horizontal, from 0 to 90.

    Returns
    -------
    ndarray of shape (n, 3)
        The downward normal of each plane, as (north, east, down).

    Examples
    --------
    >>> from_strike_dip([0], [90]).round(12).tolist()
    [[-0.0, -1.0, 0.0]]
    """
    strike, dip = np.atleast_1d(_as_angles(strike, "strike"), _as_angles(dip, "dip"))
    if strike.shape != dip.shape:
        raise ValueError(f"strike and dip must have the same shape, not {strike.shape} and {dip.shape}")
    refuse_rows((dip < 0) | (dip > 90), "dip", "is outside 0 to 90 degrees; are strike and dip swapped?")
    return from_lonlat(strike - 90, 90 - dip)


def to_strike_dip(X: ArrayLike) -> tuple[Array, Array]:
    """Turn poles into planes.

    Parameters
    ----------
    X : array_like of shape (..., 3)
        Normals as (north, east, down), pointing either way.

    Returns
    -------
    strike, dip : ndarray
        In degrees, by the right-hand rule. Strikes run from 0 to 360.
    """
    azimuth, plunge = to_lonlat(X)
    strike = (azimuth + np.where(plunge < 0, 270, 90)) % 360
    return np.where(strike == 360, 0.0, strike), 90 - np.abs(plunge)


def _as_angles(values: Any, name: str, period: float = 360.0) -> Array:
    """Return angles as plain numbers, of which `period` make a turn. Only astropy's have another unit."""
    if isinstance(values, list | tuple) and values and hasattr(values[0], "unit"):
        return np.array([_as_angles(value, name, period) for value in values])
    unit: Any = getattr(values, "unit", None)
    if not hasattr(unit, "is_equivalent") or not str(unit):
        return as_numbers(values, name)
    from astropy import units

    numbers = as_numbers(np.ma.array(np.asarray(values), mask=getattr(values, "mask", False)), name)
    if unit.is_equivalent(units.deg):
        degrees = numbers * unit.to(units.deg)
        degrees = np.where(np.isclose(np.abs(degrees), 90, rtol=1e-7, atol=0), np.copysign(90, degrees), degrees)
        return degrees * (period / 360)
    if unit == units.hour and period in (24, 360):  # right ascension is often given so
        return numbers * (period / 24)
    if period == 360 and not isinstance(unit, units.UnrecognizedUnit):
        raise ValueError(f"{name} has the unit {str(unit)!r}, which is not an angle")
    return numbers


def _components(X: ArrayLike, count: int) -> Array:
    array = as_numbers(X, "X")
    if array.shape[-1:] != (count,):
        raise ValueError(f"X must have {count} columns, not shape {array.shape}")
    refuse_rows(~array.any(axis=-1), "X", "is zero: no direction")
    return np.moveaxis(array, -1, 0)


def dot(a: ArrayLike, b: ArrayLike) -> Array:
    """Return inner products along the last axis."""
    return np.einsum("...i,...i->...", np.asarray(a), np.asarray(b))


def squared_norm(a: ArrayLike) -> Array:
    """Return squared lengths along the last axis."""
    return dot(a, a)


def norm(a: ArrayLike) -> Array:
    """Return lengths along the last axis."""
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    """Return non-zero vectors scaled to length 1."""
    return a / norm(a)[..., None]


def outer(a: Array) -> Array:
    """Return the matrix a a^T of each vector."""
    return a[..., :, None] * a[..., None, :]


def log_area(q: int) -> float:
    """Return the logarithm of a sphere's surface area.

    Parameters
    ----------
    q : int
        The sphere's dimension: 1 for the circle, 2 for the globe.
    """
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


def riemannian_hessian(x: Array, total_gradient: Array, total_hessian: Array) -> Array:
    """Return the Hessian on the sphere of a function of the ambient space (the paper's section 4.1)."""
    radial_gradient = dot(x, total_gradient)
    matrices = total_hessian - radial_gradient[:, None, None] * np.eye(x.shape[1])
    projected_rows = tangent_projection(x[:, None], matrices)
    return tangent_projection(x[:, None], projected_rows.transpose(0, 2, 1))


def tangent_basis(x: ArrayLike) -> Array:
    """Return orthonormal bases of the tangent spaces.

    Parameters
    ----------
    x : array_like of shape (m, q + 1)
        Unit vectors.

    Returns
    -------
    ndarray of shape (m, q, q + 1)
        For each point, q vectors that are orthogonal to it and to each other.
    """
    # The Householder reflection that takes the first axis to x takes the others to its tangent space.
    normal = as_directions(x, "x")
    normal[:, 0] += np.where(normal[:, 0] < 0, -1.0, 1.0)
    normal = unit(normal)
    return np.eye(normal.shape[1])[1:] - 2 * normal[:, 1:, None] * normal[:, None, :]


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
    opposite = norm(np.add(x, y)) < ANTIPODE_TOLERANCE
    refuse_rows(opposite, "y", "is the antipode of x, where the logarithmic map is undefined")
    towards = tangent_projection(x, np.subtract(y, x))
    length = norm(towards)
    return towards * (distance(x, y) / np.where(length > 0, length, 1.0))[..., None]


def scatter_around(centres: Array, angles: Array, rng: np.random.Generator) -> Array:
    """Return points at the given angles from the centres, in uniformly random directions."""
    headings = tangent_projection(centres, rng.standard_normal((len(angles), centres.shape[-1])))
    headings = unit(tangent_projection(centres, headings))  # a second time removes the rounding of the first
    return np.cos(angles)[:, None] * centres + np.sin(angles)[:, None] * headings


def generic_direction(columns: int) -> Array:
    """Return a fixed unit vector that lines up with no axis or grid, for sorting and breaking ties."""
    # Any irregular numbers would do. They order the points, so other ones would change seeded results.
    return unit(np.sin(np.arange(1.0, columns + 1) ** 2 * 0.7390851) + 0.1)


def even_points(q: int, count: int) -> Array:
    """Return evenly spread points on the circle, or a Fibonacci lattice on the sphere."""
    steps = np.arange(count) + 0.5
    if q == 1:
        return from_angles(steps, count)
    return from_lonlat(steps * GOLDEN_ANGLE_DEGREES, np.degrees(np.arcsin(1 - 2 * steps / count)))


def even_sequence(count: int, columns: int) -> Array:
    """Return a low-discrepancy sequence in the unit cube, which stands in for uniform random numbers.

    Each column adds an irrational step: a power of the inverse of the root of x^(columns + 1) = x + 1.
    """
    coefficients = np.zeros(columns + 2)
    coefficients[[0, -2, -1]] = 1, -1, -1
    steps = np.roots(coefficients).real.max() ** -np.arange(1.0, columns + 1)
    return (0.5 + np.outer(np.arange(1, count + 1), steps)) % 1
