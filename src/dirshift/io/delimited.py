"""Text tables. Arrow parses the body of a regular file; any other goes through `csv`, row by row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import pyarrow as pa
import pyarrow.csv

from .layout import TEXT, Row, Table, find_head, find_tables
from .source import MAX_LINE, check_lines
from .values import MISSING, is_numeric

# Besides single characters: runs of two or more spaces, any run of spaces, and no separator at all.
GAPS, SPACES, NONE = "  ", " ", ""
_PREVIEW_LINES, _PERFECT_FIT = 200, 2.5


class _UnclosedQuote(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__(f"line {line} has a quotation mark that is never closed; close or remove it")
        self.line = line


def _split(lines: list[str], separator: str, first: int = 1) -> Iterator[Row]:
    if separator in (GAPS, SPACES, NONE):
        cell = {GAPS: r"\S+(?: \S+)*", SPACES: r"\S+(?: [(\[][^\s\d]+[)\]])?", NONE: r"\S.*\S|\S"}[separator]
        pattern = re.compile(rf'"((?:[^"]|"")*+)"(?!\S)|({cell})')
        for number, line in enumerate(lines, first):
            line = re.sub(r"^\s*#+\s*", "#", line) if line.lstrip().startswith("#") else line
            yield Row(number, [bare or quoted.replace('""', '"') for quoted, bare in pattern.findall(line)])
        return
    csv.field_size_limit(MAX_LINE)
    lines = [line.replace('"', "") if line.startswith("#") and line.count('"') % 2 else line for line in lines]
    padded = any(re.search(rf'(^|[^"\s]\s*|"){re.escape(separator)} +"[^"]', line) for line in lines[:_PREVIEW_LINES])
    try:
        yield from list(_records(lines, first, separator, padded, strict=True))
    except _UnclosedQuote:
        if separator in "\t|":  # such files seldom quote, so a stray quotation mark is text
            yield from (Row(n, line.rstrip("\r\n").split(separator)) for n, line in enumerate(lines, first))
        else:
            yield from _records(lines, first, separator, padded, strict=False)


def _records(lines: list[str], first: int, separator: str, padded: bool, strict: bool) -> Iterator[Row]:
    reader, done = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=strict), 0
    try:
        for cells in reader:
            if not strict and reader.line_num > done + 1:
                raise csv.Error  # it would swallow the rows that follow
            yield Row(first + done, cells)
            done = reader.line_num
    except csv.Error:
        raise _UnclosedQuote(first + done) from None


def _rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in _split(lines, separator) if any(map(str.strip, row.cells))]


def _preview_rows(lines: list[str], separator: str) -> list[Row]:
    """Like `_rows`, but forgiving a quoted cell that is left open where the preview ends."""
    try:
        return _rows(lines, separator)
    except _UnclosedQuote as error:
        return _rows(lines[: error.line - 1], separator)


def _fit(lines: list[str], separator: str, wanted: Sequence[str]) -> float:
    """Score a separator: it should cut most rows alike, under a header of as many names."""
    rows = _preview_rows(lines, separator)
    if not rows:
        return -1.0
    head = find_head(rows, wanted)
    counts = Counter(len(row.cells) for row in rows[head.start :] if not row.commented) or Counter([head.width])
    if head.width == 1 and separator != NONE:
        return -1.0
    if separator == NONE:  # one column, which is numbers throughout
        named = head.header is not None and not all(map(is_numeric, re.split(r"[\s,;|]+", head.header[0])))
        body = [row.numeric or row.cells[0].lower() in MISSING for row in rows[head.start :]]
        return 2.4 * named * sum(body) / max(len(body), 1) - 0.01
    steady, cut = counts[head.width] / counts.total(), 1 - counts[1] / counts.total()
    headed = 0 if head.header is None else 1 if len(head.header) == head.width else 0.5
    return (steady + cut) / 2 + 1.5 * headed - 0.25 * (separator in (GAPS, SPACES))


def _read_regular(data: bytes, lines: list[str], separator: str, wanted: Sequence[str]) -> Table | None:
    """Return the table if each line after the head is one full row, and otherwise None."""
    rows = _preview_rows(lines, separator)
    head = find_head(rows, wanted)
    if separator in (GAPS, SPACES) or head.header is None or head.start >= len(rows) or len(head.header) < 2:
        return None
    first = rows[head.start].line
    start, end = len("".join(lines[: first - 1]).encode()), len(data)
    while data[end - 1 : end] in (b"\n", b"\r"):
        end -= 1
    body, mark = memoryview(data)[start:end], separator.encode()
    quoted = data.find(b'"', start) >= 0
    if quoted and (separator in "\t|" or data.find(mark + b' "', start) >= 0):
        return None
    keys = [str(i) for i in range(len(head.header))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=keys),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    frame = table.to_pandas(types_mapper={pa.large_string(): TEXT}.get).set_axis(head.header, axis=1)
    # Comments, repeated headers and empty rows can have the full width too.
    leading = frame.iloc[:, 0]
    if data.find(b"#", start) >= 0 and leading.str.startswith("#").any():
        return None
    for cells in (head.header, [""] * len(keys)):
        if (alike := leading == cells[0]).any() and (frame[alike] == cells).all(axis=1).any():
            return None
    if quoted and len(frame) != data.count(b"\n", start, end) + 1:  # a line break within a cell upsets line numbers
        return None
    return Table(frame, range(first, first + len(frame)), units=head.units)


def read_text(data: bytes, wanted: Sequence[str]) -> list[Table]:
    """Return the tables in UTF-8 text."""
    check_lines(data)
    preview, count = [], 0
    for line in io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""):
        preview.append(line)
        count += (1 + len(line) // 2000) * (bool(line.strip()) and not line.startswith("#"))
        if count >= _PREVIEW_LINES and len(preview) > 5:
            break
    text = "".join(preview)
    options = [mark for mark in ("\t", "|", ";", ",", GAPS) if mark in text] + [SPACES, NONE]
    separator, best = NONE, -1.0
    for mark in options:
        if best < _PERFECT_FIT and (fit := round(_fit(preview, mark, wanted), 6)) > best:
            separator, best = mark, fit
    if count >= _PREVIEW_LINES and (table := _read_regular(data, preview, separator, wanted)):
        return [table]
    lines = io.StringIO(data.decode(), newline="").readlines()
    return find_tables(_rows(lines, separator), wanted, aligned=separator not in (GAPS, SPACES))
