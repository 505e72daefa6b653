"""Which table, and which of its columns. Whatever a message offers has been tried, and works."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.errors import DirshiftWarning, InputError, Option, Part, mentioning
from . import names
from .columns import Columns
from .conventions import FORMS, Candidate, candidates
from .conventions.form import Form, Rank, Settings
from .conventions.vectors import list_columns
from .table import Choice, Table

Column = str | int

TRIAL_ROWS = 5000
MOST_TRIALS = 40
MOST_SUGGESTIONS = 8
MOST_LISTED_TABLES = 10
# Two sets of columns agree if this share of their rows do.
AGREEING_SHARE = 0.99
# So many rows at one place are a station's record.
FEWEST_AT_A_STATION = 3
_NAME_THEM = (
    "name them with {lon} and {lat}, {angle}, {azimuth} and {plunge}, {strike} and {dip}, {geometry}, or {vector}"
)


class Request(NamedTuple):
    """The columns that the user named."""

    form: Form
    columns: list[Column]


def requested(given: Mapping[str, Any]) -> Request | None:
    """Return the form whose options these are. `given` has a value, which may be None, for each option."""
    options = {name for name, value in given.items() if value is not None and (name != "vector" or len(value))}
    if not options:
        return None
    for form in FORMS.values():
        if options == set(form.options):
            return Request(form, list(given["vector"]) if "vector" in options else [given[o] for o in form.options])
    pairs = dict.fromkeys(form.options for form in FORMS.values() if options < set(form.options))
    if not pairs:
        listed = [part for name in given if name in options for part in (", ", Option(name))]
        raise InputError("give only one of the sets of coordinates; these do not go together: ", *listed[1:])
    together = [part for first, second in pairs for part in (", or ", Option(first), " and ", Option(second))]
    alone = mentioning("; for azimuths alone, use {angle}") if options == {"azimuth"} else []
    raise InputError(*together[1:], " go together", *alone)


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
    ranks = [Rank.USUAL_PAIR if t.fixed else min((c.rank for c in _candidates(t)), default=Rank.GUESS) for t in tables]
    return [table for table, rank in zip(tables, ranks, strict=True) if rank == min(ranks)]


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
    lists = [Candidate(Choice("vector", (column,)), Rank.TIME) for column in list_columns(table)]
    return sorted(dict.fromkeys(found + lists), key=lambda candidate: candidate.rank)


def choose_columns(table: Table, request: Request | None, settings: Settings) -> Choice:
    if request:
        columns = _located(table, request.columns)
        if len(set(columns)) < len(columns):
            raise InputError("the same column was given for two coordinates")
        if table.fixed and (table.fixed.columns, FORMS[table.fixed.kind].options) == (columns, request.form.options):
            return table.fixed
        return Choice(request.form.kind_for(names.Names(table.header, table.units), columns), columns)
    if table.fixed:
        return table.fixed
    if not table.has_header:
        raise InputError("it has no header, so give the columns by number, as in ", *_by_number(table, settings))
    return _from_names(table, settings)


class _Trial:
    """What comes of reading some rows of a table with one set of columns."""

    def __init__(self, table: Table, candidate: Candidate, settings: Settings) -> None:
        self.choice, self.rank = candidate
        self.form = FORMS[self.choice.kind]
        for rows in (table.sample(TRIAL_ROWS), table):
            self._read(rows, settings)
            if self.count or self.problem or rows is table:  # a sparse column may have no value in a sample
                break

    def _read(self, table: Table, settings: Settings) -> None:
        self.columns = Columns(table)
        self.vectors: Array = np.empty((0, 0))
        self.problem: tuple[Part, ...] = ()
        try:
            vectors = self.form.read(self.columns, self.choice.columns, settings)[0]
            self.problem = self.columns.first_problem.parts if self.columns.first_problem else ()
            self.columns.check(skip_invalid=True)
            self.vectors = vectors
        except InputError as error:
            self.problem = error.parts if self.problem or self.columns.used.any() else ()

    @property
    def count(self) -> int:
        return len(self.vectors)

    @property
    def is_sound(self) -> bool:
        return self.count > self.columns.refused

    @property
    def is_one_station(self) -> bool:
        return self.form.subject == "globe" and self.count >= FEWEST_AT_A_STATION and not np.ptp(self.vectors, 0).any()

    def repeats(self, other: "_Trial") -> bool:
        """Whether these columns add nothing to the other's."""
        used, others_used = self.columns.used, other.columns.used
        is_alike = self.form.subject == other.form.subject and self.vectors.shape[1] == other.vectors.shape[1]
        if not is_alike or len(used) != len(others_used) or (used & ~others_used).any():
            return False
        own, others = self.form.comparable(self.vectors), other.form.comparable(other.vectors[used[others_used]])
        degrees = np.degrees(sphere.distance(own, others))
        differences = np.minimum(degrees, 180 - degrees) if self.form.subject == "planes" else degrees
        return bool(np.mean(differences <= self.form.agreement_degrees) >= AGREEING_SHARE)

    def options(self) -> list[Part]:
        """Return what the user must give to read these columns."""
        chosen = self.choice.columns
        if self.form.options == ("vector",):
            options = [Option("vector", [names.reference(self.columns.header, column) for column in chosen])]
        else:
            options = list(map(self.columns.option, self.form.options, chosen))
        radians = Option("unit", "radians")
        options += [radians] if any(radians in note.parts for note in self.columns.notes) else []
        options += [Option("skip_invalid", True)] if self.columns.refused else []
        return [part for option in options for part in (" ", option)]


