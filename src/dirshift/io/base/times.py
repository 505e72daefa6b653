"""Parsing and formatting dates and times of day."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.checks import Array
from . import zones
from .missing import ABSENT, are_among
from .table import map_distinct, text_array

HOURS = 24
MINUTES_PER_DAY = 1440
SECONDS_PER_DAY = 86_400
DAYS_IN_COMMON_YEAR = 365
DAYS_BEFORE_LEAP_DAY = 59
# The length of each cycle in its usual unit, which is hours for a day and days otherwise.
PERIODS = {"day": 24.0, "week": 7.0, "year": 365.25}
# The cycle that a period stands for: a day in hours, minutes or seconds, a week in days or hours, or a year in days.
CYCLES = {24: "day", 1440: "day", 86400: "day", 7: "week", 168: "week", 365: "year", 365.25: "year", 366: "year"}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_EPOCH = date(1970, 1, 1).toordinal()
_ONE_DAY = np.timedelta64(1, "D")
_MONTH_NUMBERS = {name.lower(): number for number, name in enumerate(MONTHS, 1)}

_MONTH_NAME = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
_WEEKDAY = rf"(?:(?:{'|'.join(WEEKDAYS)})[a-z]*,? )?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=[T _])",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{4})",  # the day or the month may come first
    rf"{_WEEKDAY}(?P<day>\d\d?)[- ]{_MONTH_NAME}[- ](?P<year>\d{{4}})",
    rf"{_WEEKDAY}{_MONTH_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_TIME = r"(?P<hour>\d\d?)(?:(?P<colon>{colon})(?P<minute>[0-5]\d)(?:{colon}(?P<seconds>[0-6]\d(?:[.,]\d+)?))?)?"
_AM_PM = r"(?P<am_pm>[ap])\.?\s?m\.?"
_ZONE_SECONDS = r"(?P<zone_seconds>[0-5]\d(?:\.\d+)?)"  # local mean times have them
_OFFSET = rf"(?P<sign>[+-])(?P<zone_hours>\d\d?)(?::?(?P<zone_minutes>[0-5]\d)(?::?{_ZONE_SECONDS})?)?"
_ZONE_NAMES = "|".join(zones.NAMES)
_ZONE = rf"(?P<zone>{_ZONE_NAMES}|(?:UTC|GMT)?{_OFFSET})"
# A time with no date needs its colons, also in its zone, or it could be two numbers. After a date they are optional.
_CLOCK = re.compile(rf"(?i){_TIME.format(colon=':')}\s*(?:{_AM_PM})?\s*(?:{_ZONE_NAMES}|[+-]\d\d:\d\d)?")
_AFTER_DATE = rf"(?:T|,? +(?:[-–@] +|at +)?|_){_TIME.format(colon=':?')}(?:\s*{_AM_PM})?(?:\s*{_ZONE})?"
_DATES_AND_TIMES = [re.compile(rf"(?i){pattern}(?:{_AFTER_DATE})?") for pattern in _DATES]
# Read in a column of dates, but too loose to show that a column is one: 2021-W30-4, 20210729, 2021-07-29@18:15.
_ANY_ISO_DATE = r"\d{4}[-/]?(?:W\d\d(?:[-/]?\d(?!\d))?+|\d\d[-/]?\d\d)"
_NOT_A_TIME = r"\+(?:0\d|1[0-4])(?::?\d\d)?|\.\d+|/\d\d"  # a zone, a fraction of a day, or the last day of a range
_LOOSE_ISO = re.compile(rf"(?P<date>{_ANY_ISO_DATE})(?:(?!(?:{_NOT_A_TIME})$)\D(?P<time>.+))?")
_UNMARKED_FRACTION = re.compile(r"^(\d\d:\d\d:\d\d):|^(\d{6})(?=\d)")  # of a second, as in 18:15:49:250
_MARK_BEFORE_ZONE = re.compile(r"[.,:](?=[Z+-])")  # as in 18:15:49.Z

Fields = dict[str, Any]  # the named groups of those patterns


class Dates(NamedTuple):
    """A parsed column. The methods return NaN for a cell that is missing or invalid."""

    local: Array  # datetime64, as written
    zones: Array  # minutes east of Greenwich, or NaN
    has_time: Array  # whether a time of day follows the date

    def days_since_1970(self) -> Array:
        """Return the dates in UTC. One without a zone is taken as UTC."""
        utc = self.local - _offsets(self.zones)
        return (utc - np.datetime64("1970-01-01")) / _ONE_DAY

    def phases(self, cycle: str) -> Array:
        """Return the fraction of its day, week or year that has passed at each local time. Weeks start on Monday."""
        day = self.local.astype("datetime64[D]")
        time_of_day = (self.local - day) / _ONE_DAY
        if cycle == "week":
            weekday = (day - np.datetime64("1970-01-05")) / _ONE_DAY % len(WEEKDAYS)  # that was a Monday
            return (weekday + time_of_day) / len(WEEKDAYS)
        if cycle == "year":  # a date has the same phase in every year, and 29 February that of the 28th
            year = day.astype("datetime64[Y]")
            start, end = year.astype(day.dtype), (year + np.timedelta64(1, "Y")).astype(day.dtype)
            days_before, leap_days = (day - start) / _ONE_DAY, (end - start) / _ONE_DAY - DAYS_IN_COMMON_YEAR
            return (days_before - leap_days * (days_before >= DAYS_BEFORE_LEAP_DAY) + time_of_day) / DAYS_IN_COMMON_YEAR
        return time_of_day


def clock_hours(text: str) -> float | None:
    """Return the hours of `23:30` or `11:30 PM`, or None if this is not a time of day."""
    match = _CLOCK.fullmatch(text)
    if not match or not (match["minute"] or match["am_pm"]) or not (time := _time(match)):
        return None
    hour, minute, seconds = time
    return hour + minute / 60 + seconds / 3600


def with_colon(text: str) -> str:
    """Return 0930 as 09:30, also if a spreadsheet has made it 930. Other text is unchanged."""
    match = text.isdecimal() and re.fullmatch(r"([0-2]\d)([0-5]\d)", text.zfill(4))
    return f"{match[1]}:{match[2]}" if match else text


def is_date(text: str) -> bool:
    return bool(_fields(text))


def parse_dates(texts: pd.Series) -> Dates:
    """Parse stripped cells. Raise if most of them leave it open whether the day or the month comes first."""
    texts = texts.mask(are_among(texts, ABSENT), "")
    return _parse_with_arrow(pa.array(texts)) or _parse_with_patterns(texts)


def _parse_with_arrow(texts: Any) -> Dates | None:
    """The fast path, for a column that is all ISO 8601, with a zone in every cell or in none."""
    lengths = pc.binary_length(texts).to_numpy()
    if pc.any(pc.match_substring(texts[:1], "/")).as_py():  # as in 2021/07/29
        texts = pc.replace_substring(texts, "/", "-", max_replacements=2)
    for zone in ("UTC", None):
        try:
            stamps = pc.if_else(lengths > 0, texts, None).cast(pa.timestamp("us", zone))
        except pa.ArrowInvalid:
            continue
        offsets = np.full(len(texts), np.nan)
        if zone:
            suffixes = text_array(pc.replace_substring_regex(texts, r"^.*(Z|[+-][\d:]+)$", r"\1"))
            offsets = map_distinct(suffixes, lambda suffix: _zone(re.fullmatch(_ZONE, suffix), {"Z": 0}))
        local = stamps.to_numpy(zero_copy_only=False) + _offsets(offsets)
        return Dates(local, offsets, lengths > len("2001-01-01"))
    return None


def _parse_with_patterns(texts: pd.Series) -> Dates:
    codes, distinct = texts.factorize()
    parsed = [_fields(text) or _fields(_respelled(text)) for text in distinct.tolist()]
    _order_day_and_month([fields for fields in parsed if fields])
    local = np.array([_microseconds(fields) if "day" in fields else None for fields in parsed], "datetime64[us]")
    named = zones.minutes_of_names({(fields.get("zone") or "").upper() for fields in parsed})
    offsets = np.array([_zone(fields, named) for fields in parsed])
    has_time = np.array([bool(fields.get("hour")) for fields in parsed])
    return Dates(local[codes], offsets[codes], has_time[codes])


def _fields(text: str) -> Fields:
    return next((match.groupdict() for pattern in _DATES_AND_TIMES if (match := pattern.fullmatch(text))), {})


def _respelled(text: str) -> str:
    """Return a rare spelling of an ISO date in the usual one, and any other text as it is."""
    if not (match := _LOOSE_ISO.fullmatch(text)):
        return text
    try:
        day = date.fromisoformat(match["date"].replace("/", "-"))
    except ValueError:
        return text
    time = _UNMARKED_FRACTION.sub(r"\1\2.", match["time"] or "")
    time = _MARK_BEFORE_ZONE.sub("", time)
    return f"{day}T{time}" if time else str(day)


def _order_day_and_month(dates: list[Fields]) -> None:
    """Give dates such as 29/07/2021 a day and a month, if one above 12 shows their order. Otherwise they get none."""
    unordered = [fields for fields in dates if "first" in fields]
    first_is_day = any(int(fields["first"]) > len(MONTHS) for fields in unordered)
    second_is_day = any(int(fields["second"]) > len(MONTHS) for fields in unordered)
    if first_is_day != second_is_day:
        day, month = ("first", "second") if first_is_day else ("second", "first")
        for fields in unordered:
            fields.update(day=fields[day], month=fields[month])
    elif 2 * len(unordered) > len(dates):
        raise ValueError("does not show whether the day or the month comes first; write its dates as 2021-07-29")


def _microseconds(fields: Fields) -> int | None:
    """Return the local time since 1970, or None if there is no such date or time."""
    month = _MONTH_NUMBERS.get(fields["month"].lower()) or int(fields["month"])
    try:
        days = date(int(fields["year"]), month, int(fields["day"])).toordinal() - _EPOCH
    except ValueError:
        return None
    time = _time(fields)
    if not time or (time[0] > HOURS and not fields["colon"]):  # 25:30 is after midnight, but 2530 may be anything
        return None
    hour, minute, seconds = time
    return (days * SECONDS_PER_DAY + hour * 3600 + minute * 60) * 10**6 + round(seconds * 10**6)


def _time(fields: Fields | re.Match[str]) -> tuple[int, int, float] | None:
    """Return the hour on the 24-hour clock, the minute and the seconds; or None for an hour such as 13 PM."""
    hour = int(fields["hour"] or 0)
    if fields["am_pm"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (fields["am_pm"].lower() == "p")
    return hour, int(fields["minute"] or 0), float((fields["seconds"] or "0").replace(",", "."))


def _zone(fields: Fields | re.Match[str] | None, named: Mapping[str, float]) -> float:
    if not fields or not fields["zone"]:
        return np.nan
    if not fields["sign"]:
        return named.get(fields["zone"].upper(), np.nan)
    minutes = (
        60 * int(fields["zone_hours"] or 0) + int(fields["zone_minutes"] or 0) + float(fields["zone_seconds"] or 0) / 60
    )
    return -minutes if fields["sign"] == "-" else minutes


def _offsets(minutes: Array) -> Array:
    """Return local time minus UTC, which is 0 where there is no zone."""
    return np.rint(60 * np.nan_to_num(minutes)).astype("timedelta64[s]")


def format_phase(phase: float, cycle: str) -> str:
    """Return a fraction of a cycle as `23:58`, `Mon 14:00` or `Mar 15`."""
    minutes_in_cycle = {"day": 1, "week": 7, "year": DAYS_IN_COMMON_YEAR}[cycle] * MINUTES_PER_DAY
    start = datetime(2001, 1, 1)  # a Monday, in a year of 365 days
    time = start + timedelta(minutes=round(phase * minutes_in_cycle) % minutes_in_cycle)
    if cycle == "year":
        return f"{MONTHS[time.month - 1]} {time.day}"
    return f"{WEEKDAYS[time.weekday()]} {time:%H:%M}" if cycle == "week" else f"{time:%H:%M}"


def format_dates(days: Array, zone_minutes: int | None, resolution: str) -> Array:
    """Return days since 1970 as ISO 8601 text in a zone, rounded to a NumPy unit: "D", "s" or "ms"."""
    ticks_per_day = _ONE_DAY / np.timedelta64(1, resolution)  # type: ignore[call-overload]
    ticks = np.rint((days + (zone_minutes or 0) / MINUTES_PER_DAY) * ticks_per_day)
    text = np.datetime_as_string(ticks.astype(np.int64).astype(f"datetime64[{resolution}]"))
    if zone_minutes is None:
        return text
    hours, minutes = divmod(abs(zone_minutes), 60)
    return np.char.add(text, f"{'-' if zone_minutes < 0 else '+'}{hours:02}:{minutes:02}" if zone_minutes else "Z")
