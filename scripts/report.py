"""Fills in the report, and records what it was made with."""

import json
import platform
from collections import defaultdict
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

import dirshift

from . import markdown
from .files import Files

PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "pandas", "matplotlib", "cartopy", "snakemake")


def _modes(path: Path) -> str:
    modes = pd.read_csv(path).query("method == 'mean_shift'")
    columns = {
        name: modes[name].map(f"{{:.{decimals}f}}".format)
        for name, decimals in (("lon", 4), ("lat", 4), ("size", 0), ("density", 6))
    }
    return f"**{path.parent.name.capitalize()}**\n\n{markdown.table(pd.DataFrame(columns))}"


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    comparison = pd.read_csv(inputs.comparison, dtype=str)
    figures = (
        f"![Figure {number}](../figures/{figure['stem']}.png)\n\n**Figure {number}.** {figure['caption']}"
        for number, figure in enumerate(settings["figures"], 1)
    )
    parts = {
        "counts": ", ".join(f"{count} `{status}`" for status, count in comparison["status"].value_counts().items()),
        "comparison": markdown.table(comparison),
        "figures": "\n\n".join(figures),
        "table1": inputs.table1.read_text(),
        "theory": markdown.table(pd.read_csv(inputs.theory, dtype=str)),
        "modes": "\n\n".join(map(_modes, inputs.modes)) or "Not run: the data is missing.",
    }
    fields = defaultdict(lambda: "(not run)", parts | json.loads(inputs.evidence.read_text()))
    outputs.report.write_text(inputs.template.read_text(encoding="utf-8").format_map(fields), encoding="utf-8")
    versions = {"python": platform.python_version(), "dirshift": dirshift.__version__}
    versions |= {name: metadata.version(name) for name in PACKAGES}
    provenance = {"versions": versions, "machine": platform.platform(), **settings["provenance"]}
    outputs.provenance.write_text(json.dumps(provenance, indent=2))
