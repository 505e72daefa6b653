"""Equatorial, galactic and ecliptic coordinates. Each stays in its own frame, and none has lengths in km."""

from dataclasses import replace

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import Option
from ..base.times import HOURS
from . import angles
from .angles import Angles, Coordinate
from .columns import Columns
from .form import Style
from .pairs import AnglePair, is_plain

OBLIQUITY_DEGREES = 23.4392911  # at J2000


class _OnTheSky(AnglePair):
    subject = "sky"
    options = ("lon", "lat")
    first = angles.LONGITUDE
    second = angles.LATITUDE
    agreement_degrees = 0.1  # catalogues round their second set of coordinates coarsely
    # The frame's origin and its north pole, in equatorial coordinates of J2000.
    origin = (0.0, 0.0)
    pole = (0.0, 90.0)

    def comparable(self, X: Array) -> Array:
        x_axis, z_axis = sphere.from_lonlat(*np.transpose([self.origin, self.pole]))
        return X @ np.array([x_axis, np.cross(z_axis, x_axis), z_axis])


class Equatorial(_OnTheSky):
    kind = "sky"
    description = "right ascension and declination"
    keys = ("ra", "dec")
    first = Coordinate(-0.5, 1.0, is_in_hours=True)

    def style(self, ra: Angles, dec: Angles, labels: tuple[str, ...]) -> Style:
        style = super().style(ra, dec, labels)
        return replace(style, turns=(360.0, 360.0), sexagesimal=True) if ra.has_symbols else style

    def hint(self, columns: Columns, ra: Angles, dec: Angles) -> None:
        if is_plain(ra, dec) and ra.values.max() <= HOURS and not angles.is_within_radians(ra.values, dec.values):
            text = "right ascension stays below 24, and was taken as degrees; if it is hours, use "
            columns.warn(text, Option("unit", "hours"))
        super().hint(columns, ra, dec)

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        found = super().coordinates(X, style)
        if style.sexagesimal:
            found["ra_hms"] = np.array([_sexagesimal(ra * HOURS / 360, 2)[1:] for ra in found["ra"]])
            found["dec_dms"] = np.array([_sexagesimal(dec, 1) for dec in found["dec"]])
        return found


class Galactic(_OnTheSky):
    kind = "galactic"
    description = "galactic longitude and latitude"
    keys = ("lon", "lat")
    origin = (266.40499, -28.93617)
    pole = (192.85948, 27.12825)


class Ecliptic(_OnTheSky):
    kind = "ecliptic"
    description = "ecliptic longitude and latitude"
    keys = ("lon", "lat")
    pole = (270.0, 90 - OBLIQUITY_DEGREES)


def _sexagesimal(value: float, decimals: int) -> str:
    minutes, seconds = divmod(round(abs(value) * 3600, decimals), 60)
    sign = "-" if value < 0 else "+"
    return f"{sign}{minutes // 60:02.0f} {minutes % 60:02.0f} {seconds:0{decimals + 3}.{decimals}f}"
