"""From chosen columns to unit vectors, refusing what cannot be a direction."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from .. import sphere
from .._base.checks import Array
from .._base.errors import DirshiftWarning, InputError, Option, Part, mentioning
from . import names, values
from .convention import Convention
from .layout import Table

_TURNS = {"degrees": 360.0, "radians": 2 * math.pi, "hours": 24.0}
# Vectors printed to two decimals are this close to unit length.
_UNIT_TOLERANCE = 0.02


class Columns:
    """Reads numbers from a table, and keeps track of the rows that cannot be used."""

    def __init__(self, table: Table, skip_invalid: bool, notes: list[DirshiftWarning]) -> None:
        self.table = table
        self.skip_invalid = skip_invalid
        self.notes = notes
        self.header = list(table.frame.columns)
        self.used = np.ones(len(table.frame), bool)
        self.skipped: dict[str, int] = {}

    def skip(self, rows: Any, reason: str) -> None:
        if count := int((rows & self.used).sum()):
            self.skipped[reason] = self.skipped.get(reason, 0) + count
            self.used &= ~rows

    def refuse(self, rows: Any, column: int, *problem: Part, reason: str = "invalid coordinates") -> None:
        """Raise for the first of these rows, unless the user asked to skip such rows."""
        rows = rows & self.used
        if rows.any() and not self.skip_invalid:
            row, others = int(rows.argmax()), int(rows.sum()) - 1
            place = f"{self.table.line_word} {self.table.lines[row]}, column {self.header[column]!r}"
            skipping = f"all {others + 1:,} such rows" if others else "the row"
            cell = str(self.table.frame.iloc[row, column]).strip()[:40]
            advice = ". Correct it, or use ", Option("skip_invalid", True), f" to leave out {skipping}"
            raise InputError(f"{place}: {cell!r} ", *problem, *advice)
        self.skip(rows, reason)

    def _note(self, *parts: Part) -> None:
        self.notes.append(DirshiftWarning(*parts))

    def _name(self, column: int) -> names.Name:
        return names.parse(self.header[column], "".join(self.table.units[column : column + 1]))

    def _angles(self, column: int, role: str, turn: float) -> tuple[Array, bool]:
        """Return a column in its own unit, and whether that was written as plain numbers."""
        marked: set[bool] = set()

        def convert(text: str) -> float | None:
            if role in ("angle", "azimuth") and text.upper() in values.COMPASS:
                return values.COMPASS.index(text.upper()) * turn / 16
            cell = values.parse_cell(text)
            if cell is None or cell.hemisphere not in {"lon": "EW", "lat": "NS"}.get(role, ""):
                return None
            marked.add(bool(cell.unit or cell.hemisphere))
            unit = ("hours" if role == "ra" else "") if cell.unit == "parts" else cell.unit
            value = abs(turn) / _TURNS[unit] * cell.value if unit else cell.value
            return -value if cell.hemisphere and turn < 0 else value

        numbers = values.numbers(self.table.frame.iloc[:, column], convert)
        letters = {"lon": "EW", "lat": "NS"}.get(role)
        if letters and column + 1 < len(self.header) and not (numbers < 0).any():
            beside = self.table.frame.iloc[:, column + 1].astype(str).str.strip().str.upper()
            if beside.isin([*letters, ""]).all() and (beside == letters[1]).any():
                self._note(f"column {self.header[column + 1]!r} gave the hemisphere of {self.header[column]!r}")
                numbers[(beside == letters[1]).to_numpy()] *= -1
        following = names.parse("".join(self.header[column + 1 : column + 2]))
        if (
            following.role == self._name(column).role
            and following.stem.split()[-1:] in (["m"], ["min"], ["minutes"])
            and not (numbers % 1 > 0).any()
        ):
            raise ValueError(f"column {self.header[column]!r} seems to go on in the next; join them, as in 59 12 7.7")
        return numbers, True not in marked

    def angular(self, choice: names.Choice, period: float | None, unit: str | None) -> tuple[Array, Convention]:
        roles = {"globe": ("lon", "lat"), "sky": ("ra", "lat"), "lines": ("azimuth", "plunge"), "circle": ("angle",)}[
            choice.kind
        ]
        turns: list[float] = []
        columns, plain, marked = [], True, []
        for column, role in zip(choice.columns, roles, strict=True):
            name = self._name(column)
            stated = (None if unit == "hours" and turns else unit) or name.unit
            turns.append((period or _TURNS[stated or "degrees"]) * (-1 if name.reversed else 1))
            with np.errstate(invalid="ignore"):
                numbers, unmarked = self._angles(column, role, turns[-1])
            columns.append(numbers)
            marked.append(not unmarked)
            plain &= unmarked and not stated and not period
        self._skip_totals(columns[0])
        outside = []
        for place, (numbers, turn) in enumerate(zip(columns, map(abs, turns), strict=True)):
            slack = 1e-4 if turn == _TURNS["radians"] else 0.0  # pi, rounded up
            beyond = (
                np.abs(numbers) > turn / 4 + slack
                if place
                else (numbers < -turn / 2 - slack) | (numbers > turn + slack)
            )
            numbers[np.flatnonzero(beyond)[values.all_nines(numbers[beyond])]] = np.nan
            outside.append(beyond & np.isfinite(numbers))
        self._refuse_bad(choice, columns, outside, turns)
        self.skip(np.isnan(columns[0]) | np.isnan(columns[-1]), "missing coordinates")
        kept = columns if self.used.all() else [numbers[self.used] for numbers in columns]
        signed = (kept[0] < 0).any() or (choice.kind == "globe" and not (kept[0] > abs(turns[0]) / 2).any())
        convention = Convention(choice.kind, tuple(turns), bool(signed), tuple(self.header[i] for i in choice.columns))
        if len(kept[0]):
            self._hint(choice.kind, kept, plain)
        vectors = convention.vectors(kept)
        if choice.kind == "sky" and marked[0]:
            convention = replace(convention, turns=(360.0, 360.0), sexagesimal=True)
        return vectors, convention

    def _skip_totals(self, numbers: Array) -> None:
        """Skip a last row that is labelled as a sum or a mean, as spreadsheets add."""
        label = re.compile(r"(?i)\s*(grand )?(totals?|sum|summe|mean|average):?\s*")
        if not any(label.fullmatch(str(cell)) for cell in self.table.frame.iloc[-1]):
            return
        above = numbers[:-1][np.isfinite(numbers[:-1])]
        if len(above) and np.isclose([above.sum(), above.mean()], numbers[-1], atol=0.01).any():
            self.skip(np.arange(len(numbers)) == len(numbers) - 1, "row of totals")

    def _refuse_bad(self, choice: names.Choice, columns: list[Array], outside: list[Array], turns: list[float]) -> None:
        if not any(rows.any() for rows in outside) and not any(np.isinf(numbers).any() for numbers in columns):
            return
        sizes = [np.abs(numbers[np.isfinite(numbers)]) for numbers in columns]
        swappable = len(columns) == 2 and sizes[0].max(initial=0) <= 90 and sizes[1].max(initial=0) <= 360
        for place, (column, numbers) in enumerate(zip(choice.columns, columns, strict=True)):
            turn = abs(turns[place])
            limits = f"{-turn / 4:g} to {turn / 4:g}" if place else f"{-turn / 2:g} to {turn:g}"
            problem = f"is outside {limits}"
            if choice.kind == "globe" and len(sizes[place]) and np.median(sizes[place]) > 1000:
                problem += "; these look like projected metres (UTM or Mercator), and must be converted to degrees"
                self.skip_invalid = False
            elif place and swappable:
                problem += f"; {self.header[choice.columns[0]]!r} and {self.header[column]!r} may be swapped"
            self.refuse(outside[place], column, problem)
            self.refuse(np.isinf(numbers), column, "cannot be read as this coordinate")

    def _hint(self, kind: str, kept: list[Array], plain: bool) -> None:
        largest = max(max(numbers.max(), -numbers.min()) for numbers in kept)
        if plain and 0 < largest <= 2 * math.pi + 1e-4:
            text = "all values lie within ±2π, and were taken as degrees; if they are radians, use "
            self._note(text, Option("unit", "radians"))
        elif plain and kind == "sky" and kept[0].max() <= 24:
            text = "right ascension stays below 24, and was taken as degrees; if it is hours, use "
            self._note(text, Option("unit", "hours"))
        elif plain and kind == "circle" and largest <= 24:
            text = "all angles are below 24, and were taken as degrees; if they are hours, use "
            self._note(text, Option("period", 24))
        if kind == "globe" and (zeros := int(((kept[0] == 0) & (kept[1] == 0)).sum())) >= max(3, len(kept[0]) / 200):
            self._note(f"{zeros:,} rows sit at exactly (0, 0), which often stands for an unknown place")

    def vectors(self, choice: names.Choice, normalize: bool) -> tuple[Array, Convention]:
        if len(choice.columns) < 2:
            raise InputError(*mentioning("a vector needs at least two columns; for one column of angles, use {angle}"))
        frame = self.table.frame
        X = np.column_stack(
            [values.numbers(frame.iloc[:, i], lambda text: values.amount(text, "," in text)) for i in choice.columns]
        )
        if not normalize:
            X[(np.abs(X) > 2) & values.all_nines(np.where(np.abs(X) > 2, X, 0))] = np.nan
        for place, column in enumerate(choice.columns):
            self.refuse(np.isinf(X[:, place]), column, "is not a number")
        self.skip(np.isnan(X).any(axis=1), "missing coordinates")
        X[~self.used] = 1.0
        self.refuse(~X.any(axis=1), choice.columns[0], "starts a zero vector, which has no direction")
        if not normalize:
            advice = mentioning(
                "use {normalize} if only its direction matters, or {lon} and {lat} for degrees", normalize=True
            )
            off = self.used & (np.abs(sphere.norm(X) - 1) > _UNIT_TOLERANCE)
            self.refuse(off, choice.columns[0], "starts a vector that is not of length 1; ", *advice)
        X = X[self.used]
        labels = tuple(self.header[i] for i in choice.columns)
        return sphere.unit(X / np.abs(X).max(axis=1, keepdims=True)), Convention("vector", labels=labels)

    def amounts(self, column: int, like: int) -> Array:
        """Return a column of quantities. Column `like`, a coordinate, shows the file's decimal mark."""
        cells: Any = self.table.frame.iloc[:, column]
        comma = bool(self.table.frame.iloc[:1000, like].astype(str).str.contains(r"\d,\d").any())
        if comma:  # so that 1.234 does not pass as a plain number
            cells = cells.str.replace(r"^(\s*[1-9]\d{0,2}\.\d{3})\s*$", r"\1,0", regex=True)
        return values.numbers(cells, lambda text: values.amount(text, comma))

    def keep_where(self, condition: str, like: int) -> None:
        """Skip the rows that fail a comparison such as `mag >= 5` or `type == earthquake`."""
        if not (match := re.fullmatch(r"\s*(.+?)\s*(<=|>=|==|!=|<|>|=)\s*(.+?)\s*", condition)):
            raise ValueError(f"cannot read the filter {condition!r}; write it as in 'mag >= 5'")
        column, sign, target = names.locate(self.header, match[1]), match[2], match[3]
        compare = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "!=": np.not_equal}.get(
            sign, np.equal
        )
        if (number := values.amount(target, False)) is not None:
            amounts = self.amounts(column, like)
            self.refuse(np.isinf(amounts), column, "is not a number", reason="filtered out")
            passed = compare(amounts, number)
        else:
            passed = compare(
                self.table.frame.iloc[:, column].astype(str).str.strip().to_numpy(object), target.strip("'\"")
            )
        self.skip(~passed, "filtered out")
