"""Equatorial, galactic and ecliptic coordinates. Each stays in its own frame, and none has lengths in km."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import Option
from ..columns import Columns
from ..convention import Convention
from ..names import Names
from ..times import HOURS
from . import angles
from .angles import Angles, Coordinate
from .form import Rank
from .pairs import AnglePair, is_plain

OBLIQUITY_DEGREES = 23.4392911  # at J2000


def frame_of(names: Names, pair: tuple[int, ...]) -> str | None:
    """Return the frame of the sky that a pair of names points to, if any."""
    lon, lat = (names[column] for column in pair)
    if lon.role == "ra":
        return "sky"
    if (lon.role, lat.role) == ("l", "b") or (lon.role == "lon" and re.search(r"^g$|\bgal(actic)?\b", lon.stem)):
        return "galactic"
    # VizieR's ELON is ecliptic. But beside a station's SLON, it is an event's.
    is_alone = all(names[column].stem in ("e", "g") for column in names.having("lon"))
    is_ecliptic = re.search(r"\becl(iptic)?\b", lon.stem) or (lon.stem == "e" and is_alone)
    return "ecliptic" if (lon.role, lat.role) == ("lambda", "beta") or (lon.role == "lon" and is_ecliptic) else None


class _OnTheSky(AnglePair):
    subject = "sky"
    options = ("lon", "lat")
    first = angles.LONGITUDE
    second = angles.LATITUDE
    agreement_degrees = 0.1  # catalogues round their second set of coordinates coarsely
    # The frame's origin and its north pole, in equatorial coordinates of J2000.
    origin = (0.0, 0.0)
    pole = (0.0, 90.0)

    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        for pair in names.pairs("lon", "lat"):
            if frame_of(names, pair) == self.kind:
                yield pair, Rank.USUAL_PAIR
        for pair in names.pairs(*self.roles):
            yield pair, self.rank

    def comparable(self, X: Array) -> Array:
        x_axis, z_axis = sphere.from_lonlat(*np.transpose([self.origin, self.pole]))
        return X @ np.array([x_axis, np.cross(z_axis, x_axis), z_axis])


class Equatorial(_OnTheSky):
    kind = "sky"
    description = "right ascension and declination"
    roles = keys = ("ra", "dec")
    first = Coordinate(-0.5, 1.0, is_in_hours=True)
    rank = Rank.USUAL_PAIR

    def convention(self, ra: Angles, dec: Angles, labels: tuple[str, ...]) -> Convention:
        convention = super().convention(ra, dec, labels)
        return replace(convention, turns=(360.0, 360.0), sexagesimal=True) if ra.has_marks else convention

    def hint(self, columns: Columns, ra: Angles, dec: Angles) -> None:
        if is_plain(ra, dec) and ra.values.max() <= HOURS and not angles.is_within_radians(ra.values, dec.values):
            text = "right ascension stays below 24, and was taken as degrees; if it is hours, use "
            columns.note(text, Option("unit", "hours"))
        super().hint(columns, ra, dec)

    def coordinates(self, X: Array, convention: Convention) -> dict[str, Array]:
        found = super().coordinates(X, convention)
        if convention.sexagesimal:
            found["ra_hms"] = np.array([_sixtieths(ra * HOURS / 360, 2)[1:] for ra in found["ra"]])
            found["dec_dms"] = np.array([_sixtieths(dec, 1) for dec in found["dec"]])
        return found


class Galactic(_OnTheSky):
    kind = "galactic"
    description = "galactic longitude and latitude"
    roles = ("l", "b")
    keys = ("lon", "lat")
    origin = (266.40499, -28.93617)
    pole = (192.85948, 27.12825)


class Ecliptic(_OnTheSky):
    kind = "ecliptic"
    description = "ecliptic longitude and latitude"
    roles = ("lambda", "beta")
    keys = ("lon", "lat")
    pole = (270.0, 90 - OBLIQUITY_DEGREES)


def _sixtieths(value: float, decimals: int) -> str:
    minutes, seconds = divmod(round(abs(value) * 3600, decimals), 60)
    sign = "-" if value < 0 else "+"
    return f"{sign}{minutes // 60:02.0f} {minutes % 60:02.0f} {seconds:0{decimals + 3}.{decimals}f}"
