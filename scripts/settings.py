"""From the user's configuration to a checked plan, before any job starts."""

import argparse
import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from . import data, dependencies, design, labelled, plugins
from .configuration import (
    ROOT,
    SECTIONS_OF_EXPERIMENTS,
    Mistake,
    Schema,
    Settings,
    check_choice,
    merged,
    shipped,
    under,
)
from .design import Context
from .inheritance import changed_entry, is_whole, with_like_resolved
from .jobs import RESOURCES, Experiment, stamps, without_resources

DEFAULTS: Settings = {
    "source": {},
    "vary": {},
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
TABLE1 = [f"table1_{scenario}" for scenario in ("one", "two", "three")]
# No user's name has a hyphen, so none can equal one of these.
SUITE, BENCHMARK, STABILITY = "adaptive-suite", "public-sets", "real-catalogues"
CUSTOM = "{}-custom"
# A figure of the paper can still be drawn if no other keys of its experiment were changed.
KEYS_THAT_KEEP_A_FIGURE = {"source", "seed", "repetitions", "engine", *RESOURCES}


@dataclass
class Plan:
    """All that the rules need to know."""

    config: Settings  # the user's, over the shipped one
    experiments: dict[str, Experiment]
    paper: list[str]
    extensions: list[str]
    users: dict[str, str]  # the user's experiments, by the names of their targets
    figures: list[Settings]
    custom_figures: dict[str, Settings]  # by the stem of the paper's figure
    theories: dict[str, Settings]  # by their folder: "" for the shipped one, and "custom/" for the user's
    datasets: dict[str, Settings]  # the url, sha256 and path of each
    absent_datasets: set[str]  # when the run began
    catalogues: dict[str, Settings]  # of the target `stability`
    plugin_files: list[str]

    @property
    def public_sets(self) -> list[str]:
        """The sets that the target `benchmark` scores."""
        return self.experiments[BENCHMARK].sources_with("labelled")

    def download_settings(self, name: str) -> Settings:
        """Return the public files of an experiment or of the target `stability`, and their server."""
        if name == STABILITY:
            files = list(self.catalogues.values())
        else:
            sets = self.experiments[name].sources_with("labelled")
            files = [file for own in sets for file in labelled.files_of_sets()[own]]
        return {"files": files, "url": self.config.get("benchmark", {}).get("url") or shipped("labelled.yaml")["url"]}

    def theory_settings(self, folder: str, part: str, q: int) -> Settings:
        theory = self.theories[folder]
        shared = {key: theory[key] for key in ("kernel", "kernel_files", "seed", "density")}
        return shared | theory[part] | {"q": q} | stamps(theory["kernel_files"])

    def provenance(self) -> Settings:
        """Return the seeds, the checksums of the data that is at hand, and what the user gave."""
        seeds = {name: self.experiments[name].spec["seed"] for name in self.paper}
        present = [entry for entry in self.datasets.values() if os.path.exists(entry["path"])]
        return {
            "seeds": seeds | {"theory": self.theories[""]["seed"]},
            "data": {Path(entry["path"]).name: entry["sha256"] for entry in present},
            "configuration": _without_resources_anywhere(self.config),
            "files": [os.path.relpath(path) for path in self.plugin_files],
        }

    def notices(self) -> list[str]:
        """Tell where the user's versions of the paper's experiments go."""
        notices = [
            f"{target!r} is one of the paper's experiments, which stays as it is. Yours is written to "
            f"results/experiments/{name}/ and figures/experiments/{name}.png, by the target run_{target}."
            for target, name in self.users.items()
            if target != name
        ]
        notices += [
            f"In {target}, {key} does not apply to {', '.join(methods)}, which is the same for all its values. "
            "A key may have several spellings, as in method.k|n_clusters."
            for target, name in self.users.items()
            for key, methods in self.experiments[name].unreached.items()
            if methods and key.count(".") == 1
        ]
        notices += [f"Your version of {stem} is written to figures/custom/." for stem in self.custom_figures]
        if len(self.theories) > 1:
            notices.append(
                "The paper's theory stays as it is. Yours is written to results/custom/ and figures/custom/."
            )
        return [f"Note: {notice}" for notice in notices]

    def missing_data_warning(self) -> str:
        """Return a warning about the downloads that failed, or nothing."""
        missing = [name for name in sorted(self.absent_datasets) if not os.path.exists(self.datasets[name]["path"])]
        records = [Path(f"work/downloads/{name}.txt") for name in missing]
        failures = [text for path in records if path.exists() and (text := path.read_text())]
        if not failures:
            return ""
        rule = "!" * 100
        return f"\n{rule}\nWARNING: {data.missing_message(failures, ROOT / 'data')}\n{rule}"


def _without_resources_anywhere(config: Settings) -> Settings:
    return config | {
        section: {name: without_resources(entry) for name, entry in config[section].items()}
        for section in SECTIONS_OF_EXPERIMENTS
    }


def _check_combination(experiment: Experiment) -> None:
    spec = experiment.spec
    methods = [method for cell in experiment.cells for method in cell.methods.values()]
    functions = {method["function"] if method.get("is_own") else None for method in methods}
    if spec["shards"] > 1 and functions != {"mean_shift"}:
        raise ValueError("shards apply to the method mean_shift only")
    taken = {key for method in methods if method.get("is_own") for key in design.own_keys(method)}
    for key in design.SMOOTHING_KEYS:
        if spec[key] != DEFAULTS[key] and key not in taken:
            raise ValueError(f"the method {', '.join(experiment.cells[0].methods)} takes no {key}")
    for method in methods:
        is_published = method.get("is_own") and method["function"].startswith("published")
        if is_published and (spec["axial"] or method["options"]["significance"] or experiment.sources_with("weights")):
            raise ValueError("the published methods take no axial, significance or weights")
    if "scale" in spec and "adaptive" not in functions:
        raise ValueError("scale applies to the method adaptive only")


def _experiment(name: str, entry: Settings, context: Context, tries_out: bool) -> Experiment:
    spec = DEFAULTS | entry
    cells = design.cells(spec, context)
    experiment = Experiment(name, spec, cells, design.metrics(spec, cells, context), design.unreached(spec, context))
    _check_combination(experiment)
    if tries_out:
        from .preflight import try_out  # which loads the library

        try_out(experiment)
    return experiment


def _datasets(section: Settings) -> dict[str, Settings]:
    return {
        name: {
            "url": section["url"] + entry["name"],
            "sha256": entry["sha256"],
            "path": str(data.find(entry, ROOT) or ROOT / "data" / entry["name"]),
        }
        for name, entry in section["files"].items()
    }


def _found_files(config: Settings, key: str, folders: list[Path]) -> list[str]:
    names = Schema().checked({key: config.get(key, [])}, Schema().whole)[key]
    with under(key):
        return [design.find_file(name, folders) for name in names]


def _plugin_origins(paths: list[str]) -> dict[tuple[str, str], str]:
    with under("plugins"):
        origins = plugins.origins(paths)
        for name in design.OWN_METHODS:
            if ("method", name) in origins:
                raise ValueError(f"{origins['method', name]} defines {name!r}, one of the library's own methods")
    return origins


def _shipped_studies(config: Settings) -> dict[str, Settings]:
    """Return the studies of config/studies.yaml, on the problems and sets that the configuration asks for."""
    studies = shipped("studies.yaml")
    suite = config["adaptive"]["suite"]
    problems = studies[SUITE]["vary"]["source.problem"]
    with under("adaptive", "suite", "problems"):
        for problem in suite.get("problems", []):
            check_choice(problem, problems, "problem")
    chosen = [problem for problem in problems if problem in suite.get("problems", problems)]
    studies[SUITE] |= {"vary": {"source.problem": chosen}, "repetitions": suite["repetitions"], "seed": suite["seed"]}
    sets = config.get("benchmark", {}).get("sets") or labelled.obtainable_sets()
    with under("benchmark", "sets"):
        for name in sets:
            check_choice(name, labelled.files_of_sets(), "set")
    studies[BENCHMARK] |= {"vary": {"source.labelled": sets}}
    return studies


def _catalogues(config: Settings) -> dict[str, Settings]:
    catalogues = shipped("catalogues.yaml")
    names = config["stability"].get("catalogues") or labelled.obtainable_catalogues()
    with under("stability", "catalogues"):
        for name in names:
            check_choice(name, catalogues, "catalogue")
    return {name: catalogues[name] for name in names}


def _theories(config: Settings, context: Context, thorough: bool) -> dict[str, Settings]:
    theories = {"": shipped("theory.yaml")["theory"]}
    if config["theory"] != theories[""]:
        theories["custom/"] = dict(config["theory"])
    for theory in theories.values():
        theory["kernel_files"] = [] if theory["kernel"] == "von_mises" else context.kernel_files
    if thorough and "custom/" in theories:
        theory = theories["custom/"]
        entry = {"source": {"mixture": theory["density"], "n": 1}, "kernel": theory["kernel"]}
        try:
            _experiment("theory", entry, context, tries_out=True)
        except Mistake as mistake:
            raise Mistake(["theory"], mistake.problem) from None
    return theories


def _custom_figures(figures: list[Settings], changes: dict[str, Settings]) -> dict[str, Settings]:
    """Return the paper's figures that can be drawn from the user's versions of their experiments."""
    drawable = [
        name
        for name, entry in changes.items()
        if set(entry) <= KEYS_THAT_KEEP_A_FIGURE and not is_whole(entry.get("source", {}))
    ]
    return {
        figure["stem"]: figure | {"stem": f"custom/{figure['stem']}", "experiment": CUSTOM.format(figure["experiment"])}
        for figure in figures
        if figure.get("experiment") in drawable
    }


def _papers_and_users(
    defaults: Settings, config: Settings, users_entries: Settings, figures: list[Settings]
) -> tuple[Settings, Settings, Settings]:
    """Return the paper's entries, the user's, and the user's changes to the paper's.

    The user may change the resources of one of the paper's experiments. Any other change makes a new experiment.
    """
    paper_names = {*TABLE1, *(figure.get("experiment") for figure in figures)}
    paper = {name: entry for name, entry in defaults["experiments"].items() if name in paper_names}
    users = {name: entry for name, entry in config["experiments"].items() if name not in paper}
    changes = {}
    for name in (name for name in users_entries if name in paper):
        changed = changed_entry(paper[name], users_entries[name])
        if without_resources(DEFAULTS | changed) == without_resources(DEFAULTS | paper[name]):
            paper[name] |= {key: value for key, value in users_entries[name].items() if key in RESOURCES}
        else:
            users[name], changes[name] = changed, users_entries[name]
    return paper, users, changes


def make_plan(users_config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    files = [Path(path) for path in config_files]
    folders = [path.parent for path in reversed(files)]
    plugin_files = _found_files(users_config, "plugins", folders)
    origins = _plugin_origins(plugin_files)
    schema = Schema(name for kind, name in origins if kind == "selector")
    users_config = schema.checked_configuration(users_config, files)
    defaults = shipped("paper.yaml") | shipped("theory.yaml") | shipped("extensions.yaml")
    defaults = schema.checked_configuration(defaults, [ROOT / "config" / "paper.yaml"])
    config = schema.checked(merged(defaults, users_config), schema.whole)
    if both := set(config["experiments"]) & set(config["extensions"]):
        raise Mistake(["experiments", min(both)], f"the name {min(both)!r} is taken by an extension")
    context = Context(
        schema,
        folders + [Path(path).parent for path in plugin_files],
        _datasets(config["datasets"]),
        _found_files(users_config, "kernel_files", folders),
        origins,
    )

    figures = shipped("figures.yaml")
    paper, users, changes = _papers_and_users(defaults, config, users_config.get("experiments", {}), figures)

    # If a name is both the paper's and the user's, `like` means the paper's in our entries, and the user's in theirs.
    experiments = {}
    built_in = paper | config["extensions"] | _shipped_studies(config)
    for name, entry in built_in.items():
        is_changed = name in users_config.get("extensions", {})
        with under("experiments" if name in paper else "extensions", name):
            entry = with_like_resolved(entry, users | built_in, (name,))
            plugin_origins = origins if is_changed else {}
            experiments[name] = _experiment(
                name, entry, replace(context, origins=plugin_origins), thorough and is_changed
            )
    targets = {name: CUSTOM.format(name) if name in paper else name for name in users}
    for name, entry in users.items():
        with under("experiments", name):
            known = built_in | users
            if name in paper and entry.get("like") == name:
                known[name] = paper[name]
            experiments[targets[name]] = _experiment(targets[name], with_like_resolved(entry, known), context, thorough)

    return Plan(
        config=config,
        experiments=experiments,
        paper=list(paper),
        extensions=list(config["extensions"]),
        users=targets,
        figures=figures,
        custom_figures=_custom_figures(figures, changes),
        theories=_theories(config, context, thorough),
        datasets=context.datasets,
        absent_datasets={name for name, entry in context.datasets.items() if not os.path.exists(entry["path"])},
        catalogues=_catalogues(config),
        plugin_files=[file for path in plugin_files for file in dependencies.code_of_plugin(path)],
    )


def config_files_in(command_line: list[str]) -> list[str]:
    """Return the configuration files that Snakemake's command line names."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", default=[])
    return parser.parse_known_args(command_line)[0].configfile


def plan(users_config: Settings, config_files: list[Any], thorough: bool) -> Plan:
    """Return the plan, or end with a short message."""
    try:
        return make_plan(users_config, config_files, thorough)
    except ValueError as error:
        file = error.file_among([*map(Path, config_files)]) if isinstance(error, Mistake) else None
        sys.exit(f"Error in the configuration{f' {os.path.relpath(file)}' if file else ''}: {error}")
