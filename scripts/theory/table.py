"""Gathers the parts of the theory into one table, and their curves into one file."""

import json
from typing import Any

import pandas as pd

from ..files import Files
from .criteria import ROUNDING_ERROR, judged

NUMBERS = ["predicted", "observed", "low", "high", "refined"]


def _text(value: float) -> str:
    """Rounding errors differ between processors, so only their size is worth keeping."""
    return f"{value:.0e}" if 0 < abs(value) <= ROUNDING_ERROR else f"{value:.4g}"


def run(settings: None, inputs: Files, outputs: Files) -> None:
    parts = [json.loads(path.read_text()) for path in inputs.parts]
    table = pd.DataFrame([claim for part in parts for claim in part["claims"]])
    table = table.iloc[table["claim"].factorize()[0].argsort(kind="stable")]
    # Rows are judged as they are printed, so that a reader can check each status.
    for column in NUMBERS:
        table[column] = [float(_text(value)) for value in table[column]]
    judged(table).to_csv(outputs.table, index=False, float_format=_text)
    curves: dict[int, dict[str, Any]] = {}
    for part in parts:
        curves.setdefault(part["q"], {}).update(part["curves"])
    outputs.curves.write_text(json.dumps(curves))
