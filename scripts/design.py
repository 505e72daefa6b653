"""An experiment's design: a source and a list of methods for each cell of `vary`, and the metrics.

A generator, method or metric is described by its `function` (or `class`), its keyword arguments under `options`, the
`plugins` to load for it, and the `files` that its results depend on.
"""

import hashlib
import inspect
import json
import os
import re
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from . import dependencies, labelled, plugins
from .configuration import Schema, Settings, as_list, check_choice, shipped, under, with_numbers
from .source_kinds import SOURCE_KINDS, data_files, has_truth

OWN_METHODS = shipped("schema.yaml")["$defs"]["method"]["enum"]
# The keys of an experiment that are settings of the library's own methods. An entry may override them.
SMOOTHING_KEYS = ("bandwidths", "kernel", "engine", "significance")
ADAPTIVE_KEYS = ("significance", "scale")
# The figures show the steps that these take on the first sample.
METHODS_WITH_PATHS = ("published", "published_mean")
SIMULATION_KEYS = ("mixture", "laplace_circle", "n", "sampler")
# The parameters of a user's function that the workflow fills.
SUPPLIED = ("rng", "sample")
# The columns of runs.csv that are not metrics.
RESERVED_COLUMNS = ("method", "bandwidth", "repetition", "warnings", "error")
DIMENSION = "source.mixture.q"
DIGEST_DIGITS = 10


@dataclass(frozen=True)
class Context:
    """What the entries of a configuration may refer to."""

    schema: Schema
    folders: list[Path] = field(default_factory=list)  # of the configuration files and the plug-ins
    datasets: dict[str, Settings] = field(default_factory=dict)
    kernel_files: list[str] = field(default_factory=list)
    origins: dict[tuple[str, str], str] = field(default_factory=dict)  # the plug-in file of each kind and name

    def code(self, kind: str, name: str) -> Settings:
        """Return the plug-ins that define a function, and the files that it depends on."""
        if "." in name:
            module = name.partition(".")[0]
            modules = (folder / f"{module}.py" for folder in [Path(), *self.folders])
            if beside := next(filter(Path.is_file, modules), None):
                return {"plugins": [str(beside)], "files": dependencies.code_of_plugin(str(beside))}
            plugins.make_importable()
            return {"plugins": [], "files": dependencies.code_of_name(name)}
        if path := self.origins.get((kind, name)):
            return {"plugins": [path], "files": dependencies.code_of_plugin(path)}
        return {"plugins": [], "files": []}


@dataclass(frozen=True)
class Cell:
    """One combination of the varied values. Cells that differ only in a method's keys have the same samples."""

    values: Settings
    samples: Settings
    methods: dict[str, Settings]  # by name


def identifier(settings: Settings, stem: str) -> str:
    """Name a job's folder by its settings, so that the name stays when other cells or methods come and go."""
    digest = hashlib.sha256(json.dumps(without_files(settings), sort_keys=True).encode()).hexdigest()
    return f"{re.sub('[^A-Za-z0-9]', '_', stem)}-{digest[:DIGEST_DIGITS]}"


def without_files(settings: Settings) -> Settings:
    """The files are a job's inputs, so they need not be among its settings."""
    return {key: value for key, value in settings.items() if key != "files"}


def id_of_method(method: Settings) -> str:
    return identifier(method, (method.get("class") or method["function"]).rpartition(".")[2])


def id_of_source(samples: Settings) -> str:
    return identifier(samples, "samples")


def find_file(name: str, folders: list[Path]) -> str:
    """Return the path of a user's file: from the working folder, or else from that of a configuration file."""
    for folder in [Path(), *folders]:
        path = folder / os.path.expanduser(name)
        if path.is_file():
            return str(path)
    raise ValueError(f"there is no file {name!r}")


def varied(spec: Settings) -> dict[str, list[Any]]:
    """Return the values of each varied key. A mixture's list of dimensions is one."""
    with under("vary"):
        vary = with_numbers(spec["vary"])
    mixture = spec["source"].get("mixture") if "generator" not in spec["source"] else None
    if isinstance(mixture, dict) and isinstance(mixture.get("q"), list) and DIMENSION not in vary:
        return {DIMENSION: mixture["q"]} | vary
    return vary


