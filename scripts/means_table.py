"""An experiment's means, arranged as a table. latex.py writes it for a paper, and `as_html` for the report."""

import html
import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .means import METRIC_NAMES, factors, means, series_names, short_names
from .runs import NO_BANDWIDTH

DEFAULT_DECIMALS = 3
MAX_DECIMALS = 6
# A smaller standard error is only rounding.
MIN_ERROR = 1e-12


class Entry(NamedTuple):
    """What is not known is blank."""

    mean: str = ""
    error: str = ""
    missing: int = 0  # the runs that gave no value, if others did


Row = tuple[list[str], list[Entry]]  # the values of its keys, and an entry for each other column


class Table(NamedTuple):
    headings: list[str]
    is_numeric: list[bool]  # for each column
    blocks: list[tuple[str, list[Row]]]  # each with its title
    notes: list[str]


def _decimals(table: pd.DataFrame) -> int:
    """Give a typical standard error two digits. Without any, whole numbers get no decimals."""
    errors = table["error"][np.isfinite(table["error"]) & (table["error"] > MIN_ERROR)]
    if len(errors):
        return int(np.clip(1 - math.floor(math.log10(errors.median())), 0, MAX_DECIMALS))
    return 0 if (table["mean"].dropna() % 1 == 0).all() else DEFAULT_DECIMALS


def _entry(mean: float, error: float, missing: int, decimals: int) -> Entry:
    if math.isnan(mean):
        return Entry()
    unsigned_zero = round(mean, decimals) + 0.0
    return Entry(f"{unsigned_zero:.{decimals}f}", "" if math.isnan(error) else f"{error:.{decimals}f}", missing)


def _entries(runs: pd.DataFrame, metric: str, layout: dict[str, Any]) -> pd.DataFrame:
    table = means(runs, metric)
    decimals = layout.get("decimals", _decimals(table))
    entries = [_entry(row["mean"], row["error"], row["missing"], decimals) for row in table.to_dict("records")]
    return table.assign(entry=pd.Series(entries, dtype=object))


def _rows(table: pd.DataFrame, keys: list[str], headings: list[str]) -> list[Row]:
    """The first key changes slowest, and each key's values keep the order of the configuration."""
    ranks = {key: {value: rank for rank, value in enumerate(table[key].unique())} for key in keys}
    entries: dict[tuple[str, ...], dict[str, Entry]] = {}
    for record in table.to_dict("records"):
        entries.setdefault(tuple(record[key] for key in keys), {})[record["heading"]] = record["entry"]
    rows = []
    for values in sorted(entries, key=lambda values: [ranks[key][own] for key, own in zip(keys, values, strict=True)]):
        shown = ["" if pair == ("bandwidth", NO_BANDWIDTH) else pair[1] for pair in zip(keys, values, strict=True)]
        rows.append((shown, [entries[values].get(heading, Entry()) for heading in headings]))
    return rows


def arrange(runs: pd.DataFrame, layout: dict[str, Any]) -> Table:
    """The keys of `rows` go down and the others across, in a block for each metric. With no others, metrics do."""
    keys, labels = layout["rows"], layout.get("labels", {})
    across = [factor for factor in factors(runs) if factor not in keys]
    tables = {metric: _entries(runs, metric, layout) for metric in layout["value"]}
    for metric, table in tables.items():
        table["heading"] = series_names(table, across, labels) if across else labels.get(metric, metric)
    whole = pd.concat(tables.values())
    headings = list(whole["heading"].unique())
    if across:
        titles = METRIC_NAMES | labels
        blocks = [(titles.get(metric, metric), _rows(table, keys, headings)) for metric, table in tables.items()]
    else:
        blocks = [("", _rows(whole, keys, headings))]
    notes = []
    if any(entry.error for entry in whole["entry"]):
        notes.append("Means, with Monte Carlo standard errors in brackets.")
    if any(entry.missing for entry in whole["entry"]):
        notes.append("A superscript counts the runs that gave no value.")
    names = short_names(keys) | labels
    is_numeric = [bool(pd.to_numeric(whole[key], errors="coerce").notna().all()) for key in keys]
    return Table([*(names[key] for key in keys), *headings], is_numeric + [True] * len(headings), blocks, notes)


def as_html(table: Table, description: str) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in cells)}</tr>"

    def number(entry: Entry) -> str:
        brackets = f"&nbsp;({entry.error})" if entry.error else ""
        return (entry.mean or "&ndash;") + brackets + (f"<sup>{entry.missing}</sup>" if entry.missing else "")

    lines = [line("th", [*map(html.escape, table.headings)])]
    for title, rows in table.blocks:
        lines += [f'<tr><td colspan="{len(table.headings)}"><em>{html.escape(title)}</em></td></tr>'] * bool(title)
        lines += [line("td", [*map(html.escape, keys), *map(number, entries)]) for keys, entries in rows]
    text = html.escape(" ".join([description, *table.notes]))
    return f'<p>{text}</p>\n<table class="docutils">\n' + "\n".join(lines) + "\n</table>\n"
