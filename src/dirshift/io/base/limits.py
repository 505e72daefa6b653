"""The limits that keep the cost of a file in step with its content. docs/inputs.md lists them."""

from ..._base.errors import InputError

MAX_UNPACKED = 8 * 2**30
# Past this size, a file may also not unpack to more than MAX_RATIO times its packed size.
SMALL_UNPACKED = 2**27
MAX_RATIO = 200
# Past so many lines, it may not unpack to more than so many for each of its bytes.
FEW_LINES = 2_000_000
MAX_LINES_PER_BYTE = 10
# Past so many cells, a table may not have more than MAX_RATIO for each byte of its file.
FEW_CELLS = 20_000_000
CELLS_PER_ROW = 20  # a row costs about as much as so many cells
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
    most = max(FEW_LINES, MAX_LINES_PER_BYTE * packed_size)
    if len(data) > most and max(data.count(b"\n"), data.count(b"\r")) > most:
        raise InputError(f"it unpacks to more than the limit of {most:,} lines for a file of its size; {_UNPACK_FIRST}")


def check_cells(cells: int, file_size: int) -> None:
    most = max(FEW_CELLS, MAX_RATIO * file_size)
    if cells > most:
        raise InputError(
            f"its table would pass the limit of {most:,} cells for a file of its size; save the columns that you need"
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
