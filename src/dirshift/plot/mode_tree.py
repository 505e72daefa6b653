"""The figure of a scan: how the modes merge as h grows."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._base.checks import Array
from ..meanshift.scan import Scan
from .axes import plain_log_ticks
from .style import INK, PALETTE


def branch_heights(scan: Scan) -> Array:
    """Return each mode's vertical position, so that no branches cross and a parent continues its heaviest child."""
    parents = scan.tree.parents
    by_step = [np.flatnonzero(scan.steps == step) for step in range(len(scan.bandwidths))]
    # From the largest h down, modes take the order of their parents. Those with none, index -1, come last.
    ranks = np.full(len(parents) + 1, len(parents))
    for modes in by_step[::-1]:
        ranks[modes] = np.argsort(np.argsort(ranks[parents[modes]], kind="stable"))
    # A mode that has no child appears beyond those of the smallest h.
    heights = ranks + np.append(scan.steps > 0, False) * float(len(by_step[0]))
    for modes in by_step:
        for mode in modes[::-1]:  # the heaviest last, so that it decides
            heights[parents[mode]] = heights[mode]
    return heights[:-1]


def mode_tree(scan: Scan, choices: dict[str, float], title: str = "") -> Figure:
    """Draw the tree above the number of clusters, with each selector's choice marked."""
    figure = Figure(figsize=(7.2, 5.2))
    tree_axes, count_axes = figure.subplots(2, 1, sharex=True, height_ratios=(2.2, 1))
    heights = branch_heights(scan)
    for mode in np.flatnonzero(scan.tree.parents >= 0):
        span = scan.bandwidths[scan.steps[mode]], scan.tree.levels[mode]
        ends = heights[[mode, scan.tree.parents[mode]]]
        width = 0.35 + 4 * np.sqrt(scan.shares[mode])
        tree_axes.plot(span, ends, color=PALETTE[0], lw=width, solid_capstyle="round")
    tree_axes.set(yticks=[], ylabel="Modes (thicker: more of the data)", title="(a) Mode tree")
    tree_axes.spines["left"].set_visible(False)

    count_axes.plot(scan.bandwidths, scan.cluster_counts(), color=INK, marker="o", ms=2.5)
    count_axes.set(xscale="log", yscale="log", xlabel="Bandwidth h", ylabel="Clusters", title="(b) Number of clusters")
    plain_log_ticks(count_axes.xaxis)
    plain_log_ticks(count_axes.yaxis)
    if choices:
        _mark_choices(tree_axes, count_axes, scan.bandwidths, choices)
        figure.legend(loc="outside right center", title="Selectors")
    figure.suptitle(title, fontsize=9, parse_math=False)
    return figure


def _mark_choices(tree_axes: Any, count_axes: Any, bandwidths: Array, choices: dict[str, float]) -> None:
    """Draw a line at each choice, or an arrowhead at the edge if it lies outside the range."""
    styles = zip(cycle(PALETTE[1:]), cycle(["--", ":", "-."]), strict=False)
    for number, ((name, h), (colour, dashes)) in enumerate(zip(choices.items(), styles, strict=False)):
        label = f"{name}: {h:.3g}"
        if bandwidths[0] <= h <= bandwidths[-1]:
            tree_axes.axvline(h, color=colour, ls=dashes, lw=1.2, label=label)
            count_axes.axvline(h, color=colour, ls=dashes, lw=1.2)
        else:
            side = int(h > bandwidths[-1])
            on_edge = {"transform": count_axes.transAxes, "clip_on": False}
            count_axes.plot(side, 0.08 + 0.12 * number, "<>"[side], color=colour, label=label, **on_edge)
