"""Attracting balls: neighbourhoods of modes, inside which the limit of a path is known."""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from ..neighbours import first_ball_holding
from ..spaces import Space


class Balls(NamedTuple):
    """A path that enters ball i ends at `centres[i]`."""

    centres: Array
    radii: Array
    is_degenerate: Array  # marks a ball on a degenerate (non-isolated) maximum

    @classmethod
    def none(cls, space: Space) -> "Balls":
        return cls(np.empty((0, space.columns)), np.empty(0), np.empty(0, bool))

    @classmethod
    def around(cls, centres: Array, radii: Array | float, is_degenerate: bool = False) -> "Balls":
        return cls(centres, np.full(len(centres), radii), np.full(len(centres), is_degenerate))

    @property
    def number(self) -> int:
        return len(self.radii)

    def take(self, which: Array) -> "Balls":
        return Balls(self.centres[which], self.radii[which], self.is_degenerate[which])

    def join(self, other: "Balls") -> "Balls":
        """Return these balls, followed by the others."""
        return Balls(*(np.concatenate(fields) for fields in zip(self, other, strict=True)))

    def holding(self, Y: Array) -> Array:
        """Return the first ball that holds each row of Y, or -1."""
        return first_ball_holding(self.centres, self.radii, Y)

    def without_duplicates(self) -> "Balls":
        """Return the balls whose centres lie in no earlier ball."""
        return self.take(self.holding(self.centres) == np.arange(self.number))
