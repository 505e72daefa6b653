"""A catalogue's rows, grouped by the text of one column."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.checks import Array
from ..._base.errors import InputError
from ..._base.labels import members_of
from ..base import names
from ..base.table import as_text
from . import Catalogue

BLANK = "with a blank group"
# As R, NumPy and databases write a blank.
NO_GROUP = ["NA", "NaN", "nan", "NULL", "null", "#N/A"]
# Among these, NA is Namibia or North America.
_CODE_OF_COUNTRY = "([A-Z]{2})?"


class Grouping(NamedTuple):
    column: str
    rows: dict[str, Array]  # of each group, among the catalogue's vectors
    blank_rows: Array


def group_by(catalogue: Catalogue, column: str) -> Grouping:
    """Return the groups in the order of their names, or of their values if all are numbers."""
    header = list(catalogue.table.columns)
    index = names.locate(header, column)
    texts = as_text(catalogue.table.iloc[:, index]).str.strip().to_numpy(object)[catalogue.used]
    if not pd.Series(texts).str.fullmatch(_CODE_OF_COUNTRY).all():
        texts = np.where(pd.Series(texts).isin(NO_GROUP), "", texts)
    codes, distinct = pd.factorize(texts)
    rows = dict(zip(distinct, members_of(codes), strict=True))
    blank_rows = rows.pop("", np.empty(0, np.intp))
    if not rows:
        raise InputError(f"column {header[index]!r} is blank in every row that is used")
    numbers = pd.to_numeric(pd.Series(list(rows), list(rows)), errors="coerce").sort_values(kind="stable")
    order = sorted(rows, key=lambda name: (name.casefold(), name)) if numbers.isna().any() else numbers.index
    return Grouping(header[index], {name: rows[name] for name in order}, blank_rows)


def without(catalogue: Catalogue, left_out: dict[str, Array]) -> Catalogue:
    """Return the catalogue with some of its vectors skipped, and counted by these reasons."""
    is_kept = np.ones(len(catalogue.vectors), bool)
    for rows in left_out.values():
        is_kept[rows] = False
    counts = {reason: len(rows) for reason, rows in left_out.items() if len(rows)}
    return replace(only(catalogue, np.flatnonzero(is_kept)), skipped=catalogue.skipped | counts)


def only(catalogue: Catalogue, rows: Array) -> Catalogue:
    """Return the catalogue that uses only these of its vectors, which are in ascending order."""
    used = np.zeros(len(catalogue.used), bool)
    used[np.flatnonzero(catalogue.used)[rows]] = True
    weights = None if catalogue.weights is None else catalogue.weights[rows]
    return replace(catalogue, vectors=catalogue.vectors[rows], weights=weights, used=used)
