"""The figures of the theory."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dirshift.plot.style import INK, PALETTE
from dirshift.plot.views import plain_log_ticks

from .common import WIDTH, letter, stacked

DERIVATIVES = {"density": "Density", "gradient": "Gradient", "hessian": "Hessian"}
NAMES = {"von_mises": "Von Mises", "epanechnikov": "Epanechnikov", "biweight": "Biweight", "softplus": "Softplus"}
MARKERS = dict(zip("1234", "os^D", strict=True))


def _power_law(ax: Any, curve: dict[str, Any], colour: str, q: str) -> None:
    """Draw the measurements, and a line of the predicted slope through their centre."""
    x, y = np.array(curve["x"], dtype=float), np.array(curve["y"])
    ax.loglog(x, y, MARKERS[q], color=colour, ms=4, mfc="white" if q == "1" else colour)
    ax.plot(x, x ** curve["slope"] * np.exp(np.mean(np.log(y / x ** curve["slope"]))), color=colour, lw=0.7, zorder=1)


def _dimension_keys(curves: dict[str, Any]) -> list[Line2D]:
    return [
        Line2D([], [], ls="", marker=MARKERS[q], color=INK, ms=4, mfc="white" if q == "1" else INK, label=f"q = {q}")
        for q in curves
    ]


def _rates(curves: dict[str, Any]) -> Figure:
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
        axes[5].semilogx(
            *found["wrong count"].values(), ":" + MARKERS[q], color=INK, ms=4, lw=0.7, mfc="white" if q == "1" else INK
        )
    for ax in axes[[0, 2]]:
        plain_log_ticks(ax.xaxis)
    plain_log_ticks(axes[4].yaxis)
    axes[4].set(xlabel="Sample size n", ylabel="Hausdorff distance")
    axes[5].set(xlabel="Sample size n", ylabel="Share of samples")
    keys = [
        Line2D([], [], color=colour, lw=4, label=name)
        for name, colour in zip(DERIVATIVES.values(), PALETTE, strict=False)
    ]
    keys += [*_dimension_keys(curves), Line2D([], [], color=INK, lw=0.7, label="Predicted slope")]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    letter(
        axes,
        ["Bias", "Spread against n", "Spread against h", "Uniform error", "Error of the modes", "Wrong count of modes"],
    )
    return figure


def _algorithm(curves: dict[str, Any]) -> Figure:
    figure, q = Figure(figsize=(WIDTH, 5.4)), max(curves)
    found, (top, bottom) = curves[q], stacked(figure, 2.1, 3.3)
    climbs = top.subplots(1, len(found["ascent"]), sharey=True, sharex=True)
    for ax, heights in zip(climbs, found["ascent"].values(), strict=True):
        ax.plot(heights, color=PALETTE[0], lw=0.9)
        ax.set_xlabel("Step")
    climbs[0].set_ylabel(f"Density on six paths, q = {q}")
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
        radial.loglog(
            *own["radial"].values(),
            ":" + MARKERS[dimension],
            color=INK,
            ms=4,
            lw=0.7,
            mfc="white" if dimension == "1" else INK,
        )
    radial.set(xlabel="Sample size n", ylabel=r"Relative error of $h^2 \nabla \hat f_h$ as $x f(x) C_{L,q}$")
    plain_log_ticks(radial.yaxis)
    radial.legend(handles=_dimension_keys(curves))
    letter(
        [*climbs, convergence, radial],
        [*(NAMES.get(name, name) for name in found["ascent"]), f"Linear convergence, q = {q}", "The radial gradient"],
    )
    return figure


def draw(settings: Any, inputs: list[Path]) -> list[Figure]:
    curves = json.loads(inputs[0].read_text())
    return [_rates(curves), _algorithm(curves)]
