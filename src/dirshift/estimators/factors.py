"""A model that was fitted to a catalogue matches the columns of another catalogue to its own, by name and unit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.coordinates import Coordinate
from .._base.errors import InputError, warn

COLUMNS_OF_AN_ANGLE = 2


def coordinates_of(X: ArrayLike) -> list[Coordinate]:
    """Return those of a catalogue, or of some of its rows. Anything else has none."""
    convention: Any = getattr(X, "convention", None)
    return convention._described() if hasattr(convention, "_described") else []


def matched(X: ArrayLike, fitted: list[Coordinate], columns: int) -> ArrayLike:
    """Return the rows with their columns in the fitted order and units. Raise if they cannot be put so."""
    given = coordinates_of(X)
    if not fitted or not given or given == fitted:
        return X
    rows = np.asarray(X)
    if len(given) != len(fitted) and rows.shape[1] == columns:  # such as a torus that was read as a vector
        return X
    order = _order(fitted, given)
    later_widths = [COLUMNS_OF_AN_ANGLE if own.subject else 1 for own in given[1:]]
    starts = rows.shape[1] - np.cumsum(later_widths[::-1], dtype=int)[::-1]
    blocks = np.split(rows, starts, axis=1)
    return np.hstack([blocks[at] * _conversion(wanted, given[at]) for wanted, at in zip(fitted, order, strict=True)])


def _order(fitted: list[Coordinate], given: list[Coordinate]) -> list[int]:
    """Return where each fitted coordinate is. Those that have another name keep their positions."""
    names = [own.name for own in given]
    order = [names.index(own.name) if names.count(own.name) == 1 else at for at, own in enumerate(fitted)]
    if sorted(order) != list(range(len(given))):
        wanted, found = (", ".join(repr(own.label) for own in coordinates) for coordinates in (fitted, given))
        raise InputError(f"the model was fitted to {wanted}, but these rows have {found}")
    return order


def _conversion(fitted: Coordinate, given: Coordinate) -> float:
    """Return the factor from the given unit to the fitted one. Only times are converted."""
    is_alike = fitted.is_dated == given.is_dated and bool(fitted.subject) == bool(given.subject)
    are_times = fitted.days_per_unit and given.days_per_unit
    units = " and ".join(repr(own.unit or "no stated unit") for own in (fitted, given))
    if not is_alike or (fitted.unit and given.unit and fitted.unit != given.unit and not are_times):
        raise InputError(
            f"{fitted.label!r} of the fitted rows differs from {given.label!r} of these: they are in {units}"
        )
    if fitted.name != given.name:
        warn(f"column {given.label!r} was taken for the fitted {fitted.label!r}")
    elif fitted.subject != given.subject and not {fitted.subject, given.subject} & {"vectors", "sphere"}:
        warn(f"the model was fitted to directions of the kind {fitted.subject!r}, and these are {given.subject!r}")
    elif fitted.unit != given.unit and not are_times:
        warn(f"{given.label!r} was taken to have the unit of the fitted rows, though they are in {units}")
    return given.days_per_unit / fitted.days_per_unit if fitted.days_per_unit and given.days_per_unit else 1.0
