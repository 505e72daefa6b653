"""QuakeML: a row for each event, with its preferred origin and magnitude."""

from typing import Any
from xml.etree.ElementTree import Element

from ..base.table import Table
from .points import LATITUDE, LONGITUDE, record_table
from .source import Source
from .xml_documents import parse, text_at


def read(source: Source) -> list[Table]:
    events = parse(source.data, "QuakeML").iter("event")
    return [record_table(map(_record, events), source.stored_size, "event")]


def _record(event: Element) -> dict[Any, str]:
    origin = _preferred(event, "origin")
    magnitude = _preferred(event, "magnitude")
    return {
        "id": event.get("publicID", ""),
        "time": text_at(origin, "time/value"),
        "depth_m": text_at(origin, "depth/value"),
        "mag": text_at(magnitude, "mag/value"),
        "mag_type": text_at(magnitude, "type"),
        "type": text_at(event, "type"),
        "description": text_at(event, "description/text"),
        LONGITUDE: text_at(origin, "longitude/value"),
        LATITUDE: text_at(origin, "latitude/value"),
    }


def _preferred(event: Element, tag: str) -> Element | None:
    """Return the child that the event prefers, or else its first."""
    wanted = text_at(event, f"preferred{tag.title()}ID")
    return next((child for child in event.findall(tag) if child.get("publicID") == wanted), event.find(tag))
