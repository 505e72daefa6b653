"""An azimuth, clockwise from north, with a plunge below the horizon or a height above it."""

from collections.abc import Iterator

from ..names import Names
from . import angles
from .form import Rank
from .pairs import AnglePair, FromThePole


class Lines(AnglePair):
    """Vectors are (north, east, down)."""

    kind = subject = "lines"
    description = "azimuth and plunge"
    options = roles = keys = ("azimuth", "plunge")
    first = angles.BEARING
    second = angles.TILT
    rank = Rank.USUAL_PAIR

    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        yield from super().find(names)
        yield from ((pair, Rank.USUAL_PAIR) for pair in names.pairs("dec", "plunge"))  # of a magnetic field
        # Drill holes have a dip, and so do planes.
        for roles in (("angle", "plunge"), ("azimuth", "dip")):
            yield from ((pair, Rank.GUESS) for pair in names.pairs(*roles))


class Elevation(AnglePair):
    """Vectors are (north, east, up)."""

    kind = "elevation"
    subject = "horizon"
    description = "azimuth and elevation"
    options = roles = keys = ("azimuth", "elevation")
    first = angles.BEARING
    second = angles.TILT
    agreement_degrees = 0.1


class Zenith(FromThePole):
    """Vectors are (north, east, up)."""

    kind = "zenith"
    subject = "horizon"
    description = "azimuth and zenith angle"
    options = ("azimuth", "colatitude")
    roles = keys = ("azimuth", "zenith")
    first = angles.BEARING
    agreement_degrees = 0.1

    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        yield from super().find(names)
        yield from ((pair, self.rank) for pair in names.pairs("azimuth", "colatitude"))
