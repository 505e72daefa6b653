"""From the configuration to a checked plan, before any job starts."""

import argparse
import os
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import data, dependencies
from .configuration import ROOT, Settings, checked, shipped, suggest

DEFAULTS: Settings = {
    "method": "mean_shift",
    "kernel": "von_mises",
    "bandwidths": ["rot"],
    "repetitions": 1,
    "seed": 0,
    "significance": None,
    "axial": False,
    "engine": "auto",
    "shards": 1,
    "threads": 1,
    "minutes": 30,
}
# These say how to run a job, and change none of its results.
RESOURCES = ("threads", "minutes")
SIMULATIONS = ("mixture", "laplace_circle")
SOURCES = (*SIMULATIONS, "file", "dataset")
SIMULATION_KEYS = (*SIMULATIONS, "n", "sampler")
# Files up to this size are read before the run, to catch a wrong column early.
CHECKED_BYTES = 50 * 2**20
# Generous allowances of memory, for a cluster's scheduler.
BASE_MB = 1000
MB_PER_THREAD = 500
MB_PER_FILE_MB = 12
COORDINATES_PER_MB = 7000


@dataclass
class Plan:
    """All that the rules need to know."""

    experiments: dict[str, Settings]  # with their defaults, and the path of their data
    paper: list[str]
    extensions: list[str]
    own: list[str]  # the user's
    altered: list[str]  # the paper's, where the user changed a setting
    figures: list[Settings]
    theory: Settings
    theory_is_altered: bool
    datasets: dict[str, Settings]  # the url, sha256 and path of each
    absent_datasets: set[str]  # when the run began

    def users_files(self, name: str) -> list[str]:
        """Return the data and kernel files of an experiment."""
        spec = self.experiments[name]
        data_files = [spec["source"]["file"]] if "file" in spec["source"] else []
        return data_files + spec["kernel_files"]

    def job_settings(self, name: str) -> Settings:
        """Return all that an experiment's results depend on."""
        return _without_resources(self.experiments[name]) | _stamps(self.users_files(name))

    def shard_files(self, name: str) -> list[str]:
        count = self.experiments[name]["shards"]
        return [f"work/shards/{name}/{shard}.npz" for shard in range(count)] if count > 1 else []

    def theory_settings(self, part: str, q: int) -> Settings:
        shared = {key: self.theory[key] for key in ("kernel", "kernel_files", "seed", "density")}
        return shared | self.theory[part] | {"q": q} | _stamps(self.theory["kernel_files"])

    def provenance(self) -> Settings:
        """Return the seeds, and the checksums of the data that is at hand."""
        seeds = {name: self.experiments[name]["seed"] for name in self.paper} | {"theory": self.theory["seed"]}
        present = [entry for entry in self.datasets.values() if os.path.exists(entry["path"])]
        return {"seeds": seeds, "data": {Path(entry["path"]).name: entry["sha256"] for entry in present}}

    def missing_data_warning(self) -> str:
        """Return a warning about the downloads that failed, or nothing."""
        missing = [name for name in sorted(self.absent_datasets) if not os.path.exists(self.datasets[name]["path"])]
        records = [Path(f"work/downloads/{name}.txt") for name in missing]
        failures = [text for path in records if path.exists() and (text := path.read_text())]
        if not failures:
            return ""
        rule = "!" * 100
        return f"\n{rule}\nWARNING: {data.missing_message(failures, ROOT / 'data')}\n{rule}"


def _without_resources(spec: Settings) -> Settings:
    return {key: value for key, value in spec.items() if key not in RESOURCES}


def _stamps(paths: list[str]) -> Settings:
    stamps = dependencies.stamps_of_unlistable(paths)
    return {"stamps": stamps} if stamps else {}


def _find(name: str, folders: list[Path]) -> str:
    """Return the path of a user's file: from the working folder, or else from that of a configuration file."""
    for folder in [Path(), *folders]:
        path = folder / os.path.expanduser(name)
        if path.is_file():
            return str(path)
    raise ValueError(f"there is no file {name!r}")


def _located_source(source: Settings, datasets: dict[str, Settings], folders: list[Path]) -> Settings:
    """Check a source, and give it the path of its data."""
    if sum(kind in source for kind in SOURCES) != 1:
        raise ValueError("its source needs exactly one of mixture, file, dataset and laplace_circle")
    is_simulated = any(kind in source for kind in SIMULATIONS)
    for key in source:
        if key != "body" and is_simulated != (key in SIMULATION_KEYS):
            raise ValueError(f"the key {key!r} does not apply to this kind of source")
    if "file" in source:
        return source | {"file": _find(source["file"], folders)}
    if "dataset" in source:
        if source["dataset"] not in datasets:
            raise ValueError(f"unknown dataset {source['dataset']!r}; {suggest(source['dataset'], datasets)}")
        return source | {"file": datasets[source["dataset"]]["path"]}
    return source


def _with_defaults(entry: Settings, entries: Settings) -> Settings:
    inherited = {}
    if "like" in entry:
        if entry["like"] not in entries:
            raise ValueError(f"unknown experiment {entry['like']!r}; {suggest(entry['like'], entries)}")
        inherited = {key: value for key, value in entries[entry["like"]].items() if key in ("source", "seed")}
    spec: Settings = DEFAULTS | {"source": {}} | inherited | entry
    return spec | {"method": [spec["method"]] if isinstance(spec["method"], str) else spec["method"]}


