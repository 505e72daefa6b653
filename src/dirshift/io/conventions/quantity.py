"""How a file writes a linear factor, such as a time or a speed, so that results can go back in the same way."""

from dataclasses import dataclass

import numpy as np

from ..._base.checks import Array
from ..base import moments, times


@dataclass(frozen=True)
class Quantity:
    """One or more columns that share a unit.

    Attributes
    ----------
    labels : tuple of str
        The columns' names.
    keys : tuple of str
        The name of each coordinate in results.
    notation : {"", "date", "unix", "clock"}
        Dates become days since 1970, and clock times hours. Unix times stay as they are.
    days_per_unit : float or None
        If the unit is one of time.
    zone_minutes : int or None
        The zone that dates are written in, east of Greenwich.
    resolution : {"D", "s", "ms"}
        To which dates are written.
    """

    labels: tuple[str, ...]
    keys: tuple[str, ...]
    notation: str = ""
    days_per_unit: float | None = None
    zone_minutes: int | None = None
    resolution: str = "s"

    @property
    def name(self) -> str:
        """What results call the whole factor."""
        return "_".join(self.keys)

    @property
    def unit(self) -> str:
        """The unit of lengths, if it is ours and not the file's."""
        return {"date": "days", "clock": "hours"}.get(self.notation, "")

    @property
    def is_dated(self) -> bool:
        return self.notation in ("date", "unix")

    def days_since_1970(self, values: Array) -> Array:
        assert self.days_per_unit is not None
        return values * self.days_per_unit

    def coordinates(self, values: Array) -> dict[str, Array]:
        """Return each column of `values`, by name."""
        key = self.keys[0]
        if self.notation == "clock":
            return {key: np.array([times.written(hours / times.HOURS, "day") for hours in values[:, 0]])}
        if not self.is_dated:
            return dict(zip(self.keys, values.T, strict=True))
        dates = moments.written(self.days_since_1970(values[:, 0]), self.zone_minutes, self.resolution)
        return {key: dates} if self.notation == "date" else {key: values[:, 0], f"{key}_utc": dates}
