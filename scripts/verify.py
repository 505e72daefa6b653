"""Fails the workflow if one of the paper's experiments gives another number than the paper."""

import csv

from .files import Files


def run(settings: None, inputs: Files, outputs: Files) -> None:
    rows = csv.DictReader(inputs.comparison.read_text().splitlines())
    wrong = [row for row in rows if row["status"] == "mismatch"]
    if wrong:
        cases = (
            "{experiment}, {quantity}: published {published}, reproduced {reproduced}".format(**row) for row in wrong
        )
        raise ValueError(f"mismatch with the paper in {'; '.join(cases)}")
    outputs.passed.touch()
