"""`read`: from a file to tables, to one table and its columns, to points."""

import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.checks import Array, as_choice, as_count, as_positive
from ..._base.errors import DirshiftWarning, InputError, Option, mentioning, warn
from ..base import names, times
from ..base.table import Choice, Table
from ..convention import Convention
from ..conventions import FORMS
from ..conventions.columns import Columns
from ..conventions.form import UNITS, Settings
from ..conventions.quantity import read_quantity
from ..formats import read_tables
from ..formats.in_memory import as_table
from ..formats.source import Source, decompressed, load
from . import Catalogue, choosing
from .choosing import Column, Request
from .trials import warn_of_contradictions


def read(
    path: str | os.PathLike[str] | Any,
    *,
    lon: Column | None = None,
    lat: Column | None = None,
    angle: Column | Sequence[Column] | None = None,
    period: float | str | None = None,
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
    colatitude: Column | None = None,
    elevation: Column | None = None,
    strike: Column | None = None,
    dip: Column | None = None,
    dip_direction: Column | None = None,
    geometry: Column | None = None,
    with_: Column | Sequence[Column | Sequence[Column]] = (),
    skip_lines: int = 0,
) -> Catalogue:
    """Read directions from a file in any of the formats of docs/inputs.md, or from a table in memory.

    Columns are given by name, or by number from 1. Those with the usual names need not be given.

    Parameters
    ----------
    path : str, path or table
        "-" is standard input. A table is one of pandas, GeoPandas, polars, astropy or Arrow.
    lon, lat : str or int, optional
        The columns of longitude and latitude, on a body or on the sky.
    angle : str, int or a sequence of them, optional
        The column of directions on the circle. Several, also as "phi,psi", make a torus.
    period : float or {"day", "week", "year"}, optional
        A full turn of `angle`: 24 for hours, for example. For dates, the cycle that they are wrapped around.
    azimuth, plunge : str or int, optional
        The columns of lines: clockwise from north, and downwards.
    vector : sequence of str or int, optional
        The columns of a vector's components, also as "x,y,z" or "2-385"; or one column of lists.
    weights : str or int, optional
        The column of relative weights.
    where : str or sequence of str
        Comparisons that rows must pass, such as "mag >= 5".
    table : str or int, optional
        Which table or sheet to take, if there are several.
    unit : {"degrees", "radians", "hours", "nmea"}, optional
        Of plain numbers, if the header does not say. Hours apply to the first coordinate only.
    normalize : bool
        Whether to accept vectors of any length.
    skip_invalid : bool
        Whether to skip unreadable or impossible rows rather than raise. Missing ones are always skipped.
    encoding : str, optional
        Of a text file or a shapefile, if it is guessed wrongly.
    colatitude : str or int, optional
        The column of angles from the north pole, with `lon`, or from the zenith, with `azimuth`.
    elevation : str or int, optional
        The column of angles above the horizon, with `azimuth`.
    strike, dip, dip_direction : str or int, optional
        The columns of planes: `dip`, and one of the others.
    geometry : str or int, optional
        A column of points in WKT or WKB.
    with_ : str, int or a sequence of them
        A column of numbers or dates for each linear factor, as in ["time", "depth"]. One factor may have several
        columns that share a unit, as in "pmra,pmdec", or that make a moment, as in "date,time" or "year,month,day".
    skip_lines : int
        The number of lines above a text table and its header, if they are not recognised as a preamble.

    Returns
    -------
    Catalogue
        The vectors and weights, every row of the table, and an account of those that were skipped.

    Raises
    ------
    ValueError
        Naming the file, and the line and column where there is one.
    """
    given = {
        "lon": lon,
        "lat": lat,
        "colatitude": colatitude,
        "angle": angle,
        "azimuth": azimuth,
        "plunge": plunge,
        "elevation": elevation,
        "strike": strike,
        "dip_direction": dip_direction,
        "dip": dip,
        "geometry": geometry,
        "vector": names.column_list(vector) if isinstance(vector, str) else vector,
    }
    request = choosing.requested(given)
    settings = _checked(Settings(period, unit, normalize))
    as_count(skip_lines, "skip_lines", least=0)
    name = _name_of(path)
    warnings: list[DirshiftWarning] = []
    try:
        tables = _tables(path, request, encoding, skip_lines, warnings)
        chosen = choosing.choose_table(tables, table, request, warnings)
        choice = choosing.choose_columns(chosen, request, settings)
        _refuse_unused_settings(choice, settings)
        columns = Columns(chosen)
        if chosen.has_geometry and request is None and chosen.world is None:  # elsewhere, columns may count west
            warn_of_contradictions(columns, choice)
        for condition in [where] if isinstance(where, str) else where:
            columns.keep_where(condition, choice.columns[0])
        vectors, style = FORMS[choice.kind].read(columns, choice.columns, settings)
        convention = Convention.from_fields(asdict(style))
        has_vector = columns.used.copy()
        values, convention = _quantities(columns, choice, with_, convention, vectors)
        weight_values = None if weights is None else _weights(columns, weights, choice.columns[0])
        columns.check(skip_invalid)
        if values or weight_values is not None:
            vectors = np.hstack([vectors[columns.used[has_vector]], *(factor[columns.used] for factor in values)])
    except InputError as error:
        raise type(error)(f"{name}: ", *error.parts) from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    for warning in warnings + columns.warnings:
        warn(f"{name}: ", *warning.parts)
    passed_over = {
        "comments, footers or repeated headers": chosen.ignored_lines,
        "lines skipped at the top": skip_lines,
        "rows of other tables": sum(len(other.frame) for other in tables if other is not chosen),
    }
    return Catalogue(
        vectors,
        weight_values,
        chosen.frame,
        columns.used,
        columns.skipped,
        convention,
        chosen.features,
        {what: count for what, count in passed_over.items() if count},
        geometry_columns=chosen.declared.columns if chosen.declared and chosen.has_geometry else (),
        world=chosen.world,
    )


