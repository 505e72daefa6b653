"""Writing tables as CSV, GeoJSON and Parquet."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .. import sphere
from .._base.checks import Array
from .base.missing import MISSING, is_missing
from .base.names import free_name
from .base.table import TEXT, as_json, as_text
from .base.values import parse_cell, plain_numbers
from .catalogue import Catalogue

GEOJSON = (".geojson", ".json")
PLACE_DECIMALS = 10
# Rows become Python objects so many at a time.
BATCH = 10_000
# Text that is a number and nothing more. With a leading zero, or too many digits to hold, it is a code.
_WHOLE = r"^[+-]?(0|[1-9]\d{0,17})$"
_REAL = r"^[+-]?((0|[1-9]\d{0,14})|((0|[1-9]\d*)\.\d*|\.\d+)|(0|[1-9]\d*)(\.\d*)?[eE][+-]\d\d?|\d\.\d+[eE]\d\d?)$"
_TRUTH = r"^(true|false)$"
_DECIMAL_COMMA = r"^[+-]?\d+,(\d{1,2}|\d{4,})$"  # three digits may be thousands
_GEOPARQUET = {
    "version": "1.0.0",
    "primary_column": "geometry",
    "columns": {"geometry": {"encoding": "WKB", "geometry_types": ["Point"]}},
}


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    start = text.lstrip()[:1]
    harmless = is_missing(text) or (start in ("+", "-") and parse_cell(text) is not None)
    return f"'{text}" if start in ("=", "+", "-", "@") and not harmless else text


def write_csv(frame: pd.DataFrame, path: Path | TextIO) -> None:
    frame, ending = frame.copy(deep=False), "\n"
    for place in range(frame.shape[1]):
        cells = frame.iloc[:, place]
        if isinstance(cells.dtype, pd.ArrowDtype):
            cells = as_text(cells)
            frame.isetitem(place, cells)
        if pd.api.types.is_string_dtype(cells):
            risky = cells.str.match(r"\s*[=+@-]") & ~cells.str.fullmatch(r"[+-][0-9.]+([eE][+-]?[0-9]+)?")
            if risky.any():
                frame.isetitem(place, cells.mask(risky, cells[risky].map(defuse)))
            # The writer quotes a carriage return only if lines end in one.
            ending = "\r\n" if cells.str.contains("\r", regex=False).any() else ending
    frame.to_csv(path, index=False, header=[defuse(name) for name in frame], lineterminator=ending, compression=None)


def write_geojson(features: Iterable[dict[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="replace") as out:
        out.write('{"type": "FeatureCollection", "features": [')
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
    for pattern, kind in ((_WHOLE, pa.int64()), (_REAL, pa.float64()), (_TRUTH, pa.bool_())):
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
    # By way of text, a short float keeps its short digits.
    columns = [c.cast(pa.string()).cast(pa.float64()) if c.type == pa.float32() else c for c in table.columns]
    for batch in pa.table(columns, table.column_names).to_batches(BATCH):
        yield from map(as_json, batch.to_pylist())


def write_parquet(frame: pd.DataFrame, path: Path, places: Array | None = None) -> None:
    """Write a table. With each row's longitude and latitude, which may be NaN, it is GeoParquet."""
    import pyarrow.parquet

    table = _arrow(frame)
    if places is not None and "geometry" not in table.column_names:
        import shapely

        points = np.where(np.isnan(places[:, 0]), None, shapely.points(places))
        table = table.append_column("geometry", pa.array(shapely.to_wkb(points), pa.binary()))
        table = table.replace_schema_metadata({"geo": json.dumps(_GEOPARQUET)})
    with path.open("wb") as file:
        pyarrow.parquet.write_table(table, file)


def write_table(frame: pd.DataFrame, path: Path | TextIO) -> None:
    """Write Parquet if the suffix says so, and otherwise CSV."""
    if isinstance(path, Path) and path.suffix == ".parquet":
        write_parquet(frame, path)
    else:
        write_csv(frame, path)


