"""The single terms of the kernel sums at a few places, from which their sampling variances follow."""

import numpy as np

from .._base.checks import Array
from ..kernels import Kernel
from ..neighbours import RadiusSearch
from ..spaces import Space
from ..sphere import squared_norm

# A k-d tree repays its set-up if there are many points, and the kernel reaches few of them.
FEWEST_INDEXED_POINTS = 5000
LONGEST_INDEXED_REACH = 0.3

Selection = Array | slice


class Terms:
    """Each point's term in the sums. A term is the mean over the point's images."""

    def __init__(self, space: Space, points: Array, kernel: Kernel, h: float) -> None:
        self.space = space
        self.points = points
        self.kernel = kernel
        self.h = h
        self.tree = None
        is_large = len(points) > FEWEST_INDEXED_POINTS
        if space.is_low_dimensional and is_large and kernel.reach * h < LONGEST_INDEXED_REACH:
            self.tree = RadiusSearch(points, kernel.reach * h)

    def in_reach(self, places: Array) -> Selection:
        """Select the points that have a term at any of these places."""
        if self.tree is None:
            return slice(None)
        return self.tree.near_any(self.space.all_images(places))

    def values(self, selected: Selection, y: Array) -> Array:
        """Return L for each selected point: shape (n,)."""
        return np.mean([self._profile(offsets)[0] for offsets in self._offsets(selected, y)], axis=0)

    def gradients(self, selected: Selection, y: Array) -> Array:
        """Return the tangent part of -L' X for each selected point: shape (n, d)."""
        terms = [-self._profile(offsets)[1][:, None] * offsets for offsets in self._offsets(selected, y)]
        return self.space.tangent_projection(y, np.mean(terms, axis=0))

    def _offsets(self, selected: Selection, y: Array) -> list[Array]:
        return [image - y for image in self.space.images(self.points[selected])]

    def _profile(self, offsets: Array) -> Array:
        return self.kernel(squared_norm(offsets) / (2 * self.h**2))
