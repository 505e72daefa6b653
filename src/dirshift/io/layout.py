"""Finding the tables in a list of rows: titles, headers, units, comments and data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from . import names
from .values import MISSING, is_numeric

TEXT = pd.StringDtype("pyarrow")
_UNIT = re.compile(
    r"(?i)[(\[].+[)\]]|"
    r"[\s\"(\[]*(deg\w*|decimal degrees|°\s*[NESW]?|rad(ians?)?|h(ours?)?|[hd]:m:s|km|m|m/s|utc)[\s\")\]]*"
)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def commented(self) -> bool:
        return self.cells[0].lstrip().startswith("#") and self.cells[0].strip().lower() not in MISSING

    @property
    def ruled(self) -> bool:
        return all(re.fullmatch(r"[-=:+>\s]*", cell) for cell in self.cells) and bool(
            re.search("[-=>]{3}", "".join(self.cells))
        )

    @property
    def numeric(self) -> bool:
        return any(map(is_numeric, self.cells))


@dataclass
class Table:
    """Cells as the file has them."""

    frame: pd.DataFrame
    lines: Sequence[int]  # where each row stands in the file
    line_word: str = "line"
    has_header: bool = True
    units: Sequence[str] = ()
    name: str = ""
    fixed: names.Choice | None = None  # the columns, where the format itself says which
    features: list[Any] | None = None  # those of a GeoJSON file


class Head(NamedTuple):
    """What precedes the data."""

    header: list[str] | None
    units: list[str]
    width: int
    start: int  # the index of the first row of data


def _uncommented(row: Row) -> list[str]:
    cells = [cell.strip() for cell in row.cells]
    if row.commented:
        cells[0] = cells[0].lstrip("# ")
        return cells if cells[0] else cells[1:] if row.cells[0].endswith("#") and len(cells) > 2 else cells
    return cells


def _is_named(row: Row, wanted: Sequence[str]) -> bool:
    """Whether a row holds the names of coordinates, or those that the user asked for."""
    cells = _uncommented(row)
    if wanted and {name.casefold() for name in wanted} <= {cell.casefold() for cell in cells}:
        return True
    if sum(not cell[:1].isdigit() and not cell.startswith("-") for cell in cells) < min(2, len(cells)):
        return False
    found = names.candidates(cells)
    return bool(found) and (found[0].kind != "circle" or not row.numeric)


def _filled(cells: list[str]) -> int:
    """Return the number of cells, without empty ones at the end."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell.strip()), 0)


def find_head(rows: list[Row], wanted: Sequence[str]) -> Head:
    body = [row for row in rows if not row.commented][:400]
    body = [row for row in body if row.numeric and not _is_named(row, wanted)] or body[1:]
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0] if body else len(rows[-1].cells)
    used = Counter(_filled(row.cells) for row in body).most_common(1)[0][0] if body else width
    top = rows[: next((i for i, row in enumerate(rows) if body and row is body[len(body) // 2]), len(rows))]
    named = [i for i, row in enumerate(top) if _is_named(row, wanted)]
    fitting = [i for i in named if used <= len(_uncommented(top[i])) <= max(width, used) + 1]
    plain = [i for i in named if not top[i].commented and len(top[i].cells) > 1]
    if fitting or plain:
        # A title may mention coordinates too, so take the last such row before any data follows one.
        options = [i for i in fitting if not top[i].commented] or fitting or plain
        data = next((i for i in range(options[0] + 1, len(top)) if top[i].numeric and i not in named), len(top))
        at = max(i for i in options if i < data)
    else:
        full = (i for i, row in enumerate(top) if row.numeric and not row.commented and 2 * _filled(row.cells) >= used)
        at = data = next((i for i in full if len(top[i].cells) >= used), len(top))
        while at and (top[at - 1].ruled or _filled(_uncommented(top[at - 1])) in range(used, width + 1)):
            if at < data and top[at - 1].commented != top[at].commented or (at < data and used == 1):
                break
            at -= 1
        at += at < data and top[at].ruled
        if at >= data:
            return Head(None, [], width, data)
    start = at + 1
    units: list[str] = []
    while start < len(rows):
        row, cells = rows[start], _uncommented(rows[start])
        above_rule = start == at + 1 and start + 1 < len(rows) and rows[start + 1].ruled
        if not row.numeric and (above_rule or any(map(_UNIT.fullmatch, cells))) and not units and not row.ruled:
            units = cells
        elif not row.ruled:
            break
        start += 1
    return Head(_uncommented(rows[at]), units, width, start)


def _starts_table(row: Row, before: Row, width: int, wanted: Sequence[str]) -> bool:
    if row.commented:
        return False
    after_gap = before.commented or before.ruled or row.line > before.line + 1
    if not after_gap and row.numeric:
        return False
    words = not row.numeric and not any(cell.strip().lower() in MISSING for cell in row.cells)
    return _is_named(row, wanted) or (after_gap and words and not row.ruled and 1 < len(row.cells) != width)


def find_tables(rows: list[Row], wanted: Sequence[str], aligned: bool, line_word: str = "line") -> list[Table]:
    """Split non-empty rows into tables. `aligned` is false if empty cells leave no trace, as between spaces."""
    tables = []
    while rows:
        head = find_head(rows, wanted)
        width, data, end = len(head.header or ()) or head.width, [], len(rows)
        for index in range(head.start, len(rows)):
            row = rows[index]
            if row.cells[0][:1] in "-=+>" and row.ruled and not all(cell.strip() in MISSING for cell in row.cells):
                continue
            if row.commented and (len(row.cells) != width or not row.numeric or row.cells[0].startswith("# ")):
                continue
            if index > head.start and _starts_table(row, rows[index - 1], width, wanted):
                if _uncommented(row) == head.header and not rows[index - 1].commented:
                    continue  # files that were joined end to end
                end = index
                break
            data.append(row)
        while (
            data
            and len(data[-1].cells) < min(width, 3 if aligned else width)
            and not is_numeric(data[-1].cells[0])
            and not data[-1].numeric
        ):
            data.pop()  # a footer, or the next table's title
        if data:
            tables.append(_table(head, data, width, aligned, line_word))
        rows = rows[end:]
    return tables


def _table(head: Head, data: list[Row], width: int, aligned: bool, line_word: str) -> Table:
    header = head.header or [str(number + 1) for number in range(width)]
    if (
        all(row.cells[0] == str(number) and len(row.cells) == width + 1 for number, row in enumerate(data, 1))
        and not aligned
    ):
        header, width = ["", *header], width + 1  # R's row names have no heading
    for row in data:
        if len(row.cells) != width:
            if _filled(row.cells) > width or not aligned:
                raise ValueError(
                    f"{line_word} {row.line} has {len(row.cells)} fields, but the table has {width} columns; "
                    "put quotes around text that holds the separator, and NA in empty cells"
                )
            row.cells[:] = (row.cells + [""] * width)[:width]
    frame = pd.DataFrame([row.cells for row in data], columns=header, dtype=TEXT)
    return Table(frame, [row.line for row in data], line_word, head.header is not None, head.units)
