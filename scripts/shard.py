"""Runs mean shift from one shard of an experiment's starts, on the density of all of its data."""

from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from dirshift.bandwidth.smoothing import estimate_density
from dirshift.meanshift.balls import Balls
from dirshift.meanshift.climb import Limits
from dirshift.meanshift.seeding import climb_from_data
from dirshift.spaces import Lengths

from .files import Files
from .sources import draws, load_kernels, smoothing


def run(spec: dict[str, Any], inputs: Files, outputs: Files) -> None:
    load_kernels(spec)
    arrays: dict[str, Any] = {}
    for number, draw in enumerate(draws(spec)):
        sample = draw.rows(spec).sample
        for index, bandwidth in enumerate(spec["bandwidths"]):
            estimate = estimate_density(sample, smoothing(spec, bandwidth), for_mean_shift=True)
            own = np.array_split(np.arange(len(sample.points)), spec["shards"])[spec["shard"]]
            ball_of_start, balls = climb_from_data(estimate.engine, estimate.sample.points[own], sample.weights[own])
            found = {"h": estimate.bandwidth, "ball_of_start": ball_of_start, **balls._asdict()}
            arrays |= {f"{number}/{index}/{name}": values for name, values in found.items()}
    np.savez(outputs.limits, **arrays)


def gather(paths: list[Path], number: int, index: int) -> tuple[Lengths, Limits]:
    """Return h and the limits for one sample and one bandwidth, as if one job had run all starts."""
    prefix = f"{number}/{index}/"
    reached = []
    shard_balls: list[Balls] = []
    for path in paths:
        with np.load(path) as saved:
            h = saved[prefix + "h"].tolist()
            own = saved[prefix + "ball_of_start"]
            reached.append(np.where(own < 0, -1, own + sum(balls.number for balls in shard_balls)))
            shard_balls.append(Balls(*(saved[prefix + name] for name in Balls._fields)))
    return h, Limits(np.concatenate(reached), reduce(Balls.join, shard_balls))
