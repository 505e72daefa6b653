"""From cells of text to numbers, in the many ways that angles are written."""

import math
import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.checks import Array
from .._base.threads import for_blocks

MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "<na>", "-", "--", "---", "?", ".", "\\n"}
COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905

_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{_PART}\s*(°|deg|d|h|:)?"
    rf"(?:\s*(?<![\d.]){_PART}\s*(?:'|m|:)?(?:\s*(?<![\d.]){_PART}\s*(?:\"|''|(?-i:s))?)?)?\s*([NSEW])?",
    re.IGNORECASE,
)
_LOOK_ALIKES = str.maketrans("−–—‐‑’‘′´`”“″º˚ʰᵐˢ\u00a0\u202f,", "-----'''''\"\"\"°°hms  .")


class Cell(NamedTuple):
    """A value that is not a plain number."""

    value: float
    hemisphere: str = ""
    unit: str = ""  # "degrees" or "hours" if marked; "parts" for unmarked degrees (or hours), minutes, seconds


def parse_cell(text: str) -> Cell | None:
    """Return the value of a number or an angle, or None if it is neither."""
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES)).strip().removeprefix("'")
    if re.match(_PLAIN, text):
        return Cell(float(text))
    if not (match := _ANGLE.fullmatch(text)):
        return None
    before, sign, whole, mark, minutes, seconds, after = match.groups()
    if not (before or after) and text.endswith("s") and not re.search(r"(?i)\d\s*[mh]", text):
        after = "S"  # a final "s" means seconds only after "h" or "m"
    parts = [part for part in (whole, minutes, seconds) if part]
    hemisphere = (before or after or "").upper()
    if (before and after) or any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    if sign and hemisphere and (sign == "-") != (hemisphere in "SW"):
        return None
    value = sum(float(part) / 60**place for place, part in enumerate(parts))
    mark = (mark or ":").lower()
    unit = "hours" if mark == "h" else "degrees" if mark != ":" else "parts" if minutes else ""
    return Cell(-value if sign == "-" or hemisphere in ("S", "W") else value, hemisphere, unit)


def is_numeric(text: str) -> bool:
    return any(map(str.isdigit, text[:6].strip() or text)) and parse_cell(text) is not None


def plain_numbers(column: Any) -> tuple[Array, Array, Any]:
    """Return the plain numbers (NaN elsewhere), the rows of all other cells, and those cells."""
    if column.dtype.kind == "f":
        return column.to_numpy(copy=True), np.empty(0, int), column.iloc[:0]
    text, values, plain = pa.array(column), np.empty(len(column)), np.ones(len(column), bool)

    def convert(part: slice) -> None:
        try:
            numbers = pc.cast(text[part], pa.float64())
        except pa.ArrowInvalid:
            cells = pc.utf8_trim_whitespace(text[part])
            matches = pc.match_substring_regex(cells, _PLAIN)
            numbers = pc.cast(pc.if_else(matches, cells, None), pa.float64())
            plain[part] = matches.to_numpy(zero_copy_only=False)
        values[part] = numbers.to_numpy(zero_copy_only=False)

    for_blocks(convert, len(column), 2**16)
    others = np.flatnonzero(~plain)
    return values, others, column.iloc[others if len(others) else slice(0)]


def numbers(column: Any, convert: Any) -> Array:
    """Return a column's values: NaN where missing, infinity where unreadable.

    `convert` takes the text of a cell that is not a plain number, and returns its value or None.
    """
    values, rows, cells = plain_numbers(column)
    codes, texts = cells.factorize()
    parsed = [math.nan if text.strip().lower() in MISSING else convert(text.strip()) for text in texts]
    values[rows] = np.array([math.inf if value is None else value for value in parsed])[codes]
    return values


def all_nines(values: Array) -> Array:
    """Mark codes such as 99, -999 and 9999.9."""
    distinct = np.unique(values)
    return np.isin(values, [v for v in distinct if re.fullmatch(r"99+(\.9+)?", f"{abs(v):.15g}")])


def amount(text: str, decimal_comma: bool) -> float | None:
    """Return a number that may have thousands separators, given the file's decimal mark."""
    text = re.sub(r"[\s'’]", "", text).replace("−", "-")
    group, point = (r"\.", ",") if decimal_comma else (",", r"\.")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({point}\d*)?", text):
        text = re.sub(group, "", text)
    text = text.replace(",", ".")
    return float(text) if re.match(_PLAIN, text) else None
