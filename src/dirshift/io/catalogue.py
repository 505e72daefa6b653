"""The one reader, for the command, the workflow and programs."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.checks import Array, as_choice, as_positive
from .._base.errors import DirshiftWarning, InputError, Option, Part, mentioning, warn
from . import names, source
from .convention import Convention
from .coordinates import Columns
from .formats import read_tables
from .layout import Table

Column = str | int

# The options that name the columns of each kind of angular data.
COLUMN_OPTIONS = {"globe": ("lon", "lat"), "sky": ("lon", "lat"), "lines": ("azimuth", "plunge"), "circle": ("angle",)}
MOST_SUGGESTIONS = 8


@dataclass(frozen=True)
class Catalogue:
    """A file's directions. As an array, it is `vectors`.

    Attributes
    ----------
    vectors : ndarray of shape (n, q + 1)
        One for each row that was used.
    weights : ndarray of shape (n,), or None
    table : pandas.DataFrame
        Every row, with cells as text.
    used : ndarray of bool
        Which rows of `table` gave a vector.
    skipped : dict
        How many rows were left out, by reason.
    convention : Convention
        `convention.coordinates(X)` writes vectors as the file does.
    """

    vectors: Array
    weights: Array | None
    table: Any = field(repr=False)
    used: Array
    skipped: dict[str, int]
    convention: Convention
    features: list[Any] | None = field(default=None, repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.vectors, dtype=dtype, copy=copy)


def read(
    path: str | os.PathLike[str],
    *,
    lon: Column | None = None,
    lat: Column | None = None,
    angle: Column | None = None,
    period: float | None = None,
    azimuth: Column | None = None,
    plunge: Column | None = None,
    vector: Sequence[Column] | None = None,
    weights: Column | None = None,
    where: str | Sequence[str] = (),
    table: Column | None = None,
    unit: str | None = None,
    normalize: bool = False,
    skip_invalid: bool = False,
    encoding: str | None = None,
) -> Catalogue:
    """Read directions from a text table, GeoJSON, .xlsx or .npy file, which may be compressed.

    Columns are given by name, or by number from 1. Those with the usual names need not be given.

    Parameters
    ----------
    path : str or path
        "-" is standard input.
    lon, lat : str or int, optional
        The columns of longitude and latitude, or of right ascension and declination.
    angle : str or int, optional
        The column of directions on the circle.
    period : float, optional
        A full turn of `angle`: 24 for hours, for example.
    azimuth, plunge : str or int, optional
        The columns of lines: clockwise from north, and downwards.
    vector : sequence of str or int, optional
        The columns of a vector's components.
    weights : str or int, optional
        The column of relative weights.
    where : str or sequence of str
        Comparisons that rows must pass, such as "mag >= 5".
    table : str or int, optional
        Which table or sheet to take, if there are several.
    unit : {"degrees", "radians", "hours"}, optional
        Of plain numbers, if the header does not say. Hours apply to the first coordinate only.
    normalize : bool
        Whether to accept vectors of any length.
    skip_invalid : bool
        Whether to skip unreadable or impossible rows rather than raise. Missing ones are always skipped.
    encoding : str, optional
        Of a text file, if it is guessed wrongly.

    Returns
    -------
    Catalogue
        The vectors and weights, every row of the table, and an account of those that were skipped.

    Raises
    ------
    ValueError
        Naming the file, and the line and column where there is one.
    """
    vector = vector.split(",") if isinstance(vector, str) else vector
    kind, given = _requested(lon, lat, angle, azimuth, plunge, vector)
    if unit is not None:
        as_choice(unit, ("degrees", "radians", "hours"), "unit")
    if period is not None:
        as_positive(period, "period")
    name = "standard input" if path == "-" else os.fspath(path)
    notes: list[DirshiftWarning] = []
    try:
        named = [column for column in given if isinstance(column, str) and not column.isdecimal()]
        chosen = _pick_table(read_tables(source.load(os.fspath(path)), named, encoding, notes), table)
        choice = _choose(chosen, kind, given)
        if period is not None and choice.kind != "circle":
            raise InputError(*mentioning("{period} applies to one column of angles; name it with {angle}"))
        reader = Columns(chosen, skip_invalid, notes)
        for condition in [where] if isinstance(where, str) else where:
            reader.keep_where(condition, choice.columns[0])
        weight_column = None if weights is None else names.locate(reader.header, weights)
        if choice.kind == "vector":
            vectors, convention = reader.vectors(choice, normalize)
        else:
            vectors, convention = reader.angular(choice, period, unit)
        amounts = None
        if weight_column is not None:
            vectors, amounts = _weighted(reader, vectors, weight_column, choice.columns[0])
        if not len(vectors):
            raise ValueError("no row is left to use: " + ", ".join(f"{n:,} {why}" for why, n in reader.skipped.items()))
        if amounts is not None and not amounts.any():
            raise ValueError(f"the weights in column {weights!r} are all zero")
    except InputError as error:
        raise type(error)(f"{name}: ", *error.parts) from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    for note in notes:
        warn(f"{name}: ", *note.parts)
    return Catalogue(vectors, amounts, chosen.frame, reader.used, reader.skipped, convention, chosen.features)


def _weighted(reader: Columns, vectors: Array, column: int, coordinate_column: int) -> tuple[Array, Array]:
    """Return the vectors of the rows whose weights can be used, and those weights."""
    amounts = reader.amounts(column, coordinate_column)
    has_vector = reader.used.copy()
    is_weight = np.isfinite(amounts) & (amounts >= 0)
    reader.refuse(~is_weight, column, "is not a weight of 0 or more", reason="invalid weight")
    return vectors[reader.used[has_vector]], amounts[reader.used]


def _requested(
    lon: Any, lat: Any, angle: Any, azimuth: Any, plunge: Any, vector: Any
) -> tuple[str | None, list[Column]]:
    groups = {
        "globe": [lon, lat],
        "circle": [angle],
        "lines": [azimuth, plunge],
        "vector": list(() if vector is None else vector),
    }
    kinds = [kind for kind, columns in groups.items() if any(column is not None for column in columns)]
    if len(kinds) > 1:
        raise InputError(
            *mentioning("give only one of {lon} with {lat}, {angle}, {azimuth} with {plunge}, and {vector}")
        )
    if (lon is None) != (lat is None):
        raise InputError(*mentioning("{lon} and {lat} go together"))
    if (azimuth is None) != (plunge is None):
        raise InputError(*mentioning("{azimuth} and {plunge} go together; for azimuths alone, use {angle}"))
    return (kinds[0], groups[kinds[0]]) if kinds else (None, [])


def _pick_table(tables: list[Table], wanted: Column | None) -> Table:
    if not tables:
        raise ValueError("it holds no rows of data")
    if wanted is None:
        placed = [table for table in tables if names.candidates(list(table.frame.columns))]
        if len(tables) == 1 or len(placed) == 1:
            return (placed or tables)[0]
    for number, table in enumerate(tables, 1):
        if str(wanted) in (str(number), table.name):
            return table
    found = "; ".join(
        f"{n}: {repr(t.name) + ', ' if t.name else ''}{len(t.frame):,} rows" for n, t in enumerate(tables[:10], 1)
    )
    count = f"{len(tables)} tables" if len(tables) > 1 else "1 table"
    raise InputError(f"it holds {count} ({found}); pick one by its number, as in ", Option("table", 1))


def _choose(table: Table, kind: str | None, given: list[Column]) -> names.Choice:
    header = list(table.frame.columns)
    if kind is not None:
        columns = tuple(names.locate(header, column) for column in given)
        if len(set(columns)) < len(columns):
            raise ValueError("the same column was given for two coordinates")
        return names.Choice(
            "sky" if kind == "globe" and names.parse(header[columns[0]]).role == "ra" else kind, columns
        )
    if table.fixed:
        return table.fixed
    if not table.has_header:
        advice = mentioning("as in {lon} {lat} or {angle}", lon=1, lat=2, angle=1)
        raise InputError("it has no header, so give the columns by number, ", *advice)
    found = names.candidates(header)
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(
            f"found no coordinates among the columns {names.listing(header)}; ",
            *mentioning("name them with {lon} and {lat}, {angle}, {azimuth} and {plunge}, or {vector}"),
        )
    suggestions: list[Part] = []
    for choice in found[:MOST_SUGGESTIONS]:
        suggestions.append(", or" if suggestions else "")
        for option, column in zip(COLUMN_OPTIONS[choice.kind], choice.columns, strict=True):
            suggestions += [" ", Option(option, header[column])]
    raise InputError(f"it has {len(found)} sets of coordinates; choose one:", *suggestions)
