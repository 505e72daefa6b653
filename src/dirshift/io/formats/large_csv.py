"""Large text tables, through Arrow. Only the irregular lines, such as comments and footers, are handled in Python."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..._base.checks import Array
from ..base.table import Table, frame_of
from .header import Header, Row, filled_width, has_row_numbers, is_named
from .layout import is_data, is_footer, to_columns
from .splitting import SELDOM_QUOTED, split_line

# With more irregular lines than this, splitting every line in Python is as fast.
MAX_IRREGULAR_LINES = 100_000
_COMMENT_OR_RULE = r"^\s*(#|[-=+>:]{3})"
_WHOLLY_QUOTED = r'^"([^"]|"")*"$'


def read_large(
    body: bytes | memoryview, separator: str, head: Header, first_rows: list[Row], wanted: Sequence[str], quoted: bool
) -> Table | None:
    """Return the table whose rows are `body` and start with `first_rows`, or None if it is not one table of lines."""
    assert head.names is not None
    is_one_name_short = head.width == len(head.names) + 1 == filled_width(first_rows[0].cells)
    has_row_names = is_one_name_short and has_row_numbers(first_rows)
    header = ["", *head.names] if has_row_names else head.names
    width = len(header)
    parsed = _parse(body, separator, width, quoted)
    if parsed is None:
        return None
    columns, ragged = parsed
    count = len(columns[0]) + len(ragged)
    if quoted and count != np.count_nonzero(np.frombuffer(body, np.uint8) == ord("\n")) + 1:
        return None  # a cell holds a line break, or a quotation mark is a stray
    first_line = first_rows[0].line
    flagged = _flag_non_data(columns, header)
    if not ragged and not len(flagged):
        return Table(frame_of(header, columns), range(first_line, first_line + count), units=head.units)
    if len(flagged) > MAX_IRREGULAR_LINES:
        return None

    numbers = np.delete(np.arange(count), list(ragged))  # of the lines that are in the columns, from 0
    flagged_cells = zip(*(column.take(flagged).to_pylist() for column in columns), strict=True)
    irregular = [Row(number, split_line(text, separator)) for number, text in ragged.items()]
    irregular += map(Row, numbers[flagged].tolist(), map(list, flagged_cells))
    irregular = sorted(row for row in irregular if filled_width(row.cells))
    data = [row for row in irregular if is_data(row, head, width)]
    is_plain = np.ones(len(numbers), bool)
    is_plain[flagged] = False
    last_plain_line = numbers[is_plain].max(initial=-1)
    while data and data[-1].line > last_plain_line and is_footer(data[-1], width, aligned=True):
        data.pop()
    if _may_start_table(irregular, data, width, wanted):
        return None

    numbers = np.r_[numbers, [row.line for row in data]].astype(int)
    kept = np.flatnonzero(np.r_[is_plain, np.ones(len(data), bool)])
    kept = kept[np.argsort(numbers[kept], kind="stable")]
    added = to_columns(data, width, aligned=True)
    columns = [pa.chunked_array([*old.chunks, new]).take(kept) for old, new in zip(columns, added, strict=True)]
    lines = (numbers[kept] + first_line).tolist()
    return Table(frame_of(header, columns), lines, units=head.units, ignored_lines=len(irregular) - len(data))


def _may_start_table(irregular: list[Row], data: list[Row], width: int, wanted: Sequence[str]) -> bool:
    commented = {row.line for row in irregular if row.is_comment}
    if any(row.line - 1 in commented and is_named(row, wanted) for row in irregular if not row.is_comment):
        return True
    return any(filled_width(row.cells) > width or not row.has_values for row in data if len(row.cells) != width)


def _parse(
    body: bytes | memoryview, separator: str, width: int, quoted: bool
) -> tuple[list[pa.ChunkedArray], dict[int, str]] | None:
    """Return the columns, and the text of each line of another width by its number from 0."""
    ragged: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged[row.number - 1] = row.text
        return "skip" if len(ragged) <= MAX_IRREGULAR_LINES else "error"

    keys = [str(position) for position in range(width)]
    is_literal = separator in SELDOM_QUOTED
    for handler in (None, set_aside):  # lines are numbered only on one thread, so that is the second try
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(body),
                pyarrow.csv.ReadOptions(column_names=keys, use_threads=handler is None),
                pyarrow.csv.ParseOptions(
                    delimiter=separator,
                    quote_char=False if is_literal else '"',
                    ignore_empty_lines=False,
                    invalid_row_handler=handler,
                ),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.large_string())),
            )
        except pa.ArrowInvalid:
            continue
        if any(text.count('"') % 2 for text in ragged.values() if not text.startswith("#")):
            return None
        return [_unquoted(column) if is_literal and quoted else column for column in table.columns], ragged
    return None


def _unquoted(column: pa.ChunkedArray) -> pa.ChunkedArray:
    inner = pc.replace_substring(pc.utf8_slice_codeunits(column, 1, -1), '""', '"')
    return pc.if_else(pc.match_substring_regex(column, _WHOLLY_QUOTED), inner, column)


def _flag_non_data(columns: list[pa.ChunkedArray], header: list[str]) -> Array:
    """Return the rows of full width that may be comments, rules, empty, or the header again."""
    first = pc.utf8_trim_whitespace(columns[0])
    initials = pc.utf8_slice_codeunits(first, 0, 1)
    marked = _rows(pc.is_in(initials, pa.array(list("#-=+>:"), pa.large_string())))
    marked = marked[_rows(pc.match_substring_regex(first.take(marked), _COMMENT_OR_RULE))] if len(marked) else marked
    found = [marked]
    for cells in (header, [""] * len(header)):
        rows = _rows(pc.equal(first, cells[0]))
        for column, cell in zip(columns[1:], cells[1:], strict=True):
            if len(rows):
                rows = rows[_rows(pc.equal(pc.utf8_trim_whitespace(column.take(rows)), cell))]
        found.append(rows)
    return np.unique(np.concatenate(found))


def _rows(mask: pa.ChunkedArray) -> Array:
    return np.flatnonzero(mask.to_numpy())
