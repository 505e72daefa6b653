"""Opening zip archives, on which KMZ, .npz, .xlsx and .ods are also built."""

import io
import re
import zipfile
from collections.abc import Callable

from ..._base.errors import InputError
from ..base import limits
from .libraries import parsing
from .source import Source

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


def data_files(archive: zipfile.ZipFile) -> list[str]:
    """Return the names of the members, without folders and metadata."""
    names = [member.filename for member in archive.infolist() if not member.filename.endswith("/")]
    if len(set(names)) < len(names):
        raise InputError("two files in the archive have the same name; unpack it first")
    names = [name for name in names if not _METADATA.fullmatch(name)]
    if len(names) > limits.MAX_MEMBERS:
        raise InputError(f"the archive holds more than the limit of {limits.MAX_MEMBERS:,} files; unpack it first")
    return names
