"""What the figures share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np

from dirshift.checks import Array
from dirshift.density import Estimate
from dirshift.plot import style
from dirshift.sample import prepare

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
        case = next(key for key in arrays if key.startswith(f"published/{bandwidth}/" if bandwidth else "published/"))
        h, steps, labels, modes = (
            arrays[f"{case.rpartition('/')[0]}/{key}"] for key in ("h", "path", "labels", "modes")
        )
        X, order = arrays["X"], np.argsort(-np.bincount(labels), kind="stable")
    return Run(X, Estimate(prepare(X).sample, float(h)), steps, np.argsort(order)[labels], modes[order])


def letter(axes: Iterable[Any], titles: Iterable[str]) -> None:
    for number, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        ax.set_title(rf"$\mathbf{{({chr(97 + number)})}}$ {title}", loc="left")


def stacked(figure: Any, *heights: float) -> Any:
    """Split a figure into parts, one above the other."""
    return figure.subfigures(len(heights), 1, height_ratios=heights)


def step_titles(steps: list[int]) -> list[str]:
    return [f"Step {step}" + " (converged)" * (step == steps[-1]) for step in steps]


def render(draw: Callable[..., Any], settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    """Save each figure that `draw` returns as a PNG and a PDF."""
    with mpl.rc_context(style.STYLE):
        figures = draw(settings, inputs)
        for figure, png, pdf in zip(
            figures if isinstance(figures, list) else [figures], outputs[::2], outputs[1::2], strict=True
        ):
            style.save(figure, png)
            figure.set_layout_engine("none")
            style.save(figure, pdf)
