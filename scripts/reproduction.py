"""Sets each number that the paper prints beside the one that was computed."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

import dirshift
from dirshift import paper, sphere
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.meanshift.newton import local_shape

from .files import Files, by_experiment


def compare(entry: str | dict[str, Any], value: float | None) -> tuple[str, str, str]:
    """Return the published value, the reproduced one at the same precision, and the status."""
    entry = entry if isinstance(entry, dict) else {"published": entry}
    published = entry["published"]
    if value is None:
        return published, "", "not run"
    wanted = entry.get("corrected", published)
    # Three decimals at least, so that "0.1" is not met by 0.14.
    decimals = max(len(wanted.partition(".")[2]), 3 if wanted.startswith("0.") else 0)
    text = f"{value:.{decimals}f}"
    if "tolerance" in entry:
        return published, text, "statistical" if abs(value - float(published)) <= entry["tolerance"] else "mismatch"
    if float(text) != float(wanted):
        return published, text, "mismatch"
    return published, text, "erratum" if "corrected" in entry else "match"


def measure(summary_path: Path, arrays_path: Path) -> dict[str, float]:
    """Return the quantities of one experiment, by the names that config/published.yaml uses."""
    summary = pd.read_csv(summary_path, dtype={"bandwidth": str})
    published = summary[summary["method"] == "published"]
    if published.empty:
        return {}
    first = published.iloc[0]
    found = {key: first[key] for key in ("n", "steps", "clusters", "misclassification") if key in first}
    found["rule of thumb"] = summary["h"][summary["bandwidth"] == "rot"].mean()
    for row in summary.itertuples():
        names = (
            {"steps": row.steps, "clusters": row.clusters}
            if row.method == "published"
            else {"true modes": row.clusters}
        )
        found |= {f"{name} at h = {row.bandwidth}": value for name, value in names.items()}
    with np.load(arrays_path) as arrays:
        if "truth" in arrays:
            labels = arrays[f"published/{first['bandwidth']}/labels"]
            counts = paper.confusion(arrays["truth"], labels)
            found |= {f"confusion {i + 1},{j + 1}": count for (i, j), count in np.ndenumerate(counts)}
            found["mean label"] = labels.mean()
    return found


def figure7_medians(runs_path: Path) -> dict[str, float]:
    """The authors pair no clusters one to one. They count as right the largest cluster within each component."""
    medians = pd.read_csv(runs_path).groupby("source.mixture.q")["plurality_error"].median()
    return {f"median misclassification at q = {q}": median for q, median in medians.items()}


def false_cluster(arrays_path: Path) -> dict[str, str]:
    """Describe the group at h = 0.15 that lies farthest from any true mode."""
    with np.load(arrays_path) as arrays:
        if not {"published/0.15/modes", "mean_shift/0.15/modes"} <= set(arrays):
            return {}
        X = arrays["X"]
        paused = arrays["published/0.15/modes"]
        labels = arrays["published/0.15/labels"]
        group = int((paused @ arrays["mean_shift/0.15/modes"].T).max(axis=1).argmin())
    point = paused[[group]]
    end = dirshift.mean_shift(X, point, 0.15, max_iter=20_000).points
    curvature = local_shape(Estimate(prepare(X).sample, 0.15).engine, point).curvatures[0, -1]
    return {
        "paused_points": str((labels == group).sum()),
        "paused_place": "({:.1f}, {:.1f})".format(*sphere.to_lonlat(point[0])),
        "paused_curvature": f"{curvature:+.4f}",
        "paused_travel": f"{np.degrees(sphere.distance(point, end))[0]:.0f}",
    }


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    arrays = by_experiment(inputs.arrays)
    measured = {name: measure(path, arrays[name]) for name, path in by_experiment(inputs.summaries).items()}
    measured |= {f"table1_{row['scenario']}": row for row in pd.read_csv(inputs.table1).to_dict("records")}
    measured["dimensions"] = figure7_medians(inputs.dimensions)
    evidence = false_cluster(arrays["crater_sweep"]) if "crater_sweep" in arrays else {}
    if "mean label" in measured["one_mode"]:
        evidence["mean_label"] = f"{measured['one_mode']['mean label']:.3f}"
    if settings["craters"] and "craters" in measured:
        catalogue = dirshift.read(settings["craters"], where="Diameter >= 5")
        measured["craters"]["n without those under 5 km"] = len(catalogue.vectors)
        landforms = catalogue.table["Feature_Name"].str.contains(r"\b(?:Colles|Mensae?|Vall[ie]s)\b")
        evidence["landforms"] = str(landforms.sum())
    rows = [
        # A quantity that an experiment failed to give is a mismatch; only missing data excuses it.
        (name, quantity, *compare(entry, measured[name].get(quantity, np.nan) if name in measured else None))
        for name, entries in yaml.safe_load(inputs.published.read_text()).items()
        for quantity, entry in entries.items()
    ]
    comparison = pd.DataFrame(rows, columns=["experiment", "quantity", "published", "reproduced", "status"])
    comparison.to_csv(outputs.comparison, index=False)
    outputs.evidence.write_text(json.dumps(evidence))
