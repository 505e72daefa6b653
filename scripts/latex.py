"""An experiment's table of means, for LaTeX with the package booktabs."""

import unicodedata
from collections.abc import Iterable

from .means_table import Entry, Table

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


def _entry(entry: Entry) -> str:
    number = entry.mean.replace("-", "$-$") or "--"
    return number + (f" ({entry.error})" if entry.error else "") + (f"$^{{{entry.missing}}}$" if entry.missing else "")


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def table(means: Table) -> str:
    def across(text: str) -> str:
        return _line([rf"\multicolumn{{{len(means.headings)}}}{{l}}{{{text}}}"])

    alignment = "".join("r" if is_numeric else "l" for is_numeric in means.is_numeric)
    lines = [r"% This table needs \usepackage{booktabs}.", rf"\begin{{tabular}}{{{alignment}}}", r"\toprule"]
    lines.append(_line(map(escaped, means.headings)))
    for title, rows in means.blocks:
        lines += [r"\midrule", *[across(rf"\emph{{{escaped(title)}}}")] * bool(title)]
        lines += [_line([*map(escaped, keys), *map(_entry, entries)]) for keys, entries in rows]
    lines += [r"\bottomrule", *(across(rf"\footnotesize {note}") for note in means.notes), r"\end{tabular}"]
    return "\n".join(lines) + "\n"
