"""Lines of free text above a table, which may look like a table themselves."""

import io
import re

from ..base.missing import is_missing
from ..base.values import is_numeric

# A table that is found from the end of its file has at least so many rows, and so many columns of numbers.
MIN_ROWS = 5
MIN_NUMBERS = 2
MAX_PREAMBLE_LINES = 10_000
_CELL = re.compile(r"[^\s,;|]+")


def without_first_lines(data: bytes, count: int) -> bytes:
    """Return the text with so many lines left blank, so that the others keep their numbers."""
    lines = data.splitlines(keepends=True)
    return b"\n" * min(count, len(lines)) + b"".join(lines[count:])


def preamble_length(data: bytes) -> int:
    """Return the number of lines above a final block of numbers and its header, or 0 if they could be its rows."""
    lines = io.StringIO(data.decode(), newline="").readlines()
    last = next((shape for shape in map(_shape, reversed(lines)) if shape), ())
    if sum(last) < MIN_NUMBERS:
        return 0
    start = next(number for number, line in enumerate(lines) if _shape(line) == last)
    if start > MAX_PREAMBLE_LINES or len(lines) - start < MIN_ROWS:
        return 0
    if any(len(_CELL.findall(line)) not in (0, len(last)) for line in lines[start:]):
        return 0
    above = next((number for number in reversed(range(start)) if lines[number].strip()), 0)
    shape = _shape(lines[above])
    if 2 * sum(shape) >= len(shape):  # a row that is damaged
        return 0
    is_header = len(shape) == len(last) and not any(shape)
    return above if is_header else start


def _shape(line: str) -> tuple[bool, ...]:
    """Mark the cells of a line that are numbers."""
    return tuple(is_numeric(cell) or is_missing(cell) for cell in _CELL.findall(line))
