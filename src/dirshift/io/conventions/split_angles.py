"""Angles whose degrees or hours, minutes and seconds each have a column, as in lat_deg, lat_min or RAh, RAm, RAs."""

import numpy as np

from ..._base.checks import Array
from ..base import values
from .columns import Columns

SIXTY = 60


def joined(columns: Columns, column: int, wholes: Array) -> Array:
    """Return the values of a column, with the minutes and seconds of any columns that continue it."""
    continuations = columns.names.continuations.get(column, [])
    if not continuations or (wholes[np.isfinite(wholes)] % 1).any():
        return wholes
    sizes = np.abs(wholes)
    is_negative = np.signbit(wholes)  # also of -0
    if column and _is_sign(columns, column - 1):
        is_negative |= columns.text(column - 1).isin(["-", "-1"]).to_numpy(bool)
    for place, continuation in enumerate(continuations, 1):
        parts = columns.numbers(continuation, values.lone_amount)
        columns.refuse((parts < 0) | (parts > SIXTY), continuation, f"is outside 0 to {SIXTY}")
        sizes = sizes + parts / SIXTY**place
    labels = " and ".join(repr(columns.header[continuation]) for continuation in continuations)
    columns.note(f"the sixtieths in {labels} were added to {columns.header[column]!r}")
    return np.where(is_negative, -sizes, sizes)


def _is_sign(columns: Columns, column: int) -> bool:
    name = columns.header[column].strip().lower()
    return name.endswith("-") or "sign" in name