def _from_names(table: Table, settings: Settings) -> Choice:
    found = _candidates(table)[:MOST_TRIALS]
    if len(found) == 1 and found[0].rank < Rank.TIME:
        return found[0].choice
    best = [_Trial(table, candidate, settings) for candidate in found if candidate.rank == found[0].rank]
    rest = found[len(best) :]
    if rest and (best[0].rank, rest[0].rank) == (Rank.COMPONENTS, Rank.OTHER_PAIR) and not best[0].is_sound:
        # These x, y and z are where something was measured.
        best = [_Trial(table, candidate, settings) for candidate in rest if candidate.rank == Rank.OTHER_PAIR]
        rest = rest[len(best) :]
    distinct = _distinct(best)
    if distinct and (len(distinct) > 1 or distinct[0].rank == Rank.GUESS):
        count = f"it has {len(distinct)} sets of coordinates; choose one:"
        raise InputError(
            "its names do not settle the coordinates; choose:" if best[0].rank == Rank.GUESS else count,
            *_offers(distinct),
        )
    if distinct and distinct[0].is_sound and not distinct[0].is_one_station:
        return distinct[0].choice
    if not best or best[0].rank == Rank.GUESS or (best[0].rank == Rank.TIME and not _has_remedy(best[0])):
        listed = f"found no coordinates among the columns {names.listing(table.header)}; "
        raise InputError(listed, *mentioning(_NAME_THEM))
    first = (distinct or best)[0]
    others = [trial for candidate in rest if (trial := _Trial(table, candidate, settings)).is_sound]
    if first.is_sound:
        others = [trial for trial in others if trial.form.subject != "globe" and not _is_time(trial)]
    if not others:
        return first.choice  # reading it says what is wrong
    raise InputError(*_objection(first), " choose other columns:", *_offers(_distinct(others)))


def _has_remedy(trial: _Trial) -> bool:
    """Whether the reason for a failure names an option that mends it."""
    return any(isinstance(part, Option) and part.name in ("period", "normalize") for part in trial.problem)


def _is_time(trial: _Trial) -> bool:
    return trial.columns.names[trial.choice.columns[0]].role == "clock"


def _objection(trial: _Trial) -> Sequence[Part]:
    if trial.problem and not trial.is_sound:
        return *trial.problem, "; or"
    labels = " and ".join(repr(trial.columns.header[column]) for column in trial.choice.columns[:2])
    if trial.count:
        return [f"{labels} give one place for every row; to take it all the same, use", *trial.options(), "; or"]
    return [f"no row has values in {labels};"]


def _distinct(trials: list[_Trial]) -> list[_Trial]:
    """Return the trials that gave rows, without those that repeat another. The fullest come first."""
    kept: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: (_is_time(trial), -trial.count)):
        if trial.count and not any(map(trial.repeats, kept)):
            kept.append(trial)
    return kept


def _offers(trials: list[_Trial]) -> list[Part]:
    return [part for trial in trials[:MOST_SUGGESTIONS] for part in (", or", *trial.options())][1:]


def _by_number(table: Table, settings: Settings) -> list[Part]:
    """Return examples of columns by number that can be read."""
    numbers = range(min(table.frame.shape[1], MOST_TRIALS))
    neighbours = [pair for first in numbers[:-1] for pair in ((first, first + 1), (first + 1, first))]
    choices: dict[str, Sequence[tuple[int, ...]]] = {"globe": neighbours, "circle": [(column,) for column in numbers]}
    examples: list[Part] = []
    for kind, sets in choices.items():
        trials = (_Trial(table, Candidate(Choice(kind, columns), Rank.GUESS), settings) for columns in sets)
        if sound := next((trial for trial in trials if trial.count and not trial.problem), None):
            examples += [" or"] if examples else []
            options = zip(sound.form.options, sound.choice.columns, strict=True)
            examples += [part for name, column in options for part in (" ", Option(name, column + 1))]
    return examples[1:] or mentioning("{lon} and {lat}")
