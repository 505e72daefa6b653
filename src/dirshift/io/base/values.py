"""Parsing the text of cells: numbers, and angles in their many notations."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.checks import Array
from ..._base.threads import for_blocks
from . import times
from .missing import NO_DIRECTION, is_missing
from .table import as_text, map_distinct

# Takes a cell's text, and returns its value, or None if it is unreadable.
Converter = Callable[[str], Any]

COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905

_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{_PART}\s*(°|deg|d|h|:)?"
    rf"(?:\s*(?<![\d.]){_PART}\s*(?:'|m|:)?(?:\s*(?<![\d.]){_PART}\s*(?:\"|''|(?-i:s))?)?)?\s*([NSEW])?",
    re.IGNORECASE,
)
_QUADRANT_BEARING = re.compile(r"(?i)([NS]) ?(\d[\d.,°'\" ]{0,20}?) ?([EW])")
_FROM_NORTH = re.compile(r"(?i)N ?(\d{1,3}(?:\.\d+)?) ?°? ?E?")  # as in N030 or N140E
_POINT = re.compile(r"(?i)(SRID=\d+;)?(MULTI)?POINT[ ZM]*(\(|EMPTY)|0[01][0-9A-F]{40,}$")
# Stricter than `times.is_date`, which also accepts a title such as "29 July 2021", and a date followed by a number.
_ISO_DATE = re.compile(
    r"(?i)\d{4}[-/]\d\d[-/]\d\d"
    r"(?:(?:T\d\d(?:\d\d){0,2}|[T ]\d\d?(?::\d\d){1,2})(?:[.,]\d+)?(?: ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)|[+-]\d\d)?)?"
)
CARDINAL_POINTS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_TO_ASCII_SYMBOLS = str.maketrans("−–—‐‑’‘′´`”“″º˚ʰᵐˢ\u00a0\u202f,", "-----'''''\"\"\"°°hms  .")


class Cell(NamedTuple):
    """A value that is not a plain number."""

    value: float
    hemisphere: str = ""
    unit: str = ""  # "degrees" or "hours" if marked; "parts" for unmarked degrees (or hours), minutes, seconds


def parse_cell(text: str) -> Cell | None:
    """Return the value of a number or an angle, or None if it is neither."""
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text.translate(_TO_ASCII_SYMBOLS)).strip().removeprefix("'")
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
    value = sum(float(part) / 60**power for power, part in enumerate(parts))
    mark = (mark or ":").lower()
    unit = "hours" if mark == "h" else "degrees" if mark != ":" else "parts" if minutes else ""
    return Cell(-value if sign == "-" or hemisphere in ("S", "W") else value, hemisphere, unit)


def bearing(text: str) -> float | None:
    """Return the azimuth of a compass point or of a quadrant bearing such as N38W, or None if it is neither."""
    point = text[:30].upper()
    for word, letter in (CARDINAL_POINTS | {"-": "", " ": ""}).items():
        point = point.replace(word, letter)
    if point in COMPASS:
        return COMPASS.index(point) * 360 / len(COMPASS)
    if match := _FROM_NORTH.fullmatch(text):
        return float(match[1])
    match = _QUADRANT_BEARING.fullmatch(text[:30].translate(_TO_ASCII_SYMBOLS))
    if not match or (cell := parse_cell(match[2])) is None or cell.value > 90:
        return None
    from_north = cell.value if match[1].upper() == "N" else 180 - cell.value
    return from_north if match[3].upper() == "E" else -from_north % 360


def majority(examples: list[str], test: Converter) -> bool:
    """Whether more than half of these cells pass a test."""
    return 2 * sum(bool(test(text)) for text in examples) > len(examples)


def is_numeric(text: str) -> bool:
    has_digits = any(map(str.isdigit, text[:6].strip() or text))
    return has_digits and (parse_cell(text) is not None or bearing(text.strip()) is not None)


def is_value(text: str) -> bool:
    """Whether a cell is data rather than a name: a number, an angle, a time or a point."""
    if is_numeric(text):
        return True
    text = text.strip()
    return bool(_ISO_DATE.fullmatch(text) or _POINT.match(text)) or times.clock_hours(text) is not None


def is_direction_word(text: str) -> bool:
    """Whether a cell is a compass point, or says that there is no direction. A column name may look the same."""
    return bearing(text) is not None or (len(text) > 1 and text.lower() in NO_DIRECTION)


def plain_numbers(column: Any) -> tuple[Array, Array, Any]:
    """Return the plain numbers (NaN elsewhere), the rows of all other cells, and those cells."""
    if column.dtype.kind in "fiu":
        return np.array(column.to_numpy(float, na_value=np.nan)), np.empty(0, int), column.iloc[:0]
    column = as_text(column)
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


def numbers(column: Any, convert: Converter) -> Array:
    """Return a column's values: NaN where missing, infinity where unreadable.

    `convert` takes the text of a cell that is not a plain number, and returns its value or None.
    """
    values, rows, cells = plain_numbers(column)
    if len(rows):
        values[rows] = converted(cells, convert)
    return values


def converted(cells: Any, convert: Converter) -> Array:
    """Return the same for a column of text, with `convert` applied to plain numbers too."""

    def value(text: str) -> float:
        found = math.nan if is_missing(text) else convert(text.strip())
        return math.inf if found is None else found

    return map_distinct(cells, value)


def parse_number(text: str, decimal_comma: bool | None = None) -> float | None:
    """Return a number that may have thousands separators. By default, any comma is taken as the decimal mark."""
    decimal_comma = "," in text if decimal_comma is None else decimal_comma
    text = re.sub(r"[\s'’]", "", text).replace("−", "-")
    group, point = (r"\.", ",") if decimal_comma else (",", r"\.")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({point}\d*)?", text):
        text = re.sub(group, "", text)
    text = text.replace(",", ".")
    return float(text) if re.match(_PLAIN, text) else None
