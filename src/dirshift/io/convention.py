"""The coordinates that data came in, so that results can go back in the same."""

from dataclasses import dataclass

import numpy as np

from .. import sphere
from .._base.checks import Array


@dataclass(frozen=True)
class Convention:
    """How directions are written.

    Attributes
    ----------
    kind : {"globe", "sky", "lines", "circle", "vector"}
        Lines have azimuth and plunge, and their vectors are (north, east, down).
    turns : tuple of float
        A full turn in each coordinate's unit; negative if the coordinate counts backwards.
    signed : bool
        Whether the first coordinate runs from minus to plus half a turn, rather than from 0.
    labels : tuple of str
        The columns' names.
    sexagesimal : bool
        Whether right ascension was written as hours, minutes and seconds. Its numbers are then in degrees.
    """

    kind: str
    turns: tuple[float, ...] = (360.0, 360.0)
    signed: bool = True
    labels: tuple[str, ...] = ()
    sexagesimal: bool = False

    @classmethod
    def plain(cls, q: int) -> "Convention":
        """Return the convention for data that came with none: angles, longitude and latitude, or components."""
        return {1: cls("circle", (360.0,), signed=False), 2: cls("globe")}.get(q, cls("vector"))

    def vectors(self, values: list[Array]) -> Array:
        if self.kind == "circle":
            return sphere.from_angles(values[0], self.turns[0])
        if self.turns == (360, 360):
            return sphere.from_lonlat(*values)
        lon, lat = (value * (360 / turn) for value, turn in zip(values, self.turns, strict=True))
        return sphere.from_lonlat(lon, np.clip(lat, -90, 90))

    def coordinates(self, X: Array) -> dict[str, Array]:
        """Return each coordinate of unit rows `X`, by name."""
        if self.kind == "vector":
            keys = "xyz" if X.shape[1] == 3 else [f"x{number + 1}" for number in range(X.shape[1])]
            return dict(zip(keys, X.T, strict=True))
        degrees = [sphere.to_angles(X)] if self.kind == "circle" else sphere.to_lonlat(X)
        values = [np.round(value, 11) * (turn / 360) + 0.0 for value, turn in zip(degrees, self.turns, strict=False)]
        turn = abs(self.turns[0])
        values[0] = np.where(values[0] > turn / 2, values[0] - turn, values[0]) if self.signed else values[0] % turn
        names = {"globe": ("lon", "lat"), "sky": ("ra", "dec"), "lines": ("azimuth", "plunge"), "circle": ("angle",)}
        found = dict(zip(names[self.kind], values, strict=True))
        if self.sexagesimal:
            found["ra_hms"] = np.array([_sixtieths(ra / 15, 2)[1:] for ra in found["ra"]])
            found["dec_dms"] = np.array([_sixtieths(dec, 1) for dec in found["dec"]])
        return found


def _sixtieths(value: float, decimals: int) -> str:
    minutes, seconds = divmod(round(abs(value) * 3600, decimals), 60)
    return (
        f"{'-' if value < 0 else '+'}{minutes // 60:02.0f} {minutes % 60:02.0f} {seconds:0{decimals + 3}.{decimals}f}"
    )
