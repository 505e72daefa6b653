"""Columns of N and S, or of E and W, that give a coordinate its sign."""

import re

import numpy as np

from ..._base.errors import InputError
from ..base import missing, values
from ..base.table import TEXT, map_distinct
from .angles import Angles
from .columns import Columns

_OTHER_LETTERS = {"NS": "EW", "EW": "NS"}
_ROLES = {"NS": "lat", "EW": "lon"}
_SUGGESTIVE = re.compile(r"(?i)hem|\b(n ?s|e ?w|north ?south|east ?west)\b")
# Number of rows that are sampled to find the columns worth reading in full.
SAMPLE_ROWS = 50


def apply_hemispheres(columns: Columns, angles: Angles, is_signed: bool) -> None:
    """Give each value the sign of its letter in another column, if there is one.

    `is_signed` says whether the longitude or the latitude has negative values.
    """
    letters = angles.coordinate.hemispheres
    column = _find(columns, angles, is_signed)
    if column is None:
        return
    signs = map_distinct(columns.text(column), lambda text: _sign(text, letters))
    is_negative = angles.values * angles.turn < 0
    is_known = np.isfinite(angles.values) & (angles.values != 0)
    name = columns.header[angles.column]
    columns.refuse(is_known & np.isinf(signs), column, f"is neither {letters[0]} nor {letters[1]}")
    columns.refuse(is_known & is_negative & (signs == 1), column, f"contradicts the sign of {name!r}")
    if (signs == 1).any() and (signs == -1).any() and not is_negative.any():  # then a blank could be either
        angles.values[is_known & np.isnan(signs)] = np.nan
    if (flipped := is_known & (signs == -1) & ~is_negative).any():
        columns.warn(f"column {columns.header[column]!r} gave the hemisphere of {name!r}")
        angles.values[flipped] *= -1
    angles.has_symbols = True


def _sign(text: str, letters: str) -> float:
    """Return 1 or -1, NaN for a blank, or infinity for anything else. A cell may hold both letters, as in SW."""
    if missing.is_absent(text):
        return np.nan
    text = values.CARDINAL_POINTS.get(text.upper(), text.upper())
    if re.fullmatch("[NS][EW]", text):
        text = text.strip(_OTHER_LETTERS[letters])
    return {letters[0]: 1.0, letters[1]: -1.0}.get(text, np.inf)


def _letter_columns(columns: Columns, letters: str) -> list[int]:
    """Return the columns that hold these letters: mostly if their names suggest it, and otherwise only."""
    frame = columns.table.sample(SAMPLE_ROWS).frame
    positions = [position for position, kind in enumerate(frame.dtypes) if kind == TEXT]
    samples = zip(positions, frame.iloc[:, positions].to_numpy(object).T, strict=True)
    return [
        column
        for column, cells in samples
        if _may_hold_letters(columns, column, set(cells), letters) and _holds_letters(columns, column, letters)
    ]


def _may_hold_letters(columns: Columns, column: int, sample: set[str], letters: str) -> bool:
    signs = np.array([_sign(cell.strip(), letters) for cell in sample])
    if np.isfinite(signs).any():
        return True
    if np.isnan(signs).all() and _follows(columns, column, letters):
        return True
    return _is_suggestive(columns, column, letters) and not any(map(values.is_numeric, sample))


def _holds_letters(columns: Columns, column: int, letters: str) -> bool:
    codes, texts = columns.text(column).factorize()
    if len(texts) > SAMPLE_ROWS:
        return False
    signs = np.array([_sign(text, letters) for text in texts])[codes]
    known, unknown = np.isfinite(signs).sum(), np.isinf(signs).sum()
    if _is_named_as_hemisphere(columns, column, letters):
        return bool(known or unknown)
    if _is_suggestive(columns, column, letters):
        return bool(known and unknown <= known)
    is_compass = any(re.fullmatch("(?i)[NS][EW]", text) for text in texts)
    return bool(known and not unknown and not is_compass)


def _is_suggestive(columns: Columns, column: int, letters: str) -> bool:
    name = columns.names[column]
    return name.role == _ROLES[letters] or bool(_SUGGESTIVE.search(" ".join(name.words)))


def _is_named_as_hemisphere(columns: Columns, column: int, letters: str) -> bool:
    name = columns.names[column]
    return name.role == _ROLES[letters] and any(word.startswith("hem") for word in name.words)


def _follows(columns: Columns, column: int, letters: str) -> bool:
    return column > 0 and columns.names[column - 1].role == _ROLES[letters]


def _find(columns: Columns, angles: Angles, is_signed: bool) -> int | None:
    """Return the letters just after the coordinate; or else those whose name fits; or else any that are unambiguous."""
    letters = angles.coordinate.hemispheres
    if angles.has_symbols and any(text[-1:].upper() in letters for text in columns.examples(angles.column)):
        return None
    found = [column for column in _letter_columns(columns, letters) if column != angles.column]
    if (angles.values < 0).any():  # already signed, so a column of letters may well mean something else
        stem = columns.names[angles.column].stem
        found = [c for c in found if _is_suggestive(columns, c, letters) and _shares_stem(columns, c, stem)]
    if angles.column + 1 in found:
        return angles.column + 1
    if is_signed:
        found = [column for column in found if _is_suggestive(columns, column, letters)]
    if len(columns.names.having(_ROLES[letters])) > 1 + sum(columns.names[c].role == _ROLES[letters] for c in found):
        # The table has other coordinates of this kind, and each may have letters of its own.
        stem = columns.names[angles.column].stem
        others = [c for c in found if not _follows(columns, c, letters)]
        found = [c for c in found if _shares_stem(columns, c, stem)] or others
    found = [column for column in found if _is_suggestive(columns, column, letters)] or [
        column for column in found if _is_unambiguous(columns, column, angles)
    ]
    if len(found) > 1:
        choices = " or ".join(repr(columns.header[column]) for column in found[:2])
        name = columns.header[angles.column]
        raise InputError(f"{choices} could give the hemisphere of {name!r}; move the right one to just after it")
    return found[0] if found else None


def _shares_stem(columns: Columns, column: int, stem: str) -> bool:
    return set(stem.split()) <= {*columns.names[column].words, *columns.names[column].stem.split()}


def _is_unambiguous(columns: Columns, column: int, angles: Angles) -> bool:
    """Whether a column with an unrelated name is a hemisphere. S alone could as well be a size or a wave."""
    letters = angles.coordinate.hemispheres
    signs = {_sign(text, letters) for text in columns.text(column).unique()}
    if {1.0, -1.0} <= signs or _letter_columns(columns, _OTHER_LETTERS[letters]):
        return True
    if -1.0 in signs:
        columns.warn(
            f"column {columns.header[column]!r} holds only {letters[1]}, and was not taken as the hemisphere of "
            f"{columns.header[angles.column]!r}; if it is, name it 'hemisphere'"
        )
    return False
