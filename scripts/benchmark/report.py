"""The benchmark's tables: the means over each group of sets, and every set."""

import pandas as pd

from .. import markdown
from ..files import Files
from ..labelled import METEORS, is_held_out

SET = "source.labelled"
SCORES = {"ari": "labels", "basin_ari": "basins"}
GEOMETRIC = "Gagolewski's suite: sets of 2 or 3 columns"
GROUPS = {
    GEOMETRIC: r"(fcps|graves|sipu|wut)/|other/(?!iris)",
    "Gagolewski's suite: feature tables": r"uci/|other/iris",
    "Meteors of December 2018, radiants alone": METEORS,
    "Torus sets": r"torus",
    "Strips of open clusters, positions alone": r"open_clusters",
}
TEXT = """# Clustering with no parameters, on public data

Made by `snakemake --cores 8 benchmark`. The scores are adjusted Rand indices, of the labels and of the basins.
[The manual](../docs/choosing.md) describes the data and the scoring, and credits those who made the sets. A hash of
each name splits the suite into sets to develop methods on, and sets that are held out.

## Means

{means}

## The labels of each set

{labels}

## The basins of each set

{basins}
"""


def _groups(names: pd.Index) -> dict[str, list[str]]:
    groups = {group: list(names[names.str.match(pattern)]) for group, pattern in GROUPS.items()}
    halves = {
        "Of those, for development": [name for name in groups[GEOMETRIC] if not is_held_out(name)],
        "Of those, held out": [name for name in groups[GEOMETRIC] if is_held_out(name)],
    }
    return {GEOMETRIC: groups[GEOMETRIC]} | halves | groups


def _means(scores: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [
        {"data": group, "sets": len(sets), "score": name, **table.loc[sets].mean().map("{:.2f}".format)}
        for group, sets in _groups(scores["labels"].index).items()
        for name, table in scores.items()
        if sets
    ]
    return pd.DataFrame(rows)


def run(settings: None, inputs: Files, outputs: Files) -> None:
    runs = pd.read_csv(inputs.runs)
    if len(failed := runs.dropna(subset="error")):  # a mean over fewer sets would not be comparable
        raise ValueError(f"{failed['method'].iloc[0]} failed on {failed[SET].iloc[0]}: {failed['error'].iloc[0]}")
    runs = runs.rename(columns={SET: "set"})
    scores = {name: runs.pivot_table(metric, "set", "method", sort=False) for metric, name in SCORES.items()}
    runs[["set", "method", *SCORES, "clusters", "background"]].round(4).to_csv(outputs.table, index=False)
    each = {name: markdown.table(table.map("{:.2f}".format).reset_index()) for name, table in scores.items()}
    outputs.report.write_text(TEXT.format(means=markdown.table(_means(scores)), **each))
    outputs.done.touch()
