"""Linear factors, such as a time or a speed: read from columns of numbers or dates, and written back in that form."""

from dataclasses import dataclass, field

import numpy as np

from ..._base.checks import Array
from ..._base.errors import InputError, Option
from ..base import missing, times, values
from . import moments, units
from .columns import Columns

# Dates are written to the millisecond if their range, in days, is below this.
MAX_SPAN_FOR_MILLISECONDS = 1 / times.HOURS
# An outlier is more than OUTLIER_FACTOR times as far from the median as this quantile of the distances.
OUTLIER_QUANTILE = 0.98
OUTLIER_FACTOR = 50


@dataclass(frozen=True)
class Quantity:
    """One or more columns that share a unit.

    Attributes
    ----------
    labels : tuple of str
        The columns' names.
    keys : tuple of str
        The name of each coordinate in results.
    notation : {"", "date", "unix", "clock"}
        Dates become days since 1970, and clock times hours. Unix times stay as they are.
    days_per_unit : float or None
        If the unit is one of time.
    zone_minutes : int or None
        The zone that dates are written in, east of Greenwich.
    resolution : {"D", "s", "ms"}
        To which dates are written.
    stated_unit : str
        That of plain numbers, if the file gives one.
    """

    labels: tuple[str, ...]
    keys: tuple[str, ...]
    notation: str = ""
    days_per_unit: float | None = None
    zone_minutes: int | None = None
    resolution: str = "s"
    stated_unit: str = field(default="", compare=False)

    @property
    def name(self) -> str:
        """What results call the whole factor."""
        return "_".join(self.keys)

    @property
    def unit(self) -> str:
        """The unit of lengths, if it is ours and not the file's."""
        return {"date": "days", "clock": "hours"}.get(self.notation, "")

    @property
    def is_dated(self) -> bool:
        return self.notation in ("date", "unix")

    def days_since_1970(self, values: Array) -> Array:
        assert self.days_per_unit is not None
        return values * self.days_per_unit

    def coordinates(self, values: Array) -> dict[str, Array]:
        """Return each column of `values`, by name."""
        key = self.keys[0]
        if self.notation == "clock":
            return {key: np.array([times.format_phase(hours / times.HOURS, "day") for hours in values[:, 0]])}
        if not self.is_dated:
            return dict(zip(self.keys, values.T, strict=True))
        dates = times.format_dates(self.days_since_1970(values[:, 0]), self.zone_minutes, self.resolution)
        return {key: dates} if self.notation == "date" else {key: values[:, 0], f"{key}_utc": dates}


def read_quantity(columns: Columns, chosen: tuple[int, ...], coordinate: int) -> tuple[Array, Quantity]:
    """Return the values of every row of the table, and skip or refuse the rows that have none.

    The column `coordinate` shows the file's decimal mark. The quantity's keys are not yet made unique.
    """
    for column in chosen:
        columns.skip_formulas(column)
    labels = tuple(columns.header[column] for column in chosen)
    if parts := moments.layout(columns, chosen):
        return _read_dates(columns, parts)
    notations = [moments.notation(columns, column) for column in chosen]
    if notations == ["clock"]:
        columns.warn(f"column {labels[0]!r} was taken as a line, on which 23:59 lies far from 00:00")
        hours = values.converted(columns.text(chosen[0]), times.clock_hours)
        hours = columns.require(chosen[0], hours, moments.NOT_A_TIME)
        return hours[:, None], Quantity(labels, labels, "clock", 1 / times.HOURS)
    if any(notations):
        listed = ", ".join(map(repr, labels))
        raise InputError(f"the columns {listed} share no unit, and are not a date and a time of day")
    found = np.column_stack([_read_numbers(columns, column, coordinate) for column in chosen])
    days_per_unit = units.stated_days_per_unit(columns, chosen[0])
    if len(chosen) == 1 and (ticks := units.unix_ticks_per_second(labels[0], found[columns.used], bool(days_per_unit))):
        days_per_unit = days_per_unit or 1 / (ticks * times.SECONDS_PER_DAY)
        return found, Quantity(labels, labels, "unix", days_per_unit, zone_minutes=0)
    stated_unit = units.stated_linear_unit(columns, chosen[0])
    return found, Quantity(labels, labels, days_per_unit=days_per_unit, stated_unit=stated_unit)


def _read_dates(columns: Columns, parts: moments.Layout) -> tuple[Array, Quantity]:
    chosen = sorted(parts.values(), key=lambda column: column != parts.get("date"))
    labels = tuple(columns.header[column] for column in chosen)
    dates = moments.read_moments(columns, parts)
    days = dates.days_since_1970()
    for column in chosen[::-1]:  # so that a row is counted under the column that it lacks
        columns.skip(
            np.isnan(days) & missing.are_among(columns.text(column), missing.ABSENT),
            f"missing {columns.header[column]}",
        )
    columns.skip(np.isnan(days), f"missing {labels[0]}")
    _warn_of_outliers(columns, chosen[0], days)
    has_zone = ~np.isnan(dates.zones)
    if has_zone.any() and (dates.has_time & ~has_zone).any():
        columns.warn(f"only some times in column {labels[0]!r} have a zone; the others were taken as UTC")
    # Results are written in the zone that all dates share, or else in UTC.
    zones = dates.zones[has_zone]
    zone = None if not len(zones) else 0 if np.ptp(zones) else int(zones[0])
    is_brief = columns.used.any() and np.ptp(days[columns.used]) < MAX_SPAN_FOR_MILLISECONDS
    resolution = "D" if not dates.has_time.any() else "ms" if is_brief else "s"
    return days[:, None], Quantity(labels, labels[:1] if "date" in parts else ("date",), "date", 1.0, zone, resolution)


def _read_numbers(columns: Columns, column: int, coordinate: int) -> Array:
    name = columns.header[column]
    found = columns.require(
        column, columns.localized_numbers(column, coordinate), f"is not a number, or {moments.A_DATE}"
    )
    for code in missing.outlying_codes(found[columns.used]):
        columns.warn(f"{code:g} in column {name!r} was taken as a code for a missing value")
        columns.skip(found == code, f"missing {name}")
    _warn_of_outliers(columns, column, found)
    return found


def _warn_of_outliers(columns: Columns, column: int, found: Array) -> None:
    """One date in 1900 among those of a single month would dominate the choice of bandwidth."""
    rows = np.flatnonzero(columns.used)
    if not len(rows):
        return
    distances = np.abs(found[rows] - np.median(found[rows]))
    if distances.max() > OUTLIER_FACTOR * np.quantile(distances, OUTLIER_QUANTILE, method="lower") > 0:
        cell = columns.quoted(rows[distances.argmax()], column)
        columns.warn(f"{cell} lies far from the other values; if it is wrong, leave it out with ", Option("where"))
