"""Splitting a list of rows into tables. What is not a row of one, such as a comment or a footer, is counted."""

from collections.abc import Sequence

import pyarrow as pa

from ..._base.errors import DirshiftWarning, InputError, Option, Part
from ..base import limits
from ..base.missing import is_absent, is_missing
from ..base.table import Table, frame_of
from ..base.values import is_numeric
from .header import Header, Row, filled_width, find_header, has_row_numbers, is_header
from .source import Source

MAX_TABLES = 1000
# A last row of words with fewer cells than this, or than the table, is a footer.
MIN_ROW_WIDTH = 3


class RaggedRow(InputError):
    """A row has another number of cells than its table."""


def is_data(row: Row, head: Header, width: int) -> bool:
    """Whether a row below the header is neither a rule, a comment nor the header again."""
    first = row.cells[0]
    if first[:1] in "-=+>" and row.is_rule:
        return all(map(is_missing, row.cells))
    if head.names and head.names[0] in first and row.names == head.names:
        return False  # files that were joined end to end
    if "#" in first and row.is_comment:
        # A name may start with "#" too.
        has_values = row.has_values or any(is_absent(cell) for cell in row.cells[1:])
        return len(row.cells) == width and has_values and not first.startswith("# ")
    return True


def is_footer(row: Row, width: int, aligned: bool) -> bool:
    is_ragged = len(row.cells) < (min(width, MIN_ROW_WIDTH) if aligned else width) or filled_width(row.cells) > width
    return is_ragged and not row.has_values


def starts_table(rows: list[Row], index: int, head: Header, wanted: Sequence[str]) -> bool:
    row, before = rows[index], rows[index - 1]
    is_after_gap = row.line > before.line + 1 or before.is_comment or (before.cells[0][:1] in "-=+>" and before.is_rule)
    if row.is_comment or (not is_after_gap and row.has_values):
        return False
    if row.names == head.names:
        return before.is_comment
    if is_header(rows, index, wanted):
        return True
    # Other words are a header only if rows of their own width follow. If not, they are a row with gaps.
    following = [len(lower.cells) for lower in rows[index + 1 : index + 3]]
    is_words = not (row.has_values or row.is_rule or any(map(is_missing, row.cells)))
    has_own_width = 1 < len(row.cells) != len(head.names or ()) and len(row.cells) != head.width
    return is_after_gap and is_words and has_own_width and set(following) == {len(row.cells)}


def find_tables(rows: list[Row], source: Source, aligned: bool, row_noun: str = "line") -> list[Table]:
    """Split non-empty rows into tables. `aligned` is false if empty cells leave no trace, as between spaces."""
    tables: list[Table] = []
    for _ in range(MAX_TABLES):
        if not rows:
            return tables
        head = find_header(rows, source.wanted)
        width = len(head.names or ()) or head.width
        later = range(head.start + 1, len(rows))
        end = next((index for index in later if starts_table(rows, index, head, source.wanted)), len(rows))
        data = [row for row in rows[head.start : end] if is_data(row, head, width)]
        while data and is_footer(data[-1], width, aligned):  # or the next table's title
            data.pop()
        if data:
            tables.append(_table(head, data, source, aligned, row_noun))
            above = sum(len(row.cells) == width and row.has_values for row in rows[: max(head.start - 1, 0)])
            tables[-1].ignored_lines = above + end - head.start - len(data)
        rows = rows[end:]
    raise ValueError(f"it holds more than the limit of {MAX_TABLES:,} tables; save the one that you need")


def _has_row_names(data: list[Row], width: int) -> bool:
    """R starts each row with a unique name, which is not a decimal fraction and has no heading."""
    if any(len(row.cells) != width + 1 for row in data) or not any(row.cells[-1].strip() for row in data):
        return False
    names = {row.cells[0].strip() for row in data}
    return len(names) == len(data) and not any(is_numeric(name) and not name.isalnum() for name in names)


def _table(head: Header, data: list[Row], source: Source, aligned: bool, row_noun: str) -> Table:
    header = head.names or [str(number + 1) for number in range(head.width)]
    if _has_row_names(data, len(header)):
        header = ["", *header]
        if not has_row_numbers(data) and data[0].cells[0].strip().isdecimal():
            note = "the header is one name short, so the first column was taken as R's row names"
            source.warnings.append(DirshiftWarning(note))
    limits.check_shape(len(data), len(header), source.stored_size)
    columns = to_columns(data, len(header), aligned, row_noun)
    lines = [row.line for row in data]
    return Table(frame_of(header, columns), lines, row_noun, has_header=head.names is not None, units=head.units)


def to_columns(rows: list[Row], width: int, aligned: bool, row_noun: str = "line") -> list[pa.Array]:
    """Return the cells by column. A row may be too short or too long only by empty cells at its end."""

    def remedy(row: Row) -> list[Part]:
        if 2 * sum(len(other.cells) == len(row.cells) for other in rows) > len(rows) > 1:
            return ["so have most rows. Mend the header, or pass over a preamble with ", Option("skip_lines")]
        if len(row.cells) < width:
            return ["put NA in empty cells, or pass over a preamble with ", Option("skip_lines")]
        return ["put quotes around text that holds the separator, or pass over a preamble with ", Option("skip_lines")]

    def padded(row: Row) -> list[str]:
        if filled_width(row.cells) > width or not aligned:
            raise RaggedRow(
                f"{row_noun} {row.line} has {len(row.cells)} fields, but the table has {width} columns; ", *remedy(row)
            )
        return (row.cells + [""] * width)[:width]

    cells = [row.cells if len(row.cells) == width else padded(row) for row in rows]
    return [pa.array([row[column] for row in cells], pa.large_string()) for column in range(width)]
