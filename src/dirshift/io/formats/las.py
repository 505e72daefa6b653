"""The Log ASCII Standard of well logs, versions 1.2 and 2.0."""

import re

import pyarrow as pa

from ..._base.errors import InputError
from ..base import limits, values
from ..base.table import Table, frame_of, numbered_table
from .source import Source

SIGNATURE = rb"\s*+(?:#[^\n]*+\n\s*+)*+~[Vv]"
# As in "AZIM.DEG   value : description"
_ENTRY = re.compile(r"\s*(?P<name>[^.]*?)\s*\.(?P<unit>[^\s:]*)(?P<value>[^:]*)")


def read(source: Source) -> list[Table]:
    limits.check_unpacked_lines(source.data, source.stored_size)
    sections = _sections(source.data.decode())
    curves = [entry for line in sections.get("C", []) if (entry := _ENTRY.match(line))]
    cells = " ".join(sections.get("A", [])).split()  # a row may be wrapped over several lines
    if not curves or not cells or len(cells) % len(curves):
        raise InputError(f"it is a LAS well log, but its {len(cells):,} values do not fill its {len(curves)} curves")
    limits.check_columns(len(curves))
    well = {entry["name"].upper(): entry["value"] for line in sections.get("W", []) if (entry := _ENTRY.match(line))}
    null = values.parse_number(well.get("NULL", "").strip())
    nulls = {cell for cell in set(cells) if null is not None and values.parse_number(cell) == null}
    cells = ["" if cell in nulls else cell for cell in cells]
    columns = [pa.array(cells[number :: len(curves)], pa.large_string()) for number in range(len(curves))]
    frame = frame_of([curve["name"] for curve in curves], columns)
    return [numbered_table(frame, units=[curve["unit"] for curve in curves])]


def _sections(text: str) -> dict[str, list[str]]:
    """Return the lines of each section, by its first letter."""
    sections: dict[str, list[str]] = {}
    current: list[str] = []
    for line in map(str.strip, text.splitlines()):
        if line.startswith("~"):
            current = sections.setdefault(line[1:2].upper(), [])
        elif not line.startswith("#"):
            current.append(line)
    return sections
