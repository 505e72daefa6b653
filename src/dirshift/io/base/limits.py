"""Limits that keep the time and memory for a file proportional to its size. docs/inputs.md lists them."""

from ..._base.errors import InputError

MAX_UNPACKED = 8 * 2**30
# A file may unpack to SMALL_UNPACKED bytes, or to MAX_RATIO times its packed size if that is more.
SMALL_UNPACKED = 2**27
MAX_RATIO = 200
# It may unpack to ALWAYS_ALLOWED_LINES lines, or to MAX_LINES_PER_BYTE for each packed byte.
ALWAYS_ALLOWED_LINES = 2_000_000
MAX_LINES_PER_BYTE = 10
# A table may have ALWAYS_ALLOWED_CELLS cells, or MAX_RATIO for each byte of its file.
ALWAYS_ALLOWED_CELLS = 20_000_000
CELLS_PER_ROW = 20  # the overhead of a row, measured in cells
MAX_COLUMNS = 20_000
MAX_LINE = 4 * 2**20
MAX_NESTING = 100
MAX_MEMBERS = 1000

_UNPACK_FIRST = "if it is a real table, unpack it first"


def check_unpacked(size: int, packed_size: int) -> None:
    if size > min(MAX_UNPACKED, max(SMALL_UNPACKED, MAX_RATIO * packed_size)):
        limit = f"{MAX_UNPACKED >> 30} GiB, or {MAX_RATIO} times its size"
        raise InputError(f"it unpacks to more than the limit of {limit}; {_UNPACK_FIRST}")


def check_unpacked_lines(data: bytes, packed_size: int) -> None:
    limit = max(ALWAYS_ALLOWED_LINES, MAX_LINES_PER_BYTE * packed_size)
    if len(data) > limit and max(data.count(b"\n"), data.count(b"\r")) > limit:
        raise InputError(f"it unpacks to more than the limit of {limit:,} lines for its size; {_UNPACK_FIRST}")


def check_cells(cells: int, file_size: int) -> None:
    limit = max(ALWAYS_ALLOWED_CELLS, MAX_RATIO * file_size)
    if cells > limit:
        raise InputError(
            f"its table would pass the limit of {limit:,} cells for a file of its size; save the columns that you need"
        )


def check_columns(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"it has more than the limit of {MAX_COLUMNS:,} columns; put one point in each row, "
            "or save long vectors as .npy"
        )


def check_shape(rows: int, columns: int, file_size: int) -> None:
    check_columns(columns)
    check_cells(rows * max(columns, 1), file_size)


def check_line_lengths(data: bytes) -> None:
    """Refuse a line that is too long, by looking for a line end within the limit of the last one."""
    start = 0
    while len(data) - start > MAX_LINE:
        end = max(data.rfind(b"\n", start, start + MAX_LINE + 1), data.rfind(b"\r", start, start + MAX_LINE + 1))
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise InputError(f"line {line} is longer than the limit of {MAX_LINE >> 20} MiB; is this a table?")
        start = end + 1
