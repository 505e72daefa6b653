"""The significance test on each mode of the paper's real data."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dirshift.analysis import describe_modes, find_clusters, make_estimate
from dirshift.clustering import row_labels
from dirshift.io.convention import Convention
from dirshift.io.modes import mode_table
from dirshift.sample import prepare

from . import markdown
from .sources import read_file


def run(settings: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    tables = []
    for name, spec in settings.items():
        rows = prepare(read_file(spec["source"]).vectors)
        estimate = make_estimate(rows.sample, spec["bandwidths"][0], spec["kernel"], spec["engine"], climbing=True)
        found = find_clusters(estimate)
        labels = row_labels(rows, estimate, found.clusters)
        table = mode_table(found.clusters, labels, Convention("globe"), describe_modes(estimate, found))
        table.insert(0, "data", name)
        table["verdict"] = np.where(table["p_value"] <= spec["significance"], "real", "not significant")
        tables.append(table.drop(columns=["label", "share"]))
    table = pd.concat(tables).round(
        {"lon": 1, "lat": 1, "density": 4, "prominence": 4, "score": 2, "p_value": 4, "radius_deg": 1}
    )
    table.to_csv(outputs[0], index=False)
    outputs[1].write_text(f"## The paper's real data\n\nAt the rule-of-thumb bandwidth.\n\n{markdown.table(table)}\n")
