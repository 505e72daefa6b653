"""Shapefiles and GeoPackages, through GDAL. It sees only copies in an empty folder, so it can open nothing else."""

import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from ..._base.errors import DirshiftWarning, InputError, Option
from ..base.table import Table, frame_of, numbered_table
from . import archives
from .libraries import optional, parsing
from .points import geometry_table
from .source import Source, load

SHAPEFILE_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
# GeoPackage's names for "no reference system".
_UNDEFINED = ("Undefined geographic SRS", "Undefined SRS")


def read_shapefile(source: Source) -> list[Table]:
    if source.path is None:
        raise InputError("it is one part of a shapefile; give the path of the .shp file, or a zip of all the parts")
    parts = {}
    for suffix in (".shp", *SHAPEFILE_COMPANIONS):
        paths = (source.path.with_suffix(spelling) for spelling in (suffix, suffix.upper()))
        if path := next(filter(Path.is_file, paths), None):
            parts[suffix] = load(path)
    return read_shapefile_parts({".shp": source.data} | parts, source)


def read_shapefile_parts(parts: dict[str, bytes], source: Source) -> list[Table]:
    """Read a shapefile from the content of each of its parts, by suffix."""
    if ".shx" not in parts:
        raise InputError("it is a shapefile without its .shx part; keep the .shp, .shx, .dbf and .prj files together")
    if not parts[".shp"].startswith(b"\0\0\x27\x0a"):  # or GDAL would take it for whatever else it looks like
        raise InputError("it is named as a shapefile, but is none")
    try:
        return _read_layers(parts, ".shp", "a shapefile", source.encoding)
    except InputError as error:
        if source.encoding or not re.search("(?i)utf-?8", str(error)):
            raise
    source.warnings.append(DirshiftWarning("its text is not UTF-8, and was taken as ", Option("encoding", "cp1252")))
    return _read_layers(parts, ".shp", "a shapefile", "cp1252")


def read_geopackage(source: Source) -> list[Table]:
    return _read_layers({".gpkg": source.data}, ".gpkg", "a GeoPackage", None)


def _read_layers(parts: dict[str, bytes], main_suffix: str, format_name: str, encoding: str | None) -> list[Table]:
    pyogrio = optional("pyogrio", format_name)
    import shapely

    tables = []
    with tempfile.TemporaryDirectory() as folder, parsing(format_name):
        for suffix, content in parts.items():
            Path(folder, f"points{suffix}").write_bytes(content)
        path = Path(folder, f"points{main_suffix}")
        for layer, geometry_type in pyogrio.list_layers(path):
            declared, arrow = pyogrio.read_arrow(path, layer=layer, encoding=encoding, datetime_as_string=True)
            arrow.validate(full=True)
            names, columns = arrow.column_names, arrow.columns
            if geometry_type is None:
                table = numbered_table(frame_of(names, columns))
            else:
                if ".prj" in parts and parts[".prj"].strip() and declared["crs"] is None:
                    raise InputError("its .prj part names no known reference system; save it again")
                crs = None if any(name in str(declared["crs"]) for name in _UNDEFINED) else declared["crs"]
                geometries = shapely.from_wkb(columns[-1].to_pylist())
                table = geometry_table(frame_of(names[:-1], columns[:-1]), geometries, crs, "feature")
            tables.append(replace(table, name=str(layer)))
    return tables


def zipped_shapefile_parts(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    """Return the content of each part by its suffix, or nothing if this is not a shapefile."""
    if not name.lower().endswith(".shp"):
        return {}
    suffixes = {name[:-4].lower() + suffix: suffix for suffix in (".shp", *SHAPEFILE_COMPANIONS)}
    parts = [part for part in archive.namelist() if part.lower() in suffixes]
    return {suffixes[part.lower()]: archives.content(archive, part) for part in parts}
