"""Finding where a table starts in a list of rows: below any titles, its header and its units."""

import re
from collections.abc import Sequence
from itertools import islice
from statistics import mode
from typing import NamedTuple

from ..base.candidates import Rank, candidates
from ..base.missing import is_missing
from ..base.names import Names
from ..base.values import is_direction_word, is_numeric, is_value

_UNIT = re.compile(
    r"(?i)[(\[].+[)\]]|"
    r"[\s\"(\[]*(deg\w*|decimal degrees|°\s*[NESW]?|rad(ians?)?|h(ours?)?|[hd]:m:s|km|m|m/s|utc)[\s\")\]]*"
)
_NUMERIC = re.compile(r"(?:[-+\d.,: ]|(?<=\d)[eETZ])*+")
ROWS_BELOW_HEADER = 20
# Number of rows from which the table's usual width is estimated.
MEASURED_ROWS = 400
# Minimum length for a first row of 0, 1, 2 and so on to be taken as the default header of pandas.
MIN_NUMBERED_HEADER = 4


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].lstrip().startswith("#") and not is_missing(self.cells[0])

    @property
    def is_rule(self) -> bool:
        is_drawn = all(re.fullmatch(r"[-=:+>\s]*", cell) for cell in self.cells)
        return is_drawn and bool(re.search("[-=>]{3}", "".join(self.cells)))

    @property
    def has_values(self) -> bool:
        return any(map(is_value, self.cells)) or (len(self.cells) == 1 and is_direction_word(self.cells[0].strip()))

    @property
    def has_missing_word(self) -> bool:
        return any(is_missing(cell) for cell in self.cells if cell.strip())

    @property
    def names(self) -> list[str]:
        """The cells as a header would have them: trimmed, and without a comment mark."""
        cells = [cell.strip() for cell in self.cells]
        if not self.is_comment:
            return cells
        cells[0] = cells[0].lstrip("# ")
        is_mark_alone = not cells[0] and self.cells[0].endswith("#") and len(cells) > 2
        return cells[1:] if is_mark_alone else cells


class Header(NamedTuple):
    """What precedes the data."""

    names: list[str] | None
    units: list[str]
    width: int  # of most rows
    start: int  # the index of the first row of data


