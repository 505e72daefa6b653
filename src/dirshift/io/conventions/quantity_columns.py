"""Reading the columns of a linear factor: numbers, dates or times."""

import re

import numpy as np

from ..._base.checks import Array
from ..._base.durations import DAYS_PER_UNIT
from ..._base.errors import InputError, Option
from ...spaces.line import LARGEST_VALUE
from ..base import moments, times, values
from ..base.moments import SECONDS_PER_DAY
from .columns import Columns
from .quantity import Quantity

# Numbers under such a name may be times since 1970, or dates with no separators.
_TIME_NAME = re.compile(r"(?i)time|date|epoch|unix|updated|created|^\s*(t|ts|day)\s*$")
# But these count from some other moment.
_OTHER_CLOCKS = re.compile(r"(?i)gps|elapsed|mission|duration|2000|(?<![a-z])(met|tai)(?![a-z])")
_UNIX_NAME = re.compile(r"(?i)unix|epoch|stamp|1970")
# Only beside these words is an abbreviation a unit of time. Other units are so under any name.
_TIME_WORDS = {"t", "age", "delay", "lag", "period"}
_PLAIN_UNITS = {unit for unit in DAYS_PER_UNIT if len(unit) > 3} | {"day"}
# From 1973 to 2286. In seconds, milliseconds, microseconds and nanoseconds, those ranges do not overlap.
UNIX_SECONDS = (1e8, 1e10)
UNIX_TICKS_PER_SECOND = (1, 1e3, 1e6, 1e9)
# A table that lacks a date holds the others as floats, which end in ".0".
_COMPACT_DATE = r"^((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?$"
_COMPACT_MOMENT = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d(?:[0-5]\d){0,2})(?:\.0)?$"
_HOURS_AND_MINUTES = re.compile(r"\d{1,4}")
_MIDNIGHT = r"[T ]00:00(:00)?$"
_NO_CLOCK = "is not a time of day such as 06:15"
_DATES = "a date such as 2021-07-29, 2021-07-29T06:15:49Z or 2021-07-29 08:15+02:00"
# Dates that all lie within so many days are written to the millisecond.
BRIEF_SPAN = 1 / times.HOURS
# Values have a code for "missing", such as -999, if that lies so many times their range beyond them.
CODE_GAP = 1.0
NINES = [float("9" * digits + tail) for digits in range(2, 9) for tail in ("", ".9", ".99", ".999")]
# A value is wild if it lies so many times as far from the median as all but a few do.
WILD = 50
MOST_VALUES = 0.98


def read_quantity(columns: Columns, chosen: tuple[int, ...], like: int) -> tuple[Array, Quantity]:
    """Skip or refuse the rows that lack a value, and return the values of every row of the table.

    Column `like`, a coordinate, shows the file's decimal mark. The keys are the columns' names, as yet.
    """
    for column in chosen:
        columns.skip_formulas(column)
    labels = tuple(columns.header[column] for column in chosen)
    notations = [_notation(columns, column) for column in chosen]
    if notations == ["clock", "date"]:
        return _read_dates(columns, chosen[::-1], labels[::-1])
    is_military = len(chosen) == 2 and _TIME_NAME.search(labels[1]) and _is_hours_and_minutes(columns, chosen[1])
    if notations in (["date"], ["date", "clock"]) or (notations == ["date", ""] and is_military):
        return _read_dates(columns, chosen, labels)
    if notations == ["clock"]:
        columns.note(f"column {labels[0]!r} was taken as a line, on which 23:59 lies far from 00:00")
        return _read_clock(columns, chosen[0])[:, None], Quantity(labels, labels, "clock", 1 / times.HOURS)
    if any(notations):
        raise InputError(
            f"the columns {', '.join(map(repr, labels))} share no unit, and are not a date and a time of day"
        )
    found = np.column_stack([_read_numbers(columns, column, like) for column in chosen])
    days_per_unit = _stated_days_per_unit(columns, chosen[0])
    may_be_unix = len(chosen) == 1 and (days_per_unit is None or _UNIX_NAME.search(labels[0]))
    if may_be_unix and (ticks := _unix_ticks_per_second(labels[0], found[columns.used])):
        return found, Quantity(labels, labels, "unix", days_per_unit or 1 / (ticks * SECONDS_PER_DAY), zone_minutes=0)
    return found, Quantity(labels, labels, days_per_unit=days_per_unit)


def _is_hours_and_minutes(columns: Columns, column: int) -> bool:
    """Whether times are written as 0040 or 1841, or as a spreadsheet leaves those."""
    examples = columns.examples(column)
    return all(map(_HOURS_AND_MINUTES.fullmatch, examples)) and any(len(text) > 2 for text in examples)


def _notation(columns: Columns, column: int) -> str:
    examples = columns.examples(column)
    is_compact = re.compile(f"{_COMPACT_DATE}|{_COMPACT_MOMENT}").match
    is_named = _TIME_NAME.search(columns.header[column])
    are_compact = values.most(examples, is_compact) and (is_named or all(map(is_compact, examples)))
    if values.most(examples, moments.is_moment) or are_compact:
        return "date"
    return "clock" if values.most(examples, lambda text: times.clock_hours(text) is not None) else ""


