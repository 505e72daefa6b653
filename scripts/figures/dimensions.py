"""Figure 7."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dirshift.plot.style import INK, PALETTE


def draw(settings: Any, inputs: list[Path]) -> Figure:
    groups, figure = pd.read_csv(inputs[0]).groupby("q"), Figure(figsize=(5.2, 3.3))
    ax, line = figure.add_subplot(), {"color": INK, "lw": 0.7}
    ax.boxplot(
        [group["misclassification"] for _, group in groups], positions=list(groups.groups), widths=0.6,
        patch_artist=True, boxprops={"fc": PALETTE[4], "ec": INK, "lw": 0.7}, medianprops=line, whiskerprops=line,
        capprops=line, flierprops={"ms": 2.5, "mew": 0.5}, label="Mean shift, rule of thumb",
    )  # fmt: skip
    ax.plot(groups["bayes"].mean(), "--", color=PALETTE[5], lw=1, label="Bayes rule", zorder=1)
    ax.set(xlabel="Dimension q", ylabel="Misclassification rate", ylim=(0, 1))
    ax.legend(loc="upper left")
    return figure
