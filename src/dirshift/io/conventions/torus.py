"""Several angles that go together, such as phi and psi along a protein's backbone."""

import re

import numpy as np

from ..._base.checks import Array
from ..._base.errors import mentioning
from ...spaces import Product, Space, Sphere
from ..base import names, times
from .circle import Circle, hint_at_unit, read_column
from .columns import MISSING_COORDINATES, Columns
from .form import Form, Settings, Style
from .pairs import is_plain

# Among signed angles, DSSP writes this for one that is undefined at the end of a chain.
UNDEFINED = 360.0


class Torus(Form):
    kind = subject = "torus"
    description = "angles on a torus"
    options = ("angle",)

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        # Beside a time, which needs the period, a direction is in degrees.
        is_time = [any(map(_is_time, columns.examples(column)[:1])) for column in chosen]
        found = [
            read_column(columns, column, settings if own or not any(is_time) else settings._replace(period=None))
            for column, own in zip(chosen, is_time, strict=True)
        ]
        _warn_of_planes(columns, chosen)
        for angles in found:
            if (angles.values < 0).any():
                angles.values[angles.values == UNDEFINED] = np.nan
            angles.refuse_bad(columns)
            columns.skip(np.isnan(angles.values), MISSING_COORDINATES)
        if columns.used.any() and is_plain(*found):
            hint_at_unit(columns, np.concatenate([angles.values[columns.used] for angles in found]))
        vectors, parts = zip(*(Circle().from_used_rows(columns, angles) for angles in found), strict=True)
        labels = tuple(columns.header[column] for column in chosen)
        turns = tuple(angles.turn for angles in found)
        return np.hstack(vectors), Style(self.kind, turns, labels=labels, angles=parts, keys=names.keys(labels))

    def space(self, columns: int, axial: bool) -> Space:
        return Product(*[Sphere(1, axial)] * (columns // 2))

    def vectors(self, values: list[Array], style: Style) -> Array:
        return np.hstack([Circle().vectors([own], part) for part, own in zip(style.angles, values, strict=True)])

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        found: dict[str, Array] = {}
        for key, part, own in zip(style.keys, style.angles, np.hsplit(X, X.shape[1] // 2), strict=True):
            for name, values in Circle().coordinates(own, part).items():
                found[key if name == "angle" else f"{key}_text"] = values
        return found


def _warn_of_planes(columns: Columns, chosen: tuple[int, ...]) -> None:
    roles = {columns.names[column].role for column in chosen}
    if "dip" not in roles or not roles & {"strike", "dip_direction"}:
        return
    if any(re.search(r"(?i)rake|slip", columns.header[column]) for column in chosen):
        columns.warn(
            *mentioning(
                "strike, dip and rake make a rotation, so a torus splits one mechanism into several; "
                "cluster its P or T axes with {azimuth}, {plunge} and {axial}"
            )
        )
    else:
        columns.warn(
            *mentioning(
                "these angles make a plane, which a torus may split; use {strike} or {dip_direction}, and {dip}"
            )
        )


def _is_time(text: str) -> bool:
    return times.is_date(text) or times.clock_hours(text) is not None
