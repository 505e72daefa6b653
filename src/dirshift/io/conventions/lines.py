"""An azimuth, clockwise from north, with a plunge below the horizon or a height above it."""

from . import angles
from .pairs import AnglePair


class Lines(AnglePair):
    """Vectors are (north, east, down)."""

    kind = subject = "lines"
    description = "azimuth and plunge"
    options = keys = ("azimuth", "plunge")
    first = angles.BEARING
    second = angles.TILT


class Elevation(AnglePair):
    """Vectors are (north, east, up)."""

    kind = "elevation"
    subject = "horizon"
    description = "azimuth and elevation"
    options = keys = ("azimuth", "elevation")
    first = angles.BEARING
    second = angles.TILT
    agreement_degrees = 0.1
