"""Longitude and latitude on a body."""

from dataclasses import replace

import numpy as np

from ..._base.checks import Array
from ..._base.errors import Option, Part
from ..base.times import HOURS
from . import angles, nmea
from .angles import Angles
from .columns import Columns
from .form import Settings, Style
from .hemispheres import apply_hemispheres
from .pairs import AnglePair

# Coordinates whose median magnitude exceeds this are taken to be projected, rather than angles.
MIN_PROJECTED = 1000
# Minimum number and share of rows at (0, 0) for a warning.
MIN_ROWS_AT_ORIGIN = 3
MIN_SHARE_AT_ORIGIN = 0.005


class Globe(AnglePair):
    kind = subject = "globe"
    description = "longitude and latitude"
    options = keys = ("lon", "lat")
    first = angles.LONGITUDE
    second = angles.LATITUDE

    def read_angles(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Angles, Angles]:
        lon, lat = super().read_angles(columns, chosen, settings)
        if not columns.table.has_geometry:
            is_signed = bool((lon.values < 0).any() or (lat.values < 0).any())
            apply_hemispheres(columns, lon, is_signed)
            apply_hemispheres(columns, lat, is_signed)
        if settings.unit == "nmea" or nmea.is_nmea(columns, lon, lat):
            nmea.convert(lon)
            nmea.convert(lat)
        return lon, lat

    def refuse_bad(self, columns: Columns, lon: Angles, lat: Angles) -> None:
        if lon.outside().any() | lat.outside().any():  # not "or": each call also turns codes into NaN
            lon_sizes, lat_sizes = (np.abs(each.degrees[np.isfinite(each.values)]) for each in (lon, lat))
            has_sides = lat.has_symbols or lon.turn < 0  # which say which column is which
            if any(len(sizes) and np.median(sizes) > MIN_PROJECTED for sizes in (lon_sizes, lat_sizes)):
                for each in (lon, lat):
                    each.refuse_bad(columns, *_too_large(lon, lat), can_be_skipped=False)
            elif lon_sizes.max(initial=0) <= 90 and lat_sizes.max(initial=0) <= 360 and not has_sides:
                swapped = columns.options(lon=lat.column, lat=lon.column)
                lat.refuse_bad(columns, "; if the two columns are swapped, use ", *swapped)
        super().refuse_bad(columns, lon, lat)

    def style(self, lon: Angles, lat: Angles, labels: tuple[str, ...]) -> Style:
        style = super().style(lon, lat, labels)
        passes_half_a_turn = (lon.values > abs(lon.turn) / 2).any()
        return replace(style, signed=style.signed or not passes_half_a_turn)

    def hint(self, columns: Columns, lon: Angles, lat: Angles) -> None:
        if not columns.table.has_geometry:  # whose unit is declared
            super().hint(columns, lon, lat)
        if lon.has_unmarked_parts and not lon.has_unit and lon.values.min() >= 0 and lon.values.max() < HOURS:
            text = f"column {columns.header[lon.column]!r} was taken as degrees; if it is right ascension, use "
            columns.warn(text, Option("unit", "hours"))
        at_origin = int(((lon.values == 0) & (lat.values == 0)).sum())
        if at_origin >= max(MIN_ROWS_AT_ORIGIN, MIN_SHARE_AT_ORIGIN * len(lon.values)):
            columns.warn(f"{at_origin:,} rows sit at exactly (0, 0), which often stands for an unknown location")

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        found = super().coordinates(X, style)
        if style.notation == "nmea":
            lon, lat = self.to_degrees(X)
            found |= {"lon_nmea": nmea.format_degrees(lon, "EW"), "lat_nmea": nmea.format_degrees(lat, "NS")}
        return found


def _too_large(lon: Angles, lat: Angles) -> list[Part]:
    metres = "; these look like projected metres (UTM or Mercator), and must be converted to degrees"
    if nmea.could_be_nmea(lon, lat):
        return [metres, ". If they are degrees and minutes, as a GPS writes them, use ", Option("unit", "nmea")]
    return [metres]
