"""Every selector on the mixtures of Figure 7."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dirshift.plot.axes import plain_log_ticks
from dirshift.plot.style import INK, PALETTE

from ..files import Files
from .common import WIDTH, figure_task, letter


@figure_task
def run(settings: Any, inputs: Files) -> Figure:
    runs = pd.read_csv(inputs.summary)
    figure = Figure(figsize=(WIDTH, 3.2))
    errors, widths = figure.subplots(1, 2)
    colours = [*PALETTE[:5], "#555555", PALETTE[5]]
    for (name, group), colour, marker in zip(runs.groupby("bandwidth", sort=False), colours, "os^vDPX", strict=False):
        means = group.groupby("q")[["misclassification", "h"]].mean()
        style = {"color": colour, "marker": marker, "ms": 3.5, "lw": 1}
        errors.plot(means["misclassification"], label=f"{name} (Figure 7)" if name == "rot" else name, **style)
        widths.plot(means["h"], **style)
    errors.plot(runs.groupby("q")["bayes"].mean(), "--", color=INK, lw=1, label="Bayes rule")
    errors.set(xlabel="Dimension q", ylabel="Mean misclassification rate", yscale="log", xticks=runs["q"].unique())
    widths.set(xlabel="Dimension q", ylabel="Mean bandwidth h", xticks=runs["q"].unique())
    plain_log_ticks(errors.yaxis)
    figure.legend(loc="outside right center")
    letter([errors, widths], ["Error", "Bandwidth"])
    return figure
