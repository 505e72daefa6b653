"""Vectors of any dimension: a column for each component, or one column of lists."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ... import sphere
from ..._base.checks import Array
from ..._base.errors import InputError, Option, Part, mentioning
from ..base import limits, missing, values
from ..base.table import frame_of
from .columns import MISSING_COORDINATES, Columns
from .form import Form, Settings, Style

# Maximum deviation from unit length, which allows for components printed to two decimals.
UNIT_TOLERANCE = 0.02


class Vectors(Form):
    kind = "vector"
    subject = description = "vectors"
    options = ("vector",)

    def read(self, columns: Columns, chosen: tuple[int, ...], settings: Settings) -> tuple[Array, Style]:
        X = _from_lists(columns, chosen[0]) if len(chosen) == 1 else _from_components(columns, chosen)
        if not settings.normalize:
            is_large = np.abs(X) > 2
            X[is_large] = np.where(missing.all_nines(X[is_large]), np.nan, X[is_large])
        for axis in np.flatnonzero(np.isinf(X).any(axis=0)):
            columns.refuse(np.isinf(X[:, axis]), chosen[min(int(axis), len(chosen) - 1)], "is not a number")
        columns.skip(np.isnan(X).any(axis=1), MISSING_COORDINATES)
        X[~columns.used] = 1.0
        columns.refuse(~X.any(axis=1), chosen[0], "starts a zero vector, which has no direction")
        if not settings.normalize:
            _refuse_other_lengths(columns, chosen, X)
        X = X[columns.used]
        X /= np.maximum(X.max(axis=1), -X.min(axis=1))[:, None]  # or their squares could overflow or vanish
        return sphere.unit(X), Style(self.kind, labels=tuple(columns.header[column] for column in chosen))

    def vectors(self, values: list[Array], style: Style) -> Array:
        return sphere.unit(np.column_stack(values))

    def coordinates(self, X: Array, style: Style) -> dict[str, Array]:
        keys = "xyz" if X.shape[1] == 3 else [f"x{number + 1}" for number in range(X.shape[1])]
        return dict(zip(keys, X.T, strict=True))


def _refuse_other_lengths(columns: Columns, chosen: tuple[int, ...], X: Array) -> None:
    with np.errstate(over="ignore"):
        is_off = np.abs(sphere.norm(X) - 1) > UNIT_TOLERANCE
    advice: list[Part] = ["use ", Option("normalize", True), " if only its direction matters"]
    if len(chosen) in (2, 3) and (np.abs(X[:, :2]) <= (180, 90)).all():
        advice += ["; for longitude and latitude, use ", *columns.options(lon=chosen[0], lat=chosen[1])]
    else:
        advice += [", and these are not map coordinates"]
    columns.refuse(is_off, chosen[0], "starts a vector that is not of length 1; ", *advice)


def _from_components(columns: Columns, chosen: tuple[int, ...]) -> Array:
    return np.column_stack([columns.numbers(column, values.parse_number) for column in chosen])


def _from_lists(columns: Columns, column: int) -> Array:
    """Return a row for each list, or for each text such as [0.6, 0.8]."""
    lists = _as_lists(columns, column)
    lengths = pc.list_value_length(lists).fill_null(0).to_numpy()
    width = int(np.bincount(lengths[lengths > 0], minlength=1).argmax())
    if width < 2:
        raise InputError(*mentioning("a vector needs at least two columns; for one column of angles, use {angle}"))
    limits.check_cells(len(lengths) * width, int(lengths.sum()))
    is_full = lengths == width
    columns.refuse((lengths > 0) & ~is_full, column, f"does not have {width} components, as the other rows do")
    components = frame_of([""], [pc.list_flatten(lists.filter(pa.array(is_full)))]).iloc[:, 0]
    X = np.full((len(lengths), width), np.nan)
    X[is_full] = values.numbers(components, values.parse_number).reshape(-1, width)
    return X


def _as_lists(columns: Columns, column: int) -> pa.Array:
    cells = columns.cells(column)
    if isinstance(cells.dtype, pd.ArrowDtype) and hasattr(cells.dtype.pyarrow_dtype, "value_type"):
        return pa.array(cells)
    text = columns.text(column)
    is_list = text.str.match(r"[\[({]").to_numpy(bool)
    is_absent = missing.are_among(text, missing.MISSING | {"[]"})
    if is_list.any():
        columns.refuse(~is_list & ~is_absent, column, "is not a list of numbers")
    inner = pc.utf8_trim(pa.array(text), "[](){} \n")
    return pc.split_pattern_regex(pc.if_else(is_list & ~is_absent, inner, None), r"\s*,\s*|\s+")