def _places(X: Array, used: Array | None) -> Array:
    """Return each row's longitude and latitude, or NaN. Any linear factors follow the place in X."""
    used = np.ones(len(X), bool) if used is None else used
    places = np.full((len(used), 2), np.nan)
    places[used] = np.column_stack(sphere.to_lonlat(X[:, :3])).round(PLACE_DECIMALS)
    return places


def _own_places(catalogue: Catalogue) -> Array:
    """Return the same from the file's geometry. What was clustered may have been measured there."""
    lon, lat = (plain_numbers(catalogue.table.iloc[:, column])[0] for column in catalogue.geometry_columns)
    is_place = np.isfinite(lon) & (np.abs(lat) <= 90)
    places = np.where(is_place[:, None], np.column_stack([lon, lat]), np.nan)
    is_past_half_a_turn = np.abs(places[:, 0]) > 180
    places[is_past_half_a_turn, 0] = (places[is_past_half_a_turn, 0] + 180) % 360 - 180
    return places


def write_points(frame: pd.DataFrame, X: Array, path: Path | TextIO, used: Array | None = None) -> None:
    """Write a table whose `used` rows lie at `X`, in the format that the suffix names."""
    if not isinstance(path, Path) or path.suffix not in GEOJSON:
        return write_table(frame, path)
    _write_features(frame, _places(X, used), path)


def _write_features(frame: pd.DataFrame, places: Array, path: Path) -> None:
    points = (None if np.isnan(place[0]) else {"type": "Point", "coordinates": place.tolist()} for place in places)
    write_geojson(map(feature, points, records(frame)), path)


def numbered_rows(catalogue: Catalogue) -> Catalogue:
    """Replace a table that holds nothing but its vectors with the numbers of its rows, from 0."""
    if catalogue.table.shape[1] > len(catalogue.convention.labels):
        return catalogue
    return replace(catalogue, table=pd.DataFrame({"row": np.arange(len(catalogue.used))}))


def write_catalogue(catalogue: Catalogue, added: dict[str, Array], path: Path | TextIO) -> None:
    """Write every row of a catalogue, with new columns that are empty for the rows that were skipped."""
    rows = np.flatnonzero(catalogue.used)
    new = pd.DataFrame({name: pd.array(values) for name, values in added.items()}, index=rows)  # may hold gaps
    new = new.reindex(range(len(catalogue.used)))
    new.columns = [free_name(name, catalogue.table.columns) for name in added]
    whole = pd.concat([catalogue.table, new], axis=1)
    features = catalogue._each_feature()
    if isinstance(path, Path) and path.suffix in GEOJSON and features is not None:
        pairs = zip(features, records(new), strict=True)
        write_geojson(({**old, "properties": old["properties"] | more} for old, more in pairs), path)
    elif isinstance(path, Path) and path.suffix in GEOJSON and catalogue.geometry_columns:
        _write_features(whole, _own_places(catalogue), path)
    elif isinstance(path, Path) and path.suffix == ".parquet" and catalogue.geometry_columns:
        write_parquet(whole, path, _own_places(catalogue))
    else:
        write_points(whole, catalogue.vectors, path, catalogue.used)


def split_at_date_line(line: Array) -> list[list[list[float]]]:
    """Return a line of unit vectors as pieces of (lon, lat), cut where it crosses longitude 180."""
    places = np.column_stack(sphere.to_lonlat(line)).tolist()
    pieces = [[places[0]]]
    for a, b, before, place in zip(line, line[1:], places, places[1:], strict=False):
        if abs(place[0] - before[0]) > 180:
            crossing = a * abs(b[1]) + b * abs(a[1]) if a[1] or b[1] else a
            edge, lat = float(np.copysign(180, before[0])), float(sphere.to_lonlat(sphere.unit(crossing))[1])
            pieces[-1].append([edge, lat])
            pieces.append([[-edge, lat]])
        pieces[-1].append(place)
    return pieces
