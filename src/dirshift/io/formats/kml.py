"""KML: a row for each point of each placemark. Links to other files are not followed."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from ..._base.errors import DirshiftWarning, InputError
from ..base.table import Table
from .points import AXES, not_a_point, record_table
from .source import Source
from .xml_documents import parse, simple_children, text_at

_OTHER_SHAPES = ("LineString", "Polygon", "Model")


def read(source: Source) -> list[Table]:
    root = parse(source.data, "KML")
    table = record_table(_records(root), source.stored_size, "placemark")
    if root.find(".//NetworkLink") is not None:
        links = "its KML links to other files, which dirshift does not follow"
        if table.frame.empty:
            raise InputError(f"{links}; download them, and give one of those")
        source.warnings.append(DirshiftWarning(links))
    return [table]


def _records(root: Element) -> Iterator[dict[Any, str]]:
    folders = {placemark: text_at(folder, "name") for folder in root.iter("Folder") for placemark in folder}
    for placemark in root.iter("Placemark"):
        fields = _fields(placemark)
        if folders.get(placemark):
            fields.setdefault("folder", folders[placemark])
        for position, time in _positions(placemark) or [([], "")]:
            yield fields | ({"when": time} if time else {}) | dict(zip(AXES, position, strict=False))


def _fields(placemark: Element) -> dict[Any, str]:
    fields = {"id": placemark.attrib["id"]} if "id" in placemark.attrib else {}
    fields |= simple_children(placemark)
    for time in (*placemark.findall("TimeStamp"), *placemark.findall("TimeSpan")):
        fields |= simple_children(time)
    for datum in (*placemark.iter("Data"), *placemark.iter("SimpleData")):
        name = datum.get("name", "")
        fields[f"data_{name}" if name in fields else name] = text_at(datum, "value" if datum.tag == "Data" else ".")
    return fields


def _positions(placemark: Element) -> list[tuple[list[str], str]]:
    """Return the coordinates of each point, with its time if it is part of a track."""
    positions = []
    for point in placemark.iter("Point"):
        for point_text in re.sub(r" ?, ?", ",", " ".join(text_at(point, "coordinates").split())).split():
            positions.append((point_text.split(","), ""))
    for track in placemark.iter("Track"):
        times = iter(track.findall("when"))
        positions += [(text_at(coord, ".").split(), text_at(next(times, None), ".")) for coord in track.iter("coord")]
    others = [shape.tag for shape in placemark.iter() if shape.tag in _OTHER_SHAPES]
    # Beside a point, another shape only illustrates it.
    return positions or [(not_a_point(shape), "") for shape in others[:1]]
