"""An experiment's table of means, for LaTeX with the package booktabs."""

import math
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from .means import factors, means, series_names, short_names

SPECIAL = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    # After a rule or the end of a row, these would be read as its arguments.
    "[": "{[}",
    "]": "{]}",
    "(": "{(}",
    "*": "{*}",
    "°": r"$^\circ$",
    "–": "--",
    "×": r"$\times$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    **{character: f"\\{character}" for character in "#$%&_{}"},
}
GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon phi chi psi omega"  # noqa: E501
SPECIAL |= {chr(ord("α") + offset): f"$\\{name}$" for offset, name in enumerate(GREEK.split()) if name != "-"}
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
DEFAULT_DECIMALS = 3
MAX_DECIMALS = 6


def escaped(text: str) -> str:
    """Return users' text so that pdfLaTeX prints it, with no further package. What it cannot print gets its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def _character(character: str) -> str:
    if character in SPECIAL:
        return SPECIAL[character]
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    letter, marks = parts[0], parts[1:]
    if letter.isascii() and marks in ACCENTS:
        return f"\\{ACCENTS[marks]}{{{letter}}}"
    return f"U+{ord(character):04X}"


def _decimals(table: pd.DataFrame) -> int:
    """Give a typical standard error two digits. Without any, whole numbers get no decimals."""
    errors = table["error"][np.isfinite(table["error"]) & (table["error"] > 1e-12)]
    if len(errors):
        return int(np.clip(1 - math.floor(math.log10(errors.median())), 0, MAX_DECIMALS))
    return 0 if (table["mean"].dropna() % 1 == 0).all() else DEFAULT_DECIMALS


def _cell(mean: float, error: float, missing: int, decimals: int) -> str:
    if math.isnan(mean):
        return "--"
    number = f"{round(mean, decimals) + 0.0:.{decimals}f}".replace("-", "$-$")
    brackets = "" if math.isnan(error) else f" ({error:.{decimals}f})"
    return number + brackets + (f"$^{{{missing}}}$" if missing else "")


def _line(cells: Any) -> str:
    return " & ".join(cells) + r" \\"


def table(runs: pd.DataFrame, layout: dict[str, Any]) -> str:
    """Return a tabular with a block for each metric of `value`, a row for each value of `rows`, and the rest across."""
    rows = layout["rows"]
    across = [factor for factor in factors(runs) if factor not in rows]
    tables = {metric: means(runs, metric) for metric in layout["value"]}
    first = next(iter(tables.values()))
    headings = list(series_names(first, across).unique())
    width = len(rows) + len(headings)
    names = short_names(rows)
    body = []
    for metric, own in tables.items():
        decimals = layout.get("decimals", _decimals(own))
        own["heading"] = series_names(own, across)
        own["cell"] = [_cell(row["mean"], row["error"], row["missing"], decimals) for row in own.to_dict("records")]
        body += [r"\midrule", _line([rf"\multicolumn{{{width}}}{{l}}{{\emph{{{escaped(metric)}}}}}"])]
        body += _rows(own, rows, headings)
    notes = ["Means, with Monte Carlo standard errors in brackets."] * bool(first["error"].notna().any())
    if any((own["missing"].gt(0) & own["mean"].notna()).any() for own in tables.values()):
        notes.append("A superscript counts the runs that gave no value.")
    lines = [
        r"% This table needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{'l' * len(rows)}{'r' * len(headings)}}}",
        r"\toprule",
        _line(map(escaped, [*names.values(), *headings])),
        *body,
        r"\bottomrule",
        *(_line([rf"\multicolumn{{{width}}}{{l}}{{\footnotesize {note}}}"]) for note in notes),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _rows(table: pd.DataFrame, keys: list[str], headings: list[str]) -> list[str]:
    """The first key changes slowest, and each key's values keep the order of the configuration."""
    ranks = {key: {value: rank for rank, value in enumerate(table[key].unique())} for key in keys}
    cells: dict[tuple[str, ...], dict[str, str]] = {}
    for record in table.to_dict("records"):
        cells.setdefault(tuple(record[key] for key in keys), {})[record["heading"]] = record["cell"]
    ordered = sorted(cells, key=lambda values: [ranks[key][value] for key, value in zip(keys, values, strict=True)])
    return [_line([*map(escaped, values), *(cells[values].get(name, "") for name in headings)]) for values in ordered]