def filled_width(cells: list[str]) -> int:
    """Return the number of cells, without empty ones at the end."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell.strip()), 0)


def _named_columns(row: Row, wanted: Sequence[str]) -> list[int]:
    """Return the cells of a row that name coordinates, or that name the columns which the user asked for."""
    cells = row.names
    folded = [cell.casefold() for cell in cells]
    if wanted and {name.casefold() for name in wanted} <= set(folded):
        return [folded.index(name.casefold()) for name in wanted]
    worded = [column for column, cell in enumerate(cells) if not _NUMERIC.fullmatch(cell)]
    if len(worded) < min(2, len(cells)):
        return []
    found = []
    for (kind, columns), rank in candidates(Names([cells[column] for column in worded])):
        # A cell of data may well say "b" or "time", or mention a direction.
        is_sure = rank <= Rank.COMPONENTS or (kind == "vector" and len(columns) > 1)
        if is_sure or (rank <= Rank.ANGLE and not row.has_values):
            found += [worded[column] for column in columns]
    return found


def is_named(row: Row, wanted: Sequence[str]) -> bool:
    return bool(_named_columns(row, wanted))


def _named_rows(rows: list[Row], wanted: Sequence[str]) -> set[int]:
    """Return the rows that name coordinates. Parsing names is slow, so rows amid data are not tried.

    Such a row shares two columns of numbers with both of its neighbours, and has words only where one of them has.
    """
    numbers = [{column for column, cell in enumerate(row.cells) if cell and _NUMERIC.fullmatch(cell)} for row in rows]
    present = [{column for column, cell in enumerate(row.cells) if not is_missing(cell)} for row in rows]
    words = [columns - numeric for columns, numeric in zip(present, numbers, strict=True)]
    amid_data = {
        i
        for i in range(1, len(rows) - 1)
        if len(numbers[i - 1] & numbers[i] & numbers[i + 1]) > 1
        and words[i] <= (words[i - 1] | words[i + 1]) - numbers[i - 1] - numbers[i + 1]
    }
    return {i for i, row in enumerate(rows) if i not in amid_data and is_named(row, wanted)}


def is_header(rows: Sequence[Row], index: int, wanted: Sequence[str]) -> bool:
    """Whether a row names coordinates, and has numbers below those names. A remark in a row of data has none."""
    columns = _named_columns(rows[index], wanted)
    below = rows[index + 1 : index + 1 + ROWS_BELOW_HEADER]
    return any(is_value(row.cells[column]) for row in below for column in columns if column < len(row.cells))


def has_row_numbers(rows: Sequence[Row]) -> bool:
    """Whether the rows start with 1, 2, 3 and so on, as R names them."""
    return all(row.cells[0].strip() == str(number) for number, row in enumerate(rows, 1))


def find_header(rows: list[Row], wanted: Sequence[str]) -> Header:
    body = list(islice((row for row in rows if not row.is_comment), MEASURED_ROWS))
    named = _named_rows(body, wanted)
    body = [row for index, row in enumerate(body) if row.has_values and index not in named] or body[1:]
    width = mode(len(row.cells) for row in body) if body else len(rows[-1].cells)
    usually_filled = mode(filled_width(row.cells) for row in body) if body else width
    # The header, if there is one, lies above the middle row of the body.
    middle = rows.index(body[len(body) // 2]) if body else len(rows)
    at = 0 if _has_column_numbers(rows[0]) else _named_header(rows, middle, wanted, usually_filled, width)
    if at is None:
        at, has_header = _other_header(rows, middle, usually_filled, width)
        if not has_header:
            return Header(None, [], width, at)
    units, start = _below_header(rows, at)
    return Header(rows[at].names, units, width, start)


def _has_column_numbers(row: Row) -> bool:
    numbers = [cell for cell in row.names if cell.isdecimal()]
    return len(numbers) >= MIN_NUMBERED_HEADER and numbers == [str(n) for n in range(len(numbers))]


def _named_header(rows: list[Row], middle: int, wanted: Sequence[str], usually_filled: int, width: int) -> int | None:
    """Return which of the rows above `middle` names the coordinates, if any."""
    top = rows[:middle]
    named = _named_rows(top, wanted)
    fitting = [i for i in sorted(named) if usually_filled <= len(top[i].names) <= max(width, usually_filled) + 1]
    uncommented = [i for i in sorted(named) if not top[i].is_comment and len(top[i].cells) > 1]
    options = [i for i in fitting if not top[i].is_comment] or fitting or uncommented
    options = [i for i in options if is_header(rows, i, wanted)] or options[:1]
    if not options:
        return None
    # A title may mention coordinates too, so take the last such row before any data follows one.
    data = next((i for i in range(options[0] + 1, len(top)) if top[i].has_values and i not in named), len(top))
    return max(i for i in options if i < data)


def _other_header(rows: list[Row], middle: int, usually_filled: int, width: int) -> tuple[int, bool]:
    """Return the index of a row of words above the values, and True; or that of the first row of data, and False."""

    def is_full(row: Row) -> bool:
        return filled_width(row.names) in range(usually_filled, width + 1)

    def is_data(row: Row) -> bool:
        return row.has_values and not row.is_comment and 2 * filled_width(row.cells) >= usually_filled <= len(row.cells)

    first_data = next((index for index in range(middle) if is_data(rows[index])), middle)
    above = rows[first_data - 1]
    is_one_name_short = first_data and len(above.cells) == width - 1 and not above.is_comment and not above.has_values
    if is_one_name_short and has_row_numbers(rows[first_data : first_data + 3]):
        return first_data - 1, True
    # Go up through the rows that have the table's shape. One column has that of its title, so stop at its first words.
    start = first_data
    while start:
        above = rows[start - 1]
        has_shape = above.is_rule or is_full(above) or (len(above.cells) == width and not above.is_comment)
        is_past_header = start < first_data and (
            above.is_comment != rows[start].is_comment or (usually_filled == 1 and _is_heading(rows, start))
        )
        if not has_shape or is_past_header:
            break
        start -= 1
    header = next((i for i in range(start, first_data) if is_full(rows[i]) and _is_heading(rows, i)), None)
    return (start, False) if header is None else (header, True)


def _is_heading(rows: list[Row], index: int) -> bool:
    row = rows[index]
    below = rows[index + 1].names if index + 1 < len(rows) else []
    has_compass_points = any(all(map(is_direction_word, pair)) for pair in zip(row.names, below, strict=False))
    return not (row.is_rule or row.has_missing_word or has_compass_points)


def _below_header(rows: list[Row], at: int) -> tuple[list[str], int]:
    """Return any row of units below the header, and the index of the first row of data."""
    units: list[str] = []
    for index in range(at + 1, len(rows)):
        row, below = rows[index], rows[index + 1 : index + 6]
        if row.is_rule:
            continue
        is_above_rule = index == at + 1 and bool(below) and below[0].is_rule
        if units or row.has_values or not (is_above_rule or _holds_units(row, below)):
            return units, index
        units = row.names
    return units, len(rows)


def _holds_units(row: Row, below: list[Row]) -> bool:
    """A unit stands above numbers. A row of data that starts with "(unknown)" has none."""
    columns = [column for column, cell in enumerate(row.names) if _UNIT.fullmatch(cell) and cell != "M"]
    return any(is_numeric(lower.cells[column]) for lower in below for column in columns if column < len(lower.cells))
