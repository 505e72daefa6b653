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
from .plugins import load
from .sources import draws, load_kernels, smoothing


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    load_kernels(settings["method"])
    load(settings["method"]["plugins"])
    options = settings["method"]["options"]
    arrays: dict[str, Any] = {}
    for draw in draws(settings["samples"], range(settings["repetitions"])):
        sample = draw.rows().sample
        for index, bandwidth in enumerate(options["bandwidths"]):
            estimate = estimate_density(sample, smoothing(options, bandwidth), for_mean_shift=True)
            own = np.array_split(np.arange(len(sample.points)), settings["shards"])[settings["shard"]]
            ball_of_start, balls = climb_from_data(estimate.engine, estimate.sample.points[own], sample.weights[own])
            found = {"h": estimate.bandwidth, "ball_of_start": ball_of_start, **balls._asdict()}
            arrays |= {f"{draw.repetition}/{index}/{name}": values for name, values in found.items()}
    np.savez(outputs.limits, **arrays)


def gather(paths: list[Path], repetition: int, index: int) -> tuple[Lengths, Limits]:
    """Return h and the limits for one sample and one bandwidth, as if one job had run all starts."""
    prefix = f"{repetition}/{index}/"
    reached = []
    shard_balls: list[Balls] = []
    for path in paths:
        with np.load(path) as saved:
            h = saved[prefix + "h"].tolist()
            own = saved[prefix + "ball_of_start"]
            reached.append(np.where(own < 0, -1, own + sum(balls.number for balls in shard_balls)))
            shard_balls.append(Balls(*(saved[prefix + name] for name in Balls._fields)))
    return h, Limits(np.concatenate(reached), reduce(Balls.join, shard_balls))
