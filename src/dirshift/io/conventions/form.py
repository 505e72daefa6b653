"""What every way of writing directions must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from ..._base.checks import Array
from ...spaces import Space, Sphere
from ..columns import Columns
from ..convention import Convention
from ..names import Names


class Rank(IntEnum):
    """Which columns are taken if the user names none: those of the lowest rank that a table has."""

    USUAL_PAIR = 0
    COMPONENTS = 1
    OTHER_PAIR = 2
    ANGLE = 3
    LAST_RESORT = 4  # a time, or a vector whose name says little
    GUESS = 5  # never taken unasked, only offered


class Settings(NamedTuple):
    """What the user says about the values. The fields are parameters of `read`."""

    period: float | str | None = None
    unit: str | None = None
    normalize: bool = False


class Form(ABC):
    """One way of writing directions, in and out."""

    kind: str
    description: str
    options: tuple[str, ...]  # the parameters of `read` that name its columns
    # What the directions are of: "globe", "sky", "sphere", "lines", "horizon", "planes", "circle", "torus" or
    # "vectors". That decides the picture, and whether lengths have a meaning in km.
    subject: str
    axial = False
    # Two sets of columns with one subject say the same if they differ by no more than so many degrees.
    agreement_degrees = 1e-4

    @abstractmethod
    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        """Yield the sets of columns whose names suggest this form."""

    @abstractmethod
    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Convention]:
        """Skip or refuse the rows that give no direction, and return the unit vectors of the rest."""

    @abstractmethod
    def vectors(self, values: list[Array], convention: Convention) -> Array:
        """Return the unit vectors of coordinates, given as one array each."""

    @abstractmethod
    def coordinates(self, X: Array, convention: Convention) -> dict[str, Array]:
        """Return each coordinate of unit rows, by name."""

    def space(self, columns: int, axial: bool) -> Space:
        """Return the space of vectors with so many columns."""
        return Sphere(columns - 1, axial)

    def kind_for(self, names: Names, chosen: tuple[int, ...]) -> str:
        """Return the kind of columns that the user gave with this form's options. Their names may say more."""
        return self.kind

    def comparable(self, X: Array) -> Array:
        """Return vectors in the frame that all forms of this subject share."""
        return X
