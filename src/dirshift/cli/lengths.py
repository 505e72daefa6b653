"""Lengths as users write them."""

import math
from typing import NamedTuple

from .._base.bodies import Body
from .._base.durations import DAYS_PER_UNIT


class Length(NamedTuple):
    value: float
    unit: str  # "deg", "km", a unit of time, or "" for the paper's h or a column's own unit

    def __str__(self) -> str:
        return f"{self.value:g}{self.unit}"

    @property
    def days(self) -> float | None:
        """The length in days, if it is a time."""
        return self.value * DAYS_PER_UNIT[self.unit] if self.unit in DAYS_PER_UNIT else None

    def radians(self, body: Body) -> float:
        if self.days is not None:
            raise ValueError(f"{self} is a time, but a direction needs radians, deg or km; its length comes first")
        if self.unit != "km":
            return math.radians(self.value) if self.unit else self.value
        if body.radius_km is None:
            raise ValueError(f"a length in km needs the radius of {body.name!r}; give --radius KM, or use degrees")
        return self.value / body.radius_km
