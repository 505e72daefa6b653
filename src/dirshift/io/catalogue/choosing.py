"""Choosing a table and its columns: those that the user names, or else those whose names suggest directions."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..._base.errors import DirshiftWarning, InputError, Option, Part, mentioning, separated
from ..base import names
from ..base.candidates import Candidate, Rank, candidates, lon_lat_kind
from ..base.table import Choice, Table
from ..conventions import FORMS, moments
from ..conventions.columns import Columns
from ..conventions.form import Form, Settings
from .trials import MAX_TRIALS, Trial, deduplicated, suggestions, suggestions_by_number

Column = str | int

MAX_LISTED_TABLES = 10
_HOW_TO_NAME_COLUMNS = (
    "name them with {lon} and {lat}, {angle}, {azimuth} and {plunge}, {strike} and {dip}, {geometry}, or {vector}"
)


class Request(NamedTuple):
    """The columns that the user named."""

    form: Form
    columns: list[Column]


def requested(given: Mapping[str, Any]) -> Request | None:
    """Return the form whose options these are. `given` has a value, which may be None, for each option."""
    options = {name for name, value in given.items() if value is not None and not _is_empty_list(value)}
    if not options:
        return None
    if options == {"angle"}:
        angles = _several(given["angle"])
        return Request(FORMS["torus" if len(angles) > 1 else "circle"], angles)
    for form in FORMS.values():
        if options == set(form.options):
            return Request(form, list(given["vector"]) if "vector" in options else [given[o] for o in form.options])
    pairs = dict.fromkeys(form.options for form in FORMS.values() if options < set(form.options))
    if not pairs:
        listed = separated(([Option(name)] for name in given if name in options), ", ")
        raise InputError("give only one of the sets of coordinates; these do not go together: ", *listed)
    together = separated(([Option(first), " and ", Option(second)] for first, second in pairs), ", or ")
    alone = mentioning("; for azimuths alone, use {angle}") if options == {"azimuth"} else []
    raise InputError(*together, " go together", *alone)


def _is_empty_list(value: Any) -> bool:
    return not isinstance(value, str) and np.size(value) == 0


def _several(given: Column | Sequence[Column]) -> list[Column]:
    """Return the columns of "phi,psi", of a list, or of one name or number."""
    if isinstance(given, str):
        return list(given.split(","))
    return list(given) if isinstance(given, Sequence) else [given]


def located_together(table: Table, given: Column | Sequence[Column]) -> tuple[int, ...]:
    """Return the columns of one factor. Commas separate them, unless a column has that very name."""
    is_one = isinstance(given, str) and _has(table, [given])
    columns = _located(table, [str(given)] if is_one else _several(given))
    if not columns or len(set(columns)) < len(columns):
        raise InputError(f"a factor needs one or more different columns, not {given!r}")
    return columns


def choose_table(
    tables: list[Table], wanted: Column | None, request: Request | None, warnings: list[DirshiftWarning]
) -> Table:
    if not tables:
        raise InputError("it holds no rows of data")
    likely = tables if len(tables) == 1 else _most_likely(tables, request)
    if wanted is None and len(likely) == 1:
        return likely[0]
    if wanted is None and likely[0] is tables[0] and tables[0].is_main:
        other = Option("table", tables.index(likely[1]) + 1)
        warnings.append(DirshiftWarning(f"took the first of its {len(tables)} tables; ", other, " may hold points too"))
        return tables[0]
    for number, table in enumerate(tables, 1):
        if str(wanted) in (str(number), table.name):
            return table
    listed = "; ".join(
        f"{number}: {repr(table.name) + ', ' if table.name else ''}{len(table.frame):,} rows"
        for number, table in enumerate(tables[:MAX_LISTED_TABLES], 1)
    )
    count = f"{len(tables)} tables" if len(tables) > 1 else "1 table"
    example = Option("table", tables.index(likely[0]) + 1)
    raise InputError(f"it holds {count} ({listed}); pick one by its number, as in ", example)


def _most_likely(tables: list[Table], request: Request | None) -> list[Table]:
    """Return the tables that have the columns which the user named, or else those with the best-ranked coordinates."""
    if request and (having := [table for table in tables if _has(table, request.columns)]):
        tables = having
    ranks = list(map(_best_rank, tables))
    return [table for table, rank in zip(tables, ranks, strict=True) if rank == min(ranks)]


def _best_rank(table: Table) -> Rank:
    if table.declared is None:
        return min((candidate.rank for candidate in _candidates(table)), default=Rank.GUESS)
    has_no_points = table.has_geometry and not Trial(table, Candidate(table.declared, Rank.GUESS), Settings()).count
    return Rank.GUESS if has_no_points else Rank.USUAL_PAIR


def _has(table: Table, columns: Sequence[Column]) -> bool:
    try:
        _located(table, columns)
    except ValueError:
        return False
    return True


def _located(table: Table, columns: Sequence[Column]) -> tuple[int, ...]:
    header = table.header
    return tuple(names.locate(header, column) for column in columns)


def _candidates(table: Table) -> list[Candidate]:
    found = candidates(names.Names(table.header, table.units)) if table.has_header else []
    for column, dtype in enumerate(table.frame.dtypes):
        item_type = getattr(getattr(dtype, "pyarrow_dtype", None), "value_type", pa.null())
        if pa.types.is_floating(item_type):  # lists of real numbers, under any name
            found.append(Candidate(Choice("vector", (column,)), Rank.LAST_RESORT))
    return sorted(dict.fromkeys(found), key=lambda candidate: candidate.rank)


def choose_columns(table: Table, request: Request | None, settings: Settings) -> Choice:
    """Return the columns that the user names, or else those that the file declares, or else those with usual names."""
    if request:
        return _from_request(table, request, settings)
    if table.declared:
        return table.declared
    if not table.has_header:
        examples = suggestions_by_number(table, settings)
        raise InputError("it has no header, so give the columns by number, as in ", *examples)
    return _from_names(table, settings)


def _from_request(table: Table, request: Request, settings: Settings) -> Choice:
    form, columns = request
    if form.kind == "torus" and _has(table, whole := [",".join(map(str, columns))]):
        form, columns = FORMS["circle"], list(whole)  # the comma is part of one name
    chosen = _located(table, columns)
    if len(set(chosen)) < len(chosen):
        raise InputError("the same column was given for two coordinates")
    if form.kind == "torus" and moments.layout(Columns(table), chosen, settings.cycle):
        return Choice("circle", chosen)
    if table.declared and table.declared.columns == chosen and FORMS[table.declared.kind].options == form.options:
        return table.declared
    kind = lon_lat_kind(names.Names(table.header, table.units), chosen) if form.kind == "globe" else form.kind
    return Choice(kind, chosen)


def _from_names(table: Table, settings: Settings) -> Choice:
    """Take the columns of the best rank if they can be read and agree with each other. Otherwise suggest others.

    Columns of a lower rank are suggested, but never taken instead.
    """
    found = _candidates(table)[:MAX_TRIALS]
    if len(found) == 1 and found[0].rank < Rank.LAST_RESORT:
        return found[0].choice
    best = [Trial(table, candidate, settings) for candidate in found if candidate.rank == found[0].rank]
    rest = found[len(best) :]
    if rest and (best[0].rank, rest[0].rank) == (Rank.COMPONENTS, Rank.OTHER_PAIR) and not best[0].is_valid:
        # These x, y and z are where something was measured.
        best = [Trial(table, candidate, settings) for candidate in rest if candidate.rank == Rank.OTHER_PAIR]
        rest = rest[len(best) :]
    distinct = deduplicated(best)
    if distinct and distinct[0].rank == Rank.GUESS:
        raise InputError("its names do not settle the coordinates; choose: ", *suggestions(distinct))
    if len(distinct) > 1:
        raise InputError(f"it has {len(distinct)} sets of coordinates; choose one: ", *suggestions(distinct))
    if distinct and distinct[0].is_valid and not distinct[0].is_one_station:
        return distinct[0].choice
    if not best or _is_implausible(best[0]):
        listed = f"found no coordinates among the columns {names.listing(table.header)}; "
        raise InputError(listed, *mentioning(_HOW_TO_NAME_COLUMNS))
    first = (distinct or best)[0]
    others = [trial for candidate in rest if (trial := Trial(table, candidate, settings)).is_valid]
    if first.is_valid:
        others = [trial for trial in others if trial.form.subject != "globe" and not trial.is_time]
    if not others:
        return first.choice  # reading it says what is wrong
    raise InputError(*_why_not_taken(first), " choose other columns: ", *suggestions(deduplicated(others)))


def _is_implausible(trial: Trial) -> bool:
    """Whether columns that could not be read are probably not coordinates at all."""
    has_remedy = any(isinstance(part, Option) and part.name in ("period", "normalize") for part in trial.problem)
    return trial.rank == Rank.GUESS or (trial.rank == Rank.LAST_RESORT and not has_remedy)


def _why_not_taken(trial: Trial) -> Sequence[Part]:
    if trial.problem and not trial.is_valid:
        return *trial.problem, "; or"
    labels = " and ".join(repr(trial.columns.header[column]) for column in trial.choice.columns[:2])
    if trial.count:
        return [f"{labels} give one location for every row; to take it anyway, use ", *trial.options(), "; or"]
    return [f"no row has values in {labels};"]
