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
_ANGLES = ("heading", "tilt", "roll")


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
        for position, own_fields in _positions(placemark) or [([], {})]:
            yield fields | own_fields | dict(zip(AXES, position, strict=False))


def _fields(placemark: Element) -> dict[Any, str]:
    fields = {"id": placemark.attrib["id"]} if "id" in placemark.attrib else {}
    fields |= simple_children(placemark)
    for time in (*placemark.findall("TimeStamp"), *placemark.findall("TimeSpan")):
        fields |= simple_children(time)
    for datum in (*placemark.iter("Data"), *placemark.iter("SimpleData")):
        name = datum.get("name", "")
        fields[f"data_{name}" if name in fields else name] = text_at(datum, "value" if datum.tag == "Data" else ".")
    return fields


def _positions(placemark: Element) -> list[tuple[list[str], dict[str, str]]]:
    """Return the coordinates of each point, with its own fields if it is part of a track."""
    positions: list[tuple[list[str], dict[str, str]]] = []
    for point in placemark.iter("Point"):
        for point_text in re.sub(r" ?, ?", ",", " ".join(text_at(point, "coordinates").split())).split():
            positions.append((point_text.split(","), {}))
    for track in placemark.iter("Track"):
        arrays = _arrays_of(track)
        for number, coord in enumerate(track.iter("coord")):
            fields = {name: cells[number] for name, cells in arrays.items() if number < len(cells) and cells[number]}
            positions.append((text_at(coord, ".").split(), fields))
    others = [shape.tag for shape in placemark.iter() if shape.tag in _OTHER_SHAPES]
    # Beside a point, another shape only illustrates it.
    return positions or [(not_a_point(shape), {}) for shape in others[:1]]


def _arrays_of(track: Element) -> dict[str, list[str]]:
    """Return the cells of each column that a track has beside its coordinates."""
    arrays = {"when": [text_at(time, ".") for time in track.findall("when")]}
    angles = [text_at(own, ".").split() + [""] * len(_ANGLES) for own in track.findall("angles")]
    arrays |= {name: [own[number] for own in angles] for number, name in enumerate(_ANGLES)}
    for data in track.iter("SimpleArrayData"):
        name = data.get("name", "")
        arrays[f"data_{name}" if any(arrays.get(name, ())) else name] = [text_at(value, ".") for value in data]
    return arrays
