"""Parquet and Feather, with any geometry that GeoParquet or GeoArrow declares."""

import json
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..._base.errors import InputError
from ..base import limits
from ..base.table import Table, frame_of, numbered_table
from . import astronomy
from .libraries import parsing
from .points import geometry_table
from .source import Source


class Geometry(NamedTuple):
    column: str
    crs: Any
    encoding: str


def read_parquet(source: Source) -> list[Table]:
    import pyarrow.parquet

    with parsing("Parquet"):
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(source.data))
        limits.check_shape(file.metadata.num_rows, file.metadata.num_columns, source.stored_size)
        if b"table_meta_yaml" not in (file.schema_arrow.metadata or {}):
            return [from_arrow(file.read(), _native_geometry(file))]
    return astronomy.read_parquet(source)  # which declares units


def _native_geometry(file: Any) -> Geometry | None:
    """Return the first column of Parquet's own types GEOMETRY and GEOGRAPHY."""
    for column in file.schema:
        described = json.loads(column.logical_type.to_json())
        if described["Type"] in ("Geometry", "Geography"):
            scheme, _, name = (crs := described.get("crs", "")).partition(":")
            if scheme == "projjson":  # names a key of the file's metadata
                crs = file.metadata.metadata[name.encode()].decode()
            return Geometry(column.path, f"EPSG:{name}" if scheme == "srid" else crs or None, "wkb")
    return None


def read_feather(source: Source) -> list[Table]:
    import pyarrow.feather

    with parsing("Feather"):
        buffer = pa.BufferReader(source.data)
        is_stream = source.data.startswith(b"\xff")
        table = pa.ipc.open_stream(buffer).read_all() if is_stream else pyarrow.feather.read_table(buffer)
        limits.check_shape(table.num_rows, table.num_columns, source.stored_size)
        return [from_arrow(table)]


def from_arrow(table: pa.Table, native: Geometry | None = None) -> Table:
    table.validate(full=True)
    columns = [_stored(column) for column in table.columns]
    names = table.column_names
    geometry = _geoparquet_geometry(table.schema) or native or _geoarrow_geometry(table.schema)
    if geometry is None or geometry.column not in names:
        return numbered_table(frame_of(names, columns))
    geometries = _geometries(columns.pop(names.index(geometry.column)), geometry.encoding)
    names.remove(geometry.column)
    return geometry_table(frame_of(names, columns), geometries, geometry.crs, "row")


def _stored(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Return a column without any extension type around it."""
    if not isinstance(column.type, pa.BaseExtensionType):
        return column
    return pa.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)


def _geoparquet_geometry(schema: pa.Schema) -> Geometry | None:
    if not (geo := json.loads((schema.metadata or {}).get(b"geo", "{}"))):
        return None
    described = geo["columns"][geo["primary_column"]]
    return Geometry(geo["primary_column"], described.get("crs"), described.get("encoding", ""))


def _geoarrow_geometry(schema: pa.Schema) -> Geometry | None:
    """Its type is an extension if some library has registered that, and otherwise is left in the metadata."""
    for field in schema:
        metadata = field.metadata or {}
        name, details = metadata.get(b"ARROW:extension:name", b"").decode(), metadata.get(b"ARROW:extension:metadata")
        if isinstance(field.type, pa.ExtensionType):
            name, details = field.type.extension_name, field.type.__arrow_ext_serialize__()
        if name.startswith("geoarrow."):
            return Geometry(field.name, json.loads(details or "{}").get("crs"), name.removeprefix("geoarrow."))
    return None


def _geometries(column: Any, encoding: str) -> Any:
    import shapely

    if encoding == "multipoint":
        lists = column.combine_chunks()
        owners = pa.compute.list_parent_indices(lists).to_numpy()
        points = _geometries(pa.chunked_array([lists.flatten()]), "point")
        return shapely.multipoints(points, indices=owners, out=np.full(len(lists), None))
    if pa.types.is_struct(column.type):
        x, y = (axis.to_numpy() for axis in column.flatten()[:2])
        return shapely.points(x, y)
    if pa.types.is_fixed_size_list(column.type):
        return shapely.points(np.array([(point or [np.nan] * 2)[:2] for point in column.to_pylist()], float))
    if pa.types.is_nested(column.type):
        raise InputError(f"its geometries are of the type {encoding or 'line or area'}, and not points")
    return (shapely.from_wkb if "binary" in str(column.type) else shapely.from_wkt)(column.to_numpy())
