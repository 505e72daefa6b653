"""What the figures share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np

from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.plot import style

from ..files import Files

# The text width of a journal page, in inches.
WIDTH = 7.2


class Run(NamedTuple):
    """The published procedure on an experiment's first sample."""

    X: Array
    estimate: Estimate
    path: Array
    labels: Array
    modes: Array


def published_run(path: Path, bandwidth: Any = None) -> Run:
    """Load a run, with its groups numbered by size so that colours mean the same in every figure."""
    with np.load(path) as arrays:
        wanted = f"published/{bandwidth}/" if bandwidth else "published/"
        prefix = next(key for key in arrays if key.startswith(wanted)).rpartition("/")[0]
        X = arrays["X"]
        saved = {name: arrays[f"{prefix}/{name}"] for name in ("h", "path", "labels", "modes")}
    largest_first = np.argsort(-np.bincount(saved["labels"]), kind="stable")
    labels = np.argsort(largest_first)[saved["labels"]]
    return Run(X, Estimate(prepare(X).sample, float(saved["h"])), saved["path"], labels, saved["modes"][largest_first])


def letter(axes: Iterable[Any], titles: Iterable[str]) -> None:
    for number, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        ax.set_title(rf"$\mathbf{{({ascii_lowercase[number]})}}$ {title}", loc="left")


def stacked(figure: Any, *heights: float) -> Any:
    """Split a figure into parts, one above the other."""
    return figure.subfigures(len(heights), 1, height_ratios=heights)


def step_titles(steps: list[int]) -> list[str]:
    return [f"Step {step}" + " (converged)" * (step == steps[-1]) for step in steps]


def figure_task(draw: Callable[[Any, Files], Any]) -> Callable[[Any, Files, Files], None]:
    """Make a task of a function that returns a figure. It draws in our style, and saves a PNG and a PDF."""

    def run(settings: Any, inputs: Files, outputs: Files) -> None:
        with mpl.rc_context(style.STYLE):
            figure = draw(settings, inputs)
            style.save(figure, outputs.png)
            figure.set_layout_engine("none")  # so that both have the same layout
            style.save(figure, outputs.pdf)

    return run
