"""Workbooks: .xlsx, .xls and .ods. Each sheet is split into tables in the same way as a text file.

Sheets are read sparsely. python-calamine is not used: it allocates gigabytes for one note in the last column, and
loses error cells such as #DIV/0!.
"""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

from ..._base.errors import InputError
from ..base import limits
from ..base.table import Table
from ..base.times import SECONDS_PER_DAY
from . import archives, xml_documents
from .header import Row
from .layout import find_tables
from .libraries import parsing
from .source import Source

# The text of the cells that hold something, by the numbers of their row and their column.
Sheet = dict[int, dict[int, str]]

# Empty columns are kept, so that each column keeps its number, except in a gap wider than this.
MAX_COLUMN_GAP = 50
MAX_DURATION_DAYS = 1000
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?!<(?:\w+:)?v>[^<]|\s)")


def _tables(sheets: Iterable[tuple[str, Sheet]], source: Source) -> list[Table]:
    return [
        replace(table, name=name, has_formulas=True)
        for name, sheet in sheets
        for table in find_tables(_rows(sheet, source), source, aligned=True, row_noun="row")
    ]


def _rows(sheet: Sheet, source: Source) -> list[Row]:
    """Return the rows that are not empty, all of the same width."""
    kept: list[int] = []
    for previous, column in pairwise([-1, *sorted(set().union(*sheet.values()))]):
        kept += range(previous + 1, column + 1) if column - previous <= MAX_COLUMN_GAP else [column]
    limits.check_shape(len(sheet), len(kept), source.stored_size)
    rows = (Row(number, [cells.get(column, "") for column in kept]) for number, cells in sheet.items())
    return [row for row in rows if any(map(str.strip, row.cells))]


def read_xlsx(source: Source) -> list[Table]:
    archive = archives.opened(source)
    lacks_values = False
    for name in archive.namelist():
        content = archives.content(archive, name)
        xml_documents.root_name(content)  # refuses entities
        lacks_values |= bool(_FORMULA_WITHOUT_VALUE.search(content))
    with parsing("an .xlsx workbook"):
        sheets = dict(_xlsx_sheets(source, as_formulas=False))
        for name, formulas in _xlsx_sheets(source, as_formulas=True) if lacks_values else ():
            rows = sorted({*formulas, *sheets[name]})
            sheets[name] = {row: formulas.get(row, {}) | sheets[name].get(row, {}) for row in rows}
    return _tables(sheets.items(), source)


def _xlsx_sheets(source: Source, as_formulas: bool) -> Iterator[tuple[str, Sheet]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=not as_formulas, keep_links=False)
    visited = 0
    for worksheet in book.worksheets:
        worksheet.reset_dimensions()  # some programs record them wrongly
        sheet = {}
        for number, row in enumerate(worksheet.iter_rows(), 1):
            visited += len(row) + 1
            limits.check_cells(visited, source.stored_size)
            # A formula whose stored value is empty text has the type "str".
            cells = [cell for cell in row if cell.value is not None or cell.data_type == "str"]
            if cells:
                sheet[number] = {cell.column - 1: _xlsx_text(cell, book.epoch) for cell in cells}
        yield worksheet.title, sheet


def _xlsx_text(cell: Any, epoch: datetime) -> str:
    from openpyxl.utils.datetime import to_excel

    value = getattr(cell.value, "text", cell.value)  # an array formula is an object
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if hasattr(value, "total_seconds"):
        return _duration_text(value.total_seconds())
    if isinstance(value, datetime) and _is_duration(days := to_excel(value, epoch), cell.number_format):
        return _duration_text(days * SECONDS_PER_DAY)
    return "" if value is None else str(value).removesuffix(" 00:00:00" if cell.is_date else "")


def _is_duration(days: float, number_format: str) -> bool:
    """A time past 24:00 is stored as one of the calendar's first days. Only its format tells it from a date."""
    return days < MAX_DURATION_DAYS and not re.search("(?i)[dy]", re.sub(r'"[^"]*"|\[\$.*?\]', "", number_format))


def _duration_text(total_seconds: float) -> str:
    minutes, seconds = divmod(round(total_seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def read_xls(source: Source) -> list[Table]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in source.data:
        raise InputError("it is a workbook with a password; save it without one")
    sheets = {}
    with parsing("an .xls workbook"):
        book = xlrd.open_workbook(
            file_contents=source.data, ragged_rows=True, formatting_info=True, logfile=io.StringIO()
        )
        for sheet in book.sheets():
            sheets[sheet.name] = {
                number: {column: _xls_text(cell, book) for column, cell in enumerate(row) if cell.value != ""}
                for number, row in enumerate(sheet.get_rows(), 1)
            }
    return _tables(sheets.items(), source)


def _xls_text(cell: Any, book: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        if cell.value >= 1 and _is_duration(cell.value, number_format):
            return _duration_text(cell.value * SECONDS_PER_DAY)
        time = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return str(time.time()) if cell.value < 1 else str(time).removesuffix(" 00:00:00")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).upper()
    return str(cell.value).removesuffix(".0" if cell.ctype == xlrd.XL_CELL_NUMBER else "")


def read_ods(source: Source) -> list[Table]:
    root = xml_documents.parse(archives.content(archives.opened(source), "content.xml"), "an .ods workbook")
    with parsing("an .ods workbook"):
        sheets = [(_attributes(table).get("name", ""), _ods_sheet(table, source)) for table in root.iter("table")]
    return _tables(sheets, source)


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _ods_sheet(table: Element, source: Source) -> Sheet:
    """Runs of equal rows or cells are stored once, with a count."""
    sheet: Sheet = {}
    number, filled = 1, 0
    for row in table.iter("table-row"):
        copies = int(_attributes(row).get("number-rows-repeated", 1))
        cells: dict[int, str] = {}
        column = 0
        for cell in row:
            attributes = _attributes(cell)
            width = int(attributes.get("number-columns-repeated", 1))
            if text := _ods_text(cell, attributes):
                limits.check_columns(len(cells) + width)
                cells |= dict.fromkeys(range(column, column + width), text)
            column += width
        if cells:
            filled += copies * (len(cells) + limits.CELLS_PER_ROW)
            limits.check_cells(filled, source.stored_size)
            sheet |= dict.fromkeys(range(number, number + copies), cells)
        number += copies
    return sheet


def _ods_text(cell: Element, attributes: dict[str, str]) -> str:
    for space in cell.iter("s"):
        space.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall("p"))
    if attributes.get("value-type") == "error":
        return shown
    if time := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", attributes.get("time-value", "")):
        return ":".join(time.groups())
    if shown.isdecimal() and shown.lstrip("0") == attributes.get("value"):  # keeps leading zeros
        return shown
    has_no_value = "formula" in attributes and cell.find("p") is None
    formula = "=" + attributes["formula"].partition("=")[2] if has_no_value else ""
    return attributes.get("value") or attributes.get("date-value") or shown or formula
