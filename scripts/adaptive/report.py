"""Joins the sections of the report on adaptive clustering."""

from ..files import Files


def run(settings: None, inputs: Files, outputs: Files) -> None:
    outputs.report.write_text("\n".join(path.read_text() for path in inputs.sections))
    outputs.done.touch()
