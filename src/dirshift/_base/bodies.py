"""The bodies whose size we know."""

from typing import NamedTuple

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
