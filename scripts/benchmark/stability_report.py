"""The table of every catalogue's stability."""

from typing import Any

import pandas as pd

from .. import markdown
from ..files import Files

TEXT = """# Stability on real catalogues

Made by `snakemake --cores 8 stability`. Each catalogue is clustered whole, and {repetitions} times more without a
random 5% of its rows. `ari` is the mean adjusted Rand index between a refit and the whole fit, with background as a
class. `background_shift` is the most by which the share of background moved. `clusters` and `background` are the whole
fit's. dirshift is `--auto`, and HDBSCAN has `min_cluster_size=15`. A fit with one class is stable too, so read the
index beside those two columns.

## Means

{means}

## Each catalogue

{each}

## The data

{credits}
"""
SUMMARIES = {"n": "first", "clusters": "first", "background": "first", "ari": "mean", "background_shift": "max"}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    refits = pd.concat({path.stem: pd.read_csv(path) for path in inputs.refits}, names=["catalogue"])
    each = refits.groupby(["catalogue", "method"], sort=False).agg(SUMMARIES).reset_index()
    means = each.groupby("method", sort=False).agg(
        ari=("ari", "mean"), lowest_ari=("ari", "min"), largest_background_shift=("background_shift", "max")
    )
    each.round(4).to_csv(outputs.table, index=False)
    credits = pd.DataFrame(settings["credits"].items(), columns=["catalogue", "from"])
    tables = {"means": means.reset_index().round(2), "each": each.round(2), "credits": credits}
    parts = {name: markdown.table(table) for name, table in tables.items()}
    outputs.report.write_text(TEXT.format(repetitions=settings["repetitions"], **parts))
    outputs.done.touch()