def _check_combination(spec: Settings) -> None:
    if "file" in spec["source"] and spec["repetitions"] > 1:
        raise ValueError("repetitions apply to simulations only")
    if spec["shards"] > 1 and spec["method"] != ["mean_shift"]:
        raise ValueError("shards apply to the method mean_shift only")
    if spec["method"] == ["adaptive"] and any(spec[key] != DEFAULTS[key] for key in ("bandwidths", "kernel", "engine")):
        raise ValueError("the method adaptive takes no bandwidths, kernel or engine")
    is_published = any(method.startswith("published") for method in spec["method"])
    if is_published and (spec["axial"] or spec["significance"] or "weights" in spec["source"]):
        raise ValueError("the published methods take no axial, significance or weights")
    if "scale" in spec and "adaptive" not in spec["method"]:
        raise ValueError("scale applies to the method adaptive only")


def _check_space(spec: Settings, space: Any) -> None:
    """Refuse what the data's space does not support."""
    from dirshift import kernels
    from dirshift.bandwidth import check_bandwidth
    from dirshift.engines import check_engine
    from dirshift.spaces import Kind

    check_engine(spec["engine"], space)
    kernels.get(spec["kernel"]).check(space)
    for bandwidth in spec["bandwidths"]:
        check_bandwidth(bandwidth, space)
    is_product = space.kind is Kind.PRODUCT
    if is_product and any(method.startswith("published") for method in spec["method"]):
        raise ValueError("the published methods are for one sphere, not a product")
    if "scale" in spec and not is_product:
        raise ValueError("scale weighs the factors of a product, but this data has one factor")
    if "scale" in spec:
        space.as_lengths(spec["scale"], "scale")


def _try_out(spec: Settings) -> None:
    """Catch the mistakes that a schema cannot see. This loads the library, so the shipped entries skip it."""
    from dirshift import kernels
    from dirshift.spaces import Sphere

    from . import sources

    sources.load_kernels(spec)
    if spec["kernel"] not in kernels.names():
        raise ValueError(f"unknown kernel {spec['kernel']!r}; {suggest(spec['kernel'], kernels.names())}")
    source = spec["source"]
    if "mixture" in source:
        for mixture in sources.mixtures(source["mixture"]):
            _check_space(spec, Sphere(mixture.q))
    elif os.path.exists(source.get("file", "")) and os.path.getsize(source["file"]) < CHECKED_BYTES:
        with warnings.catch_warnings(action="ignore"):  # the job will give them
            _check_space(spec, sources.read_file(source).space)


def _datasets(section: Settings) -> dict[str, Settings]:
    return {
        name: {
            "url": section["url"] + entry["name"],
            "sha256": entry["sha256"],
            "path": str(data.find(entry, ROOT) or ROOT / "data" / entry["name"]),
        }
        for name, entry in section["files"].items()
    }


def config_files_in(command_line: list[str]) -> list[str]:
    """Return the configuration files that Snakemake's command line names."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", default=[])
    return parser.parse_known_args(command_line)[0].configfile


def make_plan(config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    files = [Path(path) for path in config_files]
    config = checked(config, files)
    folders = [path.parent for path in reversed(files)]
    if both := set(config["experiments"]) & set(config["extensions"]):
        raise ValueError(f"the name {min(both)!r} is taken by an extension")
    entries = config["experiments"] | config["extensions"]
    paper = shipped("paper.yaml")["experiments"]
    shipped_entries = paper | shipped("extensions.yaml")["extensions"]
    datasets = _datasets(config["datasets"])
    kernel_files = [_find(name, folders) for name in config.get("kernel_files", [])]

    def with_kernel_files(spec: Settings) -> Settings:
        """Editing a user's kernel need not rerun the paper."""
        return spec | {"kernel_files": [] if spec["kernel"] == "von_mises" else kernel_files}

    experiments = {}
    for name, entry in entries.items():
        try:
            spec = with_kernel_files(_with_defaults(entry, entries))
            spec["source"] = _located_source(spec["source"], datasets, folders)
            _check_combination(spec)
            if thorough and entry != shipped_entries.get(name):
                _try_out(spec)
        except ValueError as error:
            raise ValueError(f"experiments.{name}: {error}") from None
        experiments[name] = spec

    theory = with_kernel_files(config["theory"])
    theory_is_altered = config["theory"] != shipped("theory.yaml")["theory"]
    if thorough and theory_is_altered:
        _try_out(DEFAULTS | theory | {"source": {"mixture": theory["density"]}})
    return Plan(
        experiments=experiments,
        paper=list(paper),
        extensions=list(config["extensions"]),
        own=[name for name in config["experiments"] if name not in paper],
        altered=[name for name in paper if _differ(entries[name], paper[name])],
        figures=shipped("figures.yaml"),
        theory=theory,
        theory_is_altered=theory_is_altered,
        datasets=datasets,
        absent_datasets={name for name, entry in datasets.items() if not os.path.exists(entry["path"])},
    )


def _differ(entry: Settings, other: Settings) -> bool:
    return _without_resources(DEFAULTS | entry) != _without_resources(DEFAULTS | other)


def plan(config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    """Return the plan, or end with a short message."""
    try:
        return make_plan(config, config_files, thorough)
    except ValueError as error:
        sys.exit(f"Error in the configuration: {error}")


def memory_mb(spec: Settings) -> int:
    """Estimate a job's memory from the size of its file, or the number of coordinates that it draws."""
    source = spec["source"]
    base = BASE_MB + MB_PER_THREAD * spec["threads"]
    if "file" in source:
        size = os.path.getsize(source["file"]) if os.path.exists(source["file"]) else 0
        return base + MB_PER_FILE_MB * size // 2**20
    mixture = source.get("mixture", {})
    q = mixture.get("q", len(mixture["means"][0]) - 1 if "means" in mixture else 2)
    highest_q = max(q) if isinstance(q, list) else q
    return base + source["n"] * (highest_q + 1) // COORDINATES_PER_MB
