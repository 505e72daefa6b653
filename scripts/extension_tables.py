"""The tables that compare the selectors, calibrate the test, and set the two blurring stops side by side."""

from pathlib import Path

import pandas as pd

from . import markdown
from .files import Files, by_experiment

DESCRIPTIONS = {
    "Selectors": "Mean misclassification on the mixtures of Figure 7.\n\n![Selectors](../figures/selectors.png)",
    "Calibration": (
        "Samples with fewer clusters than the truth, the right count and more, at the level 0.05. Coverage is "
        "the share of the remaining modes whose 95% region holds the smoothed density's mode."
    ),
    "Blurring": "Means over the samples of Table 1, with the published stop and the settled one.",
}


def _selectors(runs: pd.DataFrame) -> pd.DataFrame:
    table = runs[runs["method"] != "Bayes rule"].pivot_table("misclassification", "q", "bandwidth", sort=False)
    return table.assign(bayes=runs.groupby("q")["bayes"].mean()).round(3).reset_index()


def _calibration(summaries: dict[str, pd.DataFrame], coverage: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, summary in summaries.items():
        true_count = 1  # uniform data has no modes to cover, and should stay in one piece
        share_covered = None
        if name in coverage:
            true_count = coverage[name]["true_modes"][0]
            if regions := coverage[name]["regions"].sum():
                share_covered = round(coverage[name]["covered"].sum() / regions, 3)
        for bandwidth, counts in summary.groupby("bandwidth")["clusters"]:
            row = {
                "density": name.removeprefix("calibration_"),
                "bandwidth": bandwidth,
                "true_count": true_count,
                "samples": len(counts),
                "fewer": (counts < true_count).sum(),
                "right": (counts == true_count).sum(),
                "more": (counts > true_count).sum(),
                "coverage": share_covered,
            }
            rows.append(row)
    return pd.DataFrame(rows)


def _blurring(summaries: dict[str, pd.DataFrame], table1: pd.DataFrame) -> pd.DataFrame:
    table = table1[["scenario", "modes_mean", "steps_mean", "blurring_modes_mean", "blurring_steps_mean"]].copy()
    table.columns = ["scenario", "mean_shift_modes", "mean_shift_steps", "published_modes", "published_steps"]
    for column, name in (("clusters", "settled_modes"), ("steps", "settled_steps")):
        table[name] = [summaries[f"blurring_{scenario}"][column].mean() for scenario in table["scenario"]]
    return table.round(2)


def _summaries(paths: list[Path]) -> dict[str, pd.DataFrame]:
    return {name: pd.read_csv(path) for name, path in by_experiment(paths).items()}


def run(settings: None, inputs: Files, outputs: Files) -> None:
    coverage = {path.stem: pd.read_csv(path) for path in inputs.coverage}
    tables = {
        "Selectors": _selectors(pd.read_csv(inputs.selectors)),
        "Calibration": _calibration(_summaries(inputs.calibration), coverage),
        "Blurring": _blurring(_summaries(inputs.blurring), pd.read_csv(inputs.table1)),
    }
    tables["Selectors"].to_csv(outputs.selectors, index=False)
    tables["Calibration"].to_csv(outputs.calibration, index=False)
    tables["Blurring"].to_csv(outputs.blurring, index=False)
    sections = [f"## {title}\n\n{DESCRIPTIONS[title]}\n\n{markdown.table(table)}\n" for title, table in tables.items()]
    outputs.markdown.write_text("\n".join(sections))
