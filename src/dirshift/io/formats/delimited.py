"""Text tables: detecting their separator, and choosing how to read them."""

import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median_high

from ..._base.errors import DirshiftWarning, Option
from ..base import limits, missing, times, values
from ..base.table import Table
from .header import Row, find_header, has_row_numbers, is_named
from .large_csv import read_large
from .layout import RaggedRow, find_tables
from .preambles import preamble_length, without_first_lines
from .source import Source
from .splitting import GAPS, NONE, SPACES, UnclosedQuote, split

PREVIEW_LINES = 200
MIN_PREVIEW_LINES = 6
# In the preview, a long line counts as one more line for each CHARACTERS_PER_LINE characters.
CHARACTERS_PER_LINE = 2000
# A separator's score is at most 1 for splitting the rows alike, plus HEADER_SCORE for a header of the same width.
HEADER_SCORE = 1.5
PERFECT_SCORE = 1 + HEADER_SCORE
# Text has spaces in any case, so those are penalised. A single column loses only to a perfect score.
SPACES_PENALTY = 0.25
ONE_COLUMN_SCORE = PERFECT_SCORE - 0.1
WORST_SCORE = -1.0
# Splitting at a character that occurs inside a cell of every row would turn the header into a title.
PREAMBLE_PENALTY = 0.05
_YEAR_MONTH_DAY = re.compile(r"\d\d (0?[1-9]|1[0-2]) ([0-2]?\d|3[01])")
_SEXAGESIMAL = re.compile(r"[+-]?\d{1,3}( [0-5]?\d){1,2}(\.\d*)?")


def read(source: Source) -> list[Table]:
    """Look for a table from the top. If that fails, or yields a column of whole lines, look from the end."""
    limits.check_unpacked_lines(source.data, source.stored_size)
    limits.check_line_lengths(source.data)
    try:
        tables = _from_the_top(source)
    except (RaggedRow, UnclosedQuote):
        if not (tables := _below_preamble(source)):
            raise
    has_whole_lines = bool(tables) and tables[-1].frame.shape[1] == 1 and " " in tables[-1].frame.iat[-1, 0].strip()
    return (_below_preamble(source) or tables) if has_whole_lines and tables[-1].ignored_lines else tables


def _below_preamble(source: Source) -> list[Table]:
    if not (count := preamble_length(source.data)):
        return []
    tables = _from_the_top(replace(source, data=without_first_lines(source.data, count)))
    tables[0].ignored_lines += count
    source.warnings.append(
        DirshiftWarning(f"its first {count:,} lines were taken as a preamble, as by ", Option("skip_lines", count))
    )
    return tables


def _from_the_top(source: Source) -> list[Table]:
    data = source.data
    preview, is_whole = _preview(data)
    separator = _separator(preview, source.wanted)
    if separator == GAPS:
        separator = _gaps_or_spaces(preview, source)
    rows = _preview_rows(preview, separator)
    limits.check_columns(_usual_width(rows))
    if not is_whole and (table := _read_if_uniform(data, preview, rows, separator, source.wanted)):
        return [table]
    lines = io.StringIO(data.decode(), newline="").readlines()
    rows = split(lines, separator)
    if separator in (",", ";") and b'"' in data:
        source.warnings.extend(_stray_quote_warnings(rows, lines))
    return find_tables(rows, source, aligned=separator not in (GAPS, SPACES))


def _stray_quote_warnings(rows: list[Row], lines: list[str]) -> list[DirshiftWarning]:
    """Warn if a quoted cell was split into rows because each of its lines looks like one."""
    for row in rows:
        opened = (cell for cell in row.cells if cell.startswith('"'))
        if any(f'"{cell}' not in lines[row.line - 1] for cell in opened):  # a literal quote would be doubled
            return [DirshiftWarning(f"the quotation mark on line {row.line} was taken as text, and joins no lines")]
    return []


def _preview(data: bytes) -> tuple[list[str], bool]:
    """Return the first lines, and whether those are all."""
    lines, count = [], 0
    for line in io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""):
        lines.append(line)
        if line.strip() and not line.startswith("#"):
            count += 1 + len(line) // CHARACTERS_PER_LINE
        if count >= PREVIEW_LINES and len(lines) >= MIN_PREVIEW_LINES:
            return lines, False
    return lines, True


def _preview_rows(lines: list[str], separator: str) -> list[Row]:
    """Like `split`, but forgiving a quoted cell that is left open where the preview ends."""
    try:
        return split(lines, separator)
    except UnclosedQuote as error:
        return _preview_rows(lines[: error.line - 1], separator)


def _usual_width(rows: list[Row]) -> int:
    return median_high(len(row.cells) for row in rows) if rows else 0


