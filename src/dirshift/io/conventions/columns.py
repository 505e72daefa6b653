"""Reading a table's columns, and counting the rows that cannot be used, by reason."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ..._base.errors import DirshiftWarning, InputError, Option, Part, separated
from ...spaces.line import MAX_VALUE
from ..base import missing, names, values
from ..base.table import TEXT, Table, as_text

MISSING_COORDINATES = "missing coordinates"
INVALID_COORDINATES = "invalid coordinates"
UNEVALUATED = "formula with no stored value"
MAX_QUOTED_LENGTH = 40
# Number of rows that are sampled to detect how a column is written.
SAMPLE_ROWS = 1000
_COMPARISONS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "!=": np.not_equal}
_TOTAL = re.compile(r"(?i)\s*(grand )?(totals?|sum|summe|mean|average):?\s*")


class Problem(NamedTuple):
    parts: tuple[Part, ...]
    can_be_skipped: bool


class Columns:
    """A table that is being read. Every row is either in `used` or counted in `skipped`."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.header = table.header
        self.names = names.Names(self.header, table.units)
        self.used = np.ones(len(table.frame), bool)
        self.skipped: dict[str, int] = {}
        self.warnings: list[DirshiftWarning] = []
        self.refused = 0  # of the skipped rows, those that are left out only if the user agrees
        self.first_problem: Problem | None = None

    def cells(self, column: int) -> pd.Series:
        return self.table.frame.iloc[:, column]

    def text(self, column: int) -> pd.Series:
        return as_text(self.cells(column)).str.strip()

    def examples(self, column: int) -> list[str]:
        """Return some distinct cells that are not missing, from all parts of the table."""
        cells = self.cells(column)
        for part in (cells.iloc[:: len(cells) // SAMPLE_ROWS + 1], cells):
            texts = as_text(part).str.strip().unique()[:SAMPLE_ROWS]
            if found := [text for text in texts if not missing.is_absent(text)]:
                return found
        return []

    def options(self, **columns: int) -> list[Part]:
        """Return the options that choose these columns, for a message."""
        return separated(([Option(name, names.reference(self.header, c))] for name, c in columns.items()), " ")

    def quoted(self, row: int, column: int) -> str:
        """Return a cell's position in the file and its text, for a message."""
        cell = as_text(self.cells(column).iloc[[row]]).iloc[0].strip()[:MAX_QUOTED_LENGTH]
        return f"{self.table.row_noun} {self.table.lines[row]}, column {self.header[column]!r}: {cell!r}"

    def warn(self, *parts: Part) -> None:
        self.warnings.append(DirshiftWarning(*parts))

    def skip(self, rows: Any, reason: str) -> None:
        if count := int((rows & self.used).sum()):
            self.skipped[reason] = self.skipped.get(reason, 0) + count
            self.used &= ~rows

    def refuse(
        self, rows: Any, column: int, *problem: Part, reason: str = INVALID_COORDINATES, can_be_skipped: bool = True
    ) -> None:
        """Skip invalid rows. `check` raises for the first of them, once it is known what would remain."""
        rows = rows & self.used
        if not rows.any():
            return
        if self.first_problem is None or (self.first_problem.can_be_skipped and not can_be_skipped):
            self.first_problem = Problem((f"{self.quoted(int(rows.argmax()), column)} ", *problem), can_be_skipped)
        self.refused += int(rows.sum())
        self.skip(rows, reason)

    def require(self, column: int, found: Array, problem: str) -> Array:
        """Skip the rows whose value of a linear factor is missing, and refuse those where it is invalid."""
        if np.isinf(found).any():
            found = np.where(np.isinf(found) & missing.are_among(self.text(column), missing.ABSENT), np.nan, found)
        self.refuse(np.abs(found) > MAX_VALUE, column, problem, reason=f"invalid {self.header[column]}")
        self.skip(np.isnan(found), f"missing {self.header[column]}")
        return found

    def check(self, skip_invalid: bool) -> None:
        """Raise if no row is left, or if rows were refused that may not be skipped."""
        problem = self.first_problem
        if problem and not (problem.can_be_skipped and self.used.any()):
            raise InputError(*problem.parts)
        if problem and not skip_invalid:
            rows = f"all {self.refused:,} such rows" if self.refused > 1 else "the row"
            raise InputError(
                *problem.parts, ". Correct it, or use ", Option("skip_invalid", True), f" to leave out {rows}"
            )
        if not self.used.any():
            counts = ", ".join(f"{count:,} {reason}" for reason, count in self.skipped.items())
            advice = "; open the workbook in a spreadsheet program and save it" if UNEVALUATED in self.skipped else ""
            raise InputError(f"no row is left to use: {counts}{advice}")

    def numbers(self, column: int, convert: values.Converter) -> Array:
        """Return `values.numbers` of a column that every row needs."""
        self.skip_formulas(column)
        return values.numbers(self.cells(column), convert)

    def skip_formulas(self, column: int) -> None:
        if self.table.has_formulas:
            self.skip(self.text(column).str.startswith("=").to_numpy(bool), UNEVALUATED)

    def skip_totals(self, numbers: Array) -> None:
        """Skip a last row that is labelled as a sum or a mean, as spreadsheets add."""
        frame = self.table.frame
        labels = frame.iloc[-1:, np.flatnonzero(frame.dtypes == TEXT)].to_numpy(object)[0]
        if not any(map(_TOTAL.fullmatch, labels)):
            return
        above = numbers[:-1][np.isfinite(numbers[:-1])]
        if len(above) and np.isclose([above.sum(), above.mean()], numbers[-1], atol=0.01).any():
            self.skip(np.arange(len(numbers)) == len(numbers) - 1, "row of totals")

    def localized_numbers(self, column: int, coordinate: int) -> Array:
        """Return numbers that may have thousands separators. The column `coordinate` shows the file's decimal mark."""
        cells = self.cells(column)
        sample = as_text(self.cells(coordinate).iloc[:SAMPLE_ROWS])
        has_commas = any(re.search(r"^[^\[(]*\d,\d", text) for text in sample)
        if has_commas and pd.api.types.is_string_dtype(cells):  # so that 1.234 does not pass as a plain number
            cells = cells.str.replace(r"^(\s*[1-9]\d{0,2}\.\d{3})\s*$", r"\1,0", regex=True)
        return values.numbers(cells, lambda text: values.parse_number(text, has_commas))

    def keep_where(self, condition: str, coordinate: int) -> None:
        """Skip the rows that fail a comparison such as `mag >= 5` or `type == earthquake`."""
        if not (match := re.fullmatch(r"\s*(.+?)\s*(<=|>=|==|!=|<|>|=)\s*(.+?)\s*", condition)):
            raise ValueError(f"cannot read the filter {condition!r}; write it as in 'mag >= 5'")
        name, sign, target = match.groups()
        column = names.locate(self.header, name)
        compare = _COMPARISONS.get(sign, np.equal)
        if (number := values.parse_number(target, False)) is None:
            passed = compare(self.text(column).to_numpy(object), target.strip("'\""))
        else:
            numbers = self.localized_numbers(column, coordinate)
            if sign != "!=":  # a word differs from any number
                self.refuse(np.isinf(numbers), column, "is not a number", reason="filtered out")
            passed = compare(numbers, number)
        self.skip(~passed, "filtered out")
