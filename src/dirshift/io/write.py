"""Writing tables as CSV, GeoJSON and Parquet."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO, TypeGuard

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .. import sphere
from .._base.bodies import Body
from .._base.checks import Array
from .base.missing import MISSING, is_missing
from .base.names import free_name
from .base.reference_systems import is_other_body, sphere_of
from .base.table import TEXT, as_json, as_text
from .base.values import parse_cell, plain_numbers
from .catalogue import Catalogue

GEOJSON = (".geojson", ".json")
DECIMALS = 10  # of a computed longitude or latitude
# Number of rows that are converted to Python objects at a time.
BATCH_SIZE = 10_000
# Text that is a number and nothing more. With a leading zero, or too many digits to hold, it is a code.
_INTEGER = r"^[+-]?(0|[1-9]\d{0,17})$"
_REAL = r"^[+-]?((0|[1-9]\d{0,14})|((0|[1-9]\d*)\.\d*|\.\d+)|(0|[1-9]\d*)(\.\d*)?[eE][+-]\d\d?|\d\.\d+[eE]\d\d?)$"
_BOOLEAN = r"^(true|false)$"
_DECIMAL_COMMA = r"^[+-]?\d+,(\d{1,2}|\d{4,})$"  # three digits may be thousands
_POINTS = {"encoding": "WKB", "geometry_types": ["Point"]}


def _escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    start = text.lstrip()[:1]
    harmless = is_missing(text) or (start in ("+", "-") and parse_cell(text) is not None)
    return f"'{text}" if start in ("=", "+", "-", "@") and not harmless else text


def write_csv(frame: pd.DataFrame, path: Path | TextIO) -> None:
    frame, ending = frame.copy(deep=False), "\n"
    for index in range(frame.shape[1]):
        cells = frame.iloc[:, index]
        if isinstance(cells.dtype, pd.ArrowDtype):
            cells = as_text(cells)
            frame.isetitem(index, cells)
        if pd.api.types.is_string_dtype(cells):
            may_be_formula = cells.str.match(r"\s*[=+@-]") & ~cells.str.fullmatch(r"[+-][0-9.]+([eE][+-]?[0-9]+)?")
            if may_be_formula.any():
                frame.isetitem(index, cells.mask(may_be_formula, cells[may_be_formula].map(_escape_formula)))
            # The writer quotes a carriage return only if lines end in one.
            ending = "\r\n" if cells.str.contains("\r", regex=False).any() else ending
    header = [_escape_formula(name) for name in frame]
    frame.to_csv(path, index=False, header=header, lineterminator=ending, compression=None)


def write_geojson(features: Iterable[dict[str, Any]], path: Path, body: Body | None = None) -> None:
    """Another body than the Earth is declared as in the format of 2008, which GDAL still reads."""
    with path.open("w", encoding="utf-8", errors="replace") as out:
        out.write('{"type": "FeatureCollection", ')
        if body and is_other_body(body):
            system = sphere_of(body)
            out.write(f'"crs": {json.dumps(system and {"type": "name", "properties": {"name": system.to_wkt()}})}, ')
        out.write('"features": [')
        for number, item in enumerate(features):
            out.write(",\n" if number else "\n")
            out.write(json.dumps(item, ensure_ascii=False, allow_nan=False))
        out.write("\n]}\n")


def feature(geometry: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _typed(cells: pd.Series) -> Any:
    """Return a column for Arrow. One of text becomes numbers, or true and false, if it holds nothing else."""
    column = pa.array(cells, from_pandas=True)
    if cells.dtype != TEXT:
        return column
    text = pc.utf8_trim_whitespace(column)
    text = pc.if_else(pc.is_in(pc.utf8_lower(text), pa.array(sorted(MISSING), pa.large_string())), None, text)
    if pc.any(pc.match_substring_regex(text, _DECIMAL_COMMA)).as_py():
        text = pc.replace_substring(text, ",", ".")
    for pattern, kind in ((_INTEGER, pa.int64()), (_REAL, pa.float64()), (_BOOLEAN, pa.bool_())):
        if pc.all(pc.match_substring_regex(text, pattern)).as_py():
            return pc.utf8_ltrim(text, "+").cast(kind)
    return column


def _arrow(frame: pd.DataFrame) -> pa.Table:
    """Return a table with distinct names, in which numbers are numbers."""
    names: dict[str, None] = {}
    for name in frame:
        names[free_name(name, names) if name in names else name] = None
    return pa.table([_typed(cells) for _, cells in frame.items()], list(names))


def records(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield rows as JSON can hold them: with distinct keys, and None for what is missing or infinite."""
    table = _arrow(frame)
    # Converting through text keeps a single-precision 0.1 from becoming 0.10000000149.
    columns = [c.cast(pa.string()).cast(pa.float64()) if c.type == pa.float32() else c for c in table.columns]
    for batch in pa.table(columns, table.column_names).to_batches(BATCH_SIZE):
        yield from map(as_json, batch.to_pylist())


