"""Joins the sections of the report on the extensions."""

from pathlib import Path
from typing import Any

HEAD = """# Beyond the paper

Made by `snakemake --cores 8 extensions`. The methods are in the docs on
[bandwidths](../docs/bandwidth.md), [significance](../docs/significance.md) and [the method](../docs/method.md).
"""


def run(settings: Any, inputs: list[Path], outputs: list[Path]) -> None:
    outputs[0].write_text("\n".join([HEAD, *(path.read_text() for path in inputs)]))
    outputs[1].touch()
