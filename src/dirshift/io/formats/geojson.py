"""GeoJSON and lists of JSON records, whole or one to a line. Each point of a feature is a row."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from ..._base.checks import Array
from ..._base.errors import InputError
from ..base import values
from ..base.reference_systems import to_degrees
from ..base.table import Table, as_json, frame_of
from .json_documents import Items
from .points import AXES, LATITUDE, LONGITUDE, not_a_point, pop_coordinates, with_coordinates
from .records import text_columns
from .source import Source

_SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
_GEOMETRIES = ("Point", "MultiPoint", "GeometryCollection", *_SHAPES)
_ID = object()  # the key of a feature's own id, which a property may be named too


class _NumberText(str):
    """A JSON number, as it was written."""

    __slots__ = ()


_VERBATIM = json.JSONDecoder(parse_float=_NumberText, parse_int=_NumberText, parse_constant=lambda _: None)


def is_json(data: bytes) -> bool:
    starts_as_json = re.match(rb'[\s\x1e]*+(\{\s*["}]|\[\s*[{\[\]])', data)
    return bool(starts_as_json or re.search(rb'(?m)^\{\s*"type"', data[:2000]))


def read(source: Source) -> list[Table]:
    reader = _Reader(source.data)
    columns = text_columns(reader.records(), source.stored_size, _as_text)
    axes = pop_coordinates(columns, len(reader.numbers))
    ids = {"feature_id" if "id" in columns else "id": columns.pop(_ID)} if _ID in columns else {}
    names = [name.encode("utf-8", "replace").decode() for name in (*ids, *columns)]
    frame = frame_of(names, [*ids.values(), *columns.values()])
    if not reader.has_features:
        return [Table(frame, reader.numbers, "record")]
    converted = None
    if (crs := reader.reference_system()) is not None:
        axes[:2], converted = _in_degrees(axes[:2], crs)
    table = with_coordinates(frame, axes, reader.numbers, "feature", crs)
    table.features = Features(source.data, converted)
    return [table]


class _Reader:
    """Yields the rows of a file in one pass, and collects its reference systems."""

    def __init__(self, data: bytes) -> None:
        self.items = Items(data.decode(), _VERBATIM)
        self.numbers: list[int] = []  # of each row's item
        self.has_features = False
        self.systems: set[str] = set()

    def records(self) -> Iterator[dict[Any, Any]]:
        for number, item in enumerate(self.items, 1):
            feature = _as_feature(item)
            if feature is None:
                self.numbers.append(number)
                yield item
                continue
            self.has_features = True
            whole = feature.get("geometry")
            if "crs" in feature or (isinstance(whole, dict) and "crs" in whole):
                self._add_system(feature)
                self._add_system(whole)
            for geometry in _single_points(whole):
                self.numbers.append(number)
                record = dict(_properties(feature))
                if "id" in feature:
                    record[_ID] = feature["id"]
                position = _position(geometry)
                if len(position) == 2:  # the usual case, which is much faster this way
                    record[LONGITUDE], record[LATITUDE] = position
                else:
                    record.update(zip(AXES, position, strict=False))
                yield record
        self.items.text = ""

    def _add_system(self, holder: Any) -> None:
        if isinstance(holder, dict) and (crs := holder.get("crs")):
            self.systems.add(_system_name(crs))

    def reference_system(self) -> str | None:
        for container in self.items.containers:
            self._add_system(container)
        if len(self.systems) > 1:
            raise InputError("its features declare different reference systems; save them all in EPSG:4326")
        return min(self.systems, default=None)


def _system_name(crs: Any) -> str:
    details = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if not isinstance(details, dict) or not {"name", "code"} & set(details):
        raise InputError("its reference system is not given by name; save it in longitude and latitude (EPSG:4326)")
    return str(details.get("name") or f"EPSG:{details.get('code')}")


def _as_feature(item: Any) -> dict[str, Any] | None:
    """Return a feature or a bare geometry as a feature, and None for a plain record."""
    if not isinstance(item, dict):
        raise InputError("its JSON is neither GeoJSON nor a list of records")
    kind = item.get("type")
    if kind == "Feature" or not isinstance(item.get("geometry", ""), str):
        return item
    is_geometry = kind in _GEOMETRIES and ("coordinates" in item or "geometries" in item)
    return {"geometry": item} if is_geometry else None


def _properties(feature: dict[str, Any]) -> dict[Any, Any]:
    properties = feature.get("properties")
    if isinstance(properties, dict):
        return properties
    return {key: value for key, value in feature.items() if key not in ("type", "id", "geometry", "properties", "bbox")}


def _single_points(geometry: Any) -> list[Any]:
    """Return the geometries of a feature's rows: at least one."""
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "MultiPoint" and isinstance(geometry.get("coordinates"), list):
        return [{"type": "Point", "coordinates": position} for position in geometry["coordinates"]] or [None]
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        return [point for part in geometry["geometries"] for point in _single_points(part)] or [None]
    return [geometry]


