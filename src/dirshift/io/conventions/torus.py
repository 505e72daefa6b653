"""Several angles that go together, such as phi and psi along a protein's backbone."""

from collections.abc import Iterator

import numpy as np

from ..._base.checks import Array
from ...spaces import Product, Space, Sphere
from .. import names, times
from ..columns import MISSING_COORDINATES, Columns
from ..convention import Convention
from ..names import Names
from .circle import Circle, hint_at_unit, read_column
from .form import Form, Rank, Settings
from .pairs import is_plain

# Among signed angles, DSSP writes this for one that a chain's end leaves undefined.
UNDEFINED = 360.0


class Torus(Form):
    kind = subject = "torus"
    description = "angles on a torus"
    options = ("angle",)

    def find(self, names: Names) -> Iterator[tuple[tuple[int, ...], Rank]]:
        for pair in zip(names.exactly("phi"), names.exactly("psi"), strict=False):
            if names.exactly("theta"):  # these may be Euler's angles
                yield pair, Rank.GUESS
            else:  # a table's one column of directions is taken before them
                angles = [columns for columns, _ in Circle().find(names) if names[columns[0]].role != "clock"]
                yield pair, Rank.LAST_RESORT if len(angles) == 1 else Rank.OTHER_PAIR

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Convention]:
        # Beside a time, which needs the period, a direction is in degrees.
        is_time = [any(map(_is_time, columns.examples(column)[:1])) for column in chosen]
        found = [
            read_column(columns, column, settings if own or not any(is_time) else settings._replace(period=None))
            for column, own in zip(chosen, is_time, strict=True)
        ]
        for angles in found:
            if (angles.values < 0).any():
                angles.values[angles.values == UNDEFINED] = np.nan
            angles.refuse_bad(columns)
            columns.skip(np.isnan(angles.values), MISSING_COORDINATES)
        if columns.used.any() and is_plain(*found):
            hint_at_unit(columns, np.concatenate([angles.values[columns.used] for angles in found]))
        vectors, parts = zip(*(Circle().of_used_rows(columns, angles) for angles in found), strict=True)
        labels = tuple(columns.header[column] for column in chosen)
        turns = tuple(angles.turn for angles in found)
        return np.hstack(vectors), Convention(self.kind, turns, labels=labels, angles=parts, keys=names.keys(labels))

    def space(self, columns: int, axial: bool) -> Space:
        return Product(*[Sphere(1, axial)] * (columns // 2))

    def vectors(self, values: list[Array], convention: Convention) -> Array:
        return np.hstack([part.vectors([own]) for part, own in zip(convention.angles, values, strict=True)])

    def coordinates(self, X: Array, convention: Convention) -> dict[str, Array]:
        found: dict[str, Array] = {}
        for key, part, own in zip(convention.keys, convention.angles, np.hsplit(X, X.shape[1] // 2), strict=True):
            found |= {key if name == "angle" else f"{key}_text": x for name, x in part.coordinates(own).items()}
        return found


def _is_time(text: str) -> bool:
    return times.is_date(text) or times.clock_hours(text) is not None
