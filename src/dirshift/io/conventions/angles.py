"""One column of angles: its unit, its range, and the ways that its cells are written."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._base.checks import Array
from ..._base.errors import Option, Part
from ..base import missing, values
from ..base.angle_units import SCALED_TURNS
from .columns import Columns
from .units import TURNS

# Tolerance at the limits of a range in radians: pi rounded to four decimals is slightly too large.
RADIAN_SLACK = 1e-4
# Results are rounded to this number of decimals of a degree, which hides the error of converting to vectors and back.
DECIMALS = 11


class Coordinate(NamedTuple):
    """What a column of angles may hold. Its limits are in turns."""

    low: float
    high: float
    hemispheres: str = ""  # the letters of its positive and its negative side
    is_bearing: bool = False  # may be a compass point or a quadrant bearing
    is_in_hours: bool = False  # if it is written in three parts with no marks


# A vane or a declination correction may carry a direction a little past a full turn.
BEARING = Coordinate(-0.5, 1.1, is_bearing=True)
LONGITUDE = Coordinate(-0.5, 1.0, hemispheres="EW")
LATITUDE = Coordinate(-0.25, 0.25, hemispheres="NS")
TILT = Coordinate(-0.25, 0.25)
FROM_THE_POLE = Coordinate(0.0, 0.5)


@dataclass
class Angles:
    """A column's values in its own unit: NaN where missing, and infinite where unreadable."""

    column: int
    coordinate: Coordinate
    values: Array
    turn: float  # negative if the column counts backwards
    has_unit: bool  # stated by the file or the user, and not assumed
    has_symbols: bool = False  # its cells have units, hemispheres or compass points
    notation: str = ""
    has_unmarked_parts: bool = False  # as in 05:34:31, which may be degrees or hours

    @property
    def degrees(self) -> Array:
        return self.values * (360 / self.turn)

    def limits(self) -> tuple[float, float]:
        return self.coordinate.low * abs(self.turn), self.coordinate.high * abs(self.turn)

    def outside(self) -> Array:
        """Mark the values that are out of range. Those that are codes such as 999 become missing instead."""
        slack = RADIAN_SLACK if abs(self.turn) == TURNS["radians"] else 0.0
        low, high = self.limits()
        beyond = (self.values < low - slack) | (self.values > min(high, abs(self.turn)) + slack)
        self.values[np.flatnonzero(beyond)[missing.all_nines(self.values[beyond])]] = np.nan
        return np.isfinite(self.values) & ((self.values < low - slack) | (self.values > high + slack))

    def refuse_bad(self, columns: Columns, *advice: Part, can_be_skipped: bool = True) -> None:
        """Refuse what is out of range, with any advice, and what is unreadable."""
        low, high = self.limits()
        problem = f"is outside {low:g} to {high:g}"
        columns.refuse(self.outside(), self.column, problem, *advice, can_be_skipped=can_be_skipped)
        columns.refuse(np.isinf(self.values), self.column, "cannot be read as this coordinate")


def read_angles(
    columns: Columns, column: int, coordinate: Coordinate, turn: float | None, is_period: bool = False
) -> Angles:
    """Read a column whose plain numbers make a full turn at `turn`, or are degrees if that is None.

    Tens or tenths of degrees become degrees, unless the user gave that turn as a period.
    """
    sign = -1 if columns.names[column].reversed else 1
    angles = Angles(column, coordinate, np.empty(0), sign * (turn or 360.0), has_unit=turn is not None)
    with np.errstate(invalid="ignore"):
        angles.values = columns.numbers(column, lambda text: _value(text, angles))
    angles.values = _add_minutes_and_seconds(columns, column, angles.values)
    if turn in SCALED_TURNS and not is_period:
        angles.outside()  # which finds the codes for missing values, in the file's unit
        angles.values, angles.turn = angles.values * 360 / turn, sign * 360.0
    known = angles.values[np.isfinite(angles.values)]
    if sign < 0 and (known < 0).any() and not (known > 0).any() and not angles.has_symbols:
        columns.warn(f"column {columns.header[column]!r} is negative throughout, and was taken as signed already")
        angles.turn = -angles.turn
    return angles


