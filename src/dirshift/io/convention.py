"""The coordinates that data came in, so that results can go back in the same."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._base.checks import Array

if TYPE_CHECKING:
    from .conventions.form import Form


@dataclass(frozen=True)
class Convention:
    """How a file writes directions.

    Attributes
    ----------
    kind : str
        "globe", "sky", "galactic", "ecliptic", "colatitude", "lines", "elevation", "zenith", "strike",
        "dip_direction", "circle" or "vector". Lines and the poles of planes have the vectors (north, east, down).
    turns : tuple of float
        A full turn in each coordinate's unit; negative if the coordinate counts backwards.
    signed : bool
        Whether the first coordinate runs from minus to plus half a turn, rather than from 0.
    labels : tuple of str
        The columns' names.
    sexagesimal : bool
        Whether right ascension was written as hours, minutes and seconds. Its numbers are then in degrees.
    notation : {"", "quadrant", "nmea", "day", "week", "year"}
        How the file wrote what was not a plain number. Results then have that text beside their numbers.
    """

    kind: str
    turns: tuple[float, ...] = (360.0, 360.0)
    signed: bool = True
    labels: tuple[str, ...] = ()
    sexagesimal: bool = False
    notation: str = ""

    @classmethod
    def plain(cls, q: int) -> "Convention":
        """Return the convention for data that came with none: angles, longitude and latitude, or components."""
        return {1: cls("circle", (360.0,), signed=False), 2: cls("globe")}.get(q, cls("vector"))

    @property
    def form(self) -> "Form":
        """What all conventions of this kind have in common."""
        from .conventions import FORMS  # they make conventions, so they load later

        return FORMS[self.kind]

    def vectors(self, values: list[Array]) -> Array:
        """Return the unit vectors of coordinates, given as one array each."""
        return self.form.vectors(values, self)

    def coordinates(self, X: Array) -> dict[str, Array]:
        """Return each coordinate of unit rows `X`, by name."""
        return self.form.coordinates(X, self)
