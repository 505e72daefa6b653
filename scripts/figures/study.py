"""The figure of a study: each metric's mean against a varied key, with Monte Carlo error bars."""

import textwrap
from itertools import product
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from dirshift.plot.axes import plain_log_ticks
from dirshift.plot.style import INK, PALETTE

from .. import runs as stored
from ..files import Files
from ..means import METRIC_NAMES, factors, means, series_names, short_names
from ..runs import NO_BANDWIDTH
from .common import WIDTH, figure_task

MARKERS = "os^vDPX<>"
MAX_COLUMNS = 3
# Sizes, in inches.
MAX_PANEL_WIDTH = 4.6
PANEL_HEIGHT = 2.3
MARK_HEIGHT = 0.045
CATEGORY_GAP = 0.13
MARGIN_HEIGHT = 0.6
PAGE_HEIGHT = 9.5
# The series at one value of x are spread over this share of the distance between values, so that no bar hides another.
DODGE = 0.12
CATEGORY_DODGE = 0.6
# Values that span this ratio, and are spaced more evenly in their logarithms, get a logarithmic axis.
MIN_LOG_RATIO = 8
MAX_TICKS = 12
LEGEND_CHARACTERS = 110


class Panel(NamedTuple):
    metric: str
    where: dict[str, str]  # the values of the keys `row` and `column`


class Axis(NamedTuple):
    """Where each value of x lies. Numbers run across a panel, and categories down it."""

    positions: dict[str, float]
    is_numeric: bool
    is_log: bool

    def dodged(self, values: pd.Series, offset: float) -> np.ndarray:
        """Return the positions of these values, moved aside by an offset from -1/2 to 1/2."""
        positions = values.map(self.positions).to_numpy(float)
        if not self.is_numeric:
            return positions + CATEGORY_DODGE * offset
        known = np.sort(list(self.positions.values()))
        gaps = np.diff(np.log(known) if self.is_log else known)
        shift = DODGE * offset * (gaps.min() if len(gaps) else 1)
        return positions * np.exp(shift) if self.is_log else positions + shift


def _axis(values: list[str], log: str | None) -> Axis:
    numbers = pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(float)
    if len(values) == 1 or not np.isfinite(numbers).all():
        return Axis({value: position for position, value in enumerate(values)}, False, False)
    is_log = numbers.min() > 0 and (_looks_geometric(np.sort(numbers)) if log is None else log in ("x", "both"))
    return Axis(dict(zip(values, numbers, strict=True)), True, bool(is_log))


def _looks_geometric(numbers: np.ndarray) -> bool:
    def unevenness(gaps: np.ndarray) -> float:
        return float(gaps.std() / gaps.mean())

    is_wide = numbers[-1] >= MIN_LOG_RATIO * numbers[0]
    return is_wide and unevenness(np.diff(np.log(numbers))) < unevenness(np.diff(numbers))


def _style(number: int) -> dict[str, Any]:
    """There are more markers than colours, so that 72 series differ."""
    return {"color": PALETTE[number % len(PALETTE)], "marker": MARKERS[number % len(MARKERS)], "ms": 3.5, "lw": 1}


def _draw_series(ax: Any, table: pd.DataFrame, x: str, axis: Axis, series: list[str]) -> None:
    line, band = (ax.axhline, ax.axhspan) if axis.is_numeric else (ax.axvline, ax.axvspan)
    for number, name in enumerate(series):
        own = table[table["series"] == name].fillna({"error": 0})
        style = _style(number)
        for level, error in own.loc[own["is_level"], ["mean", "error"]].dropna().drop_duplicates().to_numpy():
            line(level, color=style["color"], lw=1, ls="--")
            band(level - error, level + error, color=style["color"], alpha=0.15, lw=0)
        own = own[~own["is_level"]].sort_values(x, key=lambda values: values.map(axis.positions))
        positions = axis.dodged(own[x], (number + 0.5) / len(series) - 0.5)
        if axis.is_numeric:
            ax.errorbar(positions, own["mean"], yerr=own["error"], elinewidth=0.8, **style)
        else:
            ax.errorbar(own["mean"], positions, xerr=own["error"], elinewidth=0.8, ls="", **style)


