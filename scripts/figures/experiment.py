"""The figure of an experiment that is no study: its first sample's clusters, over a summary of all of its runs."""

import json
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dirshift._base.bodies import Body
from dirshift._base.errors import listed
from dirshift.io.convention import Convention
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.plot.choosing import view_of
from dirshift.plot.style import INK, PALETTE
from dirshift.plot.views import Scene

from ..files import Files
from ..sources import load_kernels
from .common import WIDTH, figure_task, letter, stacked

VIEW_INCHES = 4
INCHES_PER_QUANTITY = 2
SUMMARY_INCHES = 2.6


def _summarise(figure: Any, summary: pd.DataFrame) -> None:
    varying = [key for key in ("q", "method", "bandwidth") if summary[key].nunique() > 1] or ["bandwidth"]
    groups = summary.groupby(varying, sort=False)
    quantities = {key: key.capitalize() for key in ("clusters", "misclassification") if key in summary}
    axes = figure.subplots(1, len(quantities), squeeze=False)[0]
    for ax, (key, name) in zip(axes, quantities.items(), strict=True):
        for index, (_, group) in enumerate(groups):
            ax.plot(
                index + np.linspace(-0.15, 0.15, len(group) + 2)[1:-1],
                group[key],
                "o",
                color=PALETTE[0],
                ms=3,
                alpha=0.7,
            )
            ax.plot([index - 0.25, index + 0.25], [group[key].mean()] * 2, color=INK, lw=1)
        names = [", ".join(map(str, case)) for case, _ in groups]
        ax.set_xticks(range(len(names)), names, rotation=90 * (len("".join(names)) > 35))
        ax.set(
            xlabel=", ".join(varying).capitalize().replace("Q", "q"),
            ylabel=name,
            ylim=(0, 1.1 * summary[key].max() or 1),
        )
    axes[0].yaxis.set_major_locator(MaxNLocator(5, integer=True))
    letter(axes, [f"{name}: each run, and the mean" for name in quantities.values()])


def _is_labels_of(name: str, method: str) -> bool:
    return name.startswith(f"{method}/") and name.endswith("/labels")


@figure_task
def run(spec: dict[str, Any], inputs: Files) -> Figure:
    load_kernels(spec)
    summary = pd.read_csv(inputs.summary)
    with np.load(inputs.arrays) as file:
        saved = dict(file)
    X = saved["X"]
    weights = saved.get("weights")
    prefix = next((name.removesuffix("labels") for name in saved if _is_labels_of(name, spec["method"])), None)
    if prefix is None:
        raise ValueError(f"{spec['method']} failed on the first sample, so it cannot be drawn; runs.csv has the error")
    modes = saved[prefix + "modes"]
    convention = Convention.from_fields(json.loads(str(saved["convention"])))
    sample = prepare(X, weights, space=convention.space(X, spec["axial"])).sample
    scene = Scene(
        X,
        weights,
        sample.space,
        convention,
        body=Body.named(spec["source"].get("body", "earth" if "file" in spec["source"] else "none"), None),
        title=f"{spec['name']}: {len(modes)} clusters of {len(X):,} points",
        labels=saved[prefix + "labels"],
        centres=modes,
        covariances=saved.get(prefix + "covariances"),
    )
    if prefix + "h" in saved:
        estimate = Estimate(*sample.stretched(saved[prefix + "h"].tolist()), spec["kernel"])
        scene = scene._replace(estimate=estimate, title=f"{scene.title}, h = {listed(estimate.bandwidth)}")
    if len(summary) == 1:
        return view_of(scene).clusters()
    height = VIEW_INCHES + INCHES_PER_QUANTITY * len(convention.quantities)
    figure = Figure(figsize=(WIDTH, height + SUMMARY_INCHES))
    top, bottom = stacked(figure, height, SUMMARY_INCHES)
    view_of(scene, top).clusters()
    _summarise(bottom, summary)
    return figure
