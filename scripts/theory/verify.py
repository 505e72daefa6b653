"""Fails the workflow if a measurement of the shipped theory experiments leaves the range that theory predicts."""

from typing import Any

import pandas as pd

from ..files import Files
from .criteria import judged


def failures(table: pd.DataFrame) -> list[str]:
    """Describe each row that lies outside its accepted range."""
    message = "{claim}, q = {q}: {observed} is not in [{accepted_low:.4g}, {accepted_high:.4g}]"
    return [message.format_map(row) for row in judged(table).to_dict("records") if row["status"] == "fails"]


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    found = failures(pd.read_csv(inputs.table))
    if found and not settings["altered"]:
        raise ValueError(f"the theory does not hold in {'; '.join(found)}")
    print(*found, sep="\n")
    outputs.passed.touch()
