"""Fails the workflow if the paper's own configuration gives another number than the paper."""

import csv
from typing import Any

from .files import Files


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    rows = csv.DictReader(inputs.comparison.read_text().splitlines())
    wrong = [row for row in rows if row["status"] == "mismatch" and row["experiment"] not in settings["altered"]]
    if wrong:
        cases = (
            "{experiment}, {quantity}: published {published}, reproduced {reproduced}".format(**row) for row in wrong
        )
        raise ValueError(f"mismatch with the paper in {'; '.join(cases)}")
    outputs.passed.touch()
