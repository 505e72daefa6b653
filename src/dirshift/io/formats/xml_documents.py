"""What the XML formats share. A document that declares entities is refused, so none is ever expanded."""

import codecs
import re
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from ..._base.errors import InputError
from ..base.table import Table
from .libraries import parsing
from .source import Source

_BYTE_ORDER_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


class _RootFound(Exception):
    pass


def _start(data: bytes) -> str:
    return data[:400].decode("utf-16" if data.startswith(_BYTE_ORDER_MARKS) else "utf-8-sig", "ignore").lstrip()


def _trimmed(data: bytes) -> bytes:
    """Some servers put blank lines before the declaration, which XML forbids."""
    return data.lstrip() if data[:1].isspace() else data


def root_name(data: bytes) -> str | None:
    """Return the name of the root element, or None if this is not XML."""

    def on_doctype(name: str, system_id: Any, public_id: Any, has_declarations: int) -> None:
        if has_declarations:
            raise InputError("its XML declares entities or defaults, which dirshift never expands; remove its DOCTYPE")

    def on_element(name: str, attributes: Any) -> None:
        raise _RootFound(name.rpartition(":")[2])

    if not _start(data).startswith("<"):
        return None
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = on_doctype
    parser.StartElementHandler = on_element
    try:
        parser.Parse(_trimmed(data), True)
    except _RootFound as found:
        return str(found)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError):  # the last two for an encoding that it lacks
        pass
    return None


def with_root(name: str) -> Callable[[bytes], bool]:
    return lambda data: root_name(data) == name


def is_html(data: bytes) -> bool:
    return bool(re.match(r"(?i)<!doctype html|<html", _start(data)))


def is_declared(data: bytes) -> bool:
    return _start(data).startswith("<?xml")


def refuse(source: Source) -> list[Table]:
    name = root_name(source.data)
    kind = f"XML with the root <{name[:40]}>" if name else "damaged XML"
    raise InputError(f"it is {kind}, and not VOTable, KML, GPX or QuakeML; convert it to CSV or GeoJSON")


def parse(data: bytes, format_name: str) -> ElementTree.Element:
    """Return the root of a document, with no namespaces in the names of its elements."""
    if root_name(data) is None:
        raise InputError(f"it is {format_name}, but its XML is damaged; save it again")
    with parsing(format_name):
        root = ElementTree.fromstring(_trimmed(data))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text_at(element: ElementTree.Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()


def simple_children(element: ElementTree.Element) -> dict[Any, str]:
    """Return the text of each child that has no children of its own."""
    return {child.tag: child.text.strip() for child in element if child.text and not len(child)}
