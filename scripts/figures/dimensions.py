"""Figure 7."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dirshift.plot.style import INK, PALETTE

from ..files import Files
from .common import figure_task


@figure_task
def run(settings: Any, inputs: Files) -> Figure:
    groups = pd.read_csv(inputs.summary).groupby("q")
    figure = Figure(figsize=(5.2, 3.3))
    ax = figure.add_subplot()
    line = {"color": INK, "lw": 0.7}
    ax.boxplot(
        [group["misclassification"] for _, group in groups], positions=list(groups.groups), widths=0.6,
        patch_artist=True, boxprops={"fc": PALETTE[4], "ec": INK, "lw": 0.7}, medianprops=line, whiskerprops=line,
        capprops=line, flierprops={"ms": 2.5, "mew": 0.5}, label="Mean shift, rule of thumb",
    )  # fmt: skip
    ax.plot(groups["bayes"].mean(), "--", color=PALETTE[5], lw=1, label="Bayes rule", zorder=1)
    ax.set(xlabel="Dimension q", ylabel="Misclassification rate", ylim=(0, 1))
    ax.legend(loc="upper left")
    return figure
