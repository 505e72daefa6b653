"""What counts as a missing value: words in place of a value, and codes such as -999."""

import re
from typing import Any

import numpy as np

from ..._base.checks import Array

MISSING = {"", "na", "n/a", "n.a.", "nan", "nat", "null", "none", "<na>", "-", "--", "---", "?", ".", "\\n"}
# The error values of spreadsheets, in English and in other languages.
MISSING |= {"#n/a", "#value!", "#div/0!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!", "#error!"}
MISSING |= {"#nv", "#wert!", "#bezug!", "#zahl!", "#valeur!", "#nombre!", "#nom?", "#n/d", "#¡valor!"}
CALM = {"calm", "clm", "c"}
# Weather records write these in place of a direction. They may also be column names, so they are kept apart.
NO_DIRECTION = CALM | {"vrb", "var", "variable", "m", "mm", "missing", "*", "***", "///"}
ABSENT = MISSING | NO_DIRECTION
# Minimum distance of a code from the other values of an unbounded column, in units of their range.
MIN_CODE_GAP = 1.0
_CODES = [float("9" * digits + tail) for digits in range(2, 9) for tail in ("", ".9", ".99", ".999")]


def is_missing(text: str) -> bool:
    """Whether a cell is blank, or a word such as NA."""
    return text.strip().lower() in MISSING


def is_absent(text: str) -> bool:
    """Whether a cell is missing, or says that there is no direction."""
    return text.strip().lower() in ABSENT


def are_among(texts: Any, words: set[str]) -> Array:
    """Mark the stripped cells of a column that are one of these words, in any letter case."""
    return texts.str.lower().isin(words).to_numpy(bool)


def all_nines(values: Array) -> Array:
    """Mark the values such as 99, -999 and 9999.9. Outside a coordinate's range, they are codes."""
    distinct = np.unique(values)
    return np.isin(values, [v for v in distinct if re.fullmatch(r"99+(\.9+)?", f"{abs(v):.15g}")])


def outlying_codes(values: Array) -> list[float]:
    """Return the codes in a column that has no fixed range: those all-nines values that lie far from the others."""
    candidates = np.unique(values[np.isin(np.abs(values), _CODES)])
    ordinary = values[~np.isin(values, candidates)]
    if not len(ordinary) or not np.ptp(ordinary):
        return []
    gaps = np.maximum(ordinary.min() - candidates, candidates - ordinary.max())
    return candidates[gaps > MIN_CODE_GAP * np.ptp(ordinary)].tolist()
