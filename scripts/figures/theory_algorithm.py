"""The theorems on the algorithm: ascent, linear convergence and the radial gradient."""

import json
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirshift._base.checks import Array
from dirshift.plot.axes import plain_log_ticks
from dirshift.plot.style import INK, PALETTE

from ..files import Files
from .common import WIDTH, figure_task, letter, stacked
from .theory_common import dimension_keys, marker_style

NAMES = {"von_mises": "Von Mises", "epanechnikov": "Epanechnikov", "biweight": "Biweight", "softplus": "Softplus"}
STEPS_SHOWN = 20


def _paths(ax: Any, densities: Array) -> None:
    """Draw the density along each path. A start has the same colour in every kernel's panel."""
    for along_path, colour in zip(densities[: STEPS_SHOWN + 1].T, PALETTE, strict=False):
        ax.plot(along_path, color=colour, lw=1.0, marker="o", ms=3, markevery=[0])
    ax.set_xlabel("Step")


@figure_task
def run(settings: Any, inputs: Files) -> Figure:
    curves = json.loads(inputs.curves.read_text())
    figure = Figure(figsize=(WIDTH, 5.4))
    q = max(curves)
    found = curves[q]
    (top, bottom) = stacked(figure, 2.1, 3.3)
    ascents = top.subplots(1, len(found["ascent"]), sharey=True, sharex=True)
    for ax, densities in zip(ascents, found["ascent"].values(), strict=True):
        _paths(ax, np.array(densities))
    ascents[0].set_ylabel(f"Estimated density, q = {q}")
    convergence, radial = bottom.subplots(1, 2, width_ratios=(1.7, 1))
    for (name, run), colour in zip(found["convergence"].items(), (PALETTE[0], PALETTE[1], PALETTE[2]), strict=True):
        steps = np.arange(len(run["y"]))
        convergence.semilogy(steps, run["y"], color=colour, lw=2.4, label=name.capitalize())
        convergence.plot(steps, run["y"][0] * run["rate"] ** steps, ":", color=INK, lw=0.9)
    steps = np.array([0, 300])
    convergence.plot([], [], ":", color=INK, lw=0.9, label="Rate from the Hessian")
    convergence.plot(
        steps,
        found["bound"]["start"] * found["bound"]["rate"] ** steps,
        "--",
        color=INK,
        lw=0.9,
        label="The paper's bound",
    )
    convergence.set(xlabel="Step", ylabel="Distance to the mode", ylim=(1e-11, 1), xlim=(0, 300))
    convergence.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)
    for dimension, own in curves.items():
        radial.loglog(*own["radial"].values(), ls=":", lw=0.7, **marker_style(dimension))
    radial.set(xlabel="Sample size n", ylabel=r"Relative error of $h^2 \nabla \hat f_h \approx C_{L,q} \, x f(x)$")
    plain_log_ticks(radial.yaxis)
    radial.legend(handles=dimension_keys(curves))
    letter(
        [*ascents, convergence, radial],
        [*(NAMES.get(name, name) for name in found["ascent"]), f"Linear convergence, q = {q}", "The radial gradient"],
    )
    return figure
