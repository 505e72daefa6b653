"""From the coordinates of a declared reference system to degrees of longitude and latitude."""

import json
import re
from typing import Any

import numpy as np

from ..._base.checks import Array
from ..._base.errors import InputError

_WGS84 = re.compile(r"(?i)(epsg:|urn:ogc:def:crs:epsg:[\d.]*:)4326|.*\bcrs:?84")
# With these, PROJ would open the file that the definition names.
_NAMES_A_FILE = re.compile(
    r"(?i)init\s*=\s*(?!epsg:)|(grids|file|model)\s*=\s*(?!@null\b)|parameterfile|grid.{0,20}file"
)
MIN_EARTH_RADIUS, MAX_EARTH_RADIUS = 6.3e6, 6.45e6  # in metres


def to_degrees(x: Array, y: Array, crs: Any) -> tuple[Array, Array]:
    """Return longitudes and latitudes: on WGS 84, or on its own body if that is not the Earth.

    `crs` is a code, WKT or PROJJSON. None leaves the numbers as they are. What cannot be converted is infinite.
    """
    definition = json.dumps(crs) if isinstance(crs, dict) else str(crs)
    if crs is None or _WGS84.fullmatch(definition[:200]):
        return x, y
    if _NAMES_A_FILE.search(definition):
        raise InputError("its reference system points to another file; save it in longitude and latitude (EPSG:4326)")
    import pyproj

    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        system: Any = pyproj.CRS.from_user_input(definition)
        if not (system.is_geographic or system.is_projected):
            raise pyproj.exceptions.CRSError("not on a globe")
        is_earth = MIN_EARTH_RADIUS < system.ellipsoid.semi_major_metre < MAX_EARTH_RADIUS
        target = "EPSG:4326" if is_earth else system.geodetic_crs
        lon, lat = pyproj.Transformer.from_crs(system, target, always_xy=True).transform(x, y)
    except (pyproj.exceptions.ProjError, UnicodeError):
        raise InputError(
            f"its reference system {definition[:60]!r} is unknown, or is not tied to the globe; "
            "save it in longitude and latitude (EPSG:4326)"
        ) from None
    finally:
        pyproj.network.set_network_enabled(was_online)
    is_missing = np.isnan(x) | np.isnan(y)
    return np.where(is_missing, np.nan, lon), np.where(is_missing, np.nan, lat)
