"""What every format gives and every convention takes: a table, with what its file declares about it."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.checks import Array
from .reference_systems import OtherWorld

TEXT = pd.StringDtype("pyarrow")


class Choice(NamedTuple):
    """Columns that hold directions, and the kind of their convention."""

    kind: str
    columns: tuple[int, ...]


@dataclass(eq=False)
class Table:
    """Cells as the file has them: text, or Arrow's types if the format has types."""

    frame: pd.DataFrame
    lines: Sequence[int]  # each row's number in the file
    row_noun: str = "line"  # what messages call a row
    name: str = ""
    is_main: bool = False  # the file's other tables are supplements, as in FITS
    has_header: bool = True
    # What the file declares about its columns.
    units: Sequence[str] = ()  # as text
    turns: dict[int, float] = field(default_factory=dict)  # a full turn in each unit; NaN if it is not an angle
    declared: Choice | None = None  # the columns that hold the coordinates
    has_geometry: bool = False  # whether those came from a geometry
    world: OtherWorld | None = None  # if that lies on another body than the Earth
    has_formulas: bool = False  # a cell that starts with "=" is a formula with no stored value
    features: Iterable[Any] | None = None  # those of a GeoJSON file
    ignored_lines: int = 0  # lines below the header that are not rows, such as comments and footers

    @property
    def header(self) -> list[str]:
        return list(self.frame.columns)

    def unit_of(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""

    def sample(self, max_rows: int) -> "Table":
        """Return evenly spaced rows."""
        step = math.ceil(len(self.frame) / max_rows)
        return self if step <= 1 else replace(self, frame=self.frame.iloc[::step], lines=self.lines[::step])


def numbered_table(frame: pd.DataFrame, **fields: Any) -> Table:
    """Return the table of a format that has no lines. Messages then number its rows from 1."""
    return Table(frame, range(1, len(frame) + 1), "row", **fields)


def text_array(cells: Any) -> Any:
    """Return an Arrow array as a pandas array of text, blank where it has no value."""
    return pd.arrays.ArrowStringArray(cells.cast(pa.large_string()).fill_null(""))


def map_distinct(cells: Any, function: Callable[[str], Any], dtype: Any = float) -> Array:
    """Apply a function to a column of text, with one call for each distinct cell."""
    codes, texts = cells.factorize()
    return np.array([function(text) for text in texts.tolist()], dtype)[codes]


def frame_of(names: Sequence[str], columns: Sequence[Any]) -> pd.DataFrame:
    """Return Arrow arrays as a frame. Names may repeat."""
    arrays = {}
    for position, column in enumerate(columns):
        if pa.types.is_dictionary(column.type):
            is_view = str(column.type.value_type) == "string_view"  # as polars has; Arrow cannot look those up
            column = pa.array(column.to_pylist(), pa.large_string()) if is_view else column.cast(column.type.value_type)
        is_text = str(column.type) in ("string", "large_string", "string_view", "null")
        arrays[position] = text_array(column) if is_text else pd.arrays.ArrowExtensionArray(column)
    return pd.DataFrame(arrays, copy=False).set_axis(list(names), axis=1)


def as_json(value: Any) -> Any:
    """Return a cell of any type as JSON can hold it."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return as_json(value.tolist())
    return value.hex().upper() if isinstance(value, bytes) else str(value)


def as_text(column: pd.Series) -> pd.Series:
    """Return a column as text, blank where it has no value. Bytes become hexadecimal, and lists JSON."""
    if column.dtype == TEXT:
        return column
    cells = pa.array(column)
    if pa.types.is_nested(cells.type) or "binary" in str(cells.type) or pa.types.is_duration(cells.type):
        values = map(as_json, cells.to_pylist())
        cells = pa.array([json.dumps(value) if isinstance(value, list | dict) else value for value in values])
    elif pa.types.is_timestamp(cells.type) or pa.types.is_time(cells.type):
        cells = pc.replace_substring_regex(cells.cast(pa.large_string()), r"\.0+(Z|[+-]\d+)?$", r"\1")
    return pd.Series(text_array(cells), index=column.index)
