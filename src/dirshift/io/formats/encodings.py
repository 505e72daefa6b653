"""From text in any encoding to UTF-8."""

import codecs
import re

from ..._base.errors import DirshiftWarning, InputError, Option

_NOT_TEXT = "it is not text, nor in any other format that dirshift knows; save it as CSV or Parquet"


def _guess_encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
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


def to_utf8(data: bytes, encoding: str | None, warnings: list[DirshiftWarning]) -> bytes:
    """Return text as UTF-8, with no byte-order mark."""
    if encoding is None and data.isascii() and b"\0" not in data[:2000]:
        return data
    chosen = encoding or _guess_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise ValueError(f"unknown encoding {chosen!r}") from None
    except UnicodeError:
        if encoding is None and b"\0" in data[:2000] and not chosen.startswith("utf"):
            raise ValueError(_NOT_TEXT) from None
        problem = f"it is not text in {chosen}; save it as CSV, or name its encoding with "
        raise InputError(problem, Option("encoding")) from None
    if text[:2000].count("\0") > 2:
        raise ValueError(_NOT_TEXT)
    if encoding is None and not chosen.startswith("utf"):
        guess = f"the file is not UTF-8, and was read as {chosen}; "
        warnings.append(DirshiftWarning(guess, Option("encoding"), " sets another"))
    return text.lstrip("\ufeff").encode("utf-8", "replace")