def _mark_values(ax: Any, axis: Axis) -> None:
    names, positions = list(axis.positions), list(axis.positions.values())
    if not axis.is_numeric:
        ax.set_yticks(positions, names)
        ax.set_ylim(len(names) - 0.5, -0.5)
        ax.tick_params(axis="y", length=0)
        ax.grid(axis="x", color=INK, alpha=0.12, lw=0.5)
        for position in positions[::2]:
            ax.axhspan(position - 0.5, position + 0.5, color=INK, alpha=0.05, lw=0)
        return
    ax.set_xscale("log" if axis.is_log else "linear")
    scaled = np.sort(np.log(positions) if axis.is_log else positions)
    if np.diff(scaled).min() >= np.ptp(scaled) / MAX_TICKS:
        ax.set_xticks(positions, names)
        ax.xaxis.set_minor_locator(NullLocator())
    elif axis.is_log:
        plain_log_ticks(ax.xaxis)


def _mark_metric(ax: Any, axis: Axis, runs: pd.Series, is_log: bool) -> None:
    metric_axis = ax.yaxis if axis.is_numeric else ax.xaxis
    values = runs.dropna().astype(float)
    if is_log and len(values) and values.max() > 0:
        (ax.set_yscale if axis.is_numeric else ax.set_xscale)("log", nonpositive="mask")
        plain_log_ticks(metric_axis)
    elif len(values) and (values % 1 == 0).all() and values.max() > 1:
        metric_axis.set_major_locator(
            MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1 + (values.nunique() > 1))
        )


def _panels(runs: pd.DataFrame, layout: dict[str, Any]) -> tuple[list[Panel], int]:
    """Return the panels row by row, and the number in a row."""
    keys = [layout[side] for side in ("row", "column") if side in layout]
    values = [runs[key].map(str).unique() for key in keys]
    panels = [Panel(metric, dict(zip(keys, own, strict=True))) for metric in layout["y"] for own in product(*values)]
    if "column" in layout and (len(panels) > len(values[-1]) or len(values[-1]) <= MAX_COLUMNS + 1):
        return panels, len(values[-1])
    return panels, 2 if len(panels) == 4 else min(len(panels), MAX_COLUMNS)


def _category_height(categories: int, series: int) -> float:
    """Many categories move closer, as far as their names allow, so that a panel fits a page."""
    roomy = categories * (CATEGORY_GAP + MARK_HEIGHT * series)
    return min(roomy, max(PAGE_HEIGHT, categories * CATEGORY_GAP))


def _footnote(runs: pd.DataFrame, metrics: list[str]) -> str:
    repetitions = runs["repetition"].nunique()
    has_value = runs[metrics].notna()
    applies = has_value.groupby(runs["method"]).transform("any")
    is_missing = (applies & ~has_value).any(axis=1) | (runs["error"].ne("") & ~has_value.all(axis=1))
    missing = runs.loc[is_missing, "method"].value_counts(sort=False)
    sentences = [f"Means of {repetitions:,} repetitions, ± one Monte Carlo standard error."] * (repetitions > 1)
    if len(missing):
        sentences.append(
            f"Runs that gave no value: {', '.join(f'{count:,} of {name}' for name, count in missing.items())}."
        )
    return " ".join(sentences)


