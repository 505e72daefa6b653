"""The samples of an experiment."""

import runpy
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import dirshift
from dirshift import paper, sphere
from dirshift.checks import Array, as_directions
from dirshift.vmf import Mixture


class Draw(NamedTuple):
    """One sample. A simulation knows its labels; a file has its catalogue."""

    repetition: int
    X: Array
    truth: Array | None = None
    mixture: Mixture | None = None
    catalogue: Any = None


_run_once = cache(runpy.run_path)


def load_kernels(spec: dict[str, Any]) -> None:
    for path in spec.get("kernel_files", []):
        _run_once(path)


def mixtures(entry: dict[str, Any]) -> list[Mixture]:
    """Return the mixture in each of its dimensions."""
    makers = {
        "means": lambda rows: as_directions(rows, "means", normalize=True),
        "lonlat": lambda rows: sphere.from_lonlat(*np.transpose(rows)),
        "angles": sphere.from_angles,
        "axes": np.eye,
    }
    if len(given := [key for key in makers if key in entry]) != 1:
        raise ValueError(f"a mixture needs exactly one of {', '.join(makers)}")
    means = makers[given[0]](entry[given[0]])  # type: ignore[operator]
    dimensions = np.atleast_1d(entry.get("q", means.shape[1] - 1))
    if dimensions.min() < means.shape[1] - 1:
        raise ValueError(f"q = {dimensions.min()} is too low for means with {means.shape[1]} coordinates")
    padded = [np.pad(means, ((0, 0), (0, q + 1 - means.shape[1]))) for q in dimensions]
    return [Mixture(rows, entry["kappas"], entry.get("weights")) for rows in padded]


def read_file(source: dict[str, Any]) -> Any:
    return dirshift.read(source["file"], **{key: source[key] for key in source.keys() - {"file", "dataset", "body"}})


def draws(spec: dict[str, Any]) -> Iterator[Draw]:
    """Yield the samples. The published ones share one stream; the others have a seed each."""
    source = spec["source"]
    if "file" in source:
        catalogue = read_file(source)
        yield Draw(0, catalogue.vectors, catalogue=catalogue)
        return
    for mixture in mixtures(source["mixture"]) if "mixture" in source else [None]:  # type: ignore[list-item]
        stream = np.random.RandomState(spec["seed"])
        for repetition in range(spec["repetitions"]):
            if mixture is None:
                X, truth = paper.sample_circle(source["n"], stream)
            elif source.get("sampler") == "published":
                X, truth = paper.sample_mixture(mixture, source["n"], stream)
            else:
                X, truth = mixture.sample(source["n"], [spec["seed"], mixture.q, repetition])
            yield Draw(repetition, X, truth, mixture)