def _write_parquet(frame: pd.DataFrame, path: Path, lon_lat: Array | None = None, **described: Any) -> None:
    """Write a table. With each row's longitude and latitude, which may be NaN, it is GeoParquet, `described` so."""
    import pyarrow.parquet

    table = _arrow(frame)
    if lon_lat is not None and "geometry" not in table.column_names:
        import shapely

        points = np.where(np.isnan(lon_lat[:, 0]), None, shapely.points(lon_lat))
        table = table.append_column("geometry", pa.array(shapely.to_wkb(points), pa.binary()))
        geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": _POINTS | described}}
        table = table.replace_schema_metadata({"geo": json.dumps(geo)})
    with path.open("wb") as file:
        pyarrow.parquet.write_table(table, file)


def write_table(
    frame: pd.DataFrame, path: Path | TextIO, lon_lat: Array | None = None, body: Body | None = None
) -> None:
    """Write Parquet or, given each row's point, GeoJSON, if the suffix says so; and otherwise CSV."""
    if _has_suffix(path, (".parquet",)):
        _write_parquet(frame, path)
    elif _has_suffix(path, GEOJSON) and lon_lat is not None:
        points = (None if np.isnan(row[0]) else {"type": "Point", "coordinates": row.tolist()} for row in lon_lat)
        write_geojson(map(feature, points, records(frame)), path, body)
    else:
        write_csv(frame, path)


def _has_suffix(path: Path | TextIO, suffixes: tuple[str, ...]) -> TypeGuard[Path]:
    return isinstance(path, Path) and path.suffix in suffixes


def write_points(
    frame: pd.DataFrame, X: Array, path: Path | TextIO, used: Array | None = None, body: Body | None = None
) -> None:
    """Write a table whose `used` rows lie at `X`, in the format that the suffix names."""
    lon_lat = None
    if _has_suffix(path, GEOJSON):
        lon_lat = np.full((len(frame), 2), np.nan)
        directions = X[:, :3]  # any linear factors follow
        lon_lat[slice(None) if used is None else used] = np.column_stack(sphere.to_lonlat(directions)).round(DECIMALS)
    write_table(frame, path, lon_lat, body)


def _geometry(catalogue: Catalogue) -> Array:
    """Return each row's longitude and latitude in the file's own geometry, or NaN. Other columns may be clustered."""
    lon, lat = (plain_numbers(catalogue.table.iloc[:, column])[0] for column in catalogue.geometry_columns)
    lon = np.where(np.isfinite(lon) & (np.abs(lat) <= 90), lon, np.nan)
    lon = np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)
    return np.column_stack([lon, lat])


def numbered_rows(catalogue: Catalogue) -> Catalogue:
    """Replace a table that holds nothing but its vectors with the numbers of its rows, from 0."""
    if catalogue.table.shape[1] > len(catalogue.convention.labels):
        return catalogue
    return replace(catalogue, table=pd.DataFrame({"row": np.arange(len(catalogue.used))}))


def write_catalogue(
    catalogue: Catalogue, added: dict[str, Array], path: Path | TextIO, body: Body | None = None
) -> None:
    """Write every row of a catalogue, with new columns that are empty for the rows that were skipped."""
    rows = np.flatnonzero(catalogue.used)
    new = pd.DataFrame({name: pd.array(values) for name, values in added.items()}, index=rows)  # may hold gaps
    new = new.reindex(range(len(catalogue.used)))
    new.columns = [free_name(name, catalogue.table.columns) for name in added]
    whole = pd.concat([catalogue.table, new], axis=1)
    features = catalogue._each_feature()
    world = catalogue.world
    body = body or (world.body if world else None)
    counts_west = bool(world and world.counts_west)
    to_east = [-1 if counts_west else 1, 1]
    if _has_suffix(path, GEOJSON) and features is not None and not counts_west:
        pairs = zip(features, records(new), strict=True)
        write_geojson(({**old, "properties": old["properties"] | more} for old, more in pairs), path, body)
    elif _has_suffix(path, GEOJSON) and catalogue.geometry_columns:
        write_table(whole, path, _geometry(catalogue) * to_east, body)
    elif _has_suffix(path, (".parquet",)) and catalogue.geometry_columns:
        if world and body and body.name == world.body.name:
            _write_parquet(whole, path, _geometry(catalogue), crs=json.loads(world.projjson))
        else:
            _write_parquet(whole, path, _geometry(catalogue) * to_east, **_reference_system(body))
    else:
        write_points(whole, catalogue.vectors, path, catalogue.used, body)


def _reference_system(body: Body | None) -> dict[str, Any]:
    """Return what GeoParquet must say of a body. Saying nothing means WGS 84, and None an unknown one."""
    if body and is_other_body(body):
        system = sphere_of(body)
        return {"crs": system and system.to_json_dict()}
    return {}


def split_at_date_line(line: Array) -> list[list[list[float]]]:
    """Return a line of unit vectors as pieces of (lon, lat), cut where it crosses longitude 180."""
    points = np.column_stack(sphere.to_lonlat(line)).tolist()
    pieces = [[points[0]]]
    for a, b, before, point in zip(line, line[1:], points, points[1:], strict=False):
        if abs(point[0] - before[0]) > 180:
            crossing = a * abs(b[1]) + b * abs(a[1]) if a[1] or b[1] else a
            edge, lat = float(np.copysign(180, before[0])), float(sphere.to_lonlat(sphere.unit(crossing))[1])
            pieces[-1].append([edge, lat])
            pieces.append([[-edge, lat]])
        pieces[-1].append(point)
    return pieces
