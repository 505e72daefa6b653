"""Reading the columns of a linear factor: numbers, dates or times."""

import re
from collections.abc import Callable

import numpy as np

from .._base.checks import Array
from .._base.durations import DAYS_PER_UNIT
from .._base.errors import InputError
from ..spaces.line import LARGEST_VALUE
from . import moments, times, values
from .columns import Columns
from .moments import SECONDS_PER_DAY
from .quantity import Quantity

# Numbers under such a name may be times since 1970, or dates with no separators.
_TIME_NAME = re.compile(r"(?i)time|date|epoch|unix|updated|created|\bts\b")
# From 1973 to 2286, in seconds and in milliseconds. The two ranges do not overlap.
UNIX_SECONDS = (1e8, 1e10)
UNIX_TICKS_PER_SECOND = (1, 1000)
_COMPACT_DATE = r"^((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)$"
_COMPACT_MOMENT = r"^((?:1[6-9]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)([0-2]\d(?:[0-5]\d){0,2})$"
# Dates that all lie within so many days are written to the millisecond.
BRIEF_SPAN = 1 / times.HOURS
# Values have a code for "missing", such as -999, if that lies so many times their range beyond them.
CODE_GAP = 1.0


def read_quantity(columns: Columns, chosen: tuple[int, ...], like: int) -> tuple[Array, Quantity]:
    """Skip or refuse the rows that lack a value, and return the values of every row of the table.

    Column `like`, a coordinate, shows the file's decimal mark. The keys are the columns' names, as yet.
    """
    for column in chosen:
        columns.skip_formulas(column)
    labels = tuple(columns.header[column] for column in chosen)
    notations = [_notation(columns, column) for column in chosen]
    if notations in (["date"], ["date", "clock"]):
        return _read_dates(columns, chosen, labels)
    if notations == ["clock"]:
        columns.note(f"column {labels[0]!r} was taken as a line, on which 23:59 lies far from 00:00")
        return _read_clock(columns, chosen[0])[:, None], Quantity(labels, labels, "clock", 1 / times.HOURS)
    if any(notations):
        raise InputError(f"the columns {', '.join(map(repr, labels))} share no unit; make a factor of each")
    found = np.column_stack([_read_numbers(columns, column, like) for column in chosen])
    if len(chosen) == 1 and (ticks := _unix_ticks_per_second(labels[0], found[columns.used])):
        return found, Quantity(labels, labels, "unix", 1 / (ticks * SECONDS_PER_DAY), zone_minutes=0)
    return found, Quantity(labels, labels, days_per_unit=_stated_days_per_unit(columns, chosen[0]))


def _notation(columns: Columns, column: int) -> str:
    examples = columns.examples(column)

    def most(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in examples) > len(examples)

    is_compact = re.compile(f"{_COMPACT_DATE}|{_COMPACT_MOMENT}").match
    if most(moments.is_moment) or (_TIME_NAME.search(columns.header[column]) and most(is_compact)):
        return "date"
    return "clock" if most(lambda text: times.clock_hours(text) is not None) else ""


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
    if texts.iloc[:: len(texts) // 100 + 1].str.isdecimal().any():
        texts = texts.str.replace(_COMPACT_DATE, r"\1-\2-\3", regex=True)
        texts = texts.str.replace(_COMPACT_MOMENT, r"\1-\2-\3T\4", regex=True)
    if len(chosen) == 2:
        _read_clock(columns, chosen[1])
        texts = texts.mask(texts.str.contains(r"\d"), texts + " " + columns.text(chosen[1]))
    try:
        found = moments.read_moments(texts.where(columns.used, ""))
    except ValueError as error:
        raise InputError(f"column {labels[0]!r} {error}") from None
    problem = "is not a date such as 2021-07-29, 2021-07-29T06:15:49Z or 2021-07-29 08:15+02:00"
    days = _account(columns, chosen[0], found.days, problem)
    if found.mixes_zoned_and_unzoned:
        columns.note(f"only some times in column {labels[0]!r} have a zone; the others were taken as UTC")
    is_brief = columns.used.any() and np.ptp(days[columns.used]) < BRIEF_SPAN
    resolution = "D" if not found.has_time_of_day else "ms" if is_brief else "s"
    return days[:, None], Quantity(labels, labels[:1], "date", 1.0, found.zone_minutes, resolution)


def _read_clock(columns: Columns, column: int) -> Array:
    hours = values.converted(columns.text(column), times.clock_hours)
    return _account(columns, column, hours, "is not a time of day such as 06:15")


def _read_numbers(columns: Columns, column: int, like: int) -> Array:
    found = _account(columns, column, columns.amounts(column, like), "is not a number or a date")
    is_code = np.zeros(len(found), bool)
    kept = found[columns.used]
    for extreme in np.unique([kept.min(), kept.max()]) if len(kept) else ():
        others = kept[kept != extreme]
        is_apart = len(others) and np.abs(others - extreme).min() > CODE_GAP * np.ptp(others) > 0
        if is_apart and values.all_nines(np.array([extreme])).item():
            columns.note(f"{extreme:g} in column {columns.header[column]!r} was taken as a code for a missing value")
            is_code |= found == extreme
    columns.skip(is_code, f"missing {columns.header[column]}")
    return found


def _unix_ticks_per_second(name: str, kept: Array) -> int | None:
    if not (_TIME_NAME.search(name) and len(kept)):
        return None
    low, high = UNIX_SECONDS
    return next((t for t in UNIX_TICKS_PER_SECOND if low * t <= kept.min() and kept.max() < high * t), None)


def _stated_days_per_unit(columns: Columns, column: int) -> float | None:
    """Return the unit of time that a column's name or unit gives. A rate, as in m/s, is none."""
    units = columns.table.units
    text = f"{columns.header[column]} {units[column] if column < len(units) else ''}".lower()
    if re.search(r"/|(?<![a-z])per(?![a-z])|-1", text):
        return None
    words = re.findall(r"[a-z]+", re.sub(r"[a-z]?jd", " day ", text))  # Julian dates count days
    return next((DAYS_PER_UNIT[word] for word in reversed(words) if word in DAYS_PER_UNIT), None)
