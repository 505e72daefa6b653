"""Which table, and which of its columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..._base.errors import DirshiftWarning, InputError, Option, Part, mentioning, separated
from ..base import names
from ..base.candidates import Candidate, Rank, candidates, lon_lat_kind
from ..base.table import Choice, Table
from ..conventions import FORMS
from ..conventions.form import Form, Settings
from .trials import MOST_TRIALS, Trial, offers, offers_by_number, without_repeats

Column = str | int

MOST_LISTED_TABLES = 10
_NAME_THEM = (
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
    """Return the columns of one factor. Commas part them, unless a column has that very name."""
    is_one = isinstance(given, str) and _has(table, [given])
    columns = _located(table, [str(given)] if is_one else _several(given))
    if not columns or len(set(columns)) < len(columns):
        raise InputError(f"a factor needs one or more different columns, not {given!r}")
    return columns


def choose_table(
    tables: list[Table], wanted: Column | None, request: Request | None, notes: list[DirshiftWarning]
) -> Table:
    if not tables:
        raise InputError("it holds no rows of data")
    numbers = range(1, len(tables) + 1)
    likely = [tables[0]] if len(tables) == 1 else _likeliest(tables, request)
    if wanted is None and len(likely) == 1:
        return likely[0]
    if wanted is None and likely[0] is tables[0] and tables[0].is_main:
        other = Option("table", _number(likely[1], tables))
        notes.append(DirshiftWarning(f"took the first of its {len(tables)} tables; ", other, " may hold points too"))
        return tables[0]
    for number, table in zip(numbers, tables, strict=True):
        if str(wanted) in (str(number), table.name):
            return table
    listed = "; ".join(
        f"{number}: {repr(table.name) + ', ' if table.name else ''}{len(table.frame):,} rows"
        for number, table in zip(numbers, tables[:MOST_LISTED_TABLES], strict=False)
    )
    count = f"{len(tables)} tables" if len(tables) > 1 else "1 table"
    example = Option("table", _number(likely[0], tables))
    raise InputError(f"it holds {count} ({listed}); pick one by its number, as in ", example)


def _number(table: Table, tables: list[Table]) -> int:
    return next(number for number, other in enumerate(tables, 1) if other is table)


def _likeliest(tables: list[Table], request: Request | None) -> list[Table]:
    """Return the tables that have the columns which the user named, or else those with the surest coordinates."""
    if request and (having := [table for table in tables if _has(table, request.columns)]):
        tables = having
    ranks = list(map(_best_rank, tables))
    return [table for table, rank in zip(tables, ranks, strict=True) if rank == min(ranks)]


def _best_rank(table: Table) -> Rank:
    if table.fixed is None:
        return min((candidate.rank for candidate in _candidates(table)), default=Rank.GUESS)
    has_no_points = table.has_geometry and not Trial(table, Candidate(table.fixed, Rank.GUESS), Settings()).count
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
    if request and request.form.kind == "torus" and _has(table, whole := [",".join(map(str, request.columns))]):
        request = Request(FORMS["circle"], list(whole))  # the comma is part of one name
    if request:
        columns = _located(table, request.columns)
        if len(set(columns)) < len(columns):
            raise InputError("the same column was given for two coordinates")
        if table.fixed and (table.fixed.columns, FORMS[table.fixed.kind].options) == (columns, request.form.options):
            return table.fixed
        if request.form.kind == "globe":
            return Choice(lon_lat_kind(names.Names(table.header, table.units), columns), columns)
        return Choice(request.form.kind, columns)
    if table.fixed:
        return table.fixed
    if not table.has_header:
        raise InputError("it has no header, so give the columns by number, as in ", *offers_by_number(table, settings))
    return _from_names(table, settings)


def _from_names(table: Table, settings: Settings) -> Choice:
    """Take the columns of the best rank if they can be read and agree with each other. Otherwise offer what works.

    Columns of a lower rank are never taken in their place, only offered.
    """
    found = _candidates(table)[:MOST_TRIALS]
    if len(found) == 1 and found[0].rank < Rank.LAST_RESORT:
        return found[0].choice
    best = [Trial(table, candidate, settings) for candidate in found if candidate.rank == found[0].rank]
    rest = found[len(best) :]
    if rest and (best[0].rank, rest[0].rank) == (Rank.COMPONENTS, Rank.OTHER_PAIR) and not best[0].is_sound:
        # These x, y and z are where something was measured.
        best = [Trial(table, candidate, settings) for candidate in rest if candidate.rank == Rank.OTHER_PAIR]
        rest = rest[len(best) :]
    distinct = without_repeats(best)
    if distinct and (len(distinct) > 1 or distinct[0].rank == Rank.GUESS):
        count = f"it has {len(distinct)} sets of coordinates; choose one: "
        raise InputError(
            "its names do not settle the coordinates; choose: " if best[0].rank == Rank.GUESS else count,
            *offers(distinct),
        )
    if distinct and distinct[0].is_sound and not distinct[0].is_one_station:
        return distinct[0].choice
    if not best or best[0].rank == Rank.GUESS or (best[0].rank == Rank.LAST_RESORT and not _has_remedy(best[0])):
        listed = f"found no coordinates among the columns {names.listing(table.header)}; "
        raise InputError(listed, *mentioning(_NAME_THEM))
    first = (distinct or best)[0]
    others = [trial for candidate in rest if (trial := Trial(table, candidate, settings)).is_sound]
    if first.is_sound:
        others = [trial for trial in others if trial.form.subject != "globe" and not trial.is_time]
    if not others:
        return first.choice  # reading it says what is wrong
    raise InputError(*_objection(first), " choose other columns: ", *offers(without_repeats(others)))


def _has_remedy(trial: Trial) -> bool:
    """Whether the reason for a failure names an option that mends it."""
    return any(isinstance(part, Option) and part.name in ("period", "normalize") for part in trial.problem)


def _objection(trial: Trial) -> Sequence[Part]:
    if trial.problem and not trial.is_sound:
        return *trial.problem, "; or"
    labels = " and ".join(repr(trial.columns.header[column]) for column in trial.choice.columns[:2])
    if trial.count:
        return [f"{labels} give one place for every row; to take it all the same, use ", *trial.options(), "; or"]
    return [f"no row has values in {labels};"]
