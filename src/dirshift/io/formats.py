"""Telling formats apart by their content, and reading GeoJSON, workbooks and NumPy arrays."""

import io
import json
import re
import zipfile
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import DirshiftWarning
from . import source
from .delimited import read_text
from .layout import TEXT, Row, Table, find_tables
from .names import Choice


def read_tables(data: bytes, wanted: Sequence[str], encoding: str | None, notes: list[DirshiftWarning]) -> list[Table]:
    if data.startswith(b"\x93NUMPY"):
        return [_read_array(data)]
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data, wanted)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old-style or encrypted workbook; save it as .xlsx or CSV")
    data = source.to_utf8(data, encoding, notes)
    if re.match(rb'\s*(\{\s*["}]|\[\s*[{\[\]])', data) or re.search(rb'(?m)^\{\s*"type"', data[:2000]):
        return _read_json(data)
    return read_text(data, wanted) if re.search(rb"\S", data) else []


def _read_array(data: bytes) -> Table:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except MemoryError:
        raise
    except Exception as error:  # NumPy raises many kinds for a damaged header
        raise ValueError(f"it is not a readable array of numbers ({error})") from None
    if array.dtype.kind not in "fiu" or array.ndim not in (1, 2) or not array.size:
        raise ValueError(f"it holds {array.dtype} of shape {array.shape}; save real numbers, one vector a row")
    array = array.reshape(len(array), -1).astype(float)
    frame = pd.DataFrame(array, columns=[f"x{number + 1}" for number in range(array.shape[1])])
    return Table(frame, range(1, len(array) + 1), "row", fixed=Choice("vector", tuple(range(array.shape[1]))))


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value).removesuffix(" 00:00:00" if cell.is_date else "")


def _read_workbook(data: bytes, wanted: Sequence[str]) -> list[Table]:
    import openpyxl

    sheets = {}
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        raise ValueError("the workbook is damaged or cut short") from None
    source.check_unpacked(size, len(data))
    try:
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # some programs record them wrongly
            rows = [Row(number, [*map(_cell_text, row)]) for number, row in enumerate(sheet.iter_rows(), 1)]
            sheets[sheet.title] = [row for row in rows if any(map(str.strip, row.cells))]
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise ValueError(f"it is not a readable .xlsx workbook ({error}); unzip it, or save it as CSV") from None
    tables = []
    for title, rows in sheets.items():
        width = max((len(row.cells) for row in rows), default=0)
        rows = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
        for table in find_tables(rows, wanted, aligned=True, line_word="row"):
            table.name = title
            tables.append(table)
    return tables


class _Number(float):
    """A JSON number that remembers how it was written."""

    def __init__(self, text: str) -> None:
        self.text = text


def _json_text(value: Any) -> str:
    if isinstance(value, _Number):
        return value.text
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _frame(records: list[dict[str, Any]]) -> pd.DataFrame:
    keys = dict.fromkeys(key for record in records for key in record)
    return pd.DataFrame({key: [_json_text(record.get(key)) for record in records] for key in keys}, dtype=TEXT)


def _position(geometry: Any) -> list[Any]:
    if geometry is None:
        return []
    if not isinstance(geometry, dict) or geometry.get("type") != "Point":
        return [f"a {geometry.get('type') if isinstance(geometry, dict) else 'geometry'}, not a Point"] * 2
    position = geometry.get("coordinates") or []
    return position if isinstance(position, list) and len(position) != 1 else [json.dumps(position)] * 2


def _read_json(data: bytes) -> list[Table]:
    source.check_nesting(data)
    try:
        document = json.loads(data, parse_float=_Number, parse_constant=lambda _: None)
    except ValueError as error:
        raise ValueError(f"it is not valid JSON: {error}") from None
    items = document if isinstance(document, list) else document.get("features", [document])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise ValueError("its JSON is neither GeoJSON nor a list of records")
    if not items:
        return []
    numbers = range(1, len(items) + 1)
    if not any("geometry" in item for item in items):
        return [Table(_frame(items), numbers, "record")]
    records: list[Any] = [item["properties"] if isinstance(item.get("properties"), dict) else {} for item in items]
    frame = _frame(records).reindex(range(len(items)))
    if any("id" in item for item in items):
        frame.insert(
            0, "feature_id" if "id" in frame else "id", pd.array([_json_text(i.get("id")) for i in items], TEXT), True
        )
    positions, first = [_position(item.get("geometry")) for item in items], frame.shape[1]
    for axis, name in enumerate(("longitude", "latitude", "depth_or_height")[: max(2, *map(len, positions))]):
        cells = pd.array([_json_text(position[axis]) if axis < len(position) else "" for position in positions], TEXT)
        frame.insert(frame.shape[1], f"geometry_{name}" if name in frame else name, cells, allow_duplicates=True)
    return [Table(frame, numbers, "feature", fixed=Choice("globe", (first, first + 1)), features=items)]
