"""The tables that compare the selectors, calibrate the test, and set the two blurring stops side by side."""

from pathlib import Path
from typing import Any

import pandas as pd

from . import markdown


def _calibration(summaries: dict[str, pd.DataFrame], coverage: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, summary in summaries.items():
        regions = coverage.get(name)
        truth = 1 if regions is None else regions["true_modes"][0]
        for bandwidth, counts in summary.groupby("bandwidth")["clusters"]:
            row = {
                "density": name.removeprefix("calibration_"),
                "bandwidth": bandwidth,
                "true_count": truth,
                "samples": len(counts),
            }
            row |= {"fewer": (counts < truth).sum(), "right": (counts == truth).sum(), "more": (counts > truth).sum()}
            rows.append(
                row
                | {
                    "coverage": None
                    if regions is None
                    else round(regions["covered"].sum() / regions["regions"].sum(), 3)
                }
            )
    return pd.DataFrame(rows)


def _blurring(summaries: dict[str, pd.DataFrame], table1: pd.DataFrame) -> pd.DataFrame:
    table = table1[["scenario", "modes_mean", "steps_mean", "blurring_modes_mean", "blurring_steps_mean"]].copy()
    table.columns = ["scenario", "mean_shift_modes", "mean_shift_steps", "published_modes", "published_steps"]
    for column, name in (("clusters", "settled_modes"), ("steps", "settled_steps")):
        table[name] = [summaries[f"blurring_{scenario}"][column].mean() for scenario in table["scenario"]]
    return table.round(2)


def run(settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    summaries = {path.parent.name: pd.read_csv(path) for path in inputs if path.name == "summary.csv"}
    coverage = {path.stem: pd.read_csv(path) for path in inputs if path.parent.name == "coverage"}
    runs = summaries["selectors"]
    selectors = runs.pivot_table("misclassification", "q", "bandwidth", sort=False)
    selectors = selectors.assign(bayes=runs.groupby("q")["bayes"].mean()).round(3).reset_index()
    calibration = _calibration(
        {name: table for name, table in summaries.items() if name.startswith("calibration_")}, coverage
    )
    sections = {
        "Selectors": (
            "Mean misclassification on the mixtures of Figure 7.\n\n![Selectors](../figures/selectors.png)",
            selectors,
        ),
        "Calibration": (
            "Samples with fewer clusters than the truth, the right count and more, at the level 0.05. Coverage is "
            "the share of the remaining modes whose 95% region holds the smoothed density's mode.",
            calibration,
        ),
        "Blurring": (
            "Means over the samples of Table 1, with the published stop and the settled one.",
            _blurring(summaries, pd.read_csv(inputs[-1])),
        ),
    }
    for (_, table), path in zip(sections.values(), outputs, strict=False):
        table.to_csv(path, index=False)
    outputs[3].write_text(
        "\n".join(f"## {title}\n\n{text}\n\n{markdown.table(table)}\n" for title, (text, table) in sections.items())
    )
