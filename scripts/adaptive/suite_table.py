"""The suite's section of the report: each method's mean score on each kind of problem."""

from typing import Any

import pandas as pd

from .. import markdown
from ..files import Files

TEXT = """# Clusters at every scale

Made by `snakemake --cores 8 adaptive`. [The manual](../docs/adaptive.md) explains the method.

## Problems with known truth

The adjusted Rand index, with background as a class, as a mean over {repetitions} mixtures of each kind. `worst_gap` is
the most by which `adaptive` fell short of the Bayes rule on one of them. `hdbscan_tuned` takes the best
`min_cluster_size` and `min_samples` for each sample's true labels.
"""


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    runs = pd.read_csv(inputs.runs).rename(columns={"source.problem": "problem"})
    if len(errors := runs["error"].dropna()):
        raise ValueError(f"a fit failed: {errors.iloc[0]}")
    scores = runs.pivot_table("ari", ["problem", "repetition"], "method", sort=False)
    summaries: dict[str, Any] = dict.fromkeys(scores, "mean") | {"worst_gap": "max"}
    scores["worst_gap"] = scores["bayes"] - scores["adaptive"]
    table = scores.groupby("problem", sort=False).agg(summaries)
    table.loc["all"] = scores.agg(summaries)
    table = table.round(3).add(0.0).reset_index()  # adding zero turns -0.0 into 0.0
    table.to_csv(outputs.table, index=False)
    outputs.markdown.write_text(f"{TEXT.format(**settings)}\n{markdown.table(table)}\n")