def _targets(spec: Settings, context: Context) -> dict[str, dict[str, str]]:
    """Return, for each varied key of the methods, the option that it sets in each method that takes it."""
    entries = _named_entries(spec["method"], "method")
    targets = {}
    for key in spec["vary"]:
        if not key.startswith("source."):
            with under("vary", key):
                targets[key] = _methods_that_take(key, entries, context)
    return targets


def unreached(spec: Settings, context: Context) -> dict[str, list[str]]:
    """Return the methods that each varied key of the methods leaves as they are."""
    names = _named_entries(spec["method"], "method")
    return {key: [name for name in names if name not in takers] for key, takers in _targets(spec, context).items()}


def cells(spec: Settings, context: Context) -> list[Cell]:
    """Return the cells, with the last varied key changing fastest."""
    vary = varied(spec)
    entries = _named_entries(spec["method"], "method")
    targets = _targets(spec, context)
    found: list[Cell] = []
    for combination in product(*vary.values()):
        values = dict(zip(vary, combination, strict=True))
        source = spec["source"]
        for key, value in values.items():
            if key.startswith("source."):
                source = _with_value(source, key.split(".")[1:], value)
        methods = {}
        for name, entry in entries.items():
            changes = {options[name]: values[key] for key, options in targets.items() if name in options}
            with under("method", name):
                methods[name] = _method(entry, changes, spec, context)
            if not found and entry.get("function") in METHODS_WITH_PATHS:
                methods[name]["keeps_path"] = True
        with under("source"):
            found.append(Cell(values, _samples(source, spec, context), methods))
    return found


def _with_value(settings: Any, keys: list[str], value: Any) -> Any:
    """Return a copy with one value set. A number among the keys is a position in a list, from 0."""
    if not keys:
        return value
    first, *rest = keys
    if isinstance(settings, list):
        if not first.isdecimal() or int(first) >= len(settings):
            raise ValueError(f"vary: {first!r} is no position in the list {settings}; they count from 0")
        return [_with_value(item, rest, value) if index == int(first) else item for index, item in enumerate(settings)]
    if first.isdecimal():
        raise ValueError(f"vary: position {first} needs a list in the source, not {settings!r}")
    settings = settings if isinstance(settings, dict) else {}
    return settings | {first: _with_value(settings.get(first), rest, value)}


def _samples(source: Settings, spec: Settings, context: Context) -> Settings:
    """Check a source. Return it with all else that its samples depend on."""
    samples = {"seed": spec["seed"], "axial": spec["axial"], "plugins": [], "files": []}
    if "generator" in source:
        if not isinstance(source["generator"], str):
            raise ValueError(f"the generator must be a name, not {source['generator']!r}")
        code = context.code("generator", source["generator"])
        return samples | code | {"source": with_numbers(source), "files": code["files"] + data_files(source)}
    source = context.schema.checked(source, context.schema.source)
    if sum(kind in source for kind in SOURCE_KINDS) != 1:
        raise ValueError(f"it needs exactly one of {', '.join(SOURCE_KINDS)}")
    is_simulated = "mixture" in source or "laplace_circle" in source
    for key in source:
        applies = key == "labelled" if "labelled" in source else is_simulated == (key in SIMULATION_KEYS)
        if not applies and key != "body":
            raise ValueError(f"the key {key!r} does not apply to this kind of source")
    if "background" in source and "truth" not in source:
        raise ValueError("the key 'background' goes with 'truth'")
    if "labelled" in source:
        check_choice(source["labelled"], labelled.files_of_sets(), "set")
    elif "file" in source:
        source["file"] = find_file(source["file"], context.folders)
    elif "dataset" in source:
        check_choice(source["dataset"], context.datasets, "dataset")
        source["file"] = context.datasets[source["dataset"]]["path"]
    return samples | {"source": source, "files": data_files(source)}


def _named_entries(entries: Any, key: str) -> dict[str, Settings]:
    """Return each method or metric by its name, with its `function` or `class` and its `options`."""
    named: dict[str, Settings] = {}
    for position, entry in enumerate(as_list(entries)):
        with under(key, position):
            options = dict({"function": entry} if isinstance(entry, str) else entry)
            what = {kind: options.pop(kind) for kind in ("function", "class") if kind in options}
            name = options.pop("name", None)
            if len(what) > 1 or not (what or name):
                raise ValueError("it needs either a function or a class")
            name = name or next(iter(what.values())).rpartition(".")[2]
            if name in named:
                raise ValueError(f"two entries are called {name!r}; give each a name of its own")
            named[name] = (what or {"function": name}) | {"options": with_numbers(options)}
    return named


