"""What a catalogue tells a model about each of its coordinates."""

from typing import NamedTuple


class Coordinate(NamedTuple):
    """A direction, or one column of a linear factor. Pickles hold it as a plain tuple."""

    label: str  # for messages
    name: str  # without its unit, by which it is matched
    subject: str  # of a direction, such as "globe" or "circle"; blank for a linear one
    unit: str  # if it is stated. A direction's is its frame on the sky, or its cycle in time.
    is_dated: bool = False
    days_per_unit: float | None = None
