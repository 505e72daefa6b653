"""Calms, which weather records write as a direction of 0."""

import re

import numpy as np

from ..._base.errors import Option
from ..base import missing, names, values
from .angles import Angles
from .columns import Columns

CALM = "calm"
_EXTREMES = {"gust", "max", "peak", "maximum", "min", "std", "sd"}
_OTHER_FLOWS = {"current", "water", "wave", "ship", "vessel", "boat", "ground", "vertical"}


def skip_calms(columns: Columns, directions: Angles) -> None:
    """Skip the rows that a word or a speed of 0 shows to be calm, or warn if there may be some that nothing shows."""
    column = directions.column
    if np.isnan(directions.values).any():
        columns.skip(missing.are_among(columns.text(column), missing.CALM), CALM)
    is_zero, is_full_turn = directions.values == 0, directions.values == 360
    speed = _speed_column(columns, column)
    speeds = np.full(len(is_zero), np.nan) if speed is None else values.numbers(columns.cells(speed), _speed)
    # Only north is a code for calm. Any other direction at a speed of 0 is a reading.
    columns.skip((is_zero | is_full_turn) & (speeds == 0), CALM)
    zeros = int((is_zero & columns.used & ~np.isfinite(speeds)).sum())
    if zeros and (is_full_turn & columns.used).any():
        columns.warn(
            f"both 0 and 360 occur, and were taken as north; if the {zeros:,} at 0 are calms, use ",
            Option("where", f"{names.reference(columns.header, column)} != 0"),
        )


def _speed(text: str) -> float | None:
    """Return the number in a cell such as "5 mph", and 0 for a calm."""
    if text.lower() in missing.CALM:
        return 0.0
    return values.parse_number(re.sub(r"[A-Za-z/ ]+$", "", text))


def _speed_column(columns: Columns, direction: int) -> int | None:
    """Return the speed whose name is most like the direction's, if one is."""

    def words(column: int) -> set[str]:
        return set(columns.names[column].stem.split()) - {"wind"}

    def similarity(column: int) -> tuple[int, int]:
        return len(words(column) & words(direction)), -len(words(column) - words(direction))

    speeds = [c for c in columns.names.having("speed") if not (words(c) - words(direction)) & _EXTREMES]
    if "wind" in columns.header[direction].lower():  # and not, say, a current
        speeds = [c for c in speeds if "wind" in columns.header[c].lower() or not words(c) & _OTHER_FLOWS]
    return max(speeds, key=similarity, default=None)
