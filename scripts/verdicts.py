"""The significance test on each mode of the paper's real data."""

from typing import Any

import numpy as np
import pandas as pd

from dirshift.bandwidth.smoothing import estimate_density
from dirshift.io.convention import Convention
from dirshift.io.results import mode_table
from dirshift.meanshift.clusters import basins
from dirshift.meanshift.fit import make_result

from . import markdown
from .files import Files
from .sources import draws, load_kernels, smoothing

DECIMALS = {"lon": 1, "lat": 1, "density": 4, "prominence": 4, "score": 2, "p_value": 4, "radius_deg": 1}


def _verdicts(name: str, spec: dict[str, Any]) -> pd.DataFrame:
    load_kernels(spec)
    rows = next(draws(spec, range(1))).rows()
    estimate = estimate_density(rows.sample, smoothing(spec, spec["bandwidths"][0]), for_mean_shift=True)
    result = make_result(rows, estimate, basins(estimate), level=1.0)  # tests every mode, and merges none
    table = mode_table(result, Convention("globe"))
    table.insert(0, "data", name)
    table["verdict"] = np.where(table["p_value"] <= spec["significance"], "real", "not significant")
    return table.drop(columns=["label", "share"])


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    table = pd.concat([_verdicts(name, spec) for name, spec in settings.items()]).round(DECIMALS)
    table.to_csv(outputs.table, index=False)
    heading = "## The paper's real data\n\nAt the rule-of-thumb bandwidth."
    outputs.markdown.write_text(f"{heading}\n\n{markdown.table(table)}\n")
