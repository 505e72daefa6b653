"""From the configuration to a checked plan, before any job starts."""

import atexit
import difflib
import os
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from . import data

ROOT = Path(__file__).resolve().parent.parent
DEFAULTS: dict[str, Any] = {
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
# Files up to this size are read before the run, to catch a wrong column early.
CHECKED_BYTES = 50 * 2**20

Settings = dict[str, Any]


@dataclass
class Plan:
    experiments: dict[str, Settings]
    runnable: set[str]  # those whose data is at hand
    paper: list[str]
    extensions: list[str]
    own: list[str]  # the user's
    altered: list[str]  # the paper's, where the user changed a setting
    figures: list[Settings]
    kernel_files: list[str]
    provenance: Settings


def shipped(name: str) -> Any:
    return yaml.safe_load((ROOT / "config" / name).read_text())


def _suggest(word: Any, known: Any) -> str:
    close = difflib.get_close_matches(str(word), [str(option) for option in known], 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(map(str, known))}"


def check_schema(config: Settings) -> None:
    errors = list(jsonschema.Draft202012Validator(shipped("schema.yaml")).iter_errors(config))
    # A misspelt key also leaves a required one missing; the misspelling is the cause.
    for error in sorted(errors, key=lambda error: error.validator != "additionalProperties"):
        place, message = ".".join(map(str, error.absolute_path)) or "top level", error.message
        if error.validator == "additionalProperties":
            key = next(key for key in error.instance if key not in error.schema["properties"])
            message = f"unknown key {key!r}; {_suggest(key, error.schema['properties'])}"
        elif error.validator == "enum":
            message = f"unknown value {error.instance!r}; {_suggest(error.instance, error.validator_value)}"
        raise ValueError(f"{place}: {message}")


def _find(name: str, folders: list[Path]) -> str:
    for path in (folder / os.path.expanduser(name) for folder in [Path(), *folders]):
        if path.is_file():
            return str(path)
    raise ValueError(f"there is no file {name!r}")


def _complete(entry: Settings, entries: Settings, found: dict[str, Path | None], folders: list[Path]) -> Settings:
    """Fill in the defaults and the path of the data."""
    if "like" in entry:
        if entry["like"] not in entries:
            raise ValueError(f"unknown experiment {entry['like']!r}; {_suggest(entry['like'], entries)}")
        entry = {key: value for key, value in entries[entry["like"]].items() if key in ("source", "seed")} | entry
    spec = DEFAULTS | entry
    spec["method"] = [spec["method"]] if isinstance(spec["method"], str) else spec["method"]
    source = spec["source"] = dict(spec.get("source", {}))
    if sum(kind in source for kind in ("mixture", "file", "dataset", "laplace_circle")) != 1:
        raise ValueError("its source needs exactly one of mixture, file, dataset and laplace_circle")
    simulated = "mixture" in source or "laplace_circle" in source
    if stray := [
        key for key in source if key != "body" and simulated != (key in ("mixture", "laplace_circle", "n", "sampler"))
    ]:
        raise ValueError(f"the key {stray[0]!r} does not apply to this kind of source")
    if "file" in source:
        source["file"] = _find(source["file"], folders)
    elif "dataset" in source:
        if source["dataset"] not in found:
            raise ValueError(f"unknown dataset {source['dataset']!r}; {_suggest(source['dataset'], found)}")
        if found[source["dataset"]]:
            source["file"] = str(found[source["dataset"]])
    if not simulated and spec["repetitions"] > 1:
        raise ValueError("repetitions apply to simulations only")
    if spec["shards"] > 1 and spec["method"] != ["mean_shift"]:
        raise ValueError("shards apply to the method mean_shift only")
    published = any(method.startswith("published") for method in spec["method"])
    if published and (spec["axial"] or spec["significance"] or "weights" in source):
        raise ValueError("the published methods take no axial, significance or weights")
    return spec


def _try_out(spec: Settings) -> None:
    """Catch the mistakes that a schema cannot see."""
    from dirshift import kernels

    from . import sources

    sources.load_kernels(spec)
    if spec["kernel"] not in kernels.names():
        raise ValueError(f"unknown kernel {spec['kernel']!r}; {_suggest(spec['kernel'], kernels.names())}")
    source = spec["source"]
    if "mixture" in source:
        if max(mixture.q for mixture in sources.mixtures(source["mixture"])) > 2 and spec["engine"] == "fast":
            raise ValueError("the engine 'fast' is for q <= 2")
    elif "file" in source and os.path.getsize(source["file"]) < CHECKED_BYTES:
        with warnings.catch_warnings(action="ignore"):
            sources.read_file(source)


def make_plan(config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    check_schema(config)
    paper, folders = shipped("paper.yaml")["experiments"], [Path(path).parent for path in config_files][::-1]
    if both := set(config["experiments"]) & set(config["extensions"]):
        raise ValueError(f"the name {min(both)!r} is taken by an extension")
    entries = config["experiments"] | config["extensions"]
    stock = paper | shipped("extensions.yaml")["extensions"]
    found = data.locate(config["datasets"], ROOT, download=thorough)
    kernel_files = [_find(name, folders) for name in config.get("kernel_files", [])]
    experiments = {}
    for name, entry in entries.items():
        try:
            spec = experiments[name] = _complete(entry, entries, found, folders)
            if spec["kernel"] != "von_mises":
                spec["kernel_files"] = kernel_files
            if thorough and entry != stock.get(name):
                _try_out(spec)
        except ValueError as error:
            raise ValueError(f"experiments.{name}: {error}") from None
    if thorough and (theory := config["theory"]) != shipped("theory.yaml")["theory"]:
        _try_out(
            DEFAULTS
            | {"kernel": theory["kernel"], "kernel_files": kernel_files, "source": {"mixture": theory["density"]}}
        )
    if thorough and (missing := [name for name, path in found.items() if path is None]):
        message = data.missing_message(config["datasets"], missing, ROOT)
        if os.environ.get("CI", "").lower() not in ("", "0", "false"):
            raise ValueError(message)
        atexit.register(print, f"\n{'!' * 100}\nWARNING: {message}\n{'!' * 100}", file=sys.stderr)
    runnable = {
        name for name, spec in experiments.items() if "dataset" not in spec["source"] or "file" in spec["source"]
    }
    provenance = {
        "seeds": {name: experiments[name]["seed"] for name in paper} | {"theory": config["theory"]["seed"]},
        "data": {entry["name"]: entry["sha256"] for name, entry in config["datasets"]["files"].items() if found[name]},
    }
    own = [name for name in config["experiments"] if name not in paper and name in runnable]
    altered = [name for name in paper if _essence(entries[name]) != _essence(paper[name])]
    return Plan(
        experiments,
        runnable,
        list(paper),
        list(config["extensions"]),
        own,
        altered,
        shipped("figures.yaml"),
        kernel_files,
        provenance,
    )


def _essence(entry: Settings) -> Settings:
    return {key: value for key, value in (DEFAULTS | entry).items() if key not in ("threads", "minutes")}


def plan(config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    """Return the plan, or end with a short message. Jobs on a cluster skip the `thorough` checks."""
    try:
        return make_plan(config, config_files, thorough)
    except ValueError as error:
        sys.exit(f"Error in the configuration: {error}")


def memory_mb(spec: Settings) -> int:
    """Estimate a job's memory from the number of coordinates or the size of the file."""
    source = spec["source"]
    if "file" in source:
        return 1500 + 12 * os.path.getsize(source["file"]) // 2**20
    mixture = source.get("mixture", {})
    q = mixture.get("q", len(mixture.get("means", [[0] * 3])[0]) - 1)
    return 1000 + 500 * spec["threads"] + source.get("n", 0) * (1 + (max(q) if isinstance(q, list) else q)) // 7000


def theory_part(config: Settings, plan: Plan, part: str, q: int) -> Settings:
    theory = config["theory"]
    shared = {key: theory[key] for key in ("kernel", "seed", "density")}
    return (
        shared | theory[part] | {"q": q, "kernel_files": plan.kernel_files if theory["kernel"] != "von_mises" else []}
    )
