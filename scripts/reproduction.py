"""Sets each number that the paper prints beside the one that was computed."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

import dirshift
from dirshift import paper, sphere
from dirshift.density import Estimate
from dirshift.modes import shape_at
from dirshift.sample import prepare


def compare(entry: str | dict[str, Any], value: float | None) -> tuple[str, str, str]:
    """Return the published value, the reproduced one at the same precision, and the status."""
    entry = entry if isinstance(entry, dict) else {"published": entry}
    published = entry["published"]
    if value is None:
        return published, "", "not run"
    wanted = entry.get("corrected", published)
    # Three decimals at least, so that "0.1" is not met by 0.14.
    places = max(len(wanted.partition(".")[2]), 3 if wanted.startswith("0.") else 0)
    text = f"{value:.{places}f}"
    if "tolerance" in entry:
        return (published, text, "statistical" if abs(value - float(published)) <= entry["tolerance"] else "mismatch")
    return (
        published,
        text,
        "mismatch" if float(text) != float(wanted) else "erratum" if "corrected" in entry else "match",
    )


def measure(folder: Path) -> dict[str, float]:
    """Return the quantities of one experiment, by the names that config/published.yaml uses."""
    summary = pd.read_csv(folder / "summary.csv", dtype={"bandwidth": str})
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
    with np.load(folder / "arrays.npz") as arrays:
        if "truth" in arrays:
            labels = arrays[f"published/{first['bandwidth']}/labels"]
            counts = paper.confusion(arrays["truth"], labels)
            found |= {f"confusion {i + 1},{j + 1}": count for (i, j), count in np.ndenumerate(counts)}
            found["mean label"] = labels.mean()
            medians = published.groupby("q")["misclassification"].median()
            found |= {f"median misclassification at q = {q}": median for q, median in medians.items()}
    return found


def false_cluster(folder: Path) -> dict[str, str]:
    """Describe the group at h = 0.15 that lies farthest from any true mode."""
    with np.load(folder / "arrays.npz") as arrays:
        if not {"published/0.15/modes", "mean_shift/0.15/modes"} <= set(arrays):
            return {}
        X, paused, labels = arrays["X"], arrays["published/0.15/modes"], arrays["published/0.15/labels"]
        group = int((paused @ arrays["mean_shift/0.15/modes"].T).max(axis=1).argmin())
    place = paused[[group]]
    end = dirshift.mean_shift(X, place, 0.15, max_iter=20_000).points
    curvature = shape_at(Estimate(prepare(X).sample, 0.15).engine, place).curvatures[0, -1]
    return {
        "paused_points": str((labels == group).sum()),
        "paused_place": "({:.1f}, {:.1f})".format(*sphere.to_lonlat(place[0])),
        "paused_curvature": f"{curvature:+.4f}",
        "paused_travel": f"{np.degrees(sphere.distance(place, end))[0]:.0f}",
    }


def run(settings: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    folders = {path.parent.name: path.parent for path in inputs[2:]}
    measured = {name: measure(folder) for name, folder in folders.items()}
    measured |= {f"table1_{row['scenario']}": row for row in pd.read_csv(inputs[1]).to_dict("records")}
    evidence = false_cluster(folders["crater_sweep"]) if "crater_sweep" in folders else {}
    if "mean label" in measured["one_mode"]:
        evidence["mean_label"] = f"{measured['one_mode']['mean label']:.3f}"
    if settings["craters"]:
        catalogue = dirshift.read(settings["craters"], where="Diameter >= 5")
        measured["craters"]["n without those under 5 km"] = len(catalogue.vectors)
        landforms = catalogue.table["Feature_Name"].str.contains(r"\b(?:Colles|Mensae?|Vall[ie]s)\b")
        evidence["landforms"] = str(landforms.sum())
    rows = [
        # A quantity that an experiment failed to give is a mismatch; only missing data excuses it.
        (name, quantity, *compare(entry, measured[name].get(quantity, np.nan) if name in measured else None))
        for name, entries in yaml.safe_load(inputs[0].read_text()).items()
        for quantity, entry in entries.items()
    ]
    pd.DataFrame(rows, columns=["experiment", "quantity", "published", "reproduced", "status"]).to_csv(
        outputs[0], index=False
    )
    outputs[1].write_text(json.dumps(evidence))
