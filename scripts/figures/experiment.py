"""The figure of a user's experiment: its first sample's clusters, over a summary of all of its runs."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dirshift.density import Estimate
from dirshift.io.convention import Convention
from dirshift.plot.style import INK, PALETTE
from dirshift.plot.views import View
from dirshift.sample import prepare

from ..sources import load_kernels
from .common import WIDTH, letter, stacked


def _summarise(figure: Any, summary: pd.DataFrame) -> None:
    varying = [key for key in ("q", "method", "bandwidth") if summary[key].nunique() > 1] or ["bandwidth"]
    groups = summary.groupby(varying, sort=False)
    quantities = {key: key.capitalize() for key in ("clusters", "misclassification") if key in summary}
    axes = figure.subplots(1, len(quantities), squeeze=False)[0]
    for ax, (key, name) in zip(axes, quantities.items(), strict=True):
        for place, (_, group) in enumerate(groups):
            ax.plot(
                place + np.linspace(-0.15, 0.15, len(group) + 2)[1:-1],
                group[key],
                "o",
                color=PALETTE[0],
                ms=3,
                alpha=0.7,
            )
            ax.plot([place - 0.25, place + 0.25], [group[key].mean()] * 2, color=INK, lw=1)
        names = [", ".join(map(str, case)) for case, _ in groups]
        ax.set_xticks(range(len(names)), names, rotation=90 * (len("".join(names)) > 35))
        ax.set(
            xlabel=", ".join(varying).capitalize().replace("Q", "q"),
            ylabel=name,
            ylim=(0, 1.1 * summary[key].max() or 1),
        )
    axes[0].yaxis.set_major_locator(MaxNLocator(5, integer=True))
    letter(axes, [f"{name}: each run, and the mean" for name in quantities.values()])


def draw(spec: dict[str, Any], inputs: list[Path]) -> Figure:
    load_kernels(spec)
    summary, case = pd.read_csv(inputs[0]), f"{spec['method'][0]}/{spec['bandwidths'][0]}"
    with np.load(inputs[1]) as saved:
        X, weights, convention = (saved["X"], saved.get("weights"), Convention(**json.loads(str(saved["convention"]))))
        h, labels, modes, covariances = (saved.get(f"{case}/{key}") for key in ("h", "labels", "modes", "covariances"))
    estimate = Estimate(prepare(X, weights, spec["axial"]).sample, float(h), spec["kernel"])
    body = spec["source"].get("body", "earth" if "file" in spec["source"] else "none")
    view = View(
        X,
        weights,
        estimate,
        convention,
        body,
        f"{spec['name']}: {len(modes)} clusters of {len(X):,} points, h = {h:.3g}",
    )
    if len(summary) == 1:
        return view.clusters(labels, modes, covariances)
    figure = Figure(figsize=(WIDTH, 6.6))
    view.canvas, bottom = stacked(figure, 4, 2.6)
    view.clusters(labels, modes, covariances)
    _summarise(bottom, summary)
    return figure