def own_keys(entry: Settings) -> tuple[str, ...]:
    """Return the settings of one of the library's own methods. Any other method has none of these."""
    if entry.get("function") not in OWN_METHODS:
        return ()
    return ADAPTIVE_KEYS if entry["function"] == "adaptive" else SMOOTHING_KEYS


def _with_code(entry: Settings, context: Context) -> Settings:
    if "class" in entry and "." not in entry["class"]:
        raise ValueError(f"the class {entry['class']!r} needs its module too, as in sklearn.cluster.KMeans")
    return entry | context.code("method", entry.get("class") or entry["function"])


def _keys_of(entry: Settings, context: Context) -> list[str]:
    """Return the keys that a method takes."""
    if keys := own_keys(entry):
        return [*keys, "bandwidth"] if "bandwidths" in keys else list(keys)
    method = plugins.function_of("method", _with_code(entry, context), OWN_METHODS)
    parameters = list(inspect.signature(method).parameters)
    after_the_data = parameters if inspect.isclass(method) else parameters[1:]
    return [key for key in [*after_the_data, *entry["options"]] if key not in SUPPLIED]


def _methods_that_take(key: str, entries: dict[str, Settings], context: Context) -> dict[str, str]:
    """Return the option that method.KEY or method.NAME.KEY sets, for each method that it applies to.

    KEY may have several spellings, as in k|n_clusters.
    """
    if not key.startswith("method."):
        raise ValueError(f"a varied key starts with 'source.' or 'method.', as in source.{key} or method.{key}")
    name, _, spellings = key.removeprefix("method.").rpartition(".")
    if name:
        check_choice(name, entries, "method")
    keys_of = {method: _keys_of(entry, context) for method, entry in entries.items() if name in ("", method)}
    options = spellings.split("|")
    for option in options:
        check_choice(option, dict.fromkeys(key for keys in keys_of.values() for key in keys), "key")
    return {method: option for method, keys in keys_of.items() for option in options if option in keys}


def _with_one_spelling(options: Settings) -> Settings:
    """One `bandwidth` is a list of `bandwidths`."""
    others = {key: value for key, value in options.items() if key != "bandwidth"}
    return others | {"bandwidths": [options["bandwidth"]]} if "bandwidth" in options else others


def _method(entry: Settings, changes: Settings, spec: Settings, context: Context) -> Settings:
    """Return all that a method's fits depend on, besides the samples."""
    keys = own_keys(entry)
    if not keys:
        return _with_code(entry | {"options": entry["options"] | changes}, context)
    options = _with_one_spelling(entry["options"]) | _with_one_spelling(changes)
    for key in options:
        check_choice(key, _keys_of(entry, context), "key")
    unset = {key: None for key in ADAPTIVE_KEYS if key in options and options[key] is None}
    given = {key: value for key, value in options.items() if key not in unset}
    options = {key: spec.get(key) for key in keys} | context.schema.checked(given, context.schema.experiment) | unset
    # Editing a user's kernel or selector reruns only the methods that use it.
    kernel_files = [] if options.get("kernel", "von_mises") == "von_mises" else context.kernel_files
    selectors = [context.code("selector", name) for name in _selectors(options.get("bandwidths", []))]
    return {
        "function": entry["function"],
        "is_own": True,
        "options": options,
        "kernel_files": kernel_files,
        "plugins": [path for code in selectors for path in code["plugins"]],
        "files": kernel_files + [path for code in selectors for path in code["files"]],
    }


def _selectors(bandwidths: list[Any]) -> list[str]:
    words = [word.strip() for bandwidth in bandwidths if isinstance(bandwidth, str) for word in bandwidth.split("*")]
    return [word for word in words if word.isidentifier()]


def metrics(spec: Settings, cells: list[Cell], context: Context) -> dict[str, Settings]:
    """Return the metrics by name."""
    default = ["ari", "clusters"] if all(has_truth(cell.samples["source"]) for cell in cells) else ["clusters"]
    entries = _named_entries(spec.get("metrics", default), "metrics")
    for name, entry in entries.items():
        with under("metrics", name):
            if "class" in entry:
                raise ValueError("a metric is a function, not a class")
            if name in (*RESERVED_COLUMNS, *cells[0].values):
                raise ValueError(f"runs.csv has a column {name!r} already; give this metric another name")
    return {name: entry | context.code("metric", entry["function"]) for name, entry in entries.items()}
