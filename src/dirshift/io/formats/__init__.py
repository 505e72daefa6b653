"""The registry of formats. Each recognises its files by their content, and turns them into tables."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from ..._base.errors import DirshiftWarning, InputError, Option, describe
from ..base import limits
from ..base.table import Table
from . import (
    archives,
    arrays,
    arrow,
    astronomy,
    delimited,
    geojson,
    gis,
    gpx,
    kml,
    las,
    quakeml,
    workbooks,
    xml_documents,
)
from .encodings import to_utf8
from .preambles import without_first_lines
from .source import Source, decompressed


class Format(NamedTuple):
    signature: bytes | Callable[[bytes], object]  # a pattern for the start of a file, or a test of its content
    read: Callable[[Source], list[Table]]

    def matches(self, data: bytes) -> bool:
        return bool(self.signature(data) if callable(self.signature) else re.match(self.signature, data, re.DOTALL))


def _refused(name: str, advice: str) -> Callable[[Source], list[Table]]:
    def refuse(source: Source) -> list[Table]:
        raise InputError(f"it is {name}, which dirshift does not read; {advice}")

    return refuse


def _read_archive(source: Source) -> list[Table]:
    """Return the tables of every file in a zip archive."""
    if source.is_in_archive:
        raise InputError("it is an archive within an archive; unpack it first")
    archive = archives.opened(source)
    tables, failures = [], []
    unpacked_size = 0
    for name in archives.data_files(archive):
        if PurePosixPath(name).suffix.lower() in gis.SHAPEFILE_COMPANIONS:
            continue
        member = replace(source, path=None, is_in_archive=True)
        try:
            data = decompressed(archives.content(archive, name), source.stored_size)
            unpacked_size += len(data)
            parts = gis.zipped_shapefile_parts(archive, name)
            found = gis.read_shapefile_parts(parts, member) if parts else read_tables(replace(member, data=data))
        except ValueError as error:
            found = []
            failures.append((f"{name!r} in the archive: ", *getattr(error, "parts", [describe(error)])))
        limits.check_unpacked(unpacked_size, source.stored_size)
        tables += [replace(table, name=f"{name}/{table.name}" if len(found) > 1 else name) for table in found]
    if failures and not tables:
        raise InputError(*failures[0])
    source.warnings.extend(DirshiftWarning("ignored ", *failure) for failure in failures)
    return tables


_UNPACK = "unpack it first"
_TO_CSV = "export its table as CSV"
_TO_PARQUET = "save its points as Parquet or CSV"
_TO_GEOPACKAGE = "convert it to GeoPackage or GeoJSON, as ogr2ogr and QGIS do"

# The first that matches reads the file.
BINARY_FORMATS = [
    Format(rb"\x93NUMPY", arrays.read_npy),
    Format(rb"PAR1[^\t-\r -~]", arrow.read_parquet),
    Format(rb"ARROW1\0|FEA1\0|\xff\xff\xff\xff", arrow.read_feather),
    Format(archives.holding(r"xl/workbook\.xml"), workbooks.read_xlsx),
    Format(archives.holding(r"xl/workbook\.bin"), _refused("an .xlsb workbook", "save it as .xlsx")),
    Format(archives.holding(r"content\.xml"), workbooks.read_ods),
    Format(archives.holding(r".*\.npy", every=True), arrays.read_npz),
    Format(archives.holding(r".*\.gdbtable"), _refused("a file geodatabase", _TO_GEOPACKAGE)),
    Format(rb"PK\x03\x04|PK\x05\x06", _read_archive),
    Format(rb"\xd0\xcf\x11\xe0", workbooks.read_xls),
    Format(rb"SIMPLE  =", astronomy.read_fits),
    Format(rb"\0\0\x27\x0a", gis.read_shapefile),
    Format(rb"SQLite format 3\0.{52}GP", gis.read_geopackage),
    Format(xml_documents.with_root("VOTABLE"), astronomy.read_votable),
    Format(xml_documents.with_root("kml"), kml.read),
    Format(xml_documents.with_root("gpx"), gpx.read),
    Format(xml_documents.with_root("quakeml"), quakeml.read),
    Format(xml_documents.is_html, _refused("an HTML page", "if it stands in for a download, fetch the file itself")),
    Format(xml_documents.is_declared, xml_documents.refuse),
    Format(rb"SQLite format 3\0", _refused("an SQLite database", _TO_CSV)),
    Format(rb"\x89HDF", _refused("HDF5 or NetCDF", _TO_PARQUET)),
    Format(rb"CDF[\x01\x02\x05]", _refused("NetCDF", _TO_PARQUET)),
    Format(rb"GRIB.{3}[\x01\x02]", _refused("GRIB", _TO_PARQUET)),
    Format(rb"MATLAB \d\.\d MAT", _refused("a MATLAB file", "save its table with writetable")),
    Format(rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]", _refused("an R data file", "save it with write.csv")),
    Format(rb"<stata_dta>|\$FL[23]@", _refused("a Stata or SPSS file", _TO_CSV)),
    Format(rb"\x80[\x02-\x05]", _refused("a Python pickle", "load it yourself, and save it as Parquet")),
    Format(rb"fgb\x03", _refused("FlatGeobuf", _TO_GEOPACKAGE)),
    Format(rb"II\*\0|MM\0\*", _refused("a TIFF image", "give a table of points")),
    Format(rb"%PDF-", _refused("a PDF document", _TO_CSV)),
    Format(rb"\x03.[\x01-\x0c][\x01-\x1f].{3}\0", _refused("a dBASE table", "give the .shp file beside it")),
    Format(rb"\x28\xb5\x2f\xfd", _refused("a Zstandard file", _UNPACK)),
    Format(rb"7z\xbc\xaf|Rar!\x1a", _refused("a 7-Zip or RAR archive", _UNPACK)),
    Format(rb".{257}ustar[\0 ]", _refused("a tar archive", _UNPACK)),
]
# These see the content as UTF-8.
TEXT_FORMATS = [
    Format(rb"\s*# %ECSV", partial(astronomy.read_text, "ecsv", "an ECSV table")),
    Format(astronomy.is_ipac, partial(astronomy.read_text, "ipac", "an IPAC table")),
    Format(rb'\s*\{\s*"type"\s*:\s*"Topology"', _refused("TopoJSON", _TO_GEOPACKAGE)),
    Format(rb'\s*\{.{0,2000}?"esriGeometry', _refused("Esri JSON", "ask the server for f=geojson")),
    Format(las.SIGNATURE, las.read),
    Format(geojson.is_json, geojson.read),
    Format(re.compile(rb"\S").search, delimited.read),
]


def read_tables(source: Source) -> list[Table]:
    """Return the tables of a file that have rows."""
    found = next((format for format in BINARY_FORMATS if format.matches(source.data)), None)
    if found is not None and found.read is not _read_archive and source.skip_lines:
        raise InputError(Option("skip_lines"), " applies to text tables, and this is none")
    if found is None:
        source = replace(source, data=to_utf8(source.data, source.encoding, source.warnings))
        if source.skip_lines:
            source = replace(source, data=without_first_lines(source.data, source.skip_lines))
        found = next((format for format in TEXT_FORMATS if format.matches(source.data)), None)
    return [table for table in found.read(source) if table.frame.size] if found else []


class _Number(float):
    """Catalogues of GeoJSON that were pickled in version 1 hold their numbers as this."""
