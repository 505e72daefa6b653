"""Fills in the report, and records what it was made with."""

import inspect
import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from dirshift import paper

from . import markdown, provenance
from .configuration import shipped
from .files import Files


def _modes(path: Path) -> str:
    modes = pd.read_csv(path).query("method == 'mean_shift'")
    # The craters' file has longitudes from 0 to 360, and the paper from -180 to 180.
    modes = modes.assign(lon=(modes["lon"] + 180) % 360 - 180)
    columns = {
        name: modes[name].map(f"{{:.{decimals}f}}".format)
        for name, decimals in (("lon", 4), ("lat", 4), ("size", 0), ("density", 6))
    }
    return f"**{path.parent.name.capitalize()}**\n\n{markdown.table(pd.DataFrame(columns))}"


def _counts(table: pd.DataFrame) -> str:
    return ", ".join(f"{count} `{status}`" for status, count in table["status"].value_counts().items())


def _mixture(entry: dict[str, Any]) -> str:
    """Write a mixture as a sum, such as 0.4 vMF((0, 1, 0), 8) + 0.6 vMF((0, 0, 1), 6)."""
    if len(entry["means"]) == 1:
        return f"vMF({tuple(entry['means'][0])}, {entry['kappas']})"
    components = zip(entry["weights"], entry["means"], entry["kappas"], strict=True)
    return " + ".join(f"{weight} vMF({tuple(mean)}, {kappa})" for weight, mean, kappa in components)


def _unstated() -> dict[str, str]:
    """Return the settings that the paper leaves out, from where the experiments take them."""
    configuration = shipped("paper.yaml")
    experiments = configuration["experiments"]
    seeds = sorted({entry["seed"] for entry in experiments.values() if "seed" in entry})
    mixtures = {
        f"{name}_mixture": _mixture(entry["source"]["mixture"])
        for name, entry in experiments.items()
        if name.startswith("table1_")
    }
    return mixtures | {
        "seed": " or ".join(map(str, seeds)),
        "tolerance": f"{paper.TOLERANCE:.0e}".replace("e-0", "e-"),
        "max_steps": f"{inspect.signature(paper.mean_shift).parameters['max_iter'].default:,}",
        "merge_gap": f"{paper.MERGE_GAP:g}",
        "merge_degrees": f"{math.degrees(math.acos(1 - paper.MERGE_GAP)):.1f}",
        "data_files": " and ".join(
            f"[{entry['name']}]({configuration['datasets']['url']}{entry['name']})"
            for entry in configuration["datasets"]["files"].values()
        ),
    }


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    comparison = pd.read_csv(inputs.comparison, dtype=str)
    theory = pd.read_csv(inputs.theory, dtype=str)
    figures = (
        f"![Figure {number}](../figures/{figure['stem']}.png)\n\n**Figure {number}.** {figure['caption']}"
        for number, figure in enumerate(settings["figures"], 1)
    )
    parts = {
        "counts": _counts(comparison),
        "comparison": markdown.table(comparison),
        "figures": "\n\n".join(figures),
        "table1": inputs.table1.read_text(encoding="utf-8"),
        "theory": markdown.table(theory),
        "theory_counts": _counts(theory),
        "modes": "\n\n".join(map(_modes, inputs.modes)) or "Not run: the data is missing.",
    }
    fields = defaultdict(lambda: "(not run)", parts | _unstated() | json.loads(inputs.evidence.read_text()))
    outputs.report.write_text(inputs.template.read_text(encoding="utf-8").format_map(fields), encoding="utf-8")
    provenance.write(settings["provenance"], outputs.provenance)
