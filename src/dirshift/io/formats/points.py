"""Tables of formats that have a geometry. It becomes columns of longitude and latitude, with a row for each point."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._base.checks import Array
from ..base.reference_systems import to_degrees
from ..base.table import Choice, Table, as_text, frame_of
from .records import text_columns


class Axis(Enum):
    """Keys for a record's place, which no key of the file's own can clash with."""

    LONGITUDE = "longitude"
    LATITUDE = "latitude"
    HEIGHT = "depth_or_height"

    __hash__ = object.__hash__  # several times faster than that of Enum


AXES = tuple(Axis)


def not_a_point(shape: str) -> list[str]:
    """Return the cells that stand for the place of a line or an area. Reading them fails with this text."""
    return [f"a {shape}, not a Point"] * 2


def with_places(frame: pd.DataFrame, places: Sequence[Any], lines: Sequence[int], line_word: str) -> Table:
    """Return the table with an Arrow array for each axis as its last columns."""
    names = [f"geometry_{axis.value}" if axis.value in frame else axis.value for axis in AXES[: len(places)]]
    first = frame.shape[1]
    frame = pd.concat([frame.reset_index(drop=True), frame_of(names, places)], axis=1)
    return Table(frame, lines, line_word, fixed=Choice("globe", (first, first + 1)), has_geometry=True)


def popped_places(columns: dict[Any, Any], count: int) -> list[Any]:
    """Take the axes out of the columns of so many records."""
    places = [columns.pop(axis, pa.nulls(count, pa.large_string())) for axis in AXES]
    return places if places[-1].null_count < count else places[:-1]


def record_table(records: Iterable[dict[Any, str]], file_size: int, line_word: str) -> Table:
    """Return the table of records that have their places under the keys `AXES`."""
    rows = list(records)
    columns = text_columns(rows, file_size)
    places = popped_places(columns, len(rows))
    return with_places(frame_of(list(columns), list(columns.values())), places, range(1, len(rows) + 1), line_word)


def geometry_table(frame: pd.DataFrame, geometries: Array, crs: Any, line_word: str) -> Table:
    """Return the table of rows that have Shapely geometries, in the reference system `crs`."""
    import shapely

    shapes, rows = _single_points(geometries)
    is_point = shapely.get_type_id(shapes) == shapely.GeometryType.POINT
    is_other = ~is_point & ~shapely.is_missing(shapes)
    points = np.where(is_point, shapes, np.array(None))
    places = [
        pa.array(axis, from_pandas=True) for axis in to_degrees(shapely.get_x(points), shapely.get_y(points), crs)
    ]
    if is_other.any():
        for number, axis in enumerate(places):
            cells = as_text(pd.Series(pd.arrays.ArrowExtensionArray(axis))).to_numpy(object)
            cells[is_other] = [not_a_point(shape.geom_type)[number] for shape in shapes[is_other]]
            places[number] = pa.array(cells)
    if shapely.has_z(points).any():
        places.append(pa.array(shapely.get_z(points), from_pandas=True))
    return with_places(frame.iloc[rows] if frame.shape[1] else frame, places, (rows + 1).tolist(), line_word)


def _single_points(geometries: Array) -> tuple[Array, Array]:
    """Return the geometries with each multipoint split up and each empty one as None, and the row of each."""
    import shapely

    geometries = np.where(shapely.is_empty(geometries), np.array(None), geometries)
    is_several = (shapely.get_dimensions(geometries) == 0) & (shapely.get_type_id(geometries) > 0)
    coordinates, owners = shapely.get_coordinates(geometries[is_several], return_index=True)
    rows = np.r_[np.flatnonzero(~is_several), np.flatnonzero(is_several)[owners]]
    order = np.argsort(rows, kind="stable")
    return np.r_[geometries[~is_several], shapely.points(coordinates)][order], rows[order]
