"""Dates and times as places on a line: days since 1970, in UTC where the cells give their zones."""

import math
import re
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.checks import Array
from . import times, values

MINUTES_PER_DAY = 1440
SECONDS_PER_DAY = 86_400
_FIRST_DAY = date(1970, 1, 1).toordinal()
_MONTH_NUMBERS = {name.lower(): number for number, name in enumerate(times.MONTHS, 1)}

_MONTH_NAME = rf"(?P<month>{'|'.join(times.MONTHS)})[a-z]*\.?"
_WEEKDAY = rf"(?:(?:{'|'.join(times.WEEKDAYS)})[a-z]*,? )?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=[T _])",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{4})",  # the day or the month may come first
    rf"{_WEEKDAY}(?P<day>\d\d?)[- ]{_MONTH_NAME}[- ](?P<year>\d{{4}})",
    rf"{_WEEKDAY}{_MONTH_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_TIME = r"(?P<hour>\d\d?)(?::?(?P<minute>[0-5]\d)(?::?(?P<seconds>[0-6]\d(?:[.,]\d+)?))?)?(?: ?(?P<half>[ap])\.?m\.?)?"
_ZONE = r"(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[+-])(?P<zone_hours>\d\d?)(?::?(?P<zone_minutes>[0-5]\d))?)"
_MOMENTS = [re.compile(rf"(?i){pattern}(?:(?:T|,? +|_){_TIME}(?: ?{_ZONE})?)?") for pattern in _DATES]


class Moments(NamedTuple):
    """A column of dates."""

    days: Array  # NaN where missing, and infinite where unreadable
    zone_minutes: int | None  # east of Greenwich: the zone that all share, or 0 if they differ; None if none has one
    has_time_of_day: bool
    mixes_zoned_and_unzoned: bool


def _fields(text: str) -> dict[str, Any] | None:
    return next((match.groupdict() for pattern in _MOMENTS if (match := pattern.fullmatch(text))), None)


def is_moment(text: str) -> bool:
    return _fields(text) is not None


def read_moments(texts: pd.Series) -> Moments:
    """Return the moments of stripped cells. Raise if nothing shows whether the day or the month comes first."""
    is_absent = texts.str.lower().isin(values.MISSING).to_numpy(bool)
    present = pa.array(texts[~is_absent])
    days = np.full(len(texts), np.nan)
    moments = _read_iso(present) or _read_each(texts[~is_absent])
    days[~is_absent] = moments.days
    return moments._replace(days=days)


def _read_iso(texts: Any) -> Moments | None:
    """Read a column quickly, if Arrow can: all must be ISO 8601, and all or none must have a zone."""
    for zone in ("UTC", None):
        try:
            stamps = pc.cast(texts, pa.timestamp("us", zone))
        except pa.ArrowInvalid:
            continue
        days = stamps.cast(pa.int64()).to_numpy() / (1e6 * SECONDS_PER_DAY)
        zones = pc.unique(pc.replace_substring_regex(texts, r"^.*(Z|[+-][\d:]+)$", r"\1")).to_pylist() if zone else []
        offsets = {_zone_minutes(match.groupdict()) for text in zones if (match := re.fullmatch(_ZONE, text))}
        has_time_of_day = (pc.max(pc.utf8_length(texts)).as_py() or 0) > times.DATE_LENGTH
        return Moments(days, _shared_zone(offsets), has_time_of_day, False)
    return None


def _read_each(texts: pd.Series) -> Moments:
    codes, distinct = texts.factorize()
    parsed = [_fields(text) for text in distinct.tolist()]
    readable = [fields for fields in parsed if fields]
    is_day_first = _is_day_first([fields for fields in readable if "first" in fields])
    days = np.array([_days(fields, is_day_first) if fields else math.inf for fields in parsed])
    offsets = {_zone_minutes(fields) for fields in readable if fields["zone"]}
    timed = [fields for fields in readable if fields["hour"]]
    is_mixed = bool(offsets) and not all(fields["zone"] for fields in timed)
    return Moments(days[codes], _shared_zone(offsets), bool(timed), is_mixed)


def _shared_zone(offsets: set[int]) -> int | None:
    return None if not offsets else offsets.pop() if len(offsets) == 1 else 0


def _is_day_first(dates: list[dict[str, Any]]) -> bool:
    is_day = [any(int(fields[place]) > len(times.MONTHS) for fields in dates) for place in ("first", "second")]
    if dates and is_day[0] == is_day[1]:
        raise ValueError("does not show whether the day or the month comes first; write its dates as 2021-07-29")
    return is_day[0]


def _zone_minutes(fields: dict[str, Any]) -> int:
    minutes = 60 * int(fields["zone_hours"] or 0) + int(fields["zone_minutes"] or 0)
    return -minutes if fields["sign"] == "-" else minutes


def _days(fields: dict[str, Any], is_day_first: bool) -> float:
    """Return the days since 1970, or infinity if there is no such moment."""
    if "first" in fields:
        day, month = (fields["first"], fields["second"]) if is_day_first else (fields["second"], fields["first"])
    else:
        day, month = fields["day"], fields["month"]
    try:
        whole_days = date(int(fields["year"]), _MONTH_NUMBERS.get(month.lower()) or int(month), int(day)).toordinal()
    except ValueError:
        return math.inf
    hour = int(fields["hour"] or 0)
    if hour > (12 if fields["half"] else times.HOURS):
        return math.inf
    if fields["half"]:
        hour = hour % 12 + 12 * (fields["half"].lower() == "p")
    minutes = 60 * hour + int(fields["minute"] or 0) - _zone_minutes(fields)
    seconds = float((fields["seconds"] or "0").replace(",", "."))
    return whole_days - _FIRST_DAY + minutes / MINUTES_PER_DAY + seconds / SECONDS_PER_DAY


def written(days: Array, zone_minutes: int | None, resolution: str) -> Array:
    """Return ISO 8601 text in a zone, rounded to a resolution of NumPy's: "D", "s" or "ms"."""
    ticks_per_day = np.timedelta64(1, "D") / np.timedelta64(1, resolution)  # type: ignore[call-overload]
    ticks = np.rint((days + (zone_minutes or 0) / MINUTES_PER_DAY) * ticks_per_day)
    text = np.datetime_as_string(ticks.astype(np.int64).astype(f"datetime64[{resolution}]"))
    if zone_minutes is None:
        return text
    hours, minutes = divmod(abs(zone_minutes), 60)
    return np.char.add(text, f"{'-' if zone_minutes < 0 else '+'}{hours:02}:{minutes:02}" if zone_minutes else "Z")
