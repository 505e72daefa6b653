"""The space of the caller's data, from an estimator's options and from what a catalogue declares."""

from numpy.typing import ArrayLike

from .._base.checks import Array, as_vectors
from .base import Space
from .line import Line
from .product import Product
from .sphere import Sphere


def declared_space(X: ArrayLike) -> Space | None:
    """Return the space of a catalogue from `read`. Another table may have a column of this name."""
    declared = getattr(X, "space", None)
    return declared if isinstance(declared, Space) else None


def rows_and_space(X: ArrayLike, given: Space | None, axial: bool, normalize: bool) -> tuple[Array, Space]:
    """Return the checked rows with no copy, and their space. By default, that is the sphere that the columns imply."""
    declared = declared_space(X)
    space = declared if given is None else given
    if space is None or isinstance(space, Sphere):
        rows = as_vectors(X, normalize=normalize)
        if space is not None and space.columns != rows.shape[1]:
            raise ValueError(f"X has {rows.shape[1]} columns, but points of {space} have {space.columns}")
        is_axial = axial or any(isinstance(named, Sphere) and named.axial for named in (given, declared))
        return rows, Sphere(rows.shape[1] - 1, is_axial)
    if not isinstance(space, Space):
        raise ValueError(f"space must be None, or a Sphere, Line or Product of dirshift.spaces, not {given!r}")
    if isinstance(space, Line | Product):
        space = Product(space)  # which centres and scales each line
    if axial:
        raise ValueError(f"axial=True does not say which factor of {space} it means; use Sphere(q, axial=True)")
    return space.checked(X, normalize=normalize), space
