"""The unit of a column: as the user gives it, or else as the file declares it, or else as its name states it."""

import math
import re

import numpy as np

from ..._base.checks import Array
from ..._base.durations import DAYS_PER_UNIT
from ..._base.errors import InputError, Option
from .columns import Columns

# A full turn in each unit of angle.
TURNS = {"degrees": 360.0, "radians": 2 * math.pi, "hours": 24.0}
# Numbers under such a name may be Unix times, or dates with no separators.
TIME_NAME = re.compile(r"(?i)time|date|epoch|unix|updated|created|^\s*(t|ts|day)\s*$")
# But these count from another epoch.
_OTHER_EPOCHS = re.compile(r"(?i)gps|elapsed|mission|duration|2000|(?<![a-z])(met|tai)(?![a-z])")
_UNIX_NAME = re.compile(r"(?i)unix|epoch|stamp|1970")
# An abbreviation such as "min" is a unit of time only in the name of a time, or beside one of these words.
_TIME_WORDS = {"t", "age", "delay", "lag", "period"}
_UNABBREVIATED_UNITS = {unit for unit in DAYS_PER_UNIT if len(unit) > 3} | {"day"}
# From 1973 to 2286. In seconds, milliseconds, microseconds and nanoseconds, those ranges do not overlap.
UNIX_SECONDS = (1e8, 1e10)
UNIX_TICKS_PER_SECOND = (1, 1e3, 1e6, 1e9)
# The quantiles of a column that must lie within such a range.
UNIX_QUANTILES = (0.02, 0.98)


def stated_turn(columns: Columns, column: int, unit: str | None) -> float | None:
    """Return a full turn in the unit that the user gives, or else in that which the file does."""
    declared = columns.table.turns.get(column)
    if unit in TURNS:
        if declared is not None and declared != TURNS[unit]:
            columns.warn(Option("unit", unit), f" overrides the unit that column {columns.header[column]!r} declares")
        return TURNS[unit]
    if declared is not None and math.isnan(declared):
        raise InputError(f"column {columns.header[column]!r} declares a unit that is not an angle")
    return declared or TURNS.get(columns.names[column].unit or "")


def stated_days_per_unit(columns: Columns, column: int) -> float | None:
    """Return the unit of time that a column's name or unit gives. A rate, as in m/s, is not a time."""
    units = columns.table.units
    name = columns.header[column].lower()
    unit = " ".join([*re.findall(r"[(\[](.*?)[)\]]", name), units[column].lower() if column < len(units) else ""])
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
