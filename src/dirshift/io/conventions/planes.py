"""Planes. A plane's vector is its downward pole in (north, east, down), and its opposite means the same."""

import math
import re

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import InputError
from ..base import values
from ..base.table import TEXT, map_distinct
from . import angles
from .angles import Angles, Coordinate
from .columns import Columns
from .form import Settings, Style
from .pairs import AnglePair
from .units import stated_turn

_DIP = Coordinate(0.0, 0.25)
_WITH_QUADRANT = re.compile(r"(?i)([\d.,]+)\s*°?\s*([NSEW]{1,3})")
_SIDE_WORDS = {"side", "dir", "direction", "towards", "toward", "dipping"}
# Field readings are whole degrees.
ROUNDING_DEGREES = 1.01


class _Planes(AnglePair):
    subject = "planes"
    axial = True
    first = angles.BEARING
    second = _DIP
    agreement_degrees = 1.5 * ROUNDING_DEGREES
    from_strike: float  # the first angle minus the strike, in degrees

    def read_angles(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Angles, Angles]:
        first, dip = super().read_angles(columns, chosen, settings)
        quadrants = _read_quadrants(columns, dip)
        self.apply_quadrants(columns, first, dip, quadrants)
        # A horizontal plane needs no direction, and field books leave it out.
        first.values[np.isnan(first.values) & (dip.values == 0)] = 0.0
        return first, dip

    def apply_quadrants(self, columns: Columns, first: Angles, dip: Angles, quadrants: Array) -> None:
        """Make the first angle agree with the side that the plane dips to, where that is given."""
        is_opposite = _alignment(first.degrees, quadrants) < 0
        columns.refuse(is_opposite, dip.column, f"dips away from {columns.header[first.column]!r}")

    def from_degrees(self, first: Array, dip: Array) -> Array:
        return sphere.from_strike_dip(first - self.from_strike, np.clip(dip, 0, 90))

    def to_degrees(self, X: Array) -> tuple[Array, Array]:
        strike, dip = sphere.to_strike_dip(X)
        return strike + self.from_strike, dip

    def style(self, first: Angles, dip: Angles, labels: tuple[str, ...]) -> Style:
        return Style(self.kind, (first.turn, dip.turn), False, labels, notation=first.notation)

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        """Return both the strike and the dip direction, whichever the file had."""
        found, turn = super().coordinates(X, style), style.turns[0]
        if "strike" in found:
            return found | {"dip_direction": (found["strike"] + turn / 4) % turn}
        return found | {"strike": (found["dip_direction"] - turn / 4) % turn}


class StrikeAndDip(_Planes):
    """The plane dips to the right of its strike, unless a quadrant or a dip direction says otherwise."""

    kind = "strike"
    description = "planes, by strike and dip"
    options = keys = ("strike", "dip")
    from_strike = 0.0

    def apply_quadrants(self, columns: Columns, strike: Angles, dip: Angles, quadrants: Array) -> None:
        sides = np.where(np.isnan(quadrants), _dip_directions(columns, strike, dip), quadrants)
        alignment = _alignment(strike.degrees + 90, sides)
        is_along = (np.abs(alignment) < math.sin(math.radians(0.1))) & (dip.degrees % 90 != 0)
        columns.refuse(is_along, dip.column, "dips along its own strike")
        is_left = (alignment < 0) & ~strike.outside()
        strike.values[is_left] = (strike.values[is_left] + strike.turn / 2) % strike.turn


class DipDirection(_Planes):
    kind = "dip_direction"
    description = "planes, by dip direction and dip"
    options = keys = ("dip_direction", "dip")
    from_strike = 90.0

    def read_angles(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Angles, Angles]:
        is_lettered = all(text.isalpha() for text in columns.examples(chosen[0]))
        if is_lettered and (strikes := columns.names.having("strike")):
            advice = columns.options(strike=strikes[0], dip=chosen[1])
            raise InputError(f"column {columns.header[chosen[0]]!r} gives only the side of each dip; use ", *advice)
        return super().read_angles(columns, chosen, settings)


def _alignment(first: Array, second: Array) -> Array:
    """Return the cosine of the angle between azimuths in degrees, or NaN."""
    with np.errstate(invalid="ignore"):
        return np.cos(np.radians(first - second))


def _read_quadrants(columns: Columns, dip: Angles) -> Array:
    """Read the dips that are written as in 45NW, and return the azimuths of their letters: NaN for other rows."""
    quadrants = np.full(len(dip.values), np.nan)
    rows = np.flatnonzero(np.isinf(dip.values))
    parsed = map_distinct(columns.text(dip.column).iloc[rows], _dip_and_quadrant)
    dip.values[rows], quadrants[rows] = parsed.reshape(-1, 2).T
    return quadrants


def _dip_and_quadrant(text: str) -> tuple[float, float]:
    if match := _WITH_QUADRANT.fullmatch(text):
        dip, quadrant = values.parse_cell(match[1]), values.bearing(match[2])
        if dip is not None and quadrant is not None:
            return dip.value, quadrant
    return math.inf, math.nan


def _dip_directions(columns: Columns, strike: Angles, dip: Angles) -> Array:
    """Return the azimuths in a third column that says which way each plane dips: NaN if there is none."""
    column = _side_column(columns, strike.column, dip.column)
    if column is None:
        return np.full(len(strike.values), np.nan)
    azimuths = angles.read_angles(columns, column, angles.BEARING, stated_turn(columns, column, None))
    azimuths.values[dip.degrees % 90 == 0] = np.nan  # horizontal and vertical planes may be marked H or V
    azimuths.refuse_bad(columns)
    is_across = np.abs(_alignment(strike.degrees, azimuths.degrees)) < math.sin(math.radians(ROUNDING_DEGREES))
    # Numbers that are not at right angles to the strike are other planes, and say nothing of these.
    return np.where(is_across | azimuths.has_symbols, azimuths.degrees, np.nan)


def _side_column(columns: Columns, strike: int, dip: int) -> int | None:
    """Return the column that is named as the dip's direction, or else one of compass points next to the dip."""
    names = columns.names
    named = [column for column in names.having("dip_direction") if names[column].stem == names[dip].stem]
    if named := named or names.exactly("dd"):
        return named[0]
    texts = [column for column, kind in enumerate(columns.table.frame.dtypes) if kind == TEXT]
    lettered = [column for column in texts if column not in (strike, dip) and _has_compass_points(columns, column)]
    for column in lettered:
        if abs(column - dip) == 1 or _SIDE_WORDS.intersection(names[column].words):
            return column
    if lettered:
        name = columns.header[lettered[0]]
        columns.warn(f"column {name!r} was not taken as the side of each dip; if it is, name it 'dip_direction'")
    return None


def _has_compass_points(columns: Columns, column: int) -> bool:
    examples = columns.examples(column)
    points = sum(not values.is_numeric(text) and values.bearing(text) is not None for text in examples)
    return points > 0 and 2 * points >= len(examples)
