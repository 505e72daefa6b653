"""Figures 3 and 4, from vectors that the library computes."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dirshift import sphere, vmf
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.plot.style import ACCENT, INK, PALETTE

from ..files import Files
from .common import figure_task


def _arrow(ax: Any, start: Array, end: Array, colour: str, **style: Any) -> None:
    shape = {"arrowstyle": "-|>", "color": colour, "lw": 1.5, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 11}
    ax.annotate("", end, start, arrowprops=shape | style, zorder=5)


def _label(ax: Any, text: str, position: Array, offset: tuple[int, int], colour: str = INK, side: str = "left") -> None:
    ax.annotate(
        text, position, offset, textcoords="offset points", color=colour, ha=side, va="center", fontsize=9, zorder=6
    )


def _gradient(ax: Any) -> None:
    eye = sphere.from_lonlat(0, 20)[0]
    page = np.array([[0, 1, 0], np.cross(eye, [0, 1, 0])]).T
    x = sphere.from_lonlat(10, 68)
    estimate = Estimate(prepare(vmf.sample(sphere.from_lonlat(70, 38)[0], 40, 200, 0)).sample, 0.5)
    total = estimate.total_gradient(x)[0]
    tangent = estimate.gradient(x)[0]
    tangent /= sphere.norm(total)
    total /= sphere.norm(total)
    x = x[0]
    ax.fill(*sphere.from_angles(np.arange(361)).T, color="#F1F4F7", ec=INK, lw=0.8)
    turn = np.linspace(-180, 180, 361)
    circles = [sphere.from_lonlat(turn, 0 * turn + lat) for lat in range(-60, 61, 30)]
    for circle in circles + [sphere.from_lonlat(0 * turn + lon, turn / 2) for lon in range(0, 360, 30)]:
        ax.plot(*np.where((circle @ eye > 0)[:, None], circle @ page, np.nan).T, color="#AAAAAA", lw=0.3)
    along = sphere.unit(tangent)
    across = np.cross(x, along)
    corners = (x + np.array([[-0.6, -0.45], [0.8, -0.45], [0.8, 0.45], [-0.6, 0.45]]) @ [along, across]) @ page
    ax.fill(*corners.T, color=PALETTE[4], alpha=0.35, ec=PALETTE[0], lw=0.6, zorder=3)
    foot = x @ page
    tips = (x + np.array([tangent, total, total - tangent])) @ page
    ax.plot(*np.array([[0, 0], foot]).T, ":o", color=INK, lw=0.8, ms=3.5, zorder=6)
    ax.plot(*tips.T, "--", color="#777777", lw=0.7, zorder=4)
    names = ("Tangent part:\n" + r"grad $\hat f_h(x)$", "Total gradient\n" + r"$\nabla \hat f_h(x)$", "Radial part")
    for tip, name, colour, offset in zip(
        tips, names, (PALETTE[0], ACCENT, PALETTE[2]), ((30, 0), (5, 4), (-6, 0)), strict=True
    ):
        _arrow(ax, foot, tip, colour)
        _label(ax, name, tip, offset, colour, "left" if offset[0] > 0 else "right")
    _label(ax, "$x$", foot, (-6, 0), side="right")
    _label(ax, "0", np.zeros(2), (-6, 0), side="right")
    _label(ax, "Tangent plane $T_x$", corners[3], (-5, -4), PALETTE[0], "right")
    _label(ax, r"$\Omega_q$", np.array([0.75, -0.75]), (4, -4))


def _step(ax: Any) -> None:
    X = sphere.from_angles([5, 16, 27, 38, 50, 62, 108, 122, 168])
    y = sphere.from_angles(145)
    engine = Estimate(prepare(X).sample, 1.3).engine
    sums = engine.sums(y)
    mean = sums.total_gradient(y)[0] / sums.slope[0]
    moved = engine.shift(y, precise=True)[0][0]
    y = y[0]
    ax.plot(*sphere.from_angles(np.linspace(0, 180, 181)).T, color=INK, lw=0.8)
    ax.scatter(
        *X.T, s=-170 * engine.kernel((1 - X @ y) / engine.h**2)[1], color=PALETTE[4], ec="white", lw=0.5, zorder=3
    )
    ax.plot(*np.array([y, [0, 0], mean]).T, ":", color="#777777", lw=0.8)
    ax.plot(*np.array([y, mean, moved, [0, 0]]).T, "o", color=INK, ms=3.5, zorder=6)
    _arrow(ax, y, mean, ACCENT, shrinkB=2)
    _arrow(ax, mean, moved, PALETTE[2], mutation_scale=8, shrinkB=1)
    _label(ax, "$y_s$", y, (-6, 4), side="right")
    _label(ax, "$y_{s+1}$", moved, (0, 9), side="center")
    _label(ax, r"$y_s + \Xi_h(y_s)$", mean, (7, -2))
    _label(ax, "0", np.zeros(2), (6, 0))
    ax.plot([], [], color=ACCENT, lw=1.5, label=r"1. Mean shift vector $\Xi_h(y_s)$")
    ax.plot([], [], color=PALETTE[2], lw=1.5, label="2. Projection onto the sphere")
    ax.plot([], [], "o", color=PALETTE[4], label="Data, with area as weight")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, fontsize=7.5, columnspacing=1.2)


@figure_task
def run(settings: dict[str, Any], inputs: Files) -> Figure:
    figure = Figure(figsize=(5.6, 3.8))
    ax = figure.add_subplot(aspect="equal")
    ax.set_axis_off()
    {"gradient": _gradient, "step": _step}[settings["diagram"]](ax)
    return figure
