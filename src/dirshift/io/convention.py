"""The coordinates that data came in, so that results can go back in the same."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.checks import Array
from .._base.coordinates import Coordinate
from ..spaces import Line, Product, Space
from .base import names, times
from .conventions import FORMS
from .conventions.form import Form, Style
from .conventions.quantity import Quantity


@dataclass(frozen=True)
class Convention(Style):
    """How a file writes directions, and what comes with them.

    Attributes
    ----------
    kind : str
        "globe", "sky", "galactic", "ecliptic", "colatitude", "lines", "elevation", "zenith", "strike",
        "dip_direction", "circle", "torus" or "vector". Lines and the poles of planes have the vectors
        (north, east, down).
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
    angles : tuple of Convention
        That of each angle of a torus.
    keys : tuple of str
        What results call those angles.
    quantities : tuple of Quantity
        The linear factors, whose columns follow those of the direction.
    """

    angles: tuple["Convention", ...] = ()
    quantities: tuple[Quantity, ...] = ()

    @classmethod
    def plain(cls, q: int) -> "Convention":
        """Return the convention for data that came with none: angles, longitude and latitude, or components."""
        return {1: cls("circle", (360.0,), signed=False), 2: cls("globe")}.get(q, cls("vector"))

    @classmethod
    def from_fields(cls, fields: dict[str, Any]) -> "Convention":
        """Undo `dataclasses.asdict`, also after a round trip through JSON."""
        angles = tuple(map(cls.from_fields, fields.get("angles", ())))
        quantities = tuple(Quantity(**quantity) for quantity in fields.get("quantities", ()))
        return replace(cls(**fields), angles=angles, quantities=quantities)

    @property
    def form(self) -> Form:
        """What all conventions of this kind have in common."""
        return FORMS[self.kind]

    def vectors(self, values: list[Array]) -> Array:
        """Return the unit vectors of coordinates, given as one array each."""
        return self.form.vectors(values, self)

    def coordinates(self, X: Array) -> dict[str, Array]:
        """Return each coordinate of the points `X`, by name."""
        directions, *others = self.split(X)
        found = self.form.coordinates(directions, self)
        for quantity, values in zip(self.quantities, others, strict=True):
            found |= quantity.coordinates(values)
        return found

    def split(self, X: Array) -> list[Array]:
        """Return the columns of the direction, and then those of each quantity."""
        widths = [len(quantity.keys) for quantity in self.quantities]
        return np.split(X, X.shape[1] - np.cumsum(widths[::-1], dtype=int)[::-1], axis=1)

    def _described(self) -> list[Coordinate]:
        """Return each direction and each linear coordinate, so that a model can tell whether other data is alike."""
        found = [own._as_coordinate(names.bare(own.labels[0])) for own in self.angles] or [self._as_coordinate("")]
        has_one_date = sum(own.is_dated for own in self.quantities) == 1
        for own in self.quantities:
            for key in own.keys:
                name = "date" if own.is_dated and has_one_date else names.bare(key)
                found.append(Coordinate(key, name, "", own.unit or own.stated_unit, own.is_dated, own.days_per_unit))
        return found

    def _as_coordinate(self, name: str) -> Coordinate:
        frame = self.form.description if self.form.subject == "sky" else ""
        cycle = times.CYCLES.get(self.turns[0], "") if self.kind == "circle" else ""
        return Coordinate(name or "the directions", name, self.form.subject, frame or cycle)

    def space(self, X: Array, axial: bool = False) -> Space:
        """Return the space of the points `X`. Planes are axial in any case."""
        directions = self.form.space(self.split(X)[0].shape[1], axial | self.form.axial)
        lines = [Line(len(quantity.keys)) for quantity in self.quantities]
        return Product(directions, *lines) if lines else directions
