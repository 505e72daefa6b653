"""Zip archives, and with them KMZ and zipped shapefiles."""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePosixPath

from ..._base.errors import DirshiftWarning, InputError, describe
from ..base import limits
from ..base.table import Table
from . import gis
from .libraries import parsing
from .source import Source, unpacked

NAME = "a zip archive"
# What archivers, publishers and GIS programs put beside the data.
_METADATA = re.compile(
    r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|thumbs\.db|desktop\.ini|datapackage\.json|(meta|eml)\.xml"
    r"|([^/]*[._ -])?(read_?me|licen[cs]e|citations?|rights|version|metadata|manifest|changelog)([._ -][^/]*)?"
    r"|[^/]*\.(html?|pdf|md|docx?|png|jpe?g|gif|svg|xsd|xslt?|ya?ml|shp\.xml|sb[nx]|qix|q[mp][dlj]|lyrx?|sld))"
    r"|dataset/[^/]*\.xml"
)


def holding(pattern: str, every: bool = False) -> Callable[[bytes], bool]:
    """Return a test for archives in which some name, or every name, matches."""

    def matches(data: bytes) -> bool:
        if not data.startswith(b"PK\x03\x04"):
            return False
        with parsing("a zip archive or workbook"):
            names = zipfile.ZipFile(io.BytesIO(data)).namelist()
        return (all if every else any)(re.fullmatch(pattern, name) for name in names)

    return matches


def opened(source: Source) -> zipfile.ZipFile:
    """Return the archive, if it unpacks within the limits."""
    with parsing(NAME):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()), source.stored_size)
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError("it is a zip archive with a password; unpack it first")
    return archive


def content(archive: zipfile.ZipFile, name: str) -> bytes:
    with parsing(NAME), archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size)  # no more than it declares, which was checked


def read(source: Source, read_member: Callable[[Source], list[Table]]) -> list[Table]:
    """Return the tables of every file in the archive."""
    if source.is_in_archive:
        raise InputError("it is an archive within an archive; unpack it first")
    archive = opened(source)
    tables, failures = [], []
    unpacked_size = 0
    for name in _data_files(archive):
        member = replace(source, path=None, is_in_archive=True)
        try:
            data = unpacked(content(archive, name), source.stored_size)
            unpacked_size += len(data)
            parts = _shapefile_parts(archive, name)
            found = gis.read_shapefile_parts(parts, member) if parts else read_member(replace(member, data=data))
        except ValueError as error:
            found = []
            failures.append((f"{name!r} in the archive: ", *getattr(error, "parts", [describe(error)])))
        limits.check_unpacked(unpacked_size, source.stored_size)
        tables += [replace(table, name=f"{name}/{table.name}" if len(found) > 1 else name) for table in found]
    if failures and not tables:
        raise InputError(*failures[0])
    source.notes.extend(DirshiftWarning("passed over ", *failure) for failure in failures)
    return tables


def _data_files(archive: zipfile.ZipFile) -> list[str]:
    names = [member.filename for member in archive.infolist() if not member.filename.endswith("/")]
    if len(set(names)) < len(names):
        raise InputError("two files in the archive have the same name; unpack it first")
    names = [name for name in names if not _METADATA.fullmatch(name)]
    if len(names) > limits.MAX_MEMBERS:
        raise InputError(f"the archive holds more than the limit of {limits.MAX_MEMBERS:,} files; unpack it first")
    return [name for name in names if PurePosixPath(name).suffix.lower() not in gis.SHAPEFILE_COMPANIONS]


def _shapefile_parts(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    """Return the content of each part by its suffix, or nothing if this is no shapefile."""
    if not name.lower().endswith(".shp"):
        return {}
    suffixes = {name[:-4].lower() + suffix: suffix for suffix in (".shp", *gis.SHAPEFILE_COMPANIONS)}
    return {suffixes[part.lower()]: content(archive, part) for part in archive.namelist() if part.lower() in suffixes}
