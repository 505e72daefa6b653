"""Climbs from one share of an experiment's starts, on the density of all of its data."""

from pathlib import Path
from typing import Any

import numpy as np

from dirshift.analysis import make_estimate
from dirshift.checks import Array
from dirshift.climb import climb
from dirshift.sample import Rows, prepare
from dirshift.traps import Traps

from .sources import Draw, draws, load_kernels


def rows_of(spec: dict[str, Any], draw: Draw) -> Rows:
    return prepare(draw.X, draw.catalogue and draw.catalogue.weights, spec["axial"])


def run(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    load_kernels(spec)
    arrays: dict[str, Any] = {}
    for number, draw in enumerate(draws(spec)):
        sample = rows_of(spec, draw).sample
        for place, bandwidth in enumerate(spec["bandwidths"]):
            estimate = make_estimate(sample, bandwidth, spec["kernel"], spec["engine"], climbing=True)
            ends, traps = climb(estimate.engine, np.array_split(sample.points, spec["shards"])[spec["shard"]])
            found = {"h": estimate.h, "ends": ends, **traps._asdict()}
            arrays |= {f"{number}_{place}/{key}": values for key, values in found.items()}
    np.savez(outputs[0], **arrays)


def gather(paths: list[Path], case: str) -> tuple[float, tuple[Array, Traps]]:
    """Return h, and the shards' ends and traps as if one job had climbed from all starts."""
    ends, parts, count = [], [], 0
    for path in paths:
        with np.load(path) as saved:
            h, own = float(saved[f"{case}/h"]), saved[f"{case}/ends"]
            parts.append([saved[f"{case}/{key}"] for key in Traps._fields])
        ends.append(np.where(own < 0, -1, own + count))
        count += len(parts[-1][0])
    return h, (np.concatenate(ends), Traps(*map(np.concatenate, zip(*parts, strict=True))))
