"""From a path to a file's content, decompressed."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..._base.errors import DirshiftWarning
from ..base import limits

_COMPRESSORS = {rb"\x1f\x8b": gzip, rb"BZh[1-9](1AY|\x17rE)": bz2, rb"\xfd7zXZ": lzma}
_CHUNK = 2**24


@dataclass(frozen=True)
class Source:
    """A file's content, and what a format may need beside it."""

    data: bytes
    stored_size: int  # before decompression; the limits are proportional to this
    path: Path | None = None
    wanted: Sequence[str] = ()  # names of columns that the user asked for, which help to find the header
    encoding: str | None = None
    warnings: list[DirshiftWarning] = field(default_factory=list)
    is_in_archive: bool = False
    skip_lines: int = 0  # of a text table


def load(path: str | Path) -> bytes:
    """Return the bytes of a file. "-" is standard input."""
    if path == "-" and sys.stdin is None:
        raise ValueError("it is closed")
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None


def decompressed(data: bytes, stored_size: int) -> bytes:
    """Return the content of a gzip, bz2 or xz file, and any other as it is."""
    compressor = next((compressor for magic, compressor in _COMPRESSORS.items() if re.match(magic, data)), None)
    if compressor is None:
        return data
    content = io.BytesIO()
    try:
        with compressor.open(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):
                limits.check_unpacked(content.tell() + len(chunk), stored_size)
                content.write(chunk)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise ValueError(f"the compressed file is damaged or cut short ({error})") from None
    return content.getvalue()
