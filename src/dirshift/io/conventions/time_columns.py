"""Columns of dates and times: how they are recognised, joined across columns, and wrapped around a cycle."""

import math
import re

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ..._base.errors import InputError, Option, separated
from ..base import missing, times, values
from ..base.table import TEXT, map_distinct
from .angles import Angles, Coordinate
from .columns import Columns
from .units import TIME_NAME

# Timetables and night shifts count on past midnight, up to this hour.
MAX_HOUR = 30
TIME = Coordinate(-0.5, MAX_HOUR / times.HOURS)
NOT_A_TIME = "is not a time of day such as 06:15"
# A table with a missing date stores the others as floats, which end in ".0".
_COMPACT_DATE = r"^((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?$"
_COMPACT_DATE_AND_TIME = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d(?:[0-5]\d){0,2})(?:\.0)?$"
_MIDNIGHT = r"[T ]00:00(:00)?$"
_AM_PM = re.compile(r"(?i)[ap]\.?m\.?")


def notation(columns: Columns, column: int) -> str:
    """Return "date" or "clock" for a column of dates or of times of day, and "" for any other."""
    examples = columns.examples(column)
    is_compact = re.compile(f"{_COMPACT_DATE}|{_COMPACT_DATE_AND_TIME}").match
    is_named = TIME_NAME.search(columns.header[column])
    are_compact = values.majority(examples, is_compact) and (is_named or all(map(is_compact, examples)))
    if values.majority(examples, times.is_date) or are_compact:
        return "date"
    return "clock" if values.majority(examples, lambda text: times.clock_hours(text) is not None) else ""


def holds_hhmm(columns: Columns, column: int) -> bool:
    """Whether the times beside a date are written as 0040 or 1841, with or without the leading zeros."""
    examples = columns.examples(column)
    return all(re.fullmatch(r"\d{1,4}", text) for text in examples) and any(len(text) > 2 for text in examples)


def date_texts(columns: Columns, chosen: tuple[int, ...]) -> pd.Series:
    """Return the date of each row as one text. `chosen` is a column of dates, and optionally one of times of day."""
    texts = columns.text(chosen[0])
    if not all(map(times.is_date, columns.examples(chosen[0]))):
        texts = texts.str.replace(_COMPACT_DATE, r"\1-\2-\3", regex=True)
        texts = texts.str.replace(_COMPACT_DATE_AND_TIME, r"\1-\2-\3T\4", regex=True)
    if len(chosen) == 1:
        return texts
    clock = columns.text(chosen[1])
    if holds_hhmm(columns, chosen[1]):
        clock = pd.Series(map_distinct(clock, times.with_colon, object), clock.index, TEXT)
    columns.require(chosen[1], values.converted(clock, times.clock_hours), NOT_A_TIME)
    return texts.mask(texts.str.contains(r"\d"), texts.str.replace(_MIDNIGHT, "", regex=True) + " " + clock)


def parse_dates(texts: pd.Series, name: str) -> tuple[times.Dates, Array]:
    """Return the dates of the column `name`, and which of its cells are neither valid nor missing."""
    try:
        dates = times.parse_dates(texts)
    except ValueError as error:
        raise InputError(f"column {name!r} {error}") from None
    is_invalid = np.isnat(dates.local)
    is_invalid[is_invalid] = ~missing.are_among(texts[is_invalid], missing.ABSENT)
    return dates, is_invalid


def read_cyclic_times(columns: Columns, column: int, turn: float | None) -> Angles | None:
    """Read dates or times of day as angles whose period is `turn`. Return None if the column holds neither."""
    examples = columns.examples(column)
    is_named = columns.names[column].role == "clock"
    if values.majority(examples, times.is_date):
        return _read_cyclic_dates(columns, column, turn)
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


def _read_cyclic_dates(columns: Columns, column: int, turn: float | None) -> Angles:
    name = columns.header[column]
    dates, is_invalid = parse_dates(date_texts(columns, (column,)), name)
    cycles = [cycle for cycle in times.PERIODS if cycle != "day" or dates.has_time.any()]
    cycle = times.CYCLES.get(turn or 0)
    if turn is None or cycle is None or cycle not in cycles:
        choices = separated(([Option("period", cycle)] for cycle in cycles), ", or ")
        raise InputError(f"column {name!r} holds dates; choose their cycle: ", *choices)
    columns.skip_formulas(column)
    angles = np.where(is_invalid, np.inf, dates.phases(cycle) * turn)
    return Angles(column, TIME, angles, turn, has_unit=True, notation=cycle)
