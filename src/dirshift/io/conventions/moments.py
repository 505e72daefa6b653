"""A moment in time, from one column or from several: a date or its parts, and then a time of day or its parts."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ..._base.errors import InputError
from ..base import missing, names, times, values
from ..base.table import TEXT, map_distinct
from .columns import Columns
from .units import TIME_NAME, stated_days_per_unit

A_DATE = "a date such as 2021-07-29, 2021-07-29T06:15:49Z or 2021-07-29 08:15+02:00"
NOT_A_TIME = "is not a time of day such as 06:15"
# Timetables and night shifts count on past midnight, up to this hour.
MAX_HOUR = 30
# A table with a missing date stores the others as floats, which end in ".0".
_COMPACT_DATE = r"^((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?$"
_COMPACT_DATE_AND_TIME = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d(?:[0-5]\d){0,2})(?:\.0)?$"
_ANY_DAY = "1970-01-01"
_ANY_LEAP_YEAR = 2000


class Part(NamedTuple):
    names: str
    low: float
    high: float


_PARTS = {
    "year": Part(r"[a-z]{0,2}year|yr|yyyy|yy|y|jahr|anno|annee|année|año|ano", 1, 9999),
    "month": Part(r"[a-z]{0,2}month|mon|mo|mth|mm|m|monat|mese|mois|mes", 1, 12),
    "day_of_year": Part(r"doy|jday|yday|dayofyear|julian", 1, 366),
    "day": Part(r"i?day|dy|dd|da|d|tag|giorno|jour|dia|día", 1, 31),
    "hour": Part(r"hours?|hr|hh|ho|h|stunde|ora|heure|hora", 0, MAX_HOUR),
    "minute": Part(r"minutes?|min|mn|mi|mm|m|minuto", 0, 59),
    "second": Part(r"seconds?|sec|ss|se|s|sekunde|secondo|segundo", 0, 61),
}
_USUAL_ORDER = ("year", "month", "day", "hour", "minute", "second")
# The sets of parts that make a date, and those that may follow it.
_DATES = ({"date"}, {"year", "month", "day"}, {"year", "day_of_year"})
_TIMES: tuple[set[str], ...] = (
    set(),
    {"clock"},
    {"elapsed"},
    {"hour"},
    {"hour", "minute"},
    {"hour", "minute", "second"},
)
# What a phase in a cycle does not depend on.
_IMPLIED = {"day": {"date"}, "year": {"year"}}
_SECONDS = {"hour": 3600, "minute": 60, "second": 1}
# With no names to go by, years must lie in this range.
_LIKELY_YEARS = Part("", 1000, 2200)
FIRST_YEAR_OF_THREE_DIGITS = 100

# The column of each part, which may also be "date", "clock", or the time "elapsed" since midnight.
Layout = dict[str, int]


def notation(columns: Columns, column: int) -> str:
    """Return "date" for a column of dates, "clock" for one of times of day, and "" for any other."""
    examples = columns.examples(column)
    is_compact = re.compile(f"{_COMPACT_DATE}|{_COMPACT_DATE_AND_TIME}").match
    is_named = TIME_NAME.search(columns.header[column])
    are_compact = values.majority(examples, is_compact) and (is_named or all(map(is_compact, examples)))
    if values.majority(examples, times.is_date) or are_compact:
        return "date"
    return "clock" if values.majority(examples, lambda text: times.clock_hours(text) is not None) else ""


def layout(columns: Columns, chosen: tuple[int, ...], cycle: str | None = None) -> Layout | None:
    """Return what each column is, or None if they make no moment. A phase in a `cycle` needs only its last parts."""
    named: Layout = {}
    for column in chosen:
        part = notation(columns, column) or _named_part(columns, column, named)
        if part and part not in named:
            named[part] = column
    if "year" in named and "day" in named and "month" not in named:
        named["day_of_year"] = named.pop("day")
    implied = _IMPLIED.get(cycle or "", set()) if len(named) > 1 else set()
    if len(named) == len(chosen) and (_is_moment(set(named)) or _is_moment(set(named) | implied)):
        return named
    in_order = dict(zip(_USUAL_ORDER, chosen, strict=False))
    are_numbered = all(re.search(r"\d$", columns.header[column]) for column in chosen)
    if are_numbered and len(in_order) == len(chosen) and _are_likely_parts(columns, in_order):
        return in_order
    if len(chosen) > 1 and named.keys() & {"year", "month"} and all(len(columns.header[own]) > 1 for own in chosen):
        listed = names.listing([columns.header[own] for own in chosen])
        columns.warn(f"the columns {listed} make no date, and were taken as numbers")
    return None


def _named_part(columns: Columns, column: int, earlier: Layout) -> str:
    """Return the part that a column of numbers is named as, or "". The second one named "mm" is the minute."""
    name, words = columns.header[column], columns.names[column].words
    taken = {*earlier, "month"} if "date" in earlier else set(earlier)
    is_time = TIME_NAME.search(name) or re.search(r"(?i)hh?mm|^utc?$", name)
    if is_time and (stated_days_per_unit(columns, column) or 1) < 1 / times.HOURS:
        return "elapsed"
    for word in ("".join(words), *words):
        for part, (spellings, _, _) in _PARTS.items():
            if part not in taken and re.fullmatch(spellings, word) and (len(word) > 2 or len(words) == 1):
                return "clock" if part == "hour" and _compact_digits(columns, column) else part
    return "" if not is_time else "clock" if _compact_digits(columns, column) else "hour"


def _is_moment(parts: set[str]) -> bool:
    return parts == {"year", "month"} or any(date <= parts and parts - date in _TIMES for date in _DATES)


def _are_likely_parts(columns: Columns, parts: Layout) -> bool:
    def fits(part: str) -> bool:
        _, low, high = _LIKELY_YEARS if part == "year" else _PARTS[part]
        numbers = [_number(text) for text in columns.examples(parts[part])]
        return all(own is not None and low <= own <= high and (part == "second" or own % 1 == 0) for own in numbers)

    return "day" in parts and all(map(fits, parts))


def _number(text: str) -> float | None:
    month = text[:3].title()
    return times.MONTHS.index(month) + 1 if month in times.MONTHS else values.parse_number(text)


def _compact_digits(columns: Columns, column: int) -> int:
    """Return 4 for times such as 0040 and 6 for 004059, with or without their leading zeros; and otherwise 0."""
    matches = [re.fullmatch(r"(\d{1,6})(\.\d+)?", text) for text in columns.examples(column)]
    longest = max((len(match[1]) for match in matches if match), default=0)
    return 0 if longest <= 2 or not all(matches) else 4 if longest <= 4 else 6


def read_moments(columns: Columns, parts: Layout) -> times.Dates:
    """Return the moment of each row: NaT where a part is missing. Rows with an invalid part are refused."""
    for column in parts.values():
        columns.skip_formulas(column)
    dates = _parsed(columns, parts["date"]) if "date" in parts else _assembled(columns, parts)
    if not parts.keys() & {"clock", "elapsed", "hour"}:
        return dates
    if "date" in parts:  # exports give a date the time of midnight
        has_own_time = ~np.isnat(dates.local) & (dates.local != dates.local.astype("datetime64[D]"))
        columns.refuse(
            has_own_time, parts["date"], "has a time of day of its own", reason=_invalid(columns, parts["date"])
        )
    since_midnight, zones = _times_of_day(columns, parts)
    zones = np.where(np.isnan(zones), dates.zones, zones)
    return times.Dates(dates.local + since_midnight, zones, np.ones(len(zones), bool))


def _invalid(columns: Columns, column: int) -> str:
    return f"invalid {columns.header[column]}"


def _parsed(columns: Columns, column: int) -> times.Dates:
    texts = columns.text(column)
    if not all(map(times.is_date, columns.examples(column))):
        texts = texts.str.replace(_COMPACT_DATE, r"\1-\2-\3", regex=True)
        texts = texts.str.replace(_COMPACT_DATE_AND_TIME, r"\1-\2-\3T\4", regex=True)
    return _checked_dates(columns, column, texts, f"is not {A_DATE}")


def _checked_dates(columns: Columns, column: int, texts: pd.Series, problem: str) -> times.Dates:
    texts = texts.where(columns.used, "")
    try:
        dates = times.parse_dates(texts)
    except ValueError as error:
        raise InputError(f"column {columns.header[column]!r} {error}") from None
    is_invalid = np.isnat(dates.local)
    is_invalid[is_invalid] = ~missing.are_among(texts[is_invalid], missing.ABSENT)
    columns.refuse(is_invalid, column, problem, reason=_invalid(columns, column))
    return dates


def _values(columns: Columns, parts: Layout, part: str) -> Array:
    """Return one part of each row, or NaN. Only the last part, from the day on, may have a fraction."""
    column, (_, low, high) = parts[part], _PARTS[part]
    found = columns.numbers(column, _number)
    is_outside = (found < low) | (np.floor(found) > high)
    found = np.where(is_outside & missing.all_nines(found), np.nan, found)
    is_last = part == [own for own in _PARTS if own in parts][-1] and not parts.keys() & {"clock", "elapsed"}
    may_have_fraction = is_last and part not in ("year", "month")
    is_invalid = ~np.isnan(found) & (is_outside | ((np.floor(found) != found) & (not may_have_fraction)))
    problem = f"is no {part.replace('_', ' ')} from {low} to {high}"
    columns.refuse(is_invalid, column, problem, reason=_invalid(columns, column))
    return np.where(is_invalid, np.nan, found)


def _assembled(columns: Columns, parts: Layout) -> times.Dates:
    years = _values(columns, parts, "year") if "year" in parts else np.full(len(columns.used), float(_ANY_LEAP_YEAR))
    if np.isfinite(years).any() and np.nanmax(years) < FIRST_YEAR_OF_THREE_DIGITS:
        raise InputError(f"column {columns.header[parts['year']]!r} does not show the century; write years in full")
    starts = (years - 1970).astype("timedelta64[Y]") + np.datetime64("1970")
    if "month" in parts:
        starts = starts + (_values(columns, parts, "month") - 1).astype("timedelta64[M]")
    dates = starts.astype("datetime64[us]")
    for part in parts.keys() & {"day", "day_of_year"}:
        dates = dates + _duration((_values(columns, parts, part) - 1) * times.SECONDS_PER_DAY)
        overruns = ~np.isnat(dates) & (dates.astype(starts.dtype) != starts)
        columns.refuse(
            overruns, parts[part], "is past the end of its month or year", reason=_invalid(columns, parts[part])
        )
    has_time = ~np.isnat(dates) & (dates != dates.astype("datetime64[D]"))
    return times.Dates(dates, np.full(len(dates), np.nan), has_time)


def _duration(seconds: Array) -> Array:
    return np.rint(seconds * 1e6).astype("timedelta64[us]")


def _seconds_since_midnight(columns: Columns, parts: Layout) -> Array:
    if "elapsed" in parts:
        column = parts["elapsed"]
        days = columns.numbers(column, _number) * (stated_days_per_unit(columns, column) or 1)
        is_invalid = (days < 0) | (days > MAX_HOUR / times.HOURS)
        columns.refuse(is_invalid, column, "is no time since midnight", reason=_invalid(columns, column))
        return np.where(is_invalid, np.nan, days) * times.SECONDS_PER_DAY
    found = {part: _values(columns, parts, part) for part in _SECONDS if part in parts}
    hours, name = found["hour"], columns.header[parts["hour"]]
    if (hours % 1 > 0).any() and np.nanmax(hours) <= 1 and not re.search(r"(?i)h(ou)?r|\(h\)", name):
        raise InputError(
            f"does column {name!r} hold hours, or fractions of a day? Name it 'hour', or write times as 06:15"
        )
    return np.sum([own * _SECONDS[part] for part, own in found.items()], axis=0)


def _times_of_day(columns: Columns, parts: Layout) -> tuple[Array, Array]:
    """Return each row's time since midnight, and its zone."""
    if "clock" not in parts:
        return _duration(_seconds_since_midnight(columns, parts)), np.full(len(columns.used), np.nan)
    column = parts["clock"]
    clock = columns.text(column)
    if digits := _compact_digits(columns, column):
        clock = pd.Series(map_distinct(clock, lambda text: _with_colons(text, digits), object), clock.index, TEXT)
    texts = clock.where(missing.are_among(clock, missing.ABSENT), _ANY_DAY + " " + clock)
    found = _checked_dates(columns, column, texts, NOT_A_TIME)
    return found.local - np.datetime64(_ANY_DAY), found.zones


def _with_colons(text: str, digits: int) -> str:
    whole, point, fraction = text.partition(".")
    if not whole.isdecimal() or int(whole.zfill(digits)[:2]) > MAX_HOUR:
        return text
    return ":".join(re.findall("..?", whole.zfill(digits))) + (point + fraction if fraction.strip("0") else "")
