"""A model that was fitted to a catalogue matches the columns of another catalogue to its own, by name and unit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError, warn

# What a catalogue says of each of its coordinates. These are plain dictionaries, since pickles hold them.
Coordinate = dict[str, Any]


def coordinates_of(X: ArrayLike) -> list[Coordinate] | None:
    """Return None for anything but a catalogue, or some of its rows."""
    convention: Any = getattr(X, "convention", None)
    return convention._described() if hasattr(convention, "_described") else None


def matched(X: ArrayLike, fitted: list[Coordinate] | None) -> ArrayLike:
    """Return the rows with their columns in the fitted order and units. Raise if they cannot be put so."""
    given = coordinates_of(X)
    if fitted is None or given is None or given == fitted or len(given) != len(fitted):
        return X
    rows = np.asarray(X)
    widths = [own["width"] for own in given]
    widths[0] = rows.shape[1] - sum(widths[1:])  # a direction takes the columns that are left
    blocks = np.split(rows, np.cumsum(widths[:-1], dtype=int), axis=1)
    order = _order(fitted, given)
    return np.hstack([blocks[at] * _conversion(wanted, given[at]) for wanted, at in zip(fitted, order, strict=True)])


def _order(fitted: list[Coordinate], given: list[Coordinate]) -> list[int]:
    """Return where each fitted coordinate is. Those that have another name keep their positions."""
    wanted, names = ([own["name"] for own in coordinates] for coordinates in (fitted, given))
    order = [names.index(name) if names.count(name) == 1 else at for at, name in enumerate(wanted)]
    if len(set(order)) < len(order):
        raise InputError(f"the model was fitted to {_labels(fitted)}, but these rows have {_labels(given)}")
    for own, at in zip(fitted, order, strict=True):
        if own["name"] != names[at]:
            warn(f"column {given[at]['label']!r} was taken for the fitted {own['label']!r}")
    return order


def _conversion(fitted: Coordinate, given: Coordinate) -> float:
    """Return the factor from the given unit to the fitted one. Only times are converted."""
    is_alike = all(fitted[key] == given[key] for key in ("width", "is_dated"))
    if is_alike and fitted["days_per_unit"] and given["days_per_unit"]:
        return given["days_per_unit"] / fitted["days_per_unit"]
    if not is_alike or (fitted["unit"] and given["unit"] and fitted["unit"] != given["unit"]):
        units = " and ".join(repr(own["unit"] or "no stated unit") for own in (fitted, given))
        raise InputError(
            f"{fitted['label']!r} of the fitted rows differs from {given['label']!r} of these: they are in {units}"
        )
    return 1.0


def _labels(coordinates: list[Coordinate]) -> str:
    return ", ".join(repr(own["label"]) for own in coordinates)
