"""The samples of an experiment."""

import runpy
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import dirshift
from dirshift import paper, sphere
from dirshift._base.checks import Array, as_directions
from dirshift.bandwidth.smoothing import Smoothing
from dirshift.kde.sample import Rows, prepare
from dirshift.spaces import Lengths, Space, Sphere
from dirshift.vmf import Mixture

# The ways to write a mixture's means.
MEANS: dict[str, Callable[[Any], Array]] = {
    "means": lambda rows: as_directions(rows, "means", normalize=True),
    "lonlat": lambda rows: sphere.from_lonlat(*np.transpose(rows)),
    "angles": sphere.from_angles,
    "axes": np.eye,
}


class Draw(NamedTuple):
    """One sample. A simulation knows its labels; a file has its catalogue."""

    repetition: int
    X: Array
    truth: Array | None = None
    mixture: Mixture | None = None
    catalogue: Any = None

    @property
    def weights(self) -> Array | None:
        return self.catalogue.weights if self.catalogue else None

    def space(self, spec: dict[str, Any]) -> Space:
        if self.catalogue:
            return self.catalogue.convention.space(self.X, spec["axial"])
        return Sphere(self.X.shape[1] - 1, spec["axial"])

    def rows(self, spec: dict[str, Any]) -> Rows:
        return prepare(self.X, self.weights, space=self.space(spec))


def smoothing(spec: dict[str, Any], bandwidth: Lengths | str) -> Smoothing:
    """Return an experiment's kernel and engine, with one of its bandwidths."""
    return Smoothing(bandwidth, spec["kernel"], spec["engine"])


_run_once = cache(runpy.run_path)


def load_kernels(spec: dict[str, Any]) -> None:
    """Run the user's files that register kernels."""
    for path in spec.get("kernel_files", []):
        _run_once(path)


def mixtures(entry: dict[str, Any]) -> list[Mixture]:
    """Return the mixture in each of its dimensions."""
    given = [key for key in MEANS if key in entry]
    if len(given) != 1:
        raise ValueError(f"a mixture needs exactly one of {', '.join(MEANS)}")
    means = MEANS[given[0]](entry[given[0]])
    dimensions = np.atleast_1d(entry.get("q", means.shape[1] - 1))
    if dimensions.min() < means.shape[1] - 1:
        raise ValueError(f"q = {dimensions.min()} is too low for means with {means.shape[1]} coordinates")
    padded = [np.pad(means, ((0, 0), (0, q + 1 - means.shape[1]))) for q in dimensions]
    return [Mixture(rows, entry["kappas"], entry.get("weights")) for rows in padded]


def read_file(source: dict[str, Any]) -> Any:
    options = {key: value for key, value in source.items() if key not in ("file", "dataset", "body", "with")}
    catalogue = dirshift.read(source["file"], with_=source.get("with", ()), **options)
    catalogue._refuse_constant_factors()
    return catalogue


def draws(spec: dict[str, Any]) -> Iterator[Draw]:
    """Yield the samples. The published ones share one stream; the others have a seed each."""
    source = spec["source"]
    repetitions = range(spec["repetitions"])
    if "file" in source:
        catalogue = read_file(source)
        yield Draw(0, catalogue.vectors, catalogue=catalogue)
    elif "laplace_circle" in source:
        stream = np.random.RandomState(spec["seed"])
        for repetition in repetitions:
            yield Draw(repetition, *paper.sample_circle(source["n"], stream))
    else:
        for mixture in mixtures(source["mixture"]):
            stream = np.random.RandomState(spec["seed"])
            for repetition in repetitions:
                if source.get("sampler") == "published":
                    X, truth = paper.sample_mixture(mixture, source["n"], stream)
                else:
                    X, truth = mixture.sample(source["n"], [spec["seed"], mixture.q, repetition])
                yield Draw(repetition, X, truth, mixture)
