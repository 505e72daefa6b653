"""The rates of the estimate and of its modes."""

import json
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dirshift.plot.axes import plain_log_ticks
from dirshift.plot.style import INK, PALETTE

from ..files import Files
from .common import WIDTH, figure_task, letter
from .theory_common import dimension_keys, marker_style

DERIVATIVES = {"density": "Density", "gradient": "Gradient", "hessian": "Hessian"}


def _power_law(ax: Any, curve: dict[str, Any], colour: str, q: str) -> None:
    """Draw the measurements, and a line of the predicted slope through their centre."""
    x = np.array(curve["x"], dtype=float)
    y = np.array(curve["y"])
    ax.loglog(x, y, ls="", **marker_style(q, colour))
    ax.plot(x, x ** curve["slope"] * np.exp(np.mean(np.log(y / x ** curve["slope"]))), color=colour, lw=0.7, zorder=1)


@figure_task
def run(settings: Any, inputs: Files) -> Figure:
    curves = json.loads(inputs.curves.read_text())
    figure = Figure(figsize=(WIDTH, 5.2))
    axes = figure.subplots(2, 3).ravel()
    panels = [
        ("bias of the {} against h", "Bias"),
        ("spread of the {} against n", "Standard deviation"),
        ("spread of the {} against h", "Standard deviation"),
        ("largest error of the {} against n", r"Largest error / $\sqrt{|\log h|}$"),
    ]
    for q, found in curves.items():
        for ax, (claim, label) in zip(axes, panels, strict=False):
            for name, colour in zip(DERIVATIVES, PALETTE, strict=False):
                _power_law(ax, found[claim.format(name)], colour, q)
            ax.set(xlabel="Bandwidth h" if claim.endswith("h") else "Sample size n", ylabel=label)
        _power_law(axes[4], found["Hausdorff error against n"], INK, q)
        axes[5].semilogx(*found["wrong count"].values(), ls=":", lw=0.7, **marker_style(q))
    for ax in axes[[0, 2]]:
        plain_log_ticks(ax.xaxis)
    plain_log_ticks(axes[4].yaxis)
    axes[4].set(xlabel="Sample size n", ylabel="Hausdorff distance")
    axes[5].set(xlabel="Sample size n", ylabel="Share of samples")
    keys = [
        Line2D([], [], color=colour, lw=4, label=name)
        for name, colour in zip(DERIVATIVES.values(), PALETTE, strict=False)
    ]
    keys += [*dimension_keys(curves), Line2D([], [], color=INK, lw=0.7, label="Predicted slope")]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    letter(
        axes,
        ["Bias", "Spread against n", "Spread against h", "Uniform error", "Error of the modes", "Wrong count of modes"],
    )
    return figure
