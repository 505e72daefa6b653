"""Table 1: mean shift beside blurring."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dirshift import sphere

from . import markdown
from .files import Files

# Each quantity's heading, and the decimals that the paper gives its mean and its standard deviation.
QUANTITIES = {
    "modes": ("Modes", 2, 3),
    "steps": ("Steps", 2, 3),
    "blurring_modes": ("Blurring modes", 2, 3),
    "blurring_steps": ("Blurring steps", 2, 3),
    "error": ("Error", 3, 4),
}


def _error(modes: pd.DataFrame) -> float:
    """Return the mean chord distance from a mean shift mode to the nearest blurring mode."""
    X = sphere.from_lonlat(modes["lon"], modes["lat"])
    blurred = (modes["method"] == "published_blurring").to_numpy()
    return float(sphere.norm(X[~blurred, None] - X[blurred]).min(axis=1).mean())


def _scenario(summary_path: Path, modes_path: Path) -> dict[str, Any]:
    summary = pd.read_csv(summary_path)
    plain = summary[summary["method"] == "published_mean"]
    blurred = summary[summary["method"] == "published_blurring"]
    errors = [_error(modes) for _, modes in pd.read_csv(modes_path).groupby("repetition")]
    columns = plain["clusters"], plain["steps"], blurred["clusters"], blurred["steps"], errors
    row: dict[str, Any] = {"scenario": summary_path.parent.name.removeprefix("table1_")}
    for name, values in zip(QUANTITIES, columns, strict=True):
        row |= {f"{name}_mean": np.mean(values), f"{name}_sd": np.std(values)}
    return row


def run(settings: None, inputs: Files, outputs: Files) -> None:
    numbers = pd.DataFrame(map(_scenario, inputs.summaries, inputs.modes))
    numbers.round(6).to_csv(outputs.csv, index=False)
    cells = pd.DataFrame({"Scenario": numbers["scenario"]})
    for name, (heading, decimals, sd_decimals) in QUANTITIES.items():
        pairs = zip(numbers[f"{name}_mean"], numbers[f"{name}_sd"], strict=True)
        cells[heading] = [f"{mean:.{decimals}f} ({sd:.{sd_decimals}f})" for mean, sd in pairs]
    head, *body = (" & ".join(row) + r" \\" for row in [cells.columns, *cells.to_numpy()])
    lines = [r"\begin{tabular}{lrrrrr}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    outputs.latex.write_text("\n".join(lines) + "\n")
    outputs.markdown.write_text(markdown.table(cells))