def _add_legend(figure: Figure, series: dict[str, bool], axis: Axis) -> None:
    """`series` tells, for each name, whether it is drawn as a level."""
    lines: dict[bool, dict[str, Any]] = {
        True: {"ls": "--", "marker": ""},
        False: {"ls": "-" if axis.is_numeric else ""},
    }
    keys = [Line2D([], [], **_style(number) | lines[is_level]) for number, is_level in enumerate(series.values())]
    characters = LEGEND_CHARACTERS * figure.get_figwidth() / WIDTH
    most = max(1, int(characters // (max(map(len, series)) + 8)))
    rows = -(-len(series) // most)
    legend = figure.legend(keys, ["."] * len(series), loc="outside upper center", ncols=-(-len(series) // rows))
    for text, name in zip(legend.get_texts(), series, strict=True):  # a legend would drop a name that starts with _
        text.set_text(name)


def draw(runs: pd.DataFrame, layout: dict[str, Any]) -> Figure:
    x = layout["x"]
    if x == "method" and "bandwidth" in runs and "bandwidth" not in (layout.get("row"), layout.get("column")):
        runs = runs.assign(method=series_names(runs, ["method", "bandwidth"], {})).drop(columns="bandwidth")
    labels = METRIC_NAMES | short_names(factors(runs)) | layout.get("labels", {})
    values = [value for value in runs[x].map(str).unique() if (x, value) != ("bandwidth", NO_BANDWIDTH)]
    axis = _axis(values, layout.get("log") if layout.get("log") != "y" else None)
    panels, columns = _panels(runs, layout)
    others = [factor for factor in factors(runs) if factor not in (x, *panels[0].where)]
    tables = {metric: means(runs, metric) for metric in layout["y"]}
    for table in tables.values():
        table["series"] = series_names(table, others, labels)
        # A method that does not take the key x has one level, which is drawn as a dashed line.
        table["is_level"] = ~table[x].isin(values) | table["method"].isin(layout.get("unreached", {}).get(x, []))
    series = tables[layout["y"][0]].groupby("series", sort=False)["is_level"].all().to_dict()

    rows = -(-len(panels) // columns)
    category_height = _category_height(len(values), len(series)) + MARGIN_HEIGHT
    height = rows * (PANEL_HEIGHT if axis.is_numeric else category_height) + MARGIN_HEIGHT
    figure = Figure(figsize=(min(WIDTH, MAX_PANEL_WIDTH * columns), height))
    first_of_metric: dict[str, Any] = {}
    for number, panel in enumerate(panels):
        shared = {"sharey" if axis.is_numeric else "sharex": first_of_metric.get(panel.metric)}
        ax = figure.add_subplot(rows, columns, number + 1, **shared)
        starts_a_row = number % columns == 0
        is_new_metric = first_of_metric.setdefault(panel.metric, ax) is ax
        table = tables[panel.metric]
        for key, value in panel.where.items():
            table = table[table[key] == value]
        _draw_series(ax, table, x, axis, list(series))
        _mark_values(ax, axis)
        _mark_metric(ax, axis, runs[panel.metric], layout.get("log") in ("y", "both"))
        metric_label = labels.get(panel.metric, panel.metric)
        if axis.is_numeric:
            ax.set(xlabel=labels[x], ylabel=metric_label if starts_a_row or is_new_metric else "")
        else:
            ax.set(xlabel=metric_label, ylabel=labels[x] if starts_a_row and x != "method" else "")
        ax.tick_params(labelleft=starts_a_row or (axis.is_numeric and is_new_metric))
        if len(panels) > 1:
            title = ", ".join(f"{labels[key]} = {value}" for key, value in panel.where.items())
            ax.set_title(textwrap.fill(f"({_letter(number)}) {title}", LEGEND_CHARACTERS // columns))
    if list(series) != [""]:
        _add_legend(figure, series, axis)
    if layout.get("footnote", True):
        figure.supxlabel(_footnote(runs, layout["y"]), fontsize=7, wrap=True)
    return figure


def _letter(number: int) -> str:
    """Return a to z, and then aa to zz, and so on."""
    rounds, position = divmod(number, 26)
    return chr(ord("a") + position) * (rounds + 1)


@figure_task
def run(layout: dict[str, Any], inputs: Files) -> Figure:
    runs = stored.load(inputs.frame)
    if (runs["error"] != "").all() and runs[layout["y"]].isna().all(axis=None):
        raise ValueError(f"every run failed, so there is nothing to draw. The first error: {runs['error'].iloc[0]}")
    mpl.rcParams["text.parse_math"] = False  # the labels are users' text; `figure_task` restores the setting
    return draw(runs, layout)
