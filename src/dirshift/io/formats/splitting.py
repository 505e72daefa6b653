"""Splitting lines of text into cells. A stray quotation mark is text, and never swallows the rows that follow."""

import csv
import re
from collections.abc import Iterator
from statistics import mode

from ..base.limits import MAX_LINE
from ..base.missing import is_absent
from ..base.values import is_numeric
from .header import Row

# Besides single characters: runs of two or more spaces, any run of spaces, and no separator at all.
GAPS, SPACES, NONE = "  ", " ", ""
# Files with these separators seldom quote their cells.
SELDOM_QUOTED = ("\t", "|")
_BARE_CELL = {GAPS: r"\S+(?: \S+)*", SPACES: r"\S+(?: [(\[][^\s\d]+[)\]])?", NONE: r"\S.*\S|\S"}
_QUOTED_CELL = r'"((?:[^"]|"")*+)"'
MEASURED_LINES = 200


class UnclosedQuote(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__(f"line {line} has a quotation mark that is never closed; close or remove it")
        self.line = line


def split(lines: list[str], separator: str) -> list[Row]:
    """Return the rows that are not empty."""
    rows = _at_spaces(lines, separator) if separator in _BARE_CELL else _at_character(lines, separator)
    return [row for row in rows if any(map(str.strip, row.cells))]


def _at_spaces(lines: list[str], separator: str) -> Iterator[Row]:
    pattern = re.compile(rf"{_QUOTED_CELL}(?!\S)|({_BARE_CELL[separator]})")
    for number, line in enumerate(lines, 1):
        line = re.sub(r"^\s*#+\s*", "#", line) if line.lstrip().startswith("#") else line
        yield Row(number, [bare or quoted.replace('""', '"') for quoted, bare in pattern.findall(line)])


def split_line(line: str, separator: str) -> list[str]:
    """Split one line, in which quotation marks count only around a whole cell."""
    mark = re.escape(separator)
    cells = re.findall(rf"(?: *{_QUOTED_CELL} *|([^{mark}]*)){mark}", line.rstrip("\r\n") + separator)
    return [bare or quoted.replace('""', '"') for quoted, bare in cells]


def _at_character(lines: list[str], separator: str) -> Iterator[Row]:
    csv.field_size_limit(MAX_LINE)
    measured = [line for line in lines[:MEASURED_LINES] if separator in line and not line.startswith("#")]
    width = mode([len(split_line(line, separator)) for line in measured] or [1])
    padded_quote = re.compile(rf'(^|[^"\s]\s*|"){re.escape(separator)} +"[^"]')
    is_padded = any(' "' in line and padded_quote.search(line) for line in measured)
    index = 0
    while index < len(lines):
        line, count = lines[index], 1
        if '"' not in line:
            cells = line.rstrip("\r\n").split(separator)
        elif line.startswith("#") and not is_absent(line.partition(separator)[0]):  # a comment, unlike "#VALUE!"
            cells = split_line(line, separator)
        else:
            cells, count = _quoted_row(lines, index, separator, width, is_padded)
        yield Row(index + 1, cells)
        index += count


def _quoted_row(lines: list[str], index: int, separator: str, width: int, is_padded: bool) -> tuple[list[str], int]:
    """Return the cells of a row that has quotation marks, and the number of its lines."""
    following = (lines[later] for later in range(index, len(lines)))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=is_padded, strict=True)
    try:
        cells = next(reader)
    except csv.Error as error:
        alone = split_line(lines[index], separator)
        is_closed_later = "end of data" not in str(error) and len(alone) == width
        is_closed = lines[index].count('"') % 2 == 0
        if is_closed or is_closed_later or separator in SELDOM_QUOTED:
            return alone, 1
        raise UnclosedQuote(index + 1) from None
    if reader.line_num == 1:
        literal = lines[index].rstrip("\r\n").split(separator) if len(cells) < width else cells
        return (literal if len(literal) == width and separator in SELDOM_QUOTED else cells), 1
    # A cell may hold line breaks. But if each of its lines is a whole row, the marks are strays.
    first, *others = (split_line(line, separator) for line in lines[index : index + reader.line_num])
    is_row = [len(row) == width and any(map(is_numeric, row)) for row in others if any(row)]
    is_stray = len(first) >= width and (2 * sum(is_row) >= len(is_row) or len(cells) != width)
    return (first, 1) if is_stray else (cells, reader.line_num)
