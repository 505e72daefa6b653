"""One column of directions on the circle: angles, bearings or times."""

import math
import re

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import InputError, Option, separated
from ..base import times, values
from . import angles
from .angles import Angles, Coordinate
from .calms import skip_calms
from .columns import MISSING_COORDINATES, Columns
from .form import Form, Settings, Style

_TIME = Coordinate(-0.5, times.LATEST_HOUR / times.HOURS)
_HOURS_AND_MINUTES = re.compile(r"([0-2]\d)([0-5]\d)")
_HALF_OF_DAY = re.compile(r"(?i)[ap]\.?m\.?")


class Circle(Form):
    kind = subject = "circle"
    description = "angles"
    options = ("angle",)

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        (column,) = chosen
        found = read_column(columns, column, settings)
        columns.skip_totals(found.values)
        found.refuse_bad(columns)
        if found.turn == 360 and found.notation not in times.PERIODS:
            skip_calms(columns, found)
        columns.skip(np.isnan(found.values), MISSING_COORDINATES)
        if columns.used.any() and not (found.has_unit or found.has_marks):
            hint_at_unit(columns, found.values[columns.used])
        return self.of_used_rows(columns, found)

    def of_used_rows(self, columns: Columns, found: Angles) -> tuple[Array, Style]:
        """Return what `read` does, once all rows that give no direction are left out."""
        kept = found.values[columns.used]
        labels = (columns.header[found.column],)
        style = Style(self.kind, (found.turn,), bool((kept < 0).any()), labels, notation=found.notation)
        return self.vectors([kept], style), style

    def vectors(self, values: list[Array], style: Style) -> Array:
        return sphere.from_angles(np.sign(style.turns[0]) * values[0], abs(style.turns[0]))

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        degrees, turn = sphere.to_angles(X), style.turns[0]
        found = {"angle": angles.wrapped(angles.in_unit(degrees, turn), turn, style.signed)}
        if style.notation == "quadrant":
            found["bearing"] = angles.quadrant_bearings(degrees)
        elif style.notation:
            found["time"] = np.array([times.written(angle / 360, style.notation) for angle in degrees])
        return found


def read_column(columns: Columns, column: int, settings: Settings) -> Angles:
    """Read a column of angles, bearings, clock times or dates."""
    period = times.PERIODS[settings.period] if isinstance(settings.period, str) else settings.period
    turn = period or angles.stated_turn(columns, column, settings.unit)
    examples = columns.examples(column)
    if values.most(examples, times.is_date):
        return _read_dates(columns, column, turn, examples)
    is_day = turn is None or times.CYCLES.get(turn) == "day"
    if is_day and _is_clock(examples, is_certain=turn is not None or columns.names[column].role == "clock"):
        return _read_clock(columns, column, turn or times.HOURS)
    if _is_military(examples, turn, is_named_time=columns.names[column].role == "clock"):
        return _read_clock(columns, column, times.HOURS, is_military=True)
    if turn in (None, times.HOURS) and _has_halves_of_day(columns, column):
        return _read_clock(columns, column, times.HOURS)
    return angles.read_angles(columns, column, _TIME if turn and is_day else angles.BEARING, turn)


def _is_clock(examples: list[str], is_certain: bool) -> bool:
    """Unless the name or the period settles it, `47:30` shows that `23:30` is degrees and minutes."""
    hours = [hour for hour in map(times.clock_hours, examples) if hour is not None]
    if is_certain:
        return bool(hours)
    is_larger_angle = re.compile(r"-|\d{3}").match
    return bool(hours) and max(hours) <= times.LATEST_HOUR and not any(map(is_larger_angle, examples))


def _military(text: str) -> str:
    """Return 0930 as 09:30, also if a spreadsheet has made it 930."""
    match = _HOURS_AND_MINUTES.fullmatch(text.zfill(4))
    return f"{match[1]}:{match[2]}" if match else text


def _is_military(examples: list[str], turn: float | None, is_named_time: bool) -> bool:
    if turn == times.HOURS:
        return values.most(examples, lambda text: len(text) > 2 and _military(text) != text)
    has_four_digits = any(len(text) == 4 for text in examples)
    return turn is None and is_named_time and has_four_digits and all(_military(text) != text for text in examples)


def _has_halves_of_day(columns: Columns, column: int) -> bool:
    """Whether the next column holds AM and PM."""
    return column + 1 < len(columns.header) and values.most(columns.examples(column + 1), _HALF_OF_DAY.fullmatch)


def _read_clock(columns: Columns, column: int, turn: float, is_military: bool = False) -> Angles:
    def hours(text: str) -> float | None:
        if values.is_absent(text):
            return math.nan
        if (found := times.clock_hours(_military(text) if is_military or len(text) == 4 else text)) is not None:
            return found * turn / times.HOURS
        cell = values.parse_cell(text)
        return None if cell is None or cell.hemisphere or cell.unit == "degrees" else cell.value

    columns.skip_formulas(column)
    texts = columns.text(column)
    if _has_halves_of_day(columns, column):
        texts = texts.mask(texts.str.match(r"\d"), texts + " " + columns.text(column + 1))
    return Angles(column, _TIME, values.converted(texts, hours), turn, has_unit=True, notation="day")


def _read_dates(columns: Columns, column: int, turn: float | None, examples: list[str]) -> Angles:
    cycles = [cycle for cycle in times.PERIODS if cycle != "day" or any(map(times.has_time_of_day, examples))]
    cycle = times.CYCLES.get(turn or 0)
    if turn is None or cycle is None or cycle not in cycles:
        choices = separated(([Option("period", cycle)] for cycle in cycles), ", or ")
        raise InputError(f"column {columns.header[column]!r} holds dates; choose their cycle: ", *choices)

    def place(text: str) -> float | None:
        share = math.nan if values.is_absent(text) else times.share_of_cycle(text, cycle)
        return None if share is None else share * turn

    columns.skip_formulas(column)
    return Angles(column, _TIME, values.converted(columns.text(column), place), turn, has_unit=True, notation=cycle)


def hint_at_unit(columns: Columns, kept: Array) -> None:
    """Warn if plain numbers look as if they were not degrees."""
    if angles.is_within_radians(kept):
        angles.hint_at_radians(columns)
    elif np.abs(kept).max() <= times.HOURS:
        text = "all angles are below 24, and were taken as degrees; if they are hours, use "
        columns.note(text, Option("period", times.HOURS))