def _separator(preview: list[str], wanted: Sequence[str]) -> str:
    lines = [line for line in preview if line.strip()]
    lines = lines if len(lines) <= 20 * PREVIEW_LINES else lines[:PREVIEW_LINES] + lines[-10 * PREVIEW_LINES :]
    text = "".join(lines)
    separator, best = NONE, WORST_SCORE
    for candidate in [candidate for candidate in ("\t", "|", ";", ",", GAPS) if candidate in text] + [SPACES, NONE]:
        if best < PERFECT_SCORE and (score := round(_score(lines, candidate, wanted), 6)) > best:
            separator, best = candidate, score
    return separator


def _gaps_or_spaces(preview: list[str], source: Source) -> str:
    """With no header to show it, one space may part two columns, or lie within a coordinate, a time or a name."""
    joined, parted = (_preview_rows(preview, separator) for separator in (GAPS, SPACES))
    head = find_header(joined, source.wanted)
    body = [row for row in joined[head.start :] if len(row.cells) == head.width and not row.is_comment]
    lines = {row.line for row in body}
    widths = {len(row.cells) for row in parted if row.line in lines}
    if head.names is not None or len(widths) != 1 or widths == {head.width}:
        return GAPS
    merged = [cells for cells in zip(*(row.cells for row in body), strict=True) if any(" " in cell for cell in cells)]
    of_numbers = [cells for cells in merged if all(values.is_numeric(part) for part in " ".join(cells).split())]
    sexagesimal = [cells for cells in of_numbers if all(map(_SEXAGESIMAL.fullmatch, cells))]
    is_pair = len(sexagesimal) == len(of_numbers) == 2
    has_dates = any(all(map(_YEAR_MONTH_DAY.fullmatch, cells)) for cells in sexagesimal)
    if not is_pair and (has_dates or len(sexagesimal) < len(of_numbers)):
        return SPACES
    doubtful = [
        cells[0] for cells in merged if not (is_pair and cells in sexagesimal) and not _has_hemisphere(cells[0])
    ]
    if doubtful:
        source.warnings.append(DirshiftWarning(f"fields one space apart count as one column, as in {doubtful[0]!r}"))
    return GAPS


def _has_hemisphere(text: str) -> bool:
    cell = values.parse_cell(text)
    return bool(cell and cell.hemisphere)


def _score(lines: list[str], separator: str, wanted: Sequence[str]) -> float:
    """Score a separator: it should split most rows alike, under a header of as many names."""
    rows = _preview_rows(lines, separator)
    if not rows:
        return WORST_SCORE
    if _usual_width(rows) > limits.MAX_COLUMNS:  # too costly to look into, and refused if it is chosen
        return PERFECT_SCORE if len({len(row.cells) for row in rows}) == 1 else 0.0
    head = find_header(rows, wanted)
    body = rows[head.start :]
    if separator == NONE:
        if head.names is None:  # then "10 50" is two numbers, rather than degrees and minutes
            is_whole = not any(values.is_numeric(row.cells[0]) for row in body)
        else:
            is_whole = not all(map(values.is_numeric, re.split(r"[\s,;|]+", head.names[0])))
        return ONE_COLUMN_SCORE * is_whole * sum(_is_value(row.cells[0]) for row in body) / max(len(body), 1) - 0.01
    if head.width == 1:
        return WORST_SCORE
    counts = Counter(len(row.cells) for row in body if not row.is_comment) or Counter([head.width])
    uniform_share = counts[head.width] / counts.total()
    split_share = 1 - counts[1] / counts.total()
    names = len(head.names or ())
    if names == head.width - 1 and len(body) > 2 and has_row_numbers(body):  # as R writes
        return (uniform_share + split_share) / 2 + HEADER_SCORE
    header_fit = 1 if names == head.width else 0.5 if names else 0
    is_doubtful = head.start > 1 and names > 0 and not is_named(Row(0, head.names or []), wanted)
    return (
        (uniform_share + split_share) / 2
        + HEADER_SCORE * header_fit
        - PREAMBLE_PENALTY * is_doubtful
        - SPACES_PENALTY * (separator in (GAPS, SPACES))
    )


def _is_value(text: str) -> bool:
    """Whether a whole line is one value, though it may hold spaces or commas."""
    return values.is_value(text) or missing.is_absent(text) or times.is_date(text)


def _read_if_uniform(
    data: bytes, preview: list[str], rows: list[Row], separator: str, wanted: Sequence[str]
) -> Table | None:
    if separator in (GAPS, SPACES, NONE) or not rows:
        return None
    head = find_header(rows, wanted)
    if head.names is None or head.start >= len(rows) or len(head.names) < 2:
        return None
    start = len("".join(preview[: rows[head.start].line - 1]).encode())
    end = len(data)
    while data[end - 1] in b"\r\n":
        end -= 1
    quoted = data.find(b'"', start) >= 0
    if quoted and data.find(separator.encode() + b' "', start) >= 0:  # Arrow takes no space before a quoted cell
        return None
    return read_large(memoryview(data)[start:end], separator, head, rows[head.start :], wanted, quoted)