def _value(text: str, angles: Angles) -> float | None:
    """Return the value of a cell that is not a plain number, and record how it was written."""
    coordinate, turn = angles.coordinate, abs(angles.turn)
    if missing.is_absent(text):
        return math.nan
    if coordinate.is_bearing and (degrees := values.bearing(text)) is not None:
        angles.has_symbols = True
        angles.notation = "quadrant" if any(map(str.isdigit, text)) else angles.notation
        return degrees * turn / 360
    cell = values.parse_cell(text)
    if cell is None or cell.hemisphere not in coordinate.hemispheres:
        return None
    angles.has_symbols |= bool(cell.unit or cell.hemisphere)
    angles.has_unmarked_parts |= cell.unit == "parts" and not cell.hemisphere
    unit = ("hours" if coordinate.is_in_hours else "") if cell.unit == "parts" else cell.unit
    value = turn / TURNS[unit] * cell.value if unit else cell.value
    return -value if cell.hemisphere and angles.turn < 0 else value


def _add_minutes_and_seconds(columns: Columns, column: int, wholes: Array) -> Array:
    """Add the columns that continue this one, as in lat_deg, lat_min or RAh, RAm, RAs."""
    continuations = columns.names.continuations.get(column, [])
    if not continuations or (wholes[np.isfinite(wholes)] % 1).any():
        return wholes
    magnitudes = np.abs(wholes)
    is_negative = np.signbit(wholes)  # also of -0
    if column and _is_sign(columns, column - 1):
        is_negative |= columns.text(column - 1).isin(["-", "-1"]).to_numpy(bool)
    for power, continuation in enumerate(continuations, 1):
        parts = columns.numbers(continuation, values.parse_number)
        columns.refuse((parts < 0) | (parts > 60), continuation, "is outside 0 to 60")
        magnitudes = magnitudes + parts / 60**power
    labels = " and ".join(repr(columns.header[continuation]) for continuation in continuations)
    columns.warn(f"the minutes or seconds in {labels} were added to {columns.header[column]!r}")
    return np.where(is_negative, -magnitudes, magnitudes)


def _is_sign(columns: Columns, column: int) -> bool:
    name = columns.header[column].strip().lower()
    return name.endswith("-") or "sign" in name


def is_within_radians(*kept: Array) -> bool:
    largest = max(np.abs(numbers).max(initial=0) for numbers in kept)
    return 0 < largest <= TURNS["radians"] + RADIAN_SLACK


def hint_at_radians(columns: Columns, *kept: Angles) -> None:
    """Suggest radians, unless one of the `kept` columns would then be out of range."""
    text = "all values lie within ±2π, and were taken as degrees; "
    for angles in kept:
        if replace(angles, turn=TURNS["radians"]).outside().any():
            columns.warn(text, f"in radians, column {columns.header[angles.column]!r} would be out of range")
            return
    columns.warn(text, "if they are radians, use ", Option("unit", "radians"))


def in_unit(degrees: Array, turn: float) -> Array:
    return np.round(degrees, DECIMALS) * (turn / 360) + 0.0  # the sum turns -0 into 0


def wrapped(angles: Array, turn: float, signed: bool) -> Array:
    """Return angles from 0 to a full turn, or from minus to plus half of one."""
    turn = abs(turn)
    return np.where(angles > turn / 2, angles - turn, angles) if signed else angles % turn


def quadrant_bearings(degrees: Array) -> Array:
    """Write azimuths as in N40W."""
    off_meridian = 90 - np.abs(90 - degrees % 180)
    norths, easts = (degrees + 90) % 360 <= 180, degrees % 360 <= 180
    parts = zip(norths, off_meridian.round(1), easts, strict=True)
    return np.array([f"{'N' if north else 'S'}{angle:g}{'E' if east else 'W'}" for north, angle, east in parts])
