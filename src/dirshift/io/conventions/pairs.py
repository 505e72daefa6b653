"""Directions as two angles: one around an axis, and one towards it."""

import numpy as np

from ... import sphere
from ..._base.checks import Array
from . import angles
from .angles import Angles, Coordinate
from .columns import MISSING_COORDINATES, Columns
from .form import Form, Settings, Style
from .units import stated_turn


class AnglePair(Form):
    """By default, the first angle is a longitude and the second a latitude."""

    keys: tuple[str, str]  # of the results
    first: Coordinate
    second: Coordinate

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        first, second = self.read_angles(columns, chosen, settings)
        columns.skip_totals(first.values)
        self.refuse_bad(columns, first, second)
        columns.skip(np.isnan(first.values) | np.isnan(second.values), MISSING_COORDINATES)
        if not columns.used.all():
            first.values, second.values = first.values[columns.used], second.values[columns.used]
        style = self.style(first, second, tuple(columns.header[column] for column in chosen))
        if len(first.values):
            self.hint(columns, first, second)
        return self.from_degrees(first.degrees, second.degrees), style

    def read_angles(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Angles, Angles]:
        second_unit = None if settings.unit == "hours" else settings.unit
        return (
            angles.read_angles(columns, chosen[0], self.first, stated_turn(columns, chosen[0], settings.unit)),
            angles.read_angles(columns, chosen[1], self.second, stated_turn(columns, chosen[1], second_unit)),
        )

    def refuse_bad(self, columns: Columns, first: Angles, second: Angles) -> None:
        first.refuse_bad(columns)
        second.refuse_bad(columns)

    def style(self, first: Angles, second: Angles, labels: tuple[str, ...]) -> Style:
        signed = bool((first.values < 0).any())
        return Style(self.kind, (first.turn, second.turn), signed, labels, notation=first.notation)

    def hint(self, columns: Columns, first: Angles, second: Angles) -> None:
        """Warn if the values that are used look as if they were in another unit."""
        if is_plain(first, second) and angles.is_within_radians(first.values, second.values):
            angles.hint_at_radians(columns, first, second)

    def from_degrees(self, first: Array, second: Array) -> Array:
        return sphere.from_lonlat(first, np.clip(second, -90, 90))

    def to_degrees(self, X: Array) -> tuple[Array, Array]:
        return sphere.to_lonlat(X)

    def vectors(self, values: list[Array], style: Style) -> Array:
        first, second = (np.multiply(value, 360 / turn) for value, turn in zip(values, style.turns, strict=True))
        return self.from_degrees(first, second)

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        degrees = self.to_degrees(X)
        first, second = map(angles.in_unit, degrees, style.turns)
        found = {self.keys[0]: angles.wrapped(first, style.turns[0], style.signed), self.keys[1]: second}
        if style.notation == "quadrant":
            found["bearing"] = angles.quadrant_bearings(degrees[0])
        return found


def is_plain(*columns: Angles) -> bool:
    """Whether these are plain numbers with no stated unit, so that degrees were assumed."""
    return not any(column.has_unit or column.has_symbols for column in columns)
