"""The samples of an experiment. Each depends only on its source, the seed and the number of its repetition."""

import inspect
import runpy
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from dirshift.spaces import Space, Sphere
from dirshift.study import Sample
from dirshift.study.generators import mean_directions
from dirshift.study.records import as_sample
from dirshift.vmf import Mixture

from . import plugins
from .source_kinds import is_file

# The independent streams of random numbers of one repetition.
GENERATOR_STREAM, METHOD_STREAM = range(2)


class Draw(NamedTuple):
    """One sample. If it was read from a file, it has that file's catalogue."""

    repetition: int
    sample: Sample
    catalogue: Any = None

    @property
    def space(self) -> Space:
        return self.sample.space

    @property
    def convention(self) -> Any:
        """How to write its points."""
        from dirshift.io.convention import Convention

        if self.catalogue:
            return self.catalogue.convention
        return Convention("vector") if self.sample.product else Convention.plain(self.space.q)

    def rows(self) -> Any:
        from dirshift.kde.sample import prepare

        return prepare(self.sample.X, self.sample.weights, space=self.space)


def random_stream(seed: int, repetition: int, stream: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, repetition)))


_run_once = cache(runpy.run_path)


def load_kernels(spec: dict[str, Any]) -> None:
    """Run the user's files that register kernels."""
    for path in spec.get("kernel_files", []):
        _run_once(path)


def smoothing(options: dict[str, Any], bandwidth: Any) -> Any:
    from dirshift.bandwidth.smoothing import Smoothing  # which loads the engines

    return Smoothing(bandwidth, options["kernel"], options["engine"])


def mixtures(entry: dict[str, Any]) -> list[Mixture]:
    """Return the mixture in each of its dimensions."""
    layouts = [entry | {"q": q} for q in np.ravel(entry["q"]).tolist()] if "q" in entry else [entry]
    return [Mixture(mean_directions(layout), entry["kappas"], entry.get("weights")) for layout in layouts]


def generator_of(samples: dict[str, Any]) -> tuple[Callable[..., Any], dict[str, Any]]:
    """Return a source's generator, and its keyword arguments."""
    source = samples["source"]
    function = plugins.function_of("generator", {"function": source["generator"], "plugins": samples["plugins"]})
    return function, {key: value for key, value in source.items() if key != "generator"}


def draws(samples: dict[str, Any], repetitions: range) -> Iterator[Draw]:
    """Yield these repetitions of a source. Those of a file are all the same."""
    source = samples["source"]
    if is_file(source):
        draw = _of_file(source, samples["axial"])
        yield from (draw._replace(repetition=repetition) for repetition in repetitions)
        return
    for repetition, sample in zip(repetitions, _samples(samples, repetitions), strict=True):
        yield Draw(repetition, replace(sample, axial=True) if samples["axial"] else sample)


def _of_file(source: dict[str, Any], axial: bool) -> Draw:
    from .truth import read_file, true_labels

    catalogue = read_file(source)
    labels = true_labels(catalogue, source) if "truth" in source else None
    space = catalogue.convention.space(catalogue.vectors, axial)
    where: dict[str, Any] = {"axial": space.axial} if isinstance(space, Sphere) else {"product": space}
    return Draw(0, Sample(catalogue.vectors, labels, weights=catalogue.weights, **where), catalogue)


def _samples(samples: dict[str, Any], repetitions: range) -> Iterator[Sample]:
    source, seed = samples["source"], samples["seed"]
    if "generator" in source:
        yield from _generated(samples, repetitions)
    elif "labelled" in source:
        from .benchmark.sets import load

        yield from [load(source["labelled"])] * len(repetitions)
    elif "laplace_circle" in source or source.get("sampler") == "published":
        yield from _published(source, seed, repetitions)
    else:
        (mixture,) = mixtures(source["mixture"])
        for repetition in repetitions:
            yield Sample(*mixture.sample(source["n"], [seed, mixture.q, repetition]), mixture)


def _published(source: dict[str, Any], seed: int, repetitions: range) -> Iterator[Sample]:
    """The paper's samples share one stream, so the earlier ones must be drawn too."""
    from dirshift import paper

    stream = np.random.RandomState(seed)
    mixture = mixtures(source["mixture"])[0] if "mixture" in source else None
    for repetition in range(repetitions.stop):
        n = source["n"]
        X, labels = paper.sample_circle(n, stream) if mixture is None else paper.sample_mixture(mixture, n, stream)
        if repetition in repetitions:
            yield Sample(X, labels, mixture)


def _generated(samples: dict[str, Any], repetitions: range) -> Iterator[Sample]:
    function, options = generator_of(samples)
    takes_rng = "rng" in inspect.signature(function).parameters
    name = f"the generator {samples['source']['generator']!r}" + "".join(f" of {path}" for path in samples["plugins"])
    for repetition in repetitions:
        rng = {"rng": random_stream(samples["seed"], repetition, GENERATOR_STREAM)} if takes_rng else {}
        try:
            returned = function(**rng, **options)
        except Exception as error:
            raise ValueError(f"{name} failed: {plugins.describe_failure(error)}") from error
        try:
            sample = as_sample(returned)
        except ValueError as error:
            raise ValueError(f"{name} gave no usable sample: {error}") from error
        yield sample
