"""Lengths as users write them, and the bodies whose size we know."""

import math
from typing import NamedTuple

from .._base.durations import DAYS_PER_UNIT

# Mean radii in km: the IUGG's for the Earth, and otherwise the IAU's (Archinal et al. 2018).
RADII_KM = {
    "mercury": 2439.4,
    "venus": 6051.8,
    "earth": 6371.0088,
    "moon": 1737.4,
    "mars": 3389.5,
    "jupiter": 69911.0,
    "saturn": 58232.0,
    "uranus": 25362.0,
    "neptune": 24622.0,
}


class Body(NamedTuple):
    """What the sphere stands for."""

    name: str  # in lower case
    radius_km: float | None

    @classmethod
    def named(cls, name: str, radius_km: float | None) -> "Body":
        """Return a body, with its known radius unless one is given."""
        return cls(name.lower(), radius_km or RADII_KM.get(name.lower()))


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
