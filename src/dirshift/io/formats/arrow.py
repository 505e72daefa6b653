"""Parquet and Feather, with any geometry that GeoParquet or GeoArrow declares."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from ..base import limits
from ..base.table import Table, frame_of, numbered_table
from . import astronomy
from .libraries import parsing
from .points import geometry_table
from .source import Source


def read_parquet(source: Source) -> list[Table]:
    import pyarrow.parquet

    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(source.data))
        limits.check_shape(file.metadata.num_rows, file.metadata.num_columns, source.stored_size)
        if b"table_meta_yaml" not in (file.schema_arrow.metadata or {}):
            return [from_arrow(file.read())]
    return astronomy.read_parquet(source)  # which declares units


def read_feather(source: Source) -> list[Table]:
    import pyarrow.feather

    with parsing("Feather"):
        buffer = pa.BufferReader(source.data)
        is_stream = source.data.startswith(b"\xff")
        table = pa.ipc.open_stream(buffer).read_all() if is_stream else pyarrow.feather.read_table(buffer)
        limits.check_shape(table.num_rows, table.num_columns, source.stored_size)
        return [from_arrow(table)]


def from_arrow(table: pa.Table) -> Table:
    table.validate(full=True)
    columns = [_stored(column) for column in table.columns]
    names = table.column_names
    geometry_name, crs = _declared_geometry(table.schema)
    if geometry_name not in names:
        return numbered_table(frame_of(names, columns))
    geometries = _geometries(columns.pop(names.index(geometry_name)))
    names.remove(geometry_name)
    return geometry_table(frame_of(names, columns), geometries, crs, "row")


def _stored(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return a column without any extension type around it."""
    if not isinstance(column.type, pa.BaseExtensionType):
        return column
    return pa.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)


def _declared_geometry(schema: pa.Schema) -> tuple[str | None, Any]:
    """Return the name of the main geometry and its reference system, if they are declared."""
    if geo := json.loads((schema.metadata or {}).get(b"geo", "{}")):
        return geo["primary_column"], geo["columns"][geo["primary_column"]].get("crs")
    for field in schema:
        metadata = field.metadata or {}
        if metadata.get(b"ARROW:extension:name", b"").startswith(b"geoarrow."):
            return field.name, json.loads(metadata.get(b"ARROW:extension:metadata") or "{}").get("crs")
    return None, None


def _geometries(column: pa.ChunkedArray) -> Any:
    import shapely

    if pa.types.is_struct(column.type):
        x, y = (axis.to_numpy() for axis in column.flatten()[:2])
        return shapely.points(x, y)
    if pa.types.is_fixed_size_list(column.type):
        return shapely.points(np.array([(point or [np.nan] * 2)[:2] for point in column.to_pylist()], float))
    if pa.types.is_nested(column.type):
        raise ValueError("its geometry is neither single points nor WKB")
    return (shapely.from_wkb if "binary" in str(column.type) else shapely.from_wkt)(column.to_numpy())
