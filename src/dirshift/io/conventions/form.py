"""The interface of a convention: a `Form` reads columns into points, and writes points back in a `Style`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from ..._base.checks import Array
from ...spaces import Space, Sphere
from ..base import times
from .columns import Columns

UNITS = ("degrees", "radians", "hours", "nmea")


class Settings(NamedTuple):
    """What the user says about the values. The fields are parameters of `read`."""

    period: float | str | None = None
    unit: str | None = None
    normalize: bool = False

    @property
    def turn(self) -> float | None:
        return times.PERIODS[self.period] if isinstance(self.period, str) else self.period

    @property
    def cycle(self) -> str | None:
        return times.CYCLES.get(self.turn or 0)


@dataclass(frozen=True)
class Style:
    """The units, range and notation in which one table writes its directions. `Convention` describes the fields."""

    kind: str
    turns: tuple[float, ...] = (360.0, 360.0)
    signed: bool = True
    labels: tuple[str, ...] = ()
    sexagesimal: bool = False
    notation: str = ""
    angles: tuple["Style", ...] = ()
    keys: tuple[str, ...] = ()


class Form(ABC):
    """One way of writing directions, such as longitude and latitude."""

    kind: str
    description: str
    options: tuple[str, ...]  # the parameters of `read` that name its columns
    # What the directions are of: "globe", "sky", "sphere", "lines", "horizon", "planes", "circle", "torus" or
    # "vectors". That decides the picture, and whether lengths have a meaning in km.
    subject: str
    axial = False
    # Maximum difference for two sets of columns with one subject to count as the same directions.
    agreement_degrees = 1e-4

    @abstractmethod
    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        """Skip or refuse the rows that give no direction, and return the unit vectors of the rest."""

    @abstractmethod
    def vectors(self, values: list[Array], style: Style) -> Array:
        """Return the unit vectors of coordinates, given as one array each."""

    @abstractmethod
    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        """Return each coordinate of unit rows, by name."""

    def space(self, columns: int, axial: bool) -> Space:
        """Return the space of vectors that have `columns` components."""
        return Sphere(columns - 1, axial)

    def comparable(self, X: Array) -> Array:
        """Return vectors in the frame that all forms of this subject share."""
        return X
