"""Joins the sections of the report on the extensions."""

from .files import Files

HEAD = """# Beyond the paper

Made by `snakemake --cores 8 extensions`. The methods are in the docs on
[bandwidths](../docs/bandwidth.md), [significance](../docs/significance.md) and [the method](../docs/method.md).
"""


def run(settings: None, inputs: Files, outputs: Files) -> None:
    sections = [path.read_text() for path in (inputs.tables, inputs.constants, *inputs.verdicts)]
    outputs.report.write_text("\n".join([HEAD, *sections]))
    outputs.done.touch()
