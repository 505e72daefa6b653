"""Gathers the parts of the theory into one table, and their curves into one file."""

import json
from pathlib import Path
from typing import Any

import pandas as pd


def run(settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    parts = [json.loads(path.read_text()) for path in inputs]
    table = pd.DataFrame([claim for part in parts for claim in part["claims"]])
    table = table.iloc[table["claim"].factorize()[0].argsort(kind="stable")]
    # Rounding errors differ between processors; only their size is worth keeping.
    table.to_csv(
        outputs[0],
        index=False,
        float_format=lambda value: f"{value:.4g}" if abs(value) > 1e-12 or not value else f"{value:.0e}",
    )
    curves: dict[int, dict[str, Any]] = {}
    for part in parts:
        curves.setdefault(part["q"], {}).update(part["curves"])
    outputs[1].write_text(json.dumps(curves))
