"""One column of directions on the circle: angles, bearings or times."""

import numpy as np

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import Option
from ..base import times
from . import angles, moments
from .angles import Angles
from .calms import skip_calms
from .columns import MISSING_COORDINATES, Columns
from .form import Form, Settings, Style
from .time_columns import TIME, read_cyclic_dates, read_cyclic_times
from .units import stated_turn

WHOLE_TURN = Option("period", 1)
# So many values that fill this much of the range from 0 to 1 are likely fractions of a turn.
MIN_FRACTIONS = 10
MIN_RANGE_OF_FRACTIONS = 0.8


class Circle(Form):
    kind = subject = "circle"
    description = "angles"
    options = ("angle",)

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        if len(chosen) > 1 and (parts := moments.layout(columns, chosen, settings.cycle)):
            found = read_cyclic_dates(columns, parts, settings.turn)
        else:
            found = read_column(columns, chosen[0], settings)
        columns.skip_totals(found.values)
        found.refuse_bad(columns)
        if found.turn == 360 and found.notation not in times.PERIODS:
            skip_calms(columns, found)
        columns.skip(np.isnan(found.values), MISSING_COORDINATES)
        if _are_fractions(found, found.values[columns.used]):
            columns.warn("all values lie between 0 and 1; if they are fractions of a day or a turn, use ", WHOLE_TURN)
        elif columns.used.any() and not (found.has_unit or found.has_symbols):
            hint_at_unit(columns, found.values[columns.used])
        return self.from_used_rows(columns, found)

    def from_used_rows(self, columns: Columns, found: Angles) -> tuple[Array, Style]:
        """Return what `read` does, once all rows that give no direction are left out."""
        kept = found.values[columns.used]
        labels = (columns.header[found.column],)
        style = Style(self.kind, (found.turn,), bool((kept < 0).any()), labels, notation=found.notation)
        return self.vectors([kept], style), style

    def vectors(self, values: list[Array], style: Style) -> Array:
        return sphere.from_angles(np.sign(style.turns[0]) * values[0], abs(style.turns[0]))

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        degrees, turn = sphere.to_angles(X), style.turns[0]
        found = {"angle": angles.wrapped(angles.in_unit(degrees, turn), turn, style.signed)}
        if style.notation == "quadrant":
            found["bearing"] = angles.quadrant_bearings(degrees)
        elif style.notation:
            found["time"] = np.array([times.format_phase(angle / 360, style.notation) for angle in degrees])
        return found


def read_column(columns: Columns, column: int, settings: Settings) -> Angles:
    """Read a column of angles, bearings, times of day or dates."""
    period = settings.turn
    turn = period or stated_turn(columns, column, settings.unit)
    if found := read_cyclic_times(columns, column, turn):
        return found
    is_day = turn is not None and times.CYCLES.get(turn) == "day"
    return angles.read_angles(columns, column, TIME if is_day else angles.BEARING, turn, is_period=bool(period))


def _are_fractions(found: Angles, kept: Array) -> bool:
    if found.turn == 1 or found.notation or found.has_symbols or len(kept) < MIN_FRACTIONS:
        return False
    return bool(kept.min() >= 0 and kept.max() <= 1 and np.ptp(kept) > MIN_RANGE_OF_FRACTIONS)


def hint_at_unit(columns: Columns, kept: Array) -> None:
    """Warn if plain numbers look as if they were not degrees."""
    if angles.is_within_radians(kept):
        angles.hint_at_radians(columns)
    elif np.abs(kept).max() <= times.HOURS:
        text = "all angles are below 24, and were taken as degrees; if they are hours, use "
        columns.warn(text, Option("period", times.HOURS))
