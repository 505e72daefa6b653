"""Balls around modes, inside which a path's fate is known."""

from typing import NamedTuple

import numpy as np

from . import sphere
from .checks import Array
from .jit import compiled
from .parallel import for_blocks


class Traps(NamedTuple):
    """A path that enters ball i ends at `centres[i]`. A flat trap marks a top with no isolated mode."""

    centres: Array
    radii: Array
    flat: Array

    @classmethod
    def none(cls, q: int) -> "Traps":
        return cls(np.empty((0, q + 1)), np.empty(0), np.empty(0, bool))

    def take(self, which: Array) -> "Traps":
        return Traps(self.centres[which], self.radii[which], self.flat[which])

    def join(self, other: "Traps") -> "Traps":
        return Traps(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))

    def find(self, Y: Array) -> Array:
        """Return the first trap that holds each row, or -1."""
        found = np.full(len(Y), -1)
        if len(self.radii):
            Y, axis = np.ascontiguousarray(Y), sphere.generic_direction(Y.shape[1])
            heights = self.centres @ axis
            order = np.argsort(heights)
            balls = order, heights[order], self.centres[order], self.radii[order], self.radii.max() + 1e-15
            for_blocks(lambda part: _find(*balls, axis, Y[part], found[part]), len(Y), 20_000)
        return found

    def firsts(self) -> Array:
        """Mark the traps whose centres lie in no earlier trap."""
        return self.find(self.centres) == np.arange(len(self.radii))


@compiled
def _find(
    order: Array, heights: Array, centres: Array, radii: Array, widest: float, axis: Array, Y: Array, found: Array
) -> None:
    for j in range(len(Y)):
        height = 0.0
        for c in range(len(axis)):
            height += axis[c] * Y[j, c]
        for i in range(np.searchsorted(heights, height - widest), len(heights)):
            if heights[i] > height + widest:
                break
            room = radii[i] * radii[i]
            for c in range(len(axis)):
                room -= (centres[i, c] - Y[j, c]) ** 2
                if room < 0:
                    break
            if room >= 0 and not 0 <= found[j] < order[i]:
                found[j] = order[i]


def grid_cells(Y: Array, spacing: float) -> Array:
    """Return a hash of each row's cell in a grid."""
    cells = np.floor(Y / spacing + sphere.generic_direction(Y.shape[1])).astype(np.int64)
    return cells @ np.cumprod(np.full(Y.shape[1], 6364136223846793005))


def representatives(Y: Array, spacing: float) -> tuple[Array, Array]:
    """Return the first row in each cell of a grid, and how many rows share the cell."""
    _, firsts, counts = np.unique(grid_cells(Y, spacing), return_index=True, return_counts=True)
    return firsts, counts
