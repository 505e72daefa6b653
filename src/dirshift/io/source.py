"""From a path to bytes and text, within stated limits."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from pathlib import Path

import numpy as np

from .._base.errors import DirshiftWarning, InputError, Option

MAX_UNPACKED = 8 * 2**30
# Past this size, a file may also not unpack to more than MAX_RATIO times its packed size.
SMALL_UNPACKED, MAX_RATIO = 2**27, 200
MAX_LINE = 4 * 2**20
MAX_NESTING = 100

_PACKERS = {b"\x1f\x8b": gzip, b"BZh91AY": bz2, b"\xfd7zXZ": lzma}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_unpacked(size: int, packed: int) -> None:
    if size > min(MAX_UNPACKED, max(SMALL_UNPACKED, MAX_RATIO * packed)):
        raise ValueError(
            f"it unpacks to more than the limit of {MAX_UNPACKED >> 30} GiB, or {MAX_RATIO} times its size; "
            "if it is a real table, unpack it first"
        )


def load(path: str) -> bytes:
    """Return the file's content, unpacked. "-" is standard input."""
    if path == "-" and sys.stdin is None:
        raise ValueError("it is closed")
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None
    for magic, packer in _PACKERS.items():
        if data.startswith(magic):
            unpacked = io.BytesIO()
            try:
                with packer.open(io.BytesIO(data)) as stream:
                    while chunk := stream.read(2**24):
                        check_unpacked(unpacked.tell() + len(chunk), len(data))
                        unpacked.write(chunk)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise ValueError(f"the compressed file is damaged or cut short ({error})") from None
            return unpacked.getvalue()
    return data


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
        return "utf-8"
    except UnicodeDecodeError:
        pass
    # Accents stand alone among plain letters. Whole words of high bytes mean another script.
    runs = re.findall(rb"[\x80-\xff]+", data[: 2**22])
    if sum(len(run) > 2 for run in runs) > 0.2 * len(runs) or re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        if best := from_bytes(data).best():
            return best.encoding
    return "cp1252"


def to_utf8(data: bytes, encoding: str | None, notes: list[DirshiftWarning]) -> bytes:
    """Return text as UTF-8, with no byte-order mark."""
    if encoding is None and data.isascii() and b"\0" not in data[:2000]:
        return data
    chosen = encoding or _guess_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise ValueError(f"unknown encoding {chosen!r}") from None
    except UnicodeError:
        problem = f"it is not text in {chosen}; save it as CSV, or name its encoding with "
        raise InputError(problem, Option("encoding")) from None
    if text[:2000].count("\0") > 2:
        raise ValueError("it is not a text table, GeoJSON, .xlsx or .npy file; save it as CSV")
    if encoding is None and not chosen.startswith("utf"):
        guess = f"the file is not UTF-8, and was read as {chosen}; "
        notes.append(DirshiftWarning(guess, Option("encoding"), " sets another"))
    return text.lstrip("\ufeff").encode("utf-8", "replace")


def check_lines(data: bytes) -> None:
    """Refuse a line that is too long, by looking for a line end within the limit of the last one."""
    start = 0
    while len(data) - start > MAX_LINE:
        end = max(data.rfind(b"\n", start, start + MAX_LINE + 1), data.rfind(b"\r", start, start + MAX_LINE + 1))
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise ValueError(f"line {line} is longer than the limit of {MAX_LINE >> 20} MiB; is this a table?")
        start = end + 1


def check_nesting(data: bytes) -> None:
    bare = re.sub(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', b"", data).translate(None, bytes(set(range(256)) - set(b"[]{}")))
    opens = np.isin(np.frombuffer(bare, np.uint8), list(b"[{"))
    if np.cumsum(2 * opens.astype(np.int8) - 1, dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise ValueError(f"its JSON is nested deeper than the limit of {MAX_NESTING} levels")
