"""Times of day, week and year, from clock times and ISO dates. A time counts as written, in its own zone."""

import calendar
import re
from datetime import datetime, timedelta

# The length of each cycle in its usual unit, which is hours for a day and days otherwise.
PERIODS = {"day": 24.0, "week": 7.0, "year": 365.25}
# The cycle that a period stands for: a day in hours, minutes or seconds, a week in days or hours, or a year in days.
CYCLES = {24: "day", 1440: "day", 86400: "day", 7: "week", 168: "week", 365: "year", 365.25: "year", 366: "year"}
HOURS = 24
# Timetables and night shifts count on past midnight, up to this hour.
LATEST_HOUR = 30
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_CLOCK = re.compile(
    r"(?i)(\d\d?)(?::([0-5]\d)(?::([0-6]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?\s?m\.?|z|utc|[+-]\d\d:\d\d)?"
)
_DATE = re.compile(
    r"(?i)\d{4}[-/]\d\d[-/]\d\d"
    r"(?:(?:T\d\d(?:\d\d){0,2}|[T ]\d\d?(?::\d\d){1,2})(?:[.,]\d+)?(?: ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)|[+-]\d\d)?)?"
)
DATE_LENGTH = len("2001-01-01")
_A_COMMON_YEAR = datetime(2001, 1, 1)


def clock_hours(text: str) -> float | None:
    """Return the hours of `23:30` or `11:30 PM`, or None if this is no clock time."""
    if not (match := _CLOCK.fullmatch(text)) or not (match[2] or match[4]):
        return None
    hour = int(match[1])
    if match[4]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    return hour + int(match[2] or 0) / 60 + float((match[3] or "0").replace(",", ".")) / 3600


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def has_time_of_day(date: str) -> bool:
    return len(date) > DATE_LENGTH


def share_of_cycle(date: str, cycle: str) -> float | None:
    """Return how far through its day, week or year a date is. Weeks start on Monday."""
    date = date.replace("/", "-")
    hours = clock_hours(date[DATE_LENGTH + 1 :])
    try:
        moment = datetime.fromisoformat(date if hours is None else date[:DATE_LENGTH]) + timedelta(hours=hours or 0)
    except (ValueError, OverflowError):
        return None
    of_day = (moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)) / timedelta(days=1)
    if cycle == "week":
        return (moment.weekday() + of_day) / len(WEEKDAYS)
    if cycle == "year":
        return (moment.timetuple().tm_yday - 1 + of_day) / (365 + calendar.isleap(moment.year))
    return of_day


def written(share: float, cycle: str) -> str:
    """Return a share of a cycle as `23:58`, `Mon 14:00` or `Mar 15`."""
    days = {"day": 1, "week": 7, "year": 365}[cycle]
    minutes_in_cycle = days * HOURS * 60
    moment = _A_COMMON_YEAR + timedelta(minutes=round(share * minutes_in_cycle) % minutes_in_cycle)
    if cycle == "year":
        return f"{MONTHS[moment.month - 1]} {moment.day}"
    return f"{WEEKDAYS[moment.weekday()]} {moment:%H:%M}" if cycle == "week" else f"{moment:%H:%M}"
