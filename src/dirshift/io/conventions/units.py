"""The unit of a column: as the user gives it, or else as the file declares it, or else as its name states it."""

import math
import re

import numpy as np

from ..._base.checks import Array
from ..._base.durations import DAYS_PER_UNIT
from ..._base.errors import InputError, Option
from ..base import angle_units, values
from .columns import Columns

# A full turn in each unit of angle.
TURNS = {"degrees": 360.0, "radians": 2 * math.pi, "hours": 24.0}
_ROLES_OF_BEARINGS = ("angle", "azimuth", "strike", "dip_direction", None)
# Bearings whose largest is above this, and at most 360, look like degrees.
LEAST_TOP_OF_DEGREES = 300
# Numbers under such a name may be Unix times, or dates with no separators.
TIME_NAME = re.compile(r"(?i)time|date|epoch|unix|updated|created|^\s*(t|ts|day)\s*$")
# But these count from another epoch.
_OTHER_EPOCHS = re.compile(r"(?i)gps|elapsed|mission|duration|2000|(?<![a-z])(met|tai)(?![a-z])")
_UNIX_NAME = re.compile(r"(?i)unix|epoch|stamp|1970")
# An abbreviation such as "min" is a unit of time only in the name of a time, or beside one of these words.
_TIME_WORDS = {"t", "age", "delay", "lag", "period"}
_UNABBREVIATED_UNITS = {unit for unit in DAYS_PER_UNIT if len(unit) > 3} | {"day"}
_UNIT_AT_END = re.compile(r"[_ ](km|m|cm|mm|ft|feet|met(?:re|er)s|pc|kpc|mpc|kmh|kph|mps|mph|kts?|knots)$")
_SPELLINGS = {
    "m": "met(re|er)s?",
    "km": "kilomet(re|er)s?",
    "ft": "feet",
    "kt": "kts|knots?",
    "kmh": "kph",
    "ms": "mps",
}
# From 1973 to 2286. In seconds, milliseconds, microseconds and nanoseconds, those ranges do not overlap.
UNIX_SECONDS = (1e8, 1e10)
UNIX_TICKS_PER_SECOND = (1, 1e3, 1e6, 1e9)
# The quantiles of a column that must lie within such a range.
UNIX_QUANTILES = (0.02, 0.98)


def stated_turn(columns: Columns, column: int, unit: str | None) -> float | None:
    """Return a full turn in the unit that the user gives, or else in that which the file does."""
    declared = columns.table.turns.get(column) or _turn_in_header(columns, column)
    if unit in TURNS:
        if declared is not None and declared != TURNS[unit]:
            columns.warn(Option("unit", unit), f" overrides the unit that column {columns.header[column]!r} declares")
        return TURNS[unit]
    if declared is not None and math.isnan(declared):
        raise InputError(f"column {columns.header[column]!r} declares a unit that is not an angle")
    if declared is None:
        _ask_for_unit(columns, column)
    return declared or TURNS.get(columns.names[column].unit or "")


def _turn_in_header(columns: Columns, column: int) -> float | None:
    """Tenths of a degree are whole numbers. Above fractions, "0.1 deg" is their precision."""
    turn = angle_units.turn_in_header(columns.header[column], columns.table.unit_of(column))
    is_precision = (
        turn in angle_units.SCALED_TURNS
        and turn > TURNS["degrees"]
        and any(own % 1 for own in _numbers(columns, column))
    )
    return None if is_precision else turn


def _ask_for_unit(columns: Columns, column: int) -> None:
    """A word that we do not know may be a mere remark, so it gets only a warning."""
    name, parsed = columns.header[column], columns.names[column]
    header = name, columns.table.unit_of(column)
    unit, word = angle_units.open_unit(*header), angle_units.unknown_word(*header)
    if not (unit or word) or parsed.role not in _ROLES_OF_BEARINGS or TIME_NAME.search(name):
        return
    numbers = _numbers(columns, column)
    advice = "give a full turn in it with ", Option("period"), ", or else use ", Option("unit", "degrees")
    if numbers and unit:
        raise InputError(f"how large is the unit {unit!r} of column {name!r}? Please ", *advice)
    if numbers and not parsed.unit and not LEAST_TOP_OF_DEGREES < max(numbers) <= TURNS["degrees"]:
        columns.warn(f"is {word!r} the unit of column {name!r}? Degrees were assumed; ", *advice)


def _numbers(columns: Columns, column: int) -> list[float]:
    return [number for text in columns.examples(column) if (number := values.parse_number(text)) is not None]


def stated_linear_unit(columns: Columns, column: int) -> str:
    """Return the unit in a column's own cell, in brackets or at the end of its name, in one spelling; or else ""."""
    name = columns.header[column].lower()
    stated = [columns.table.unit_of(column).lower(), *re.findall(r"[(\[](.*?)[)\]]", name), *_UNIT_AT_END.findall(name)]
    unit = re.sub(r"[\W_]", "", re.sub(r"-1$|^deg(?:rees?)?(?=\W*[cfk]$)", "", next(filter(None, stated), "")))
    return next((usual for usual, others in _SPELLINGS.items() if re.fullmatch(others, unit)), unit)


def stated_days_per_unit(columns: Columns, column: int) -> float | None:
    """Return the unit of time that a column's name or unit gives. A rate, as in m/s, is not a time."""
    name = columns.header[column].lower()
    unit = " ".join([*re.findall(r"[(\[](.*?)[)\]]", name), columns.table.unit_of(column).lower()])
    if re.search(r"/|(?<![a-z])per(?![a-z])|-1", name + unit):
        return None
    words = re.findall(r"[a-z]+", re.sub(r"[a-z]?jd", " day ", name))  # Julian dates count days
    # The "min" of temp_min is not a minute.
    is_time = TIME_NAME.search(name) or _OTHER_EPOCHS.search(name) or _TIME_WORDS.intersection(words)
    words = [word for word in words if is_time or word in _UNABBREVIATED_UNITS] + re.findall(r"[a-z]+", unit)
    return next((DAYS_PER_UNIT[word] for word in reversed(words) if word in DAYS_PER_UNIT), None)


def unix_ticks_per_second(name: str, values: Array, has_stated_unit: bool) -> float | None:
    """Return the resolution of a column whose name and values are those of Unix times, and None for any other."""
    is_named = TIME_NAME.search(name) and not _OTHER_EPOCHS.search(name)
    if not is_named or not len(values) or (has_stated_unit and not _UNIX_NAME.search(name)):
        return None
    low, high = UNIX_SECONDS
    earliest, latest = np.quantile(values, UNIX_QUANTILES, method="nearest")
    return next((ticks for ticks in UNIX_TICKS_PER_SECOND if low * ticks <= earliest and latest < high * ticks), None)
