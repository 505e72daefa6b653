"""Trial reads of sets of columns, so that any option that a message suggests is known to work."""

from itertools import permutations

import numpy as np

from ..._base.checks import Array
from ..._base.errors import InputError, Option, Part, mentioning, separated
from ...spaces import Sphere
from ..base import names
from ..base.candidates import Candidate, Rank
from ..base.table import Choice, Table
from ..conventions import FORMS
from ..conventions.circle import WHOLE_TURN
from ..conventions.columns import Columns
from ..conventions.form import Settings

TRIAL_ROWS = 5000
MAX_TRIALS = 40
MAX_SUGGESTIONS = 8
# Minimum share of rows with the same direction for two sets of columns to be duplicates.
MIN_AGREEMENT = 0.99
# Columns may differ from a geometry by this much, through their rounding or their datum.
MAX_ROUNDING_DEGREES = 0.1
# Minimum number of rows, all at one location, for a table to be taken as one station's records.
MIN_STATION_ROWS = 3


class Trial:
    """The outcome of reading a sample of a table with one set of columns."""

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
            is_only_blank = not self.problem and not self.columns.used.any()
            self.problem = () if is_only_blank else error.parts

    @property
    def count(self) -> int:
        return len(self.vectors)

    @property
    def is_valid(self) -> bool:
        return self.count > self.columns.refused

    @property
    def is_one_station(self) -> bool:
        return self.form.subject == "globe" and self.count >= MIN_STATION_ROWS and not np.ptp(self.vectors, 0).any()

    @property
    def is_time(self) -> bool:
        return self.columns.names[self.choice.columns[0]].role == "clock"

    def duplicates(self, other: "Trial") -> bool:
        """Whether these columns give the same directions as the other's, in the same rows or fewer."""
        used, others_used = self.columns.used, other.columns.used
        is_alike = self.form.subject == other.form.subject and self.vectors.shape[1] == other.vectors.shape[1]
        if not is_alike or len(used) != len(others_used) or (used & ~others_used).any():
            return False
        own, others = self.form.comparable(self.vectors), other.form.comparable(other.vectors[used[others_used]])
        space = Sphere(own.shape[1] - 1, self.form.axial)
        degrees = np.degrees(space.distance(own, others))
        return bool(np.mean(degrees <= self.form.agreement_degrees) >= MIN_AGREEMENT)

    def options(self) -> list[Part]:
        """Return what the user must give to read these columns."""
        references = [names.reference(self.columns.header, column) for column in self.choice.columns]
        takes_a_list = self.form.kind in ("vector", "torus")
        options = list(map(Option, self.form.options, [references] if takes_a_list else references))
        advised = [part for warning in self.columns.warnings for part in warning.parts]
        options += [unit for unit in (Option("unit", "radians"), WHOLE_TURN) if unit in advised]
        options += [Option("skip_invalid", True)] if self.columns.refused else []
        return separated(([option] for option in options), " ")


def warn_of_contradictions(columns: Columns, geometry: Choice) -> None:
    """Warn if a table's columns of longitude and latitude put its rows elsewhere than its geometry does."""
    for own in columns.names.pairs("lon", "lat"):
        if set(own) & set(geometry.columns) or columns.names[own[0]].stem:
            continue
        trials = [
            Trial(columns.table, Candidate(choice, Rank.GUESS), Settings())
            for choice in (geometry, Choice("globe", own))
        ]
        if len(trials[0].columns.used) != len(trials[1].columns.used):
            continue
        in_both = trials[0].columns.used & trials[1].columns.used
        if in_both.any() and all(trial.count for trial in trials):
            degrees = np.degrees(Sphere(2).distance(*(trial.vectors[in_both[trial.columns.used]] for trial in trials)))
            if np.mean(degrees <= MAX_ROUNDING_DEGREES) < MIN_AGREEMENT:
                text = f"its geometry lies up to {degrees.max():.3g} degrees from its columns; to take those, use "
                columns.warn(text, *columns.options(lon=own[0], lat=own[1]))


def deduplicated(trials: list[Trial]) -> list[Trial]:
    """Return the trials that gave rows, without duplicates, and those with the most rows first."""
    kept: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: (trial.is_time, -trial.count)):
        if trial.count and not any(map(trial.duplicates, kept)):
            kept.append(trial)
    return kept


def suggestions(trials: list[Trial]) -> list[Part]:
    return separated((trial.options() for trial in trials[:MAX_SUGGESTIONS]), ", or ")


def suggestions_by_number(table: Table, settings: Settings) -> list[Part]:
    """Return examples of columns by number that can be read, for a table with no header."""

    def works(kind: str, chosen: tuple[int, ...]) -> bool:
        trial = Trial(table, Candidate(Choice(kind, chosen), Rank.GUESS), settings._replace(normalize=False))
        return trial.count > 0 and not trial.problem

    width = table.frame.shape[1]
    if works("vector", tuple(range(width))):
        return [Option("vector", f"1-{width}")]

    columns = Columns(table)
    numbers = range(min(width, MAX_TRIALS))
    cells = [set(columns.examples(column)) for column in numbers]
    is_whole = [all(map(str.isdecimal, texts)) for texts in cells]
    is_before_north_or_south = [bool(texts) and texts <= {"N", "S"} for texts in cells[1:]] + [False]

    def implausibility(chosen: tuple[int, ...]) -> tuple[bool, int]:
        """Whole numbers are more often counts than coordinates."""
        return not is_before_north_or_south[chosen[-1]], sum(is_whole[column] for column in chosen)

    def torus_around(column: int) -> tuple[int, int] | None:
        """Two neighbours that are both signed, and not whole numbers, are likely a pair such as phi and psi."""
        signed = {own for own in numbers if not is_whole[own] and any(text.startswith("-") for text in cells[own])}
        neighbours = ((column, column + 1), (column - 1, column))
        return next((pair for pair in neighbours if set(pair) <= signed and works("torus", pair)), None)

    pairs = [pair for step in (1, 2) for first in numbers[:-step] for pair in permutations((first, first + step))]
    singles: list[tuple[int, ...]] = [(column,) for column in numbers]
    examples: list[list[Part]] = []
    for kind, sets in (("globe", pairs), ("circle", singles)):
        if chosen := next((chosen for chosen in sorted(sets, key=implausibility) if works(kind, chosen)), None):
            if kind == "circle" and (pair := torus_around(*chosen)):
                examples.append([Option("angle", [column + 1 for column in pair])])
                continue
            options = zip(FORMS[kind].options, chosen, strict=True)
            examples.append(separated(([Option(name, column + 1)] for name, column in options), " "))
    return separated(examples, " or ") or mentioning("{lon} and {lat}")
