"""The one reader, for the command, the workflow and programs."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..checks import Array, as_choice, as_positive, warn
from . import names, source
from .convention import Convention
from .coordinates import Columns
from .formats import read_tables
from .layout import Table

Column = str | int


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
        Longitude and latitude, or right ascension and declination.
    angle : str or int, optional
        Directions on the circle, of which `period` is a full turn.
    period : float, optional
    azimuth, plunge : str or int, optional
    vector : sequence of str or int, optional
    weights : str or int, optional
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

    Returns
    -------
    Catalogue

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
    notes: list[str] = []
    try:
        wanted = [column for column in given if isinstance(column, str) and not column.isdecimal()]
        chosen = _pick_table(read_tables(source.load(os.fspath(path)), wanted, encoding, notes), table)
        reader = Columns(chosen, skip_invalid, notes)
        choice = _choose(chosen, kind, given)
        if period is not None and choice.kind != "circle":
            raise ValueError("--period applies to one column of angles; name it with --angle")
        for condition in [where] if isinstance(where, str) else where:
            reader.keep_where(condition, choice.columns[0])
        amounts = None if weights is None else reader.amounts(names.locate(reader.header, weights), choice.columns[0])
        vectors, convention = (
            reader.vectors(choice, normalize) if choice.kind == "vector" else reader.angular(choice, period, unit)
        )
        if weights is not None and amounts is not None:
            before, bad = reader.used.copy(), ~(np.isfinite(amounts) & (amounts >= 0))
            reader.refuse(
                before & bad, names.locate(reader.header, weights), "is not a weight of 0 or more", "invalid weight"
            )
            vectors, amounts = vectors[reader.used[before]], amounts[reader.used]
        if not len(vectors):
            raise ValueError("no row is left to use: " + ", ".join(f"{n:,} {why}" for why, n in reader.skipped.items()))
        if amounts is not None and not amounts.any():
            raise ValueError(f"the weights in column {weights!r} are all zero")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    for note in notes:
        warn(f"{name}: {note}")
    return Catalogue(vectors, amounts, chosen.frame, reader.used, reader.skipped, convention, chosen.features)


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
        raise ValueError("give only one of --lon with --lat, --angle, --azimuth with --plunge, and --vector")
    if kinds and None in groups[kinds[0]]:
        raise ValueError(
            "--lon and --lat go together"
            if kinds == ["globe"]
            else "--azimuth and --plunge go together; for azimuths alone, use --angle"
        )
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
    raise ValueError(f"it holds {count} ({found}); pick one with --table NUMBER")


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
        raise ValueError("it has no header, so give the columns by number, as in --lon 1 --lat 2 or --angle 1")
    found = names.candidates(header)
    if len(found) == 1:
        return found[0]
    if not found:
        raise ValueError(
            f"found no coordinates among the columns {names.listing(header)}; "
            "name them with --lon and --lat, --angle, --azimuth and --plunge, or --vector"
        )
    flags = {"circle": ("--angle",), "lines": ("--azimuth", "--plunge")}
    options = [
        " ".join(
            f"{flag} {header[i]!r}" for flag, i in zip(flags.get(c.kind, ("--lon", "--lat")), c.columns, strict=True)
        )
        for c in found[:8]
    ]
    raise ValueError(f"it has {len(found)} sets of coordinates; choose one: {', or '.join(options)}")
