"""From the coordinates of a declared reference system to degrees of longitude and latitude, and its body."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from ..._base.bodies import RADII_KM, Body
from ..._base.checks import Array
from ..._base.errors import InputError

_WGS84 = re.compile(r"(?i)(epsg:|urn:ogc:def:crs:epsg:[\d.]*:)4326|.*\bcrs:?84")
# With these, PROJ would open the file that the definition names.
_NAMES_A_FILE = re.compile(
    r"(?i)init\s*=\s*(?!epsg:)|(grids|file|model)\s*=\s*(?!@null\b)|parameterfile|grid.{0,20}file"
)
MIN_EARTH_RADIUS, MAX_EARTH_RADIUS = 6.3e6, 6.45e6  # in metres
# A body with no name is the one whose radius it has, within this share.
SAME_RADIUS = 0.005
METRES_PER_KM = 1000


class OtherWorld(NamedTuple):
    """The longitudes and latitudes of a body that is not the Earth."""

    body: Body
    counts_west: bool
    projjson: str


def to_degrees(x: Array, y: Array, crs: Any) -> tuple[Array, Array]:
    """Return longitudes and latitudes: on WGS 84, or as its own body counts them if that is not the Earth.

    `crs` is a code, WKT or PROJJSON. None leaves the numbers as they are. What cannot be converted is infinite.
    """
    if _is_wgs84(crs):
        return x, y
    import pyproj

    with _opened(crs) as system:
        target = "EPSG:4326" if _is_earth(system) else _angles_of(system)
        if _is_earth(system) or system.is_projected:
            transformer: Any = pyproj.Transformer.from_crs(system, target, always_xy=True)
            lon, lat = transformer.transform(x, y)
            if transformer.target_crs.axis_info[0].direction == "north":  # always_xy knows no axis to the west
                lon, lat = lat, lon
        else:
            degrees_per_unit = round(math.degrees(system.axis_info[0].unit_conversion_factor), 12)
            lon, lat = x * degrees_per_unit, y * degrees_per_unit
    is_missing = np.isnan(x) | np.isnan(y)
    return np.where(is_missing, np.nan, lon), np.where(is_missing, np.nan, lat)


def other_world(crs: Any) -> OtherWorld | None:
    """Return what the results of `to_degrees` refer to, unless that is the Earth."""
    if _is_wgs84(crs):
        return None
    with _opened(crs) as system:
        if _is_earth(system):
            return None
        geodetic = _angles_of(system)
        counts_west = any(axis.direction == "west" for axis in geodetic.axis_info)
        return OtherWorld(_body(geodetic), counts_west, geodetic.to_json())


def is_other_body(body: Body | None) -> bool:
    """The sky is no body, and no file format can declare it."""
    return body is not None and body.name not in ("earth", "sky")


def sphere_of(body: Body) -> Any:
    """Return the system of east longitudes on a body, or None if its radius is unknown."""
    from pyproj import CRS

    if body.radius_km is None:
        return None
    name = re.sub(r"[^\w ]", " ", body.name.title())
    datum = f'DATUM["{name}",SPHEROID["{name}",{body.radius_km * METRES_PER_KM},0]]'
    return CRS.from_wkt(f'GEOGCS["{name}",{datum},PRIMEM["Reference meridian",0],UNIT["degree",{math.radians(1)}]]')


def _definition(crs: Any) -> str:
    return json.dumps(crs) if isinstance(crs, dict) else str(crs)


def _is_wgs84(crs: Any) -> bool:
    return crs is None or bool(_WGS84.fullmatch(_definition(crs)[:200]))


def _is_earth(system: Any) -> bool:
    return bool(MIN_EARTH_RADIUS < system.ellipsoid.semi_major_metre < MAX_EARTH_RADIUS)


def _angles_of(system: Any) -> Any:
    """Return the system of a body's longitudes and latitudes. A projection's formulas give geodetic latitudes."""
    from pyproj.crs import GeographicCRS

    if system.is_projected and not system.geodetic_crs.is_geographic:
        return GeographicCRS(system.datum.name, system.datum)
    return system.geodetic_crs


def _body(system: Any) -> Body:
    ellipsoid = system.ellipsoid
    radius_km = (2 * ellipsoid.semi_major_metre + ellipsoid.semi_minor_metre) / 3 / METRES_PER_KM
    words = re.findall(r"[a-z]{2,}", f"{system.datum.name} {system.name}".lower())
    of_that_size = [name for name, known in RADII_KM.items() if math.isclose(known, radius_km, rel_tol=SAME_RADIUS)]
    if known_names := [word for word in words if word in RADII_KM and word != "earth"] or of_that_size:
        return Body.named(known_names[0], None)
    return Body(words[0] if words else "unknown", radius_km)


@contextmanager
def _opened(crs: Any) -> Iterator[Any]:
    """Yield a system as PROJ has it. Meanwhile PROJ stays offline, and its errors become ours."""
    definition = _definition(crs)
    if _NAMES_A_FILE.search(definition):
        raise InputError("its reference system points to another file; save it in longitude and latitude (EPSG:4326)")
    import pyproj

    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        system = pyproj.CRS.from_user_input(definition)
        has_angles = system.ellipsoid is not None and system.axis_info[0].unit_name == "degree"  # planetocentric ones
        if not (system.is_geographic or system.is_projected or has_angles):
            raise pyproj.exceptions.CRSError("not on a globe")
        yield system
    except (pyproj.exceptions.ProjError, UnicodeError):
        raise InputError(
            f"its reference system {definition[:60]!r} is unknown, or is not tied to the globe; "
            "save it in longitude and latitude (EPSG:4326)"
        ) from None
    finally:
        pyproj.network.set_network_enabled(was_online)
