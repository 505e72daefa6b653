"""Gathers the scored runs of an experiment into its tables."""

import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirshift.io import write

from . import latex, means_table, notes, provenance, runs
from .files import Files
from .runs import NO_BANDWIDTH, Run
from .sources import Draw, draws

# The first columns of summary.csv and modes.csv, after any varied keys.
KEYS = ("q", "repetition", "bandwidth", "method")


class Placed(NamedTuple):
    """A run, and its place in the experiment."""

    cell: int
    values: dict[str, Any]  # of the varied keys
    method: str
    run: Run


def _placed(settings: dict[str, Any], paths: list[Path]) -> Iterator[Placed]:
    """Yield the runs by cell, method, repetition and bandwidth."""
    scored = {path.stem: runs.load(path) for path in paths}
    for number, cell in enumerate(settings["cells"]):
        values = dict(zip(settings["varied"], map(_as_cell, cell["values"]), strict=True))
        for name, method_id in zip(settings["methods"], cell["methods"], strict=True):
            yield from (Placed(number, values, name, run) for run in scored[cell["samples"]][method_id])


def _as_cell(value: Any) -> Any:
    """A varied value that is no number or text is written as in the configuration."""
    return value if isinstance(value, str | int | float) else json.dumps(value, ensure_ascii=False)


def _runs_table(placed: list[Placed], settings: dict[str, Any]) -> pd.DataFrame:
    columns: dict[str, Any] = {key: [own.values[key] for own in placed] for key in settings["varied"]}
    columns["method"] = [own.method for own in placed]
    if settings["shows_bandwidth"]:
        columns["bandwidth"] = [own.run.bandwidth for own in placed]
    columns["repetition"] = [own.run.repetition for own in placed]
    columns |= {name: [own.run.scores.get(name) for own in placed] for name in settings["metrics"]}
    columns["warnings"] = ["; ".join(own.run.warnings) for own in placed]
    columns["error"] = ["; ".join(own.run.errors) for own in placed]
    # As objects, whole numbers stay whole beside fractions and gaps.
    return pd.DataFrame(columns, dtype=object)


def _by_sample(placed: list[Placed]) -> list[Placed]:
    """Return the fits that succeeded, by cell, repetition, bandwidth and method."""
    bandwidths = [*dict.fromkeys(own.run.bandwidth for own in placed if own.run.bandwidth != NO_BANDWIDTH)]
    ranks = {name: rank for rank, name in enumerate([*bandwidths, NO_BANDWIDTH])}
    succeeded = (own for own in placed if own.run.has_fit)
    return sorted(succeeded, key=lambda own: (own.cell, own.run.repetition, ranks[own.run.bandwidth]))


def _keys(own: Placed, varied: list[str]) -> dict[str, Any]:
    place = own.run.summary["q"], own.run.repetition, own.run.bandwidth, own.method
    return {key: own.values[key] for key in varied} | dict(zip(KEYS, place, strict=True))


def _summary_table(placed: list[Placed], varied: list[str]) -> pd.DataFrame:
    rows = [_keys(own, varied) | own.run.summary for own in placed]
    return pd.DataFrame(rows).astype({"steps": "Int64"}) if rows else pd.DataFrame(columns=[*varied, *KEYS])


def _modes_table(placed: list[Placed], varied: list[str]) -> pd.DataFrame:
    """Joining a table for each run would take longer than a small fit does."""
    counts = [len(own.run.modes["label"]) for own in placed]
    keys = pd.DataFrame([_keys(own, varied) for own in placed], columns=[*varied, *KEYS])
    table = keys.loc[keys.index.repeat(counts)].reset_index(drop=True)
    columns = {}
    for name in dict.fromkeys(name for own in placed for name in own.run.modes):
        has_it = np.repeat([name in own.run.modes for own in placed], counts)
        values = np.concatenate([own.run.modes[name] for own in placed if name in own.run.modes])
        columns[name] = pd.Series(values, table.index[has_it])
    return pd.concat([table, pd.DataFrame(columns, table.index)], axis=1)


def _write_labels(draw: Draw, placed: list[Placed], path: Path) -> None:
    names = [f"cluster_{own.method}_{own.run.bandwidth}" if len(placed) > 1 else "cluster" for own in placed]
    columns = {name: own.run.arrays["labels"] for name, own in zip(names, placed, strict=True)}
    if draw.catalogue:
        write.write_catalogue(draw.catalogue, columns, path)
    else:
        coordinates = draw.convention.coordinates(draw.sample.X)
        write.write_csv(pd.DataFrame(coordinates | {"component": draw.sample.labels} | columns), path)


def _write_arrays(draw: Draw, placed: list[Placed], path: Path) -> None:
    known = {"X": draw.sample.X, "truth": draw.sample.labels, "weights": draw.sample.weights}
    arrays: dict[str, Any] = {name: values for name, values in known.items() if values is not None}
    arrays["convention"] = json.dumps(dataclasses.asdict(draw.convention))
    for own in placed:
        arrays |= {f"{own.method}/{own.run.bandwidth}/{name}": values for name, values in own.run.arrays.items()}
    np.savez(path, **arrays)


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    placed = list(_placed(settings, inputs.scores))
    table = _runs_table(placed, settings)
    write.write_csv(table, outputs.runs)
    runs.save(table, outputs.frame)
    of_means = means_table.arrange(table, settings["table"])
    outputs.latex.write_text(latex.table(of_means), encoding="utf-8")
    outputs.html.write_text(means_table.as_html(of_means, settings["description"]), encoding="utf-8")
    outputs.notes.write_text(notes.on_runs(settings["name"], [(own.method, own.run) for own in placed]), "utf-8")
    provenance.write(settings["provenance"], outputs.provenance)

    placed = _by_sample(placed)
    write.write_csv(_summary_table(placed, settings["summary_keys"]), outputs.summary)
    write.write_csv(_modes_table(placed, settings["summary_keys"]), outputs.modes)
    first = next(draws(settings["first_samples"], range(1)))
    on_first = [own for own in placed if own.cell == 0 and own.run.repetition == 0]
    _write_labels(first, on_first, outputs.labels)
    _write_arrays(first, on_first, outputs.arrays)
