"""Joins the sections of the report on the statistics."""

from typing import Any

from ..files import Files

HEAD = """# The tests and the confidence regions

Made by `snakemake --cores 8 statistics`. [The manual](../docs/statistics.md) describes the tests.
"""


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    outputs.report.write_text("\n".join([HEAD, *(section.read_text() for section in inputs.sections)]))
    outputs.done.touch()
