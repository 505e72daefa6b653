"""GPX: a row for each waypoint, and for each point of a route or a track."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from ..base.table import Table
from .points import LATITUDE, LONGITUDE, record_table
from .source import Source
from .xml_documents import parse, simple_children, text_at

_KINDS = {"wpt": "waypoint", "rtept": "route", "trkpt": "track"}


def read(source: Source) -> list[Table]:
    return [record_table(_records(parse(source.data, "GPX")), source.stored_size, "point")]


def _records(root: Element) -> Iterator[dict[Any, str]]:
    for group in root:
        names = {"path": text_at(group, "name")} if group.tag in ("rte", "trk") else {}
        for point in (element for element in group.iter() if element.tag in _KINDS):
            fields: dict[Any, str] = {"kind": _KINDS[point.tag], **names}
            for element in point.iter():  # with its extensions
                fields = fields | simple_children(element) | fields  # earlier keys keep their order and value
            yield fields | {LONGITUDE: point.get("lon", ""), LATITUDE: point.get("lat", "")}
