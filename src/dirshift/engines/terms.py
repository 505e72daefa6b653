"""The single terms of the kernel sums at a few queries, from which their sampling variances follow."""

import numpy as np

from .._base.checks import Array
from ..kernels import Kernel
from ..neighbours import RadiusSearch
from ..spaces import Space
from ..sphere import squared_norm

# A k-d tree is worth its set-up above this sample size, if the kernel's support radius is below this angle.
MIN_INDEXED_POINTS = 5000
MAX_INDEXED_RADIUS = 0.3

Selection = Array | slice


class Terms:
    """Each point's term in the sums. A term is the mean over the point's images."""

    def __init__(self, space: Space, points: Array, kernel: Kernel, h: float) -> None:
        self.space = space
        self.points = points
        self.kernel = kernel
        self.h = h
        self.tree = None
        is_large = len(points) > MIN_INDEXED_POINTS
        if space.is_low_dimensional and is_large and kernel.support_radius * h < MAX_INDEXED_RADIUS:
            self.tree = RadiusSearch(points, kernel.support_radius * h)

    def within_support(self, queries: Array) -> Selection:
        """Select the points that have a term at any of these queries."""
        if self.tree is None:
            return slice(None)
        return self.tree.near_any(self.space.all_images(queries))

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
