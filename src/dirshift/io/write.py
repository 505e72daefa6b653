"""Writing tables as CSV and GeoJSON."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from .. import sphere
from .._base.checks import Array
from .catalogue import Catalogue
from .values import MISSING, parse_cell


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    start = text.lstrip()[:1]
    harmless = text.strip() in MISSING or (start in ("+", "-") and parse_cell(text) is not None)
    return f"'{text}" if start in ("=", "+", "-", "@") and not harmless else text


def write_csv(frame: pd.DataFrame, path: Path | TextIO) -> None:
    frame, ending = frame.copy(deep=False), "\n"
    for place in range(frame.shape[1]):
        cells = frame.iloc[:, place]
        if pd.api.types.is_string_dtype(cells):
            risky = cells.str.match(r"\s*[=+@-]") & ~cells.str.fullmatch(r"[+-][0-9.]+")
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


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Return rows as JSON can hold them: with distinct keys, and None for what is missing or infinite."""
    keys: list[str] = []
    for name in frame:
        keys.append(free_name(name, keys))
    cells = frame.set_axis(keys, axis=1).replace([np.inf, -np.inf], np.nan).astype(object)
    return cells.where(cells.notna(), None).to_dict("records")


def free_name(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(option for n in range(len(taken) + 1) if (option := f"{name}_{n + 1}" if n else name) not in taken)


def write_points(frame: pd.DataFrame, X: Array, path: Path | TextIO, used: Array | None = None) -> None:
    """Write a table whose `used` rows lie at `X`, in the format that the suffix names."""
    if not isinstance(path, Path) or path.suffix == ".csv":
        return write_csv(frame, path)
    places = iter(np.column_stack(sphere.to_lonlat(X)).round(10).tolist())
    located = np.ones(len(frame), bool) if used is None else used
    geometries = ({"type": "Point", "coordinates": next(places)} if known else None for known in located)
    write_geojson(map(feature, geometries, records(frame)), path)


def numbered_rows(catalogue: Catalogue) -> Catalogue:
    """Replace a table that holds nothing but its vectors with the numbers of its rows, from 0."""
    if catalogue.table.shape[1] > catalogue.vectors.shape[1]:
        return catalogue
    return replace(catalogue, table=pd.DataFrame({"row": np.arange(len(catalogue.used))}))


def write_catalogue(catalogue: Catalogue, added: dict[str, Array], path: Path | TextIO) -> None:
    """Write every row of a catalogue, with new columns that are empty for the rows that were skipped."""
    rows = np.flatnonzero(catalogue.used)
    new = pd.DataFrame({name: pd.array(values) for name, values in added.items()}, index=rows)  # may hold gaps
    new = new.reindex(range(len(catalogue.used)))
    new.columns = [free_name(name, catalogue.table.columns) for name in added]
    if catalogue.features is None or not isinstance(path, Path) or path.suffix == ".csv":
        return write_points(pd.concat([catalogue.table, new], axis=1), catalogue.vectors, path, catalogue.used)
    olds: Any = (item["properties"] if isinstance(item.get("properties"), dict) else {} for item in catalogue.features)
    triples = zip(catalogue.features, olds, records(new), strict=True)
    write_geojson(({**item, "properties": {**old, **more}} for item, old, more in triples), path)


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