def _account(columns: Columns, column: int, found: Array, problem: str) -> Array:
    name = columns.header[column]
    if np.isinf(found).any():
        is_absent = np.zeros(len(found), bool)
        is_absent[np.isinf(found)] = columns.text(column)[np.isinf(found)].map(values.is_absent).to_numpy(bool)
        found = np.where(is_absent, np.nan, found)
    columns.refuse(np.abs(found) > LARGEST_VALUE, column, problem, reason=f"invalid {name}")
    columns.skip(np.isnan(found), f"missing {name}")
    return found


def _read_dates(columns: Columns, chosen: tuple[int, ...], labels: tuple[str, ...]) -> tuple[Array, Quantity]:
    """A second column holds the times of day."""
    texts = columns.text(chosen[0])
    if not all(map(moments.is_moment, columns.examples(chosen[0]))):
        texts = texts.str.replace(_COMPACT_DATE, r"\1-\2-\3", regex=True)
        texts = texts.str.replace(_COMPACT_MOMENT, r"\1-\2-\3T\4", regex=True)
    if len(chosen) == 2:
        clock = columns.text(chosen[1])
        if _is_hours_and_minutes(columns, chosen[1]):
            padded = ("000" + clock).str[-4:]
            clock = clock.mask(clock.str.isdecimal(), padded.str[:2] + ":" + padded.str[2:])
        _account(columns, chosen[1], values.converted(clock, times.clock_hours), _NO_CLOCK)
        texts = texts.mask(texts.str.contains(r"\d"), texts.str.replace(_MIDNIGHT, "", regex=True) + " " + clock)
    try:
        found = moments.read_moments(texts.where(columns.used, ""))
    except ValueError as error:
        raise InputError(f"column {labels[0]!r} {error}") from None
    days = _account(columns, chosen[0], found.days, f"is not {_DATES}")
    _warn_of_wild_values(columns, chosen[0], days)
    if found.mixes_zoned_and_unzoned:
        columns.note(f"only some times in column {labels[0]!r} have a zone; the others were taken as UTC")
    is_brief = columns.used.any() and np.ptp(days[columns.used]) < BRIEF_SPAN
    resolution = "D" if not found.has_time_of_day else "ms" if is_brief else "s"
    return days[:, None], Quantity(labels, labels[:1], "date", 1.0, found.zone_minutes, resolution)


def _read_clock(columns: Columns, column: int) -> Array:
    hours = values.converted(columns.text(column), times.clock_hours)
    return _account(columns, column, hours, _NO_CLOCK)


def _read_numbers(columns: Columns, column: int, like: int) -> Array:
    name = columns.header[column]
    found = _account(columns, column, columns.amounts(column, like), f"is not a number, or {_DATES}")
    for code in _codes(found[columns.used]):
        columns.note(f"{code:g} in column {name!r} was taken as a code for a missing value")
        columns.skip(found == code, f"missing {name}")
    _warn_of_wild_values(columns, column, found)
    return found


def _codes(kept: Array) -> list[float]:
    """Return the values such as 99 and -999 that lie far beyond all the ordinary ones."""
    candidates = np.unique(kept[np.isin(np.abs(kept), NINES)])
    ordinary = kept[~np.isin(kept, candidates)]
    if not len(ordinary) or not np.ptp(ordinary):
        return []
    gaps = np.maximum(ordinary.min() - candidates, candidates - ordinary.max())
    return candidates[gaps > CODE_GAP * np.ptp(ordinary)].tolist()


def _warn_of_wild_values(columns: Columns, column: int, found: Array) -> None:
    """One date in 1900 among those of a month would decide a bandwidth."""
    rows = np.flatnonzero(columns.used)
    if not len(rows):
        return
    offsets = np.abs(found[rows] - np.median(found[rows]))
    if offsets.max() > WILD * np.quantile(offsets, MOST_VALUES, method="lower") > 0:
        cell = columns.quoted(rows[offsets.argmax()], column)
        columns.note(f"{cell} lies far from the other values; if it is wrong, leave it out with ", Option("where"))


def _unix_ticks_per_second(name: str, kept: Array) -> float | None:
    if not (_TIME_NAME.search(name) and len(kept)) or _OTHER_CLOCKS.search(name):
        return None
    low, high = UNIX_SECONDS
    earliest, latest = np.quantile(kept, [1 - MOST_VALUES, MOST_VALUES], method="nearest")
    return next((ticks for ticks in UNIX_TICKS_PER_SECOND if low * ticks <= earliest and latest < high * ticks), None)


def _stated_days_per_unit(columns: Columns, column: int) -> float | None:
    """Return the unit of time that a column's name or unit gives. A rate, as in m/s, is none."""
    units = columns.table.units
    name = columns.header[column].lower()
    unit = " ".join([*re.findall(r"[(\[](.*?)[)\]]", name), units[column].lower() if column < len(units) else ""])
    if re.search(r"/|(?<![a-z])per(?![a-z])|-1", name + unit):
        return None
    words = re.findall(r"[a-z]+", re.sub(r"[a-z]?jd", " day ", name))  # Julian dates count days
    # The "min" of temp_min is no minute.
    is_time = _TIME_NAME.search(name) or _OTHER_CLOCKS.search(name) or _TIME_WORDS.intersection(words)
    words = [word for word in words if is_time or word in _PLAIN_UNITS] + re.findall(r"[a-z]+", unit)
    return next((DAYS_PER_UNIT[word] for word in reversed(words) if word in DAYS_PER_UNIT), None)
