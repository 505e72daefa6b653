"""An experiment's jobs: their files and their settings.

One job fits a method to a block of a source's repetitions, one scores all fits of a source, and one gathers them. Cells
that have the same source and method share a job. The blocks depend on which are on disk, as those are kept.
"""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import dependencies, layout
from .configuration import Settings, under
from .design import Cell, id_of_method, id_of_source, without_files
from .source_kinds import is_file, stated_size

# These say how to run an experiment, and change none of its results.
RESOURCES = ("threads", "minutes", "block")
# By default, a block has about this many rows in all. Starting a job then costs far less than its fits.
ROWS_PER_BLOCK = 500_000
# Generous allowances of memory, for a cluster's scheduler.
BASE_MB = 1000
MB_PER_THREAD = 500
MB_PER_FILE_MB = 12
COORDINATES_PER_MB = 7000


def without_resources(spec: Settings) -> Settings:
    return {key: value for key, value in spec.items() if key not in RESOURCES}


def stamps(paths: list[str]) -> Settings:
    found = dependencies.stamps_of_unlistable(paths)
    return {"stamps": found} if found else {}


@dataclass
class Experiment:
    name: str
    spec: Settings  # its entry, with the defaults
    cells: list[Cell]
    metrics: dict[str, Settings]
    unreached: dict[str, list[str]]  # the methods that do not take each varied key

    def __post_init__(self) -> None:
        factors = [*self.cells[0].values, "method", *["bandwidth"] * self.shows_bandwidth]
        plot, table = self.spec.get("plot", {}), self.spec.get("table", {})
        has_one_method = len(self.cells[0].methods) == 1
        with under("plot"):
            self.plot = layout.of_plot(plot, factors, list(self.metrics), has_one_method)
            self.plot["unreached"] = self.unreached
        with under("table"):
            self.table = layout.of_table(table, factors, list(self.metrics)) | {"labels": plot.get("labels", {})}

    @cached_property
    def samples(self) -> dict[str, Settings]:
        """The distinct sources of the cells, by their identifiers."""
        return {id_of_source(cell.samples): cell.samples for cell in self.cells}

    @cached_property
    def methods(self) -> dict[str, dict[str, Settings]]:
        """The distinct methods for each of those."""
        found: dict[str, dict[str, Settings]] = {name: {} for name in self.samples}
        for cell in self.cells:
            found[id_of_source(cell.samples)] |= {id_of_method(method): method for method in cell.methods.values()}
        return found

    @property
    def shows_bandwidth(self) -> bool:
        methods = (method for cell in self.cells for method in cell.methods.values() if method.get("is_own"))
        return any(len(method["options"].get("bandwidths", ())) > 1 for method in methods)

    @property
    def is_study(self) -> bool:
        """Whether its figure shows the metrics, rather than the clusters of its first sample."""
        has_competitors = not all(method.get("is_own") for method in self.cells[0].methods.values())
        return has_competitors or any(self.spec.get(key) for key in ("vary", "metrics", "plot"))

    def sources_with(self, key: str) -> list[str]:
        """Return the values that the cells' sources have for a key, such as "dataset"."""
        sources = [samples["source"] for samples in self.samples.values() if "generator" not in samples["source"]]
        return [source[key] for source in sources if key in source]

    def files(self) -> list[str]:
        """Return all data and code of the user's that the results depend on."""
        methods = [method for own in self.methods.values() for method in own.values()]
        parts = [*self.samples.values(), *methods, *self.metrics.values()]
        return list(dict.fromkeys(path for part in parts for path in part["files"]))

    def memory_mb(self, source_id: str | None = None) -> int:
        """Estimate a job's memory from the size of its file, or the number of coordinates that it draws."""
        source = (self.samples[source_id] if source_id else self.cells[0].samples)["source"]
        base = BASE_MB + MB_PER_THREAD * self.spec["threads"]
        if is_file(source) and os.path.isfile(source["file"]):
            return base + MB_PER_FILE_MB * os.path.getsize(source["file"]) // 2**20
        mixture = source if "generator" in source else source.get("mixture", {})
        means = mixture.get("means")
        columns = len(means[0]) if isinstance(means, list) and isinstance(means[0], list) else 3
        columns = mixture["q"] + 1 if isinstance(mixture.get("q"), int) else columns
        return base + stated_size(source) * columns // COORDINATES_PER_MB

    # Fitting.

    def blocks(self, source_id: str, method_id: str) -> list[str]:
        """Return the files that cover all repetitions. Blocks that exist are kept, so more repetitions redo none."""
        folder = f"work/fits/{self.name}/{source_id}/{method_id}"
        total = self.spec["repetitions"]
        size = self.spec.get("block") or max(1, ROWS_PER_BLOCK // stated_size(self.samples[source_id]["source"]))
        existing = [tuple(map(int, path.stem.split("-"))) for path in Path(folder).glob("[0-9]*-*.pickle")]
        paths = []
        start = 0
        while start < total:
            kept = [stop for own_start, stop in existing if own_start == start and stop <= total]
            stop = max(kept, default=min(total, start + size))
            paths.append(f"{folder}/{start}-{stop}.pickle")
            start = stop
        return paths

    def fit_files(self, source_id: str, method_id: str) -> list[str]:
        return self.samples[source_id]["files"] + self.methods[source_id][method_id]["files"]

    def fit_settings(self, source_id: str, method_id: str) -> Settings:
        settings = {
            "samples": without_files(self.samples[source_id]),
            "method": without_files(self.methods[source_id][method_id]),
        }
        return settings | stamps(self.fit_files(source_id, method_id))

    def shard_files(self, source_id: str, method_id: str) -> list[str]:
        count = self.spec["shards"]
        return [f"work/shards/{self.name}/{source_id}/{method_id}/{shard}.npz" for shard in range(count) if count > 1]

    # Scoring.

    def fits(self, source_id: str) -> list[str]:
        return [path for method_id in self.methods[source_id] for path in self.blocks(source_id, method_id)]

    def score_files(self, source_id: str) -> list[str]:
        return self.samples[source_id]["files"] + [path for metric in self.metrics.values() for path in metric["files"]]

    def score_settings(self, source_id: str) -> Settings:
        metrics = [[name, without_files(metric)] for name, metric in self.metrics.items()]
        return {"samples": without_files(self.samples[source_id]), "metrics": metrics} | stamps(
            self.score_files(source_id)
        )

    # Gathering and drawing.

    def scores(self) -> list[str]:
        return [f"work/scores/{self.name}/{source_id}.pickle" for source_id in self.samples]

    def gather_settings(self) -> Settings:
        cells = [
            {
                "values": list(cell.values.values()),
                "samples": id_of_source(cell.samples),
                "methods": [id_of_method(method) for method in cell.methods.values()],
            }
            for cell in self.cells
        ]
        names = [method.get("class") or method["function"] for method in self.cells[0].methods.values()]
        return {
            "name": self.name,
            "varied": list(self.cells[0].values),
            "summary_keys": list(self.spec["vary"]),
            "methods": list(self.cells[0].methods),
            "metrics": list(self.metrics),
            "cells": cells,
            "first_samples": without_files(self.cells[0].samples),
            "shows_bandwidth": self.shows_bandwidth,
            "table": self.table,
            "description": layout.description(self.spec),
            "provenance": {
                "configuration": without_resources(self.spec),
                "files": list(dict.fromkeys(map(os.path.relpath, self.files()))),
                "modules": [name.partition(".")[0] for name in names if "." in name],
            },
        }

    def single_settings(self) -> Settings:
        """Return the settings of the first method on the first source, for a task that needs no others."""
        cell = self.cells[0]
        name, method = next(iter(cell.methods.items()))
        own = {"name": self.name, "method": name, "kernel_files": method.get("kernel_files", [])}
        shared = {key: self.spec[key] for key in ("repetitions", "bandwidths", "kernel", "engine", "significance")}
        return shared | without_files(cell.samples) | method["options"] | own | stamps(self.files())