def _checked(settings: Settings) -> Settings:
    if settings.unit is not None:
        as_choice(settings.unit, UNITS, "unit")
    if isinstance(settings.period, str):
        as_choice(settings.period, times.PERIODS, "period")
    elif settings.period is not None:
        as_positive(settings.period, "period")
    return settings


def _refuse_unused_settings(choice: Choice, settings: Settings) -> None:
    if settings.period is not None and choice.kind not in ("circle", "torus"):
        raise InputError(*mentioning("{period} applies to one column of angles; name it with {angle}"))
    if settings.unit == "nmea" and choice.kind != "globe":
        raise InputError(Option("unit", "nmea"), " applies to longitude and latitude")


def _name_of(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        return f"the {type(path).__name__}"
    return "standard input" if path == "-" else os.fspath(path)


def _tables(
    path: Any, request: Request | None, encoding: str | None, skip_lines: int, warnings: list[DirshiftWarning]
) -> list[Table]:
    if not isinstance(path, str | os.PathLike):
        return [table for table in [as_table(path)] if table.frame.size]
    stored = load(os.fspath(path))
    columns = request.columns if request else []
    wanted = [column for column in columns if isinstance(column, str) and not column.isdecimal()]
    file = None if path == "-" else Path(path)
    data = decompressed(stored, len(stored))
    return read_tables(Source(data, len(stored), file, wanted, encoding, warnings, skip_lines=skip_lines))


def _quantities(
    columns: Columns, choice: Choice, factors: Any, convention: Convention, vectors: Array
) -> tuple[list[Array], Convention]:
    """Return the values of each linear factor in every row of the table, and the convention that includes them."""
    factors = [factors] if isinstance(factors, str | int) else factors or []
    located = [choosing.located_together(columns.table, factor) for factor in factors]
    # A time may be used twice: as a phase on a cycle, and as a date.
    is_cyclic_time = any(part.notation in times.PERIODS for part in (convention, *convention.angles))
    used = [column for chosen in located for column in chosen] + ([] if is_cyclic_time else list(choice.columns))
    if repeated := [column for column in used if used.count(column) > 1]:
        raise InputError(f"column {columns.header[repeated[0]]!r} was given twice; each factor needs its own")
    taken = list(convention.coordinates(vectors[:1])) if located and len(vectors) else []
    values = []
    for chosen in located:
        found, quantity = read_quantity(columns, chosen, choice.columns[0])
        quantity = replace(quantity, keys=names.keys(quantity.keys, taken))
        taken += quantity.keys
        values.append(found)
        convention = replace(convention, quantities=(*convention.quantities, quantity))
    return values, convention


def _weights(columns: Columns, weights: Column, coordinate: int) -> Array:
    """Leave out the rows whose weights cannot be used, and return those of the others."""
    column = names.locate(columns.header, weights)
    weight_values = columns.localized_numbers(column, coordinate)
    columns.skip_formulas(column)
    is_weight = np.isfinite(weight_values) & (weight_values >= 0)
    columns.refuse(~is_weight, column, "is not a weight of 0 or more", reason="invalid weight")
    if columns.used.any() and not weight_values[columns.used].any():
        raise InputError(f"the weights in column {weights!r} are all zero")
    return weight_values[columns.used]
