"""The coordinates in which neighbours are sought: directions from the data's mean, in its principal components.

Many models put all their vectors into a narrow cone. From its middle, they spread over a whole sphere again.
"""

from typing import NamedTuple

import numpy as np

from .._base.checks import Array
from .._base.threads import for_blocks, serial_blas
from ..sphere import norm
from .tuning import GraphTuning

ROWS_FOR_COVARIANCE = 5000
ROWS_PER_BLOCK = 1000


class Coordinates(NamedTuple):
    """An affine map, in single precision."""

    mean: Array
    axes: Array  # (columns, components), each scaled

    @classmethod
    def fitted(cls, X: Array, tuning: GraphTuning) -> "Coordinates":
        chosen = evenly_chosen(X, ROWS_FOR_COVARIANCE)
        mean = chosen.mean(axis=0, dtype=float).astype(np.float32)
        offsets = chosen - mean
        with serial_blas():
            variances, axes = np.linalg.eigh((offsets.T @ offsets).astype(float))
        variances = np.maximum(variances[::-1][: tuning.components], 0)
        # The mean variance is added so that no small component is blown up.
        scales = (1 + variances / variances.mean()) ** (-tuning.whitening_power / 2)
        return cls(mean, (axes[:, ::-1][:, : tuning.components] * scales).astype(np.float32))

    def offsets(self, X: Array) -> Array:
        """Return the image of each row."""
        offsets = np.empty((len(X), self.axes.shape[1]), np.float32)

        def work(block: slice) -> None:
            offsets[block] = (X[block] - self.mean) @ self.axes

        with serial_blas():
            for_blocks(work, len(X), ROWS_PER_BLOCK)
        return offsets

    def __call__(self, X: Array) -> Array:
        return directions_of(self.offsets(X))


def evenly_chosen(items: Array, most: int) -> Array:
    """Return up to `most` of the items, at even steps. Of distinct rows in their order, that is a fair sample."""
    return items if len(items) <= most else items[np.arange(most) * len(items) // most]


def directions_of(offsets: Array) -> Array:
    """Scale the rows to length 1. A zero row stays zero, and is then equally far from all."""
    return offsets / np.maximum(norm(offsets), np.finfo(np.float32).tiny)[:, None]
