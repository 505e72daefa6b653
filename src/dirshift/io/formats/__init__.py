"""The registry of formats. Each tells its files by their content, and turns them into tables."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..._base.errors import InputError
from ..base.table import Table
from . import archives, arrays, arrow, astronomy, delimited, geojson, gis, gpx, kml, quakeml, workbooks, xml_documents
from .encodings import to_utf8
from .source import Source


class Format(NamedTuple):
    matches: Callable[[bytes], object]
    read: Callable[[Source], list[Table]]


def _starting(pattern: bytes) -> Callable[[bytes], object]:
    return re.compile(pattern, re.DOTALL).match


def _refused(name: str, way_forward: str) -> Callable[[Source], list[Table]]:
    def refuse(source: Source) -> list[Table]:
        raise InputError(f"it is {name}, which dirshift does not read; {way_forward}")

    return refuse


def _read_archive(source: Source) -> list[Table]:
    return archives.read(source, read_tables)


_UNPACK = "unpack it first"
_TO_CSV = "export its table as CSV"
_TO_GEOPACKAGE = "convert it to GeoPackage or GeoJSON, as ogr2ogr and QGIS do"

# The first that matches reads the file.
BINARY_FORMATS = [
    Format(_starting(rb"\x93NUMPY"), arrays.read_npy),
    Format(_starting(rb"PAR1[^\t-\r -~]"), arrow.read_parquet),
    Format(_starting(rb"ARROW1\0|FEA1\0|\xff\xff\xff\xff"), arrow.read_feather),
    Format(archives.holding(r"xl/workbook\.xml"), workbooks.read_xlsx),
    Format(archives.holding(r"xl/workbook\.bin"), _refused("an .xlsb workbook", "save it as .xlsx")),
    Format(archives.holding(r"content\.xml"), workbooks.read_ods),
    Format(archives.holding(r".*\.npy", every=True), arrays.read_npz),
    Format(archives.holding(r".*\.gdbtable"), _refused("a file geodatabase", _TO_GEOPACKAGE)),
    Format(_starting(rb"PK\x03\x04|PK\x05\x06"), _read_archive),
    Format(_starting(rb"\xd0\xcf\x11\xe0"), workbooks.read_xls),
    Format(_starting(rb"SIMPLE  ="), astronomy.read_fits),
    Format(_starting(rb"\0\0\x27\x0a"), gis.read_shapefile),
    Format(_starting(rb"SQLite format 3\0.{52}GP"), gis.read_geopackage),
    Format(xml_documents.with_root("VOTABLE"), astronomy.read_votable),
    Format(xml_documents.with_root("kml"), kml.read),
    Format(xml_documents.with_root("gpx"), gpx.read),
    Format(xml_documents.with_root("quakeml"), quakeml.read),
    Format(xml_documents.is_html, _refused("an HTML page", "if it stands in for a download, fetch the file itself")),
    Format(xml_documents.is_declared, xml_documents.refuse),
    Format(_starting(rb"SQLite format 3\0"), _refused("an SQLite database", _TO_CSV)),
    Format(_starting(rb"\x89HDF"), _refused("HDF5 or NetCDF", "save its points as Parquet or CSV")),
    Format(_starting(rb"CDF[\x01\x02\x05]"), _refused("NetCDF", "save its points as Parquet or CSV")),
    Format(_starting(rb"GRIB.{3}[\x01\x02]"), _refused("GRIB", "save its points as Parquet or CSV")),
    Format(_starting(rb"MATLAB \d\.\d MAT"), _refused("a MATLAB file", "save its table with writetable")),
    Format(_starting(rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]"), _refused("an R data file", "save it with write.csv")),
    Format(_starting(rb"<stata_dta>|\$FL[23]@"), _refused("a Stata or SPSS file", _TO_CSV)),
    Format(_starting(rb"\x80[\x02-\x05]"), _refused("a Python pickle", "load it yourself, and save it as Parquet")),
    Format(_starting(rb"fgb\x03"), _refused("FlatGeobuf", _TO_GEOPACKAGE)),
    Format(_starting(rb"II\*\0|MM\0\*"), _refused("a TIFF image", "give a table of points")),
    Format(_starting(rb"%PDF-"), _refused("a PDF document", _TO_CSV)),
    Format(_starting(rb"\x03.[\x01-\x0c][\x01-\x1f].{3}\0"), _refused("a dBASE table", "give the .shp file beside it")),
    Format(_starting(rb"\x28\xb5\x2f\xfd"), _refused("a Zstandard file", _UNPACK)),
    Format(_starting(rb"7z\xbc\xaf|Rar!\x1a"), _refused("a 7-Zip or RAR archive", _UNPACK)),
    Format(_starting(rb".{257}ustar[\0 ]"), _refused("a tar archive", _UNPACK)),
]
# These see the content as UTF-8.
TEXT_FORMATS = [
    Format(_starting(rb"\s*# %ECSV"), astronomy.read_ecsv),
    Format(astronomy.is_ipac, astronomy.read_ipac),
    Format(_starting(rb'\s*\{\s*"type"\s*:\s*"Topology"'), _refused("TopoJSON", _TO_GEOPACKAGE)),
    Format(_starting(rb'\s*\{.{0,2000}?"esriGeometry'), _refused("Esri JSON", "ask the server for f=geojson")),
    Format(geojson.is_json, geojson.read),
    Format(re.compile(rb"\S").search, delimited.read),
]


def read_tables(source: Source) -> list[Table]:
    """Return the tables of a file that have rows."""
    found = next((format for format in BINARY_FORMATS if format.matches(source.data)), None)
    if found is None:
        source = replace(source, data=to_utf8(source.data, source.encoding, source.notes))
        found = next((format for format in TEXT_FORMATS if format.matches(source.data)), None)
    return [table for table in found.read(source) if table.frame.size] if found else []


class _Number(float):
    """Catalogues of GeoJSON that were pickled in version 1 hold their numbers as this."""
