"""Dates and times of day as angles around a cycle."""

import math
import re

from ..._base.errors import InputError, Option, separated
from ..base import missing, times, values
from .angles import Angles, Coordinate
from .columns import Columns
from .moments import MAX_HOUR, Layout, notation, read_moments

TIME = Coordinate(-0.5, MAX_HOUR / times.HOURS)
_AM_PM = re.compile(r"(?i)[ap]\.?m\.?")


def read_cyclic_times(columns: Columns, column: int, turn: float | None) -> Angles | None:
    """Read dates or times of day as angles whose period is `turn`. Return None if the column holds neither."""
    examples = columns.examples(column)
    is_named = columns.names[column].role == "clock"
    is_cycle = turn in times.CYCLES
    if values.majority(examples, times.is_date) or (is_cycle and notation(columns, column) == "date"):
        return read_cyclic_dates(columns, {"date": column}, turn)
    may_be_day = turn is None or times.CYCLES.get(turn) == "day"
    if may_be_day and _are_clock_times(examples, is_certain=turn is not None or is_named):
        return _read_clock_times(columns, column, turn or times.HOURS)
    if _are_hhmm(examples, turn, is_named):
        return _read_clock_times(columns, column, times.HOURS, is_hhmm=True)
    if turn in (None, times.HOURS) and _has_am_pm_column(columns, column):
        return _read_clock_times(columns, column, times.HOURS)
    return None


def _are_clock_times(examples: list[str], is_certain: bool) -> bool:
    """Unless the name or the period settles it, `47:30` shows that `23:30` is degrees and minutes."""
    hours = [hour for hour in map(times.clock_hours, examples) if hour is not None]
    if is_certain:
        return bool(hours)
    is_larger_angle = re.compile(r"-|\d{3}").match
    return bool(hours) and max(hours) <= MAX_HOUR and not any(map(is_larger_angle, examples))


def _are_hhmm(examples: list[str], turn: float | None, is_named: bool) -> bool:
    if turn == times.HOURS:
        return values.majority(examples, lambda text: len(text) > 2 and times.with_colon(text) != text)
    has_four_digits = any(len(text) == 4 for text in examples)
    return turn is None and is_named and has_four_digits and all(times.with_colon(text) != text for text in examples)


def _has_am_pm_column(columns: Columns, column: int) -> bool:
    return column + 1 < len(columns.header) and values.majority(columns.examples(column + 1), _AM_PM.fullmatch)


def _read_clock_times(columns: Columns, column: int, turn: float, is_hhmm: bool = False) -> Angles:
    def angle(text: str) -> float | None:
        if missing.is_absent(text):
            return math.nan
        if (hours := times.clock_hours(times.with_colon(text) if is_hhmm or len(text) == 4 else text)) is not None:
            return hours * turn / times.HOURS
        cell = values.parse_cell(text)
        return None if cell is None or cell.hemisphere or cell.unit == "degrees" else cell.value

    columns.skip_formulas(column)
    texts = columns.text(column)
    if _has_am_pm_column(columns, column):
        texts = texts.mask(texts.str.match(r"\d"), texts + " " + columns.text(column + 1))
    return Angles(column, TIME, values.converted(texts, angle), turn, has_unit=True, notation="day")


def read_cyclic_dates(columns: Columns, parts: Layout, turn: float | None) -> Angles:
    """Read moments as their phases in the day, the week or the year."""
    column = next(iter(parts.values()))
    dates = read_moments(columns, parts)
    cycles = [cycle for cycle in times.PERIODS if cycle != "day" or dates.has_time.any()]
    cycle = times.CYCLES.get(turn or 0)
    if turn is None or cycle is None or cycle not in cycles:
        choices = separated(([Option("period", cycle)] for cycle in cycles), ", or ")
        raise InputError(f"column {columns.header[column]!r} holds dates; choose their cycle: ", *choices)
    return Angles(column, TIME, dates.phases(cycle) * turn, turn, has_unit=True, notation=cycle)
