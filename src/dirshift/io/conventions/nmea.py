"""NMEA's degrees and minutes, which GPS receivers write as one number: 4807.038 is 48 degrees and 7.038 minutes."""

import re

import numpy as np

from ..._base.checks import Array
from .angles import Angles
from .columns import Columns

MINUTES = 60
_FIXED_WIDTHS = (re.compile(r"[+-]?[01]\d{4}\.\d+"), re.compile(r"[+-]?\d{4}\.\d+"))


def _sizes(angles: Angles) -> Array:
    return np.abs(angles.values[np.isfinite(angles.values)])


def could_be_nmea(lon: Angles, lat: Angles) -> bool:
    """Whether nearly all values have minutes below 60 and degrees within range."""
    nearly_all = 0.9
    return all(
        len(sizes) and np.mean((sizes % 100 < MINUTES) & (sizes <= 100 * limit)) >= nearly_all
        for sizes, limit in ((_sizes(lon), 180), (_sizes(lat), 90))
    )


def is_nmea(columns: Columns, lon: Angles, lat: Angles) -> bool:
    """Whether nothing else is likely: the values have hemispheres and are too large, or are padded as NMEA's are."""
    if lon.has_unit or lat.has_unit:
        return False
    has_hemispheres = lon.has_symbols and lat.has_symbols
    if has_hemispheres and could_be_nmea(lon, lat) and (np.median(_sizes(lon)) > 360 or np.median(_sizes(lat)) > 180):
        return True
    cells = [columns.examples(angles.column) for angles in (lon, lat)]
    is_padded = any(text.lstrip("+-").startswith("0") for text in cells[0])
    has_widths = all(pattern.match(text) for pattern, texts in zip(_FIXED_WIDTHS, cells, strict=True) for text in texts)
    return is_padded and has_widths and could_be_nmea(lon, lat)


def convert(angles: Angles) -> None:
    """Turn a column into degrees. A value with 60 minutes or more becomes unreadable."""
    with np.errstate(invalid="ignore"):
        degrees, minutes = np.divmod(np.abs(angles.values), 100)
        converted = np.copysign(degrees + minutes / MINUTES, angles.values)
    is_code = np.isin(degrees, (99, 999)) & (minutes >= 99)
    angles.values = np.where(minutes < MINUTES, converted, np.where(np.isnan(angles.values) | is_code, np.nan, np.inf))
    angles.has_unit = True
    angles.notation = "nmea"


def format_degrees(degrees: Array, letters: str) -> Array:
    """Write degrees as in 4807.0380 N."""
    wholes, minutes = np.divmod(np.round(np.abs(degrees) * MINUTES, 4), MINUTES)
    width = 3 if letters == "EW" else 2
    parts = zip(wholes, minutes, degrees < 0, strict=True)
    return np.array([f"{whole:0{width}.0f}{rest:07.4f} {letters[int(negative)]}" for whole, rest, negative in parts])
