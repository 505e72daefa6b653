"""Tables of formats that have a geometry. It becomes columns of longitude and latitude, with a row for each point."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._base.checks import Array
from ..base.reference_systems import other_world, to_degrees
from ..base.table import Choice, Table, frame_of, text_array
from .records import text_columns

# The keys of a record's coordinates. A file's own keys are text, so they cannot clash with these.
AXES = LONGITUDE, LATITUDE, HEIGHT = 0, 1, 2
_AXIS_NAMES = ("longitude", "latitude", "depth_or_height")


def not_a_point(shape: str) -> list[str]:
    """Return the cells that stand for the coordinates of a line or an area. Reading them fails with this text."""
    return [f"a {shape}, not a Point"] * 2


def with_coordinates(
    frame: pd.DataFrame, axes: Sequence[Any], lines: Sequence[int], row_noun: str, crs: Any = None
) -> Table:
    """Return the table with an Arrow array for each axis as its last columns. They were converted from `crs`."""
    names = [f"geometry_{name}" if name in frame else name for name in _AXIS_NAMES[: len(axes)]]
    first = frame.shape[1]
    frame = pd.concat([frame.reset_index(drop=True), frame_of(names, axes)], axis=1)
    world = other_world(crs)
    turns = {first: -360.0} if world and world.counts_west else {}
    declared = Choice("globe", (first, first + 1))
    return Table(frame, lines, row_noun, turns=turns, declared=declared, has_geometry=True, world=world)


def pop_coordinates(columns: dict[Any, Any], count: int) -> list[Any]:
    """Take the axes out of the columns of `count` records."""
    axes = [columns.pop(axis, pa.nulls(count, pa.large_string())) for axis in AXES]
    return axes if axes[-1].null_count < count else axes[:-1]


def record_table(records: Iterable[dict[Any, str]], file_size: int, row_noun: str) -> Table:
    """Return the table of records that have their coordinates under the keys `AXES`."""
    rows = list(records)
    columns = text_columns(rows, file_size)
    axes = pop_coordinates(columns, len(rows))
    return with_coordinates(frame_of(list(columns), list(columns.values())), axes, range(1, len(rows) + 1), row_noun)


def geometry_table(frame: pd.DataFrame, geometries: Array, crs: Any, row_noun: str) -> Table:
    """Return the table of rows that have Shapely geometries, in the reference system `crs`."""
    import shapely

    shapes, rows = _single_points(geometries)
    is_point = shapely.get_type_id(shapes) == shapely.GeometryType.POINT
    is_other = ~is_point & ~shapely.is_missing(shapes)
    points = np.where(is_point, shapes, np.array(None))
    axes = [pa.array(axis, from_pandas=True) for axis in to_degrees(shapely.get_x(points), shapely.get_y(points), crs)]
    if is_other.any():
        for number, axis in enumerate(axes):
            cells = text_array(axis).to_numpy(object)
            cells[is_other] = [not_a_point(shape.geom_type)[number] for shape in shapes[is_other]]
            axes[number] = pa.array(cells)
    if shapely.has_z(points).any():
        axes.append(pa.array(shapely.get_z(points), from_pandas=True))
    return with_coordinates(frame.iloc[rows] if frame.shape[1] else frame, axes, (rows + 1).tolist(), row_noun, crs)


def _single_points(geometries: Array) -> tuple[Array, Array]:
    """Return the geometries with each multipoint split up and each empty one as None, and the row of each."""
    import shapely

    geometries = np.where(shapely.is_empty(geometries), np.array(None), geometries)
    is_several = (shapely.get_dimensions(geometries) == 0) & (shapely.get_type_id(geometries) > 0)
    coordinates, owners = shapely.get_coordinates(geometries[is_several], return_index=True)
    rows = np.r_[np.flatnonzero(~is_several), np.flatnonzero(is_several)[owners]]
    order = np.argsort(rows, kind="stable")
    return np.r_[geometries[~is_several], shapely.points(coordinates)][order], rows[order]
