"""Pairs whose second angle runs from 0 at a pole to half a turn."""

from ..._base.checks import Array
from . import angles
from .pairs import AnglePair


class Colatitude(AnglePair):
    """Longitude and the angle from the north pole, as physics and HEALPix have them."""

    kind = "colatitude"
    subject = "sphere"
    description = "longitude and colatitude"
    options = keys = ("lon", "colatitude")
    first = angles.LONGITUDE
    second = angles.FROM_THE_POLE

    def from_degrees(self, first: Array, second: Array) -> Array:
        return super().from_degrees(first, 90 - second)

    def to_degrees(self, X: Array) -> tuple[Array, Array]:
        first, latitude = super().to_degrees(X)
        return first, 90 - latitude


class Zenith(Colatitude):
    """Vectors are (north, east, up)."""

    kind = "zenith"
    subject = "horizon"
    description = "azimuth and zenith angle"
    options = ("azimuth", "colatitude")
    keys = ("azimuth", "zenith")
    first = angles.BEARING
    agreement_degrees = 0.1
