"""Table 1: mean shift beside blurring."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dirshift import sphere

from . import markdown
from .files import Files

# Each quantity, and the decimals that the paper gives its mean and its standard deviation.
DECIMALS = {"modes": (2, 3), "steps": (2, 3), "blurring_modes": (2, 3), "blurring_steps": (2, 3), "error": (3, 4)}
HEADINGS = ["Method (Scenario)", "# Est. Modes", "# Steps", "Avg. Err. of Est. Modes"]
SCENARIOS = {"one": "One mode", "two": "Two modes", "three": "Three modes"}
# The error is measured from the modes of plain mean shift, so that method has none.
NO_ERROR = "–"
SINGLE_RULE = r"\hline"
DOUBLE_RULE = r"\hline\hline"

Row = list[str]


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
    for name, values in zip(DECIMALS, columns, strict=True):
        row |= {f"{name}_mean": np.mean(values), f"{name}_sd": np.std(values)}
    return row


def _pair_of_rows(numbers: dict[Any, Any]) -> list[Row]:
    """Return a scenario's two rows: directional mean shift (DMS), and its blurring version (BDMS)."""
    cells = {
        name: f"{numbers[f'{name}_mean']:.{mean_decimals}f} ({numbers[f'{name}_sd']:.{sd_decimals}f})"
        for name, (mean_decimals, sd_decimals) in DECIMALS.items()
    }
    scenario = SCENARIOS[numbers["scenario"]]
    return [
        [f"DMS ({scenario})", cells["modes"], cells["steps"], NO_ERROR],
        [f"BDMS ({scenario})", cells["blurring_modes"], cells["blurring_steps"], cells["error"]],
    ]


def _latex_row(cells: Row) -> str:
    return " & ".join(cells).replace("#", r"\#").replace(NO_ERROR, "--") + r" \\"


def _latex(pairs: list[list[Row]]) -> str:
    """Return a tabular with the paper's frame and rules. It needs no package."""
    head = _latex_row([rf"\textbf{{{heading}}}" for heading in HEADINGS])
    blocks = ["\n".join(map(_latex_row, pair)) for pair in pairs]
    body = f"\n{SINGLE_RULE}\n".join(blocks)
    lines = [r"\begin{tabular}{|cccc|}", DOUBLE_RULE, head, DOUBLE_RULE, body, DOUBLE_RULE, r"\end{tabular}"]
    return "\n".join(lines) + "\n"


def run(settings: None, inputs: Files, outputs: Files) -> None:
    numbers = pd.DataFrame(map(_scenario, inputs.summaries, inputs.modes))
    numbers.round(6).to_csv(outputs.csv, index=False)
    pairs = [_pair_of_rows(scenario) for scenario in numbers.to_dict("records")]
    outputs.latex.write_text(_latex(pairs))
    rows = [row for pair in pairs for row in pair]
    outputs.markdown.write_text(markdown.table(pd.DataFrame(rows, columns=HEADINGS)), encoding="utf-8")