def _position(geometry: Any) -> list[Any]:
    if geometry is None:
        return []
    if not isinstance(geometry, dict) or geometry.get("type") != "Point":
        return not_a_point(_as_text(geometry.get("type", "geometry")) if isinstance(geometry, dict) else "geometry")
    position = geometry.get("coordinates") or []
    return position if isinstance(position, list) and len(position) != 1 else [f"not a pair: {_dumps(position)}"] * 2


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else _dumps(value)


def _dumps(value: Any) -> str:
    """Write JSON with its numbers as they were."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_dumps(key)}: {_dumps(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_dumps, value)) + "]"
    return value if isinstance(value, _NumberText) else json.dumps(value, ensure_ascii=False)


def _in_degrees(axes: list[Any], crs: str) -> tuple[list[Any], Array | None]:
    """Return the converted cells, and their numbers if those have changed. Cells that are not numbers stay."""
    frame = frame_of(["x", "y"], axes)
    x, y = (values.plain_numbers(frame[axis])[0] for axis in frame)
    degrees = to_degrees(x, y, crs)
    if degrees[0] is x:
        return axes, None
    cells = [pa.array(axis, from_pandas=True).cast(pa.large_string()) for axis in degrees]
    return [pa.compute.coalesce(new, old) for new, old in zip(cells, axes, strict=True)], np.column_stack(degrees)


class Features:
    """The valid GeoJSON feature of each row. They are decoded anew when they are needed."""

    def __init__(self, data: bytes, converted: Array | None) -> None:
        self.data = data
        self.converted = converted  # each row's longitude and latitude, if the file had other coordinates

    def __iter__(self) -> Iterator[dict[str, Any]]:
        row = 0
        for item in Items(self.data.decode(), json.JSONDecoder()):
            feature = as_json(_as_feature(item) or {"properties": item})
            geometries = _single_points(feature.get("geometry"))
            outdated = ("crs", "bbox") if self.converted is not None or len(geometries) > 1 else ("crs",)
            rest = {key: value for key, value in feature.items() if key not in outdated}
            for geometry in geometries:
                valid = {"type": "Feature", "geometry": self._valid(geometry, row), "properties": _properties(feature)}
                yield valid | rest | valid  # its keys come first, and its values win
                row += 1

    def _valid(self, geometry: Any, row: int) -> Any:
        """Return a row's geometry in longitude and latitude, or None if it has none that can be given so."""
        if isinstance(geometry, dict) and geometry.get("type") in _SHAPES:
            return geometry if self.converted is None else None
        try:
            position = [
                axis if isinstance(axis, int) else float(axis) for axis in _position(geometry) if axis is not None
            ]
            if self.converted is not None:
                position[:2] = self.converted[row].tolist()
            if len(position) < 2 or None in geometry["coordinates"][:2] or not all(map(math.isfinite, position)):
                return None
        except (TypeError, ValueError, OverflowError, KeyError):
            return None
        if abs(position[0]) > 180:
            position[0] = (position[0] + 180) % 360 - 180
        return {"type": "Point", "coordinates": position} if abs(position[1]) <= 90 else None
