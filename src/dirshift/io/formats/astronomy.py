"""FITS, VOTable, ECSV and IPAC tables, through astropy, with the units and UCDs that their columns declare."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import DirshiftWarning, InputError
from ..base import limits
from ..base.table import Choice, Table, frame_of, numbered_table
from . import delimited, fits_columns, xml_documents
from .arrays import arrow_column
from .libraries import optional, parsing
from .source import Source

# The Unified Content Descriptors of each pair of coordinates, in their present and their first spelling.
_DESCRIPTORS = {
    "sky": (r"pos\.eq\.ra\b|pos_eq_ra(_main)?$", r"pos\.eq\.dec\b|pos_eq_dec(_main)?$"),
    "galactic": (r"pos\.galactic\.lon\b|pos_gal_lon$", r"pos\.galactic\.lat\b|pos_gal_lat$"),
    "ecliptic": (r"pos\.ecliptic\.lon\b|pos_ec_lon$", r"pos\.ecliptic\.lat\b|pos_ec_lat$"),
}
# Keywords and comments, then names and types between bars.
_IPAC = re.compile(
    rb"(?:\\[^\n]*+\n|[ \r]*+\n)*+\|[^\n]*\|[ \r]*\n"
    rb"(?:\|[ -]*+(?:c|char|i|int|integer|l|long|d|dou?b?l?e?|f|float|r|real|date)\b[ -]*+)++\|[ \r]*\n"
    rb"|(?:\\[^\n]*+\n\s*+)++\|",
    re.IGNORECASE,
)
is_ipac = _IPAC.match
_OTHER_NAMES = re.compile("column names from ECSV header")


def read_fits(source: Source) -> list[Table]:
    fits = optional("astropy.io.fits", "FITS")

    tables: list[Table] = []
    with parsing("FITS"), fits.open(io.BytesIO(source.data), lazy_load_hdus=False) as units:
        for unit in units:
            if isinstance(unit, fits.BinTableHDU | fits.TableHDU):
                limits.check_shape(unit.header["NAXIS2"], unit.header["TFIELDS"], source.stored_size)
                if unit.size > len(source.data):
                    raise ValueError("a table is longer than the file")
                descriptors = {
                    name: str(unit.header.get(f"TUCD{number}", unit.header.get(f"TBUCD{number}", "")))
                    for number, name in enumerate(unit.columns.names, 1)
                }
                table = from_astropy(fits_columns.astropy_table(unit), descriptors)
                tables.append(replace(table, name=unit.name, is_main=not tables))
    if not tables:
        raise InputError("it is FITS with no table in it: an image, or a file that was cut short; give a catalogue")
    return tables


def read_votable(source: Source) -> list[Table]:
    votable = optional("astropy.io.votable", "a VOTable")
    _check_votable(source)
    with parsing("a VOTable"):
        document = votable.parse(io.BytesIO(source.data.lstrip()), verify="ignore", invalid="exception")
        return [
            replace(from_astropy(table.to_table(use_names_over_ids=True)), name=table.name or "")
            for table in document.iter_tables()
        ]


def _check_votable(source: Source) -> None:
    """Refuse what would make astropy open another file, or allocate more memory than this one could fill."""
    root = xml_documents.parse(source.data, "a VOTable")
    if any(key.endswith("href") for stream in root.iter("STREAM") for key in stream.attrib):
        raise InputError("its VOTable points to data in another file, which dirshift does not open; give that file")
    for table in root.iter("TABLE"):
        with parsing("a VOTable"):
            sizes = [re.findall(r"\d+", field.get("arraysize", "")) for field in table.iter("FIELD")]
            rows = max(int(table.get("nrows", 1)), sum(1 for _ in table.iter("TR")))
            limits.check_columns(len(sizes))
            limits.check_cells(rows * sum(math.prod(map(int, size)) for size in sizes), 10 * len(source.data))


def read_parquet(source: Source) -> list[Table]:
    tables = optional("astropy.table", "a Parquet file of astropy's")
    with parsing("Parquet"):
        return [from_astropy(tables.Table.read(io.BytesIO(source.data), format="parquet"))]


def read_text(dialect: str, format_name: str, source: Source) -> list[Table]:
    reader = optional("astropy.io.ascii", format_name)
    limits.check_unpacked_lines(source.data, source.stored_size)
    with parsing(format_name):
        lines = io.StringIO(source.data.decode().lstrip("\r\n"), newline=None).read().split("\n")
        # Given as lines, the text cannot be taken for a file's name or address.
        try:
            return [from_astropy(reader.read(lines, format=dialect, guess=False))]
        except reader.InconsistentTableError as error:
            if not _OTHER_NAMES.search(str(error)):
                raise
    source.warnings.append(DirshiftWarning("its ECSV header lists other columns, so it was read as a plain table"))
    return delimited.read(source)


def from_astropy(table: Any, descriptors: dict[str, str] | None = None) -> Table:
    """Return an astropy table as ours. `descriptors` are those that its columns do not carry themselves."""
    columns = dict(_flat_columns(table))
    frame = frame_of(list(columns), [arrow_column(_values(column)) for column in columns.values()])
    units = [getattr(column, "unit", None) for column in columns.values()]
    turns = {position: turn for position, unit in enumerate(units) if (turn := _turn(unit)) is not None}
    ucds = [
        (descriptors or {}).get(name) or str((getattr(column, "meta", None) or {}).get("ucd") or "")
        for name, column in columns.items()
    ]
    written = ["" if unit is None or position in turns else str(unit) for position, unit in enumerate(units)]
    return numbered_table(frame, units=written, turns=turns, declared=_described(ucds))


def _flat_columns(table: Any) -> Iterator[tuple[str, Any]]:
    """Yield the columns by name, with one for each coordinate of a SkyCoord."""
    for name, column in table.columns.items():
        if hasattr(column, "representation_component_names"):
            for component in list(column.representation_component_names)[:2]:
                prefix = "ecliptic_" if "ecliptic" in column.frame.name else ""
                yield f"{name}_{prefix}{component}", getattr(column, component)
        else:
            yield name, column


def _values(column: Any) -> Any:
    if hasattr(column, "isot"):  # a Time
        return np.ma.array(np.asarray(getattr(column, "unmasked", column).isot), mask=np.asarray(column.mask))
    values = np.asarray(getattr(column, "unmasked", column))
    mask = getattr(column, "mask", False)
    return np.ma.array(values, mask=False if values.dtype.names else np.asarray(mask))


def _turn(unit: Any) -> float | None:
    """Return a full turn in a unit, NaN if it measures something else, or None if it says nothing."""
    from astropy import units

    if unit is None or isinstance(unit, units.UnrecognizedUnit) or unit == units.dimensionless_unscaled:
        return None
    exact = {units.deg: 360.0, units.rad: 2 * math.pi, units.hourangle: 24.0, units.hour: 24.0}
    if unit.is_equivalent(units.deg) or unit in exact:
        return exact.get(unit) or float(units.deg.to(unit, 360))
    return math.nan


def _described(ucds: list[str]) -> Choice | None:
    """Return the pair of coordinates that is the main one, or else the only one of its kind."""
    lowered = [ucd.lower() for ucd in ucds]
    for mark in ("main", ""):
        for kind, patterns in _DESCRIPTORS.items():
            firsts, seconds = (
                [position for position, ucd in enumerate(lowered) if re.match(pattern, ucd) and mark in ucd]
                for pattern in patterns
            )
            if len(firsts) > 1 or len(seconds) > 1:
                return None
            if firsts and seconds:
                return Choice(kind, (*firsts, *seconds))
    return None
