"""One column of points as well-known text, or as well-known binary in bytes or hexadecimal."""

import re

import numpy as np

from ..._base.checks import Array
from ..base import missing
from ..base.reference_systems import to_degrees
from .angles import Angles
from .columns import Columns
from .form import Settings, Style
from .globe import Globe

_HEXADECIMAL = re.compile(r"(?:\\x|0x)?((?:0[01])[0-9A-Fa-f]{16,})")
_TEXT = re.compile(r"(?i)(?:SRID=(\d{1,9});)?\s*((?:MULTI)?POINT\b.*)", re.DOTALL)
# The first bytes of a point or a multipoint, in either order of bytes and with any flags. Other shapes may nest
# deeply enough to crash their parser.
_BINARY_POINT = re.compile(r"(?i)01(01|04|E9|EC|D1|D4|B9|BC)|00.{6}(?<=01|04|E9|EC|D1|D4|B9|BC)")


class Geometry(Globe):
    """Results are written as longitude and latitude."""

    kind = "geometry"
    options = ("geometry",)  # type: ignore[assignment]

    def read_angles(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Angles, Angles]:
        (column,) = chosen
        codes, texts = columns.text(column).factorize()
        lon, lat = (axis[codes] for axis in _lon_lat(texts.tolist()))
        columns.refuse(np.isinf(lon) | np.isinf(lat), column, "is not one point, in WKT or WKB")
        return Angles(column, self.first, lon, 360.0, True, True), Angles(column, self.second, lat, 360.0, True, True)

    def style(self, lon: Angles, lat: Angles, labels: tuple[str, ...]) -> Style:
        return Globe().style(lon, lat, labels)


def _lon_lat(texts: list[str]) -> tuple[Array, Array]:
    """Return longitudes and latitudes: NaN for a missing or empty geometry, and infinity for all but one point."""
    import shapely

    written = [_TEXT.fullmatch(text) for text in texts]
    binary = [_HEXADECIMAL.fullmatch(text) for text in texts]
    hexadecimal = [match[1] if match and _BINARY_POINT.match(match[1]) else None for match in binary]
    with np.errstate(all="ignore"):
        from_text = shapely.from_wkt(np.array([match and match[2] for match in written], object), on_invalid="ignore")
        from_binary = shapely.from_wkb(np.array(hexadecimal, object), on_invalid="ignore")
    shapes = np.where(shapely.is_missing(from_text), from_binary, from_text)
    systems = np.maximum(shapely.get_srid(shapes), [int(match[1] or 0) if match else 0 for match in written])
    is_single = shapely.get_num_coordinates(shapes) == 1
    points = np.full((len(texts), 2), np.inf)
    points[shapely.is_empty(shapes) | np.array([missing.is_absent(text) for text in texts])] = np.nan
    points[is_single] = shapely.get_coordinates(shapes[is_single])
    for system in np.unique(systems[is_single & (systems > 0)]):
        rows = is_single & (systems == system)
        points[rows] = np.column_stack(to_degrees(points[rows, 0], points[rows, 1], f"EPSG:{system}"))
    return points[:, 0], points[:, 1]
