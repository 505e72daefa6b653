"""What a generator gives and what a method finds. A metric compares the two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.checks import UNIT_TOLERANCE, Array, as_directions, as_numbers, refuse_rows
from ..spaces import Space, Sphere

BACKGROUND = -1
# The labels that mean background, if labels are text.
BACKGROUND_NAMES = ("-1", "noise", "background")


@dataclass(frozen=True)
class Sample:
    """Data, and what is known of its truth.

    Parameters
    ----------
    X : ndarray of shape (n, q + 1)
        Unit vectors, or points of `product`.
    labels : ndarray of shape (n,), optional
        The true cluster of each row, or -1 for background.
    distribution : object, optional
        What X was drawn from: a `dirshift.vmf.Mixture`, or any object with some of the methods `predict(X)` (the Bayes
        rule), `modes()` and `basins(X)`.
    axial : bool
        Whether x and -x mean the same.
    weights : ndarray of shape (n,), optional
        The relative weight of each row.
    product : dirshift.spaces.Product, optional
        Where X lies, if that is not a sphere.
    other_labels : tuple of ndarray
        Other labellings that are just as true. A fit is scored against the one that suits it best.
    """

    X: Array
    labels: Array | None = None
    distribution: Any = None
    axial: bool = False
    weights: Array | None = None
    product: Space | None = None
    other_labels: tuple[Array, ...] = ()

    @property
    def space(self) -> Space:
        """Where X lies."""
        return self.product or Sphere(self.X.shape[1] - 1, self.axial)


@dataclass(frozen=True)
class Fit:
    """What a method found in a sample. What it does not report is None.

    Parameters
    ----------
    labels : ndarray of shape (n,)
        The cluster of each row, or -1 for background.
    centres : ndarray of shape (k, q + 1), optional
        The centre of each cluster.
    basins : ndarray of shape (n,), optional
        The labels, with the background given to the clusters.
    steps : int, optional
        The number of iterations.
    h : float, optional
        The bandwidth. Of a product, it is that of the first factor.
    seconds : float, optional
        The time that the method took. The workflow measures it.
    """

    labels: Array
    centres: Array | None = None
    basins: Array | None = None
    steps: int | None = None
    h: float | None = None
    seconds: float | None = None


def number_names(names: Array, background: Sequence[str] = BACKGROUND_NAMES) -> Array:
    """Number labels that are text in alphabetical order. Those of the background match in any letter case."""
    is_background = np.isin(np.char.lower(names), [name.lower() for name in background])
    return np.where(is_background, BACKGROUND, np.unique(names, return_inverse=True)[1])


def as_labels(values: Any, n: int, name: str = "labels") -> Array:
    """Return n integers, given numbers or text. Any negative number means background."""
    labels = np.asarray(values)
    if labels.shape != (n,):
        given = "None" if values is None else f"an array of shape {labels.shape}"
        raise ValueError(f"the {name} must be one for each of the {n} rows, not {given}")
    if labels.dtype.kind in "USO" and all(isinstance(label, str) for label in labels):
        return number_names(labels.astype(str))
    numbers = as_numbers(labels, name)
    if (numbers != np.rint(numbers)).any():
        raise ValueError(f"the {name} must be whole numbers")
    return np.maximum(numbers, BACKGROUND).astype(np.intp)


def as_sample(returned: Any) -> Sample:
    """Check what a generator returned."""
    if isinstance(returned, tuple | list) and len(returned) in (2, 3) and np.ndim(returned[0]) == 2:
        returned = Sample(*returned)
    if not isinstance(returned, Sample):
        raise ValueError(f"it must return X and the true labels, not one {type(returned).__name__}")
    X = as_numbers(returned.X, "X")
    if returned.product is None:
        is_off = np.abs(np.linalg.norm(X, axis=-1) - 1) > UNIT_TOLERANCE
        refuse_rows(np.atleast_1d(is_off), "X", "is not a unit vector; divide each row by its length")
        X = as_directions(X, "X")
    labels = None if returned.labels is None else as_labels(returned.labels, len(X))
    other_labels = tuple(as_labels(other, len(X)) for other in returned.other_labels)
    return replace(returned, X=X, labels=labels, other_labels=other_labels)


def as_fit(returned: Any, X: Array) -> Fit:
    """Check what a method returned for the data X."""
    if isinstance(returned, Fit):
        fit = returned
    elif isinstance(returned, tuple | list) and len(returned) == 2 and np.ndim(returned[0]) == 1:
        fit = Fit(*returned)
    elif isinstance(returned, tuple) and any(map(np.ndim, returned)):
        raise ValueError("a method must return labels; or labels and centres, in that order; or a `Fit`")
    else:
        fit = Fit(returned)
    centres = None if fit.centres is None else np.asarray(fit.centres, float)
    if centres is not None and not centres.size:
        centres = centres.reshape(0, X.shape[1])
    if centres is not None and centres.shape[1:] != X.shape[1:]:
        raise ValueError(f"the centres must be rows of {X.shape[1]} numbers, not an array of shape {centres.shape}")
    basins = None if fit.basins is None else as_labels(fit.basins, len(X), "basins")
    return replace(fit, labels=as_labels(fit.labels, len(X)), centres=centres, basins=basins)
